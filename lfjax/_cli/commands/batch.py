"""`lfjax batch`: many stocks, methods and settings into one table."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.options.cluster import Cluster, runs_in_parts
from lfjax._cli.options.common import AsJson
from lfjax._cli.options.fit import METHODS, Methods, Settings, fit_options
from lfjax._cli.options.source import reads_hints
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core.errors import InputError
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._workflows.rows import Rows

_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None}
_FORMATS = {"linf": "#.4g", "k": "#.3g", "c": ".2f", "phi_prime": ".2f", "score": ".5g"}
_HEADINGS = {"linf": "Linf", "phi_prime": "phi'"}
_MOST_SHOWN = 10  # errors


@reads_hints
@fit_options
@runs_in_parts
def command(
    *,
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(help="Files, folders of them, or quoted patterns.")],
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN", help="Split each file into stocks. May be repeated; by default, species."
        ),
    ] = None,
    method: Methods = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=A,B", help="Values to try, as in window=5,9. Repeat it for all combinations."
        ),
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Save the whole table as CSV.")] = None,
    as_json: AsJson = False,
    hints: dict[str, Any],
    settings: Settings,
    cluster: Cluster,
) -> None:
    """Fit many stocks, by each method and with each setting, into one table."""
    use_cache()
    from lfjax._io.batch import batch, listed

    methods, combinations = list(method or METHODS), _combinations(vary or [])
    settings.for_methods(methods)  # refuses a flag that none of them takes
    inputs = [*(file for _, file in listed(files)), *map(context.params.get, ("tags", "ages"))]
    check_csv_targets([out], inputs)
    with cluster.start() as where, progress_bar("Fits") as progress:
        table = batch(
            files,
            methods,
            combinations,
            by=by or None,
            hints=hints,
            progress=progress,
            **where,
            **settings.given,
        )
    if out is not None:
        table.to_csv(out)
    if as_json:
        print_json(table.to_dict())
    elif out is None:
        _print(table)
    else:
        print(f"Saved {len(table):,} row{'s' * (len(table) > 1)} in {out}")
    _report(table)


def _combinations(texts: Sequence[str]) -> list[dict[str, Any]]:
    values: dict[str, list[Any]] = {}
    for text in texts:
        name, _, listed = (part.strip() for part in text.partition("="))
        name, items = name.lower().replace("-", "_"), [item.strip() for item in listed.split(",")]
        if not name or not all(items) or name in values:
            raise InputError(
                f"--vary is {text!r}; expected NAME=A,B, such as window=5,9, once for each name."
            )
        if name == "starting_point":
            raise InputError("--vary cannot change the starting point. Give one with --starting-point.")
        values[name] = [_value(item) for item in items]
    return [dict(zip(values, chosen, strict=True)) for chosen in itertools.product(*values.values())]


def _value(text: str) -> Any:
    """A number, a range LO:HI, true or false, or else a word."""
    with suppress(ValueError):
        numbers = [int(part) if part.isdigit() else float(part) for part in text.split(":")]
        return numbers[0] if len(numbers) == 1 else tuple(numbers)
    return _WORDS.get(text.lower(), text)


def _print(table: "Rows") -> None:
    labels = ["stock", *["file"] * _ambiguous(table), "method", "settings"]
    names = [name for name in (*labels, *_FORMATS) if any(row[name] for row in table)]
    rows = [
        [
            *("" if row[name] is None else format(row[name], _FORMATS.get(name, "")) for name in names),
            "failed" if row["error"] else "warnings" if row["warnings"] else "",
        ]
        for row in table
    ]
    print_table([*(_HEADINGS.get(name, name.capitalize()) for name in names), "Status"], rows)


def _ambiguous(table: "Rows") -> bool:
    """Whether two files have stocks of one name."""
    return len({(row["stock"], row["file"]) for row in table}) > len(set(table["stock"]))


def _report(table: "Rows") -> None:
    failed = [row for row in table if row["error"]]
    errors = list(dict.fromkeys(f"{row['stock']}: {row['error']}" for row in failed))
    warn(errors[:_MOST_SHOWN])
    if len(failed) == len(table):
        raise InputError("No stock could be fitted, for the reasons above.")
    counts = {
        "fits failed": len(failed),
        "fits have warnings": sum(bool(row["warnings"]) for row in table),
        "rows have notes on how their file was read": sum(bool(row["notes"]) for row in table),
    }
    if found := [f"{count:,} of {len(table):,} {what}" for what, count in counts.items() if count]:
        warn([f"{'; '.join(found)}. The table from --out or --json gives each in full."])
