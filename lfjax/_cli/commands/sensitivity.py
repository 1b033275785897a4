"""`lfjax sensitivity`: how far an estimate moves with the analyst's choices."""

from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from lfjax._cli.options.cluster import Cluster, runs_in_parts
from lfjax._cli.options.common import AsJson
from lfjax._cli.options.fit import OneMethod, Settings, fit_options
from lfjax._cli.options.lists import parse_list
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core.table import LengthFrequency
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._workflows.sensitivity import Sensitivity

_PANEL = "What to change"
_COLUMNS = {"linf": "#.4g", "linf_change": "+.1%", "k": "#.3g", "k_change": "+.1%", "phi_prime": ".2f"}


def _list(text: str) -> Any:
    return typer.Option(metavar="A,B|none", help=text, rich_help_panel=_PANEL)


@reads_table
@fit_options
@runs_in_parts
def command(
    *,
    data: LengthFrequency,
    method: OneMethod = "elefan",
    windows: Annotated[str | None, _list("ELEFAN's windows. Default 3,5,7,9,11.")] = None,
    widths: Annotated[str | None, _list("Class widths. Default 2 and 3 times the table's.")] = None,
    max_ages: Annotated[str | None, _list("ELEFAN's maximum ages. Default half to twice the fit's.")] = None,
    leave_out: Annotated[bool, typer.Option(help="Leave out each sample.", rich_help_panel=_PANEL)] = True,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Save the table as CSV.")] = None,
    as_json: AsJson = False,
    settings: Settings,
    cluster: Cluster,
) -> None:
    """Repeat a fit with other windows, class widths and maximum ages, and without each sample."""
    use_cache()
    from lfjax._workflows.runs import UnfinishedError
    from lfjax._workflows.sensitivity import sensitivity

    options = {**settings.for_method(method), "leave_out": leave_out}
    for name, text in {"windows": windows, "widths": widths, "max_ages": max_ages}.items():
        if text is not None:
            options[name] = [] if text.lower() == "none" else parse_list(f"--{name.replace('_', '-')}", text)
    check_csv_targets([out])
    try:
        with cluster.start() as where, progress_bar("Fits") as progress:
            table = sensitivity(data, method, progress=progress, **where, **options)
    except UnfinishedError as error:
        _deliver(cast("Sensitivity", error.table), out, as_json)
        raise
    _deliver(table, out, as_json)
    warn(table.warnings)


def _deliver(table: "Sensitivity", out: str | None, as_json: bool) -> None:
    if as_json:
        print_json(table.to_dict())
    else:
        _print(table)
    if out is not None:
        table.to_csv(out)


def _print(table: "Sensitivity") -> None:
    from lfjax._workflows.sensitivity import value_text

    window = f", window {table.fit.options['window']}" if "window" in table.fit.options else ""
    rows: list[list[str]] = []
    for row in table:
        label = f"{row['setting'].replace('_', ' ')} {value_text(row['value'])}"
        cells = ["-" if row["error"] else format(row[name], form) for name, form in _COLUMNS.items()]
        rows.append([label if rows else f"{table.fit.method}{window}", *cells])
    print_table(["Change", "Linf", "moves", "K", "moves", "phi'"], rows)
