"""`lfjax status`: SPR, F/M and length-based indicators for each year."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import AllWarnings, AsJson
from lfjax._cli.options.priors import prior_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.options.status import status_options
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core.errors import InputError, import_extra
from lfjax._core.files import atomic_path, write_csv
from lfjax._core.table import LengthFrequency
from lfjax._core.text import printable
from lfjax._core.version import __version__
from lfjax._jax.cache import use_cache

_PICTURES = (".png", ".pdf", ".svg")
MOST_WARNINGS = 5


@reads_table
@status_options
@prior_options
def command(
    *,
    context: typer.Context,
    data: LengthFrequency,
    lc: Annotated[
        str | None,
        typer.Option(
            metavar="LENGTH", help="The indicators' length at first capture, or 'pooled' for all years'."
        ),
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Write a CSV row for each year.")] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the figures: .png, .pdf or .svg.")
    ] = None,
    as_json: AsJson = False,
    all_warnings: AllWarnings = False,
    status: dict[str, Any],
    animal: dict[str, Any],
) -> None:
    """Estimate SPR, F/M and length-based indicators for each year, and the chance of being below a target."""
    if plot is not None:
        if Path(plot).suffix.lower() not in _PICTURES:
            raise InputError(f"--plot is {plot!r}; expected a name that ends in {', '.join(_PICTURES)}.")
        import_extra("matplotlib", "plot", "Drawing")
    check_csv_targets([out, plot], [context.params.get("file")])
    first_capture = _first_capture(lc)
    use_cache()
    from lfjax.status import indicators, lbspr
    from lfjax.status._inputs import LifeHistoryOptions

    growth = None
    if "linf" not in status:
        from lfjax._workflows.estimate.run import estimate

        with progress_bar("Estimating growth"):
            growth = estimate(data, seed=status.get("seed", 0), k=status.pop("k", None), **animal)
    elif animal:
        raise InputError(
            "--linf is given, so growth is not estimated. Leave out the options about the animal."
        )
    life = {name: value for name, value in status.items() if name in LifeHistoryOptions.__annotations__}
    found = indicators(data, growth, lc=first_capture, **life)
    with progress_bar("Fitting each year (the first run compiles)"):
        result = lbspr(data, growth, **status)

    if out is not None:
        columns = {**result._frame(), **found._frame()}
        write_csv(out, [list(columns), *zip(*(column.tolist() for column in columns.values()), strict=True)])
    if plot is not None:
        from lfjax.plot._status import overview

        with atomic_path(plot) as scratch:
            overview(result, found).savefig(scratch, format=Path(plot).suffix[1:].lower(), dpi=110)
    if as_json:
        rest = {"indicators": found.to_dict(), "growth": growth and growth.to_dict(), "version": __version__}
        print_json(result.to_dict() | rest)
    else:
        print("\n".join(textwrap.fill(line, 100) for line in result.summary()), end="\n\n")
        print_table(*result.table())
        print("\nLength-based indicators (a star marks one that misses its aim):")
        print_table(*found.table())
        print_sentences("Assumed", result.assumptions)
    warn([*result.warnings, *found.warnings], None if all_warnings else MOST_WARNINGS)


def _first_capture(text: str | None) -> Any:
    try:
        return text if text in (None, "pooled") else float(str(text))
    except ValueError:
        raise InputError(f"--lc is {text!r}; expected a length, or pooled.") from None


def print_sentences(title: str, sentences: Sequence[str]) -> None:
    """Print a titled list, or nothing if it is empty."""
    if sentences:
        print(f"\n{title}:")
    for sentence in map(printable, sentences):
        print(
            textwrap.fill(sentence, 100, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)
        )
