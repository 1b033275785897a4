"""`lfjax surface`: one method's score on a dense grid, saved to a file."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from lfjax._cli.options.cluster import Cluster, runs_in_parts
from lfjax._cli.options.common import AsJson, parse_numbers
from lfjax._cli.options.fit import OneMethod, Settings, method_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._core import checks
from lfjax._core.errors import InputError, MachineError
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import as_json as warnings_as_json, ranked
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._search.surfaces import Surface

_MOST_VALUES = 10**7


def _axis_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="LO:HI[:N]", help=text, rich_help_panel="Grid")


@reads_table
@method_options
@runs_in_parts
def command(
    *,
    data: LengthFrequency,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Where to save it: .nc or .csv.")] = None,
    method: OneMethod = "elefan",
    linf: Annotated[str | None, _axis_option("--linf", "N values of Linf (100), or one value.")] = None,
    k: Annotated[str | None, _axis_option("--k", "N values of K (100), or one value.")] = None,
    c: Annotated[str | None, _axis_option("--c", "N values of C (11), or one value.")] = None,
    wp: Annotated[str | None, _axis_option("--wp", "N values of WP (12), or one value.")] = None,
    seasonal: Annotated[
        bool, typer.Option("--seasonal", help="C from 0 to 1, and WP by month.", rich_help_panel="Grid")
    ] = False,
    keep: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Keep only N best cells and the Linf × K profile.", rich_help_panel="Grid"
        ),
    ] = None,
    as_json: AsJson = False,
    settings: Settings,
    cluster: Cluster,
) -> None:
    """Score every cell of a Linf × K × C × WP grid. Ranges left out are those that `fit` would search."""
    use_cache()
    from lfjax._core.grid import Grid
    from lfjax._io.stored.surfaces import check_target, write_surface
    from lfjax._parallel.checkpoints import Folder
    from lfjax._search.warnings import empty_samples
    from lfjax._workflows.estimate import ranges
    from lfjax._workflows.registry import resolve
    from lfjax._workflows.surface import check_memory, surface

    options, scorer = settings.for_method(method), resolve(method)
    if out is not None:
        check_target(out)
    count, months = (30, 4) if scorer.costly else (100, 12)
    axes: dict[str, Any] = {
        "linf": _axis("--linf", linf, count),
        "k": _axis("--k", k, count),
        "c": _axis("--c", c, months - 1),
    }
    if axes["c"] is None:
        axes["c"] = np.linspace(0, 1, months - 1) if seasonal else np.zeros(1)
    if wp is not None and not np.any(axes["c"]):
        raise InputError("--wp is given, but C is 0, so it has no effect. Add --seasonal, or give --c.")
    axes["wp"] = _axis("--wp", wp, months) if wp else np.arange(months if np.any(axes["c"]) else 1) / months
    given = Grid(**{name: 1.0 if axis is None else axis for name, axis in axes.items()})
    notes: list[str | None] = [empty_samples(data)]
    chosen: list[str] = []  # by lfjax, so that another release may choose otherwise
    if linf is None or k is None:
        spans = [
            None if text is None else (a.min(), a.max()) for text, a in ((linf, given.linf), (k, given.k))
        ]
        choice = ranges.choose(data, spans[0], spans[1], options)
        for name, (low, high) in (("linf", choice.linf), ("k", choice.k)):
            if axes[name] is None:
                axes[name] = np.linspace(low, high, count)
        notes.append(choice.doubt)
        defaults = scorer.chosen_options(choice) if k is None and scorer.chosen_options else {}
        chosen = ["grid", *(defaults.keys() - options.keys())]
        options = {**defaults, **options}
    if given.c.any() and "seasonal" in {*scorer.options, *scorer.defaults()}:
        options["seasonal"] = True
    grid = Grid(**axes)
    check_memory(grid, keep)
    with cluster.start() as where, progress_bar("Cells") as progress:
        if cluster.checkpoint:
            where["checkpoint"] = Folder(cluster.checkpoint, chosen)
        found = surface(data, grid, scorer, keep=keep, progress=progress, **where, **options)
    try:
        if out is not None:
            write_surface(found, out)
    except MachineError:
        if not as_json:
            _print(found)  # so that the peaks, at least, are not lost
        raise
    if as_json:
        peaks = _peaks(found)
        about = {"method": found.method, "shape": grid.shape, "options": found.options, "file": out}
        print_json({**about, "best": peaks[0], "peaks": peaks, **warnings_as_json(ranked(notes))})
    else:
        _print(found)
        print(f"\nSaved in {out}" if out else "\nNot saved: give --out FILE.nc or FILE.csv.")
    warn(notes)


def _axis(flag: str, text: str | None, count: int) -> np.ndarray | None:
    if text is None:
        return None
    values = parse_numbers(flag, text, {3: "LO:HI:N", 2: "LO:HI", 1: "one number"})
    if len(values) == 1:
        return np.array(values)
    low, high = checks.interval(flag, values[:2])
    if len(values) == 3:
        count = checks.whole(f"The N of {flag} LO:HI:N", values[2], 1 if low == high else 2, _MOST_VALUES)
    return np.linspace(low, high, count if low < high else 1)


def _peaks(surface: "Surface") -> list[dict[str, float]]:
    surface.best()  # refuses a grid with no finite score
    return [{**vars(peak.growth), "score": peak.score} for peak in surface.peaks(5)]


def _print(surface: "Surface") -> None:
    peaks = _peaks(surface)
    window = f", window {surface.options['window']}" if "window" in surface.options else ""
    print(f"{surface.method}{window}: {surface.grid.size:,} cells of {surface.grid!r}", end="\n\n")
    rows = [[str(rank + 1), *(f"{value:.5g}" for value in peak.values())] for rank, peak in enumerate(peaks)]
    print_table(["Peak", "Linf", "K", "Anchor", "C", "WP", "Score"], rows)
