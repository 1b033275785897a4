"""`lfjax batch`: many stocks, methods and settings into one table."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.options.cluster import Cluster, runs_in_parts
from lfjax._cli.options.common import AsJson, option_group, parse_named
from lfjax._cli.options.fit import METHODS, Settings, fit_options
from lfjax._cli.options.priors import prior_options
from lfjax._cli.options.source import reads_hints
from lfjax._cli.options.status import _settings as status_settings
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core.errors import InputError, MachineError
from lfjax._core.warnings import ranked
from lfjax._io.stock_options import option_value
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._workflows.rows import Rows

_FORMATS = {
    "linf": "#.4g",
    "k": "#.3g",
    "c": ".2f",
    "phi_prime": ".2f",
    "score": ".5g",
    "basis": "",
    "year": "",
    "spr": ".2f",
    "f_over_m": ".2f",
}
_HEADINGS = {"linf": "Linf", "phi_prime": "phi'", "spr": "SPR", "f_over_m": "F/M"}
_MOST_SHOWN = 10  # errors, and doubts about the files


@reads_hints
@fit_options
@option_group("status", status_settings, omit=("linf", "k", "dome"))  # which the fits have
@prior_options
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
    method: Annotated[
        list[str] | None,
        typer.Option(
            help=f"estimate, lbspr (stock status), or by default {', '.join(METHODS)}. May be repeated."
        ),
    ] = None,
    stock_options: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="A table with a column 'stock', and one for each option, such as lm50."
        ),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=A,B", help="Values to try, as in window=5,9. Repeat it for all combinations."
        ),
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Save the whole table as CSV.")] = None,
    as_json: AsJson = False,
    hints: Any,
    settings: Settings,
    status: dict[str, Any],
    animal: dict[str, Any],
    cluster: Cluster,
) -> None:
    """Estimate the growth or the status of many stocks, by each method and setting, into one table."""
    use_cache()
    from lfjax._io.batch import batch, listed
    from lfjax._workflows.batch import procedure
    from lfjax._workflows.runs import UnfinishedError

    methods, combinations = list(method or METHODS), _combinations(vary or [])
    takes = {step.name: step.takes for step in map(procedure, methods)}
    others = any("priors" in names and "taxon" not in names for names in takes.values())
    if "priors" in animal and (others or "priors" in settings.given):
        raise InputError(
            "In a batch, --no-priors goes with neither --prior nor the likelihood. Leave it out."
        )
    settings = Settings(settings.given | status | animal)
    settings.check(takes)
    inputs = [*(file for _, file in listed(files)), stock_options, *map(context.params.get, ("tags", "ages"))]
    check_csv_targets([out], inputs)
    try:
        with cluster.start() as where, progress_bar("Fits") as progress:
            table = batch(
                files,
                methods,
                combinations,
                by=by or None,
                hints=hints,
                stock_options=stock_options,
                progress=progress,
                **where,
                **settings.given,
            )
    except UnfinishedError as error:
        if not all(error.table["error"]):
            _deliver(error.table, out, as_json)
        raise
    _deliver(table, out, as_json)
    _report(table)


def _deliver(table: "Rows", out: str | None, as_json: bool) -> None:
    if out is not None:
        table.to_csv(out)
    if as_json:
        print_json(table.to_dict())
    elif out is None:
        _print(table)
    else:
        print(f"Saved {len(table):,} row{'s' * (len(table) > 1)} in {out}")


def _combinations(texts: Sequence[str]) -> list[dict[str, Any]]:
    values: dict[str, list[Any]] = {}
    for name, text in parse_named("--vary", texts, "NAME=A,B, such as window=5,9").items():
        items = [item.strip() for item in text.split(",")]
        if not all(items):
            raise InputError(f"--vary {name} is {text!r}; expected NAME=A,B, such as window=5,9.")
        if name == "starting_point":
            raise InputError("--vary cannot change the starting point. Give one with --starting-point.")
        values[name] = [option_value(item) for item in items]
    return [dict(zip(values, chosen, strict=True)) for chosen in itertools.product(*values.values())]


def _print(table: "Rows") -> None:
    labels = ["stock", *["file"] * _ambiguous(table), "method", "settings"]
    names = [name for name in (*labels, *_FORMATS) if any(row.get(name) for row in table)]
    rows = [[*(_cell(row, name) for name in names), _status(row)] for row in table]
    print_table([*(_HEADINGS.get(name, name.capitalize()) for name in names), "Status"], rows)


def _cell(row: dict[str, Any], name: str) -> str:
    """A value, with its interval if it has one."""
    numbers = [row.get(key) for key in (name, f"{name}_low", f"{name}_high")]
    value, low, high = ("" if x is None else format(x, _FORMATS.get(name, "")) for x in numbers)
    if name == "f_over_m" and value:
        from lfjax.status._results import rate_cells

        value, low, high = (text.strip("-") for text in rate_cells(numbers))
    return f"{value} ({low} to {high})" if low and name != "phi_prime" else value


def _status(row: dict[str, Any]) -> str:
    if row["error"]:
        return "failed"
    return (
        ""
        if not row["warnings"]
        else "serious warnings"
        if "serious" in row["warning_severities"]
        else "warnings"
    )


def _ambiguous(table: "Rows") -> bool:
    """Whether two files have stocks of one name."""
    return len({(row["stock"], row["file"]) for row in table}) > len(set(table["stock"]))


def _report(table: "Rows") -> None:
    from lfjax._workflows.rows import row_warnings

    doubts = [
        warning.reworded(f"{row['stock']}: {warning}")
        for row in table
        for warning in row_warnings(row)
        if warning.code == "outliers" or warning in (row["notes"] or "")  # the reader's, and not the fit's
    ]
    warn(ranked(doubts)[:_MOST_SHOWN])
    failed = [row for row in table if row["error"]]
    errors = list(dict.fromkeys(f"{row['stock']}: {row['error']}" for row in failed))
    warn(errors[:_MOST_SHOWN])
    if unexpected := sum(row["error_kind"] == "unexpected" for row in failed):
        raise MachineError(
            f"{unexpected:,} of {len(table):,} fits failed for a reason other than their input. "
            "A second run tries them again; if they still fail, the fault may be lfjax's."
        )
    if len(failed) == len(table):
        raise InputError("No stock could be fitted, for the reasons above.")
    counts = {
        "fits failed": len(failed),
        "fits have warnings": sum(bool(row["warnings"]) for row in table),
        "rows have notes on how their file was read": sum(bool(row["notes"]) for row in table),
    }
    if found := [f"{count:,} of {len(table):,} {what}" for what, count in counts.items() if count]:
        warn([f"{'; '.join(found)}. The table from --out or --json gives each in full."])
