"""`lfjax fit`: the estimate of growth, and each method's own fit beneath it."""

import shutil
import sys
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.options.common import AllWarnings, AsJson
from lfjax._cli.options.fit import METHODS, Methods, Settings, fit_options
from lfjax._cli.options.priors import prior_options, with_estimate
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.version import __version__
from lfjax._core.warnings import Caution
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._search.results import Fit
    from lfjax._workflows.comparison import Comparison
    from lfjax._workflows.estimate.result import Estimate

_RIVALS = 2
_WARNINGS = 3
_ADVICE = 2


@reads_table
@fit_options
@prior_options
def command(
    *,
    data: LengthFrequency,
    method: Methods = None,
    as_json: AsJson = False,
    all_warnings: AllWarnings = False,
    details: Annotated[
        bool, typer.Option("--details", help="Show each method's ranges and rival peaks.")
    ] = False,
    animal: dict[str, Any],
    settings: Settings,
) -> None:
    """Estimate growth, with an interval, and show each method's own fit."""
    use_cache()
    from lfjax._workflows.comparison import compare

    methods = with_estimate(settings, method or METHODS, animal)
    with progress_bar("Fitting") as progress:
        found = compare(data, methods, skip=not method, progress=progress)
    assert found.estimate is not None
    if as_json:
        table = {"samples": data.times.size, "classes": data.edges.size - 1, "fish": data.counts.sum()}
        print_json({**found.to_dict(), "data": {**table, "unit": data.unit}, "version": __version__})
    else:
        print(repr(data).removeprefix("LengthFrequency(").removesuffix(")"), end="\n\n")
        _print_estimate(found.estimate)
        if found.fits and (data.dated or method):
            _print_methods(data, found, details)
    if not (data.dated or method or all_warnings):
        warn([_undated(data)])
        return
    # The reader's warnings are already on the screen, and count among the three.
    pressing = sum(warning.severity != "minor" for warning in found.warnings)
    room = min(max(_WARNINGS - len(data.warnings), 1), pressing if found.aside else _WARNINGS)
    warn(found.warnings, None if all_warnings else room)


def _print_estimate(answer: "Estimate") -> None:
    width = min(shutil.get_terminal_size().columns, 110) if sys.stdout.isatty() else 110
    for line in [*answer.summary(), *answer.advice[: _ADVICE * (answer.basis != "data")]]:
        print(textwrap.fill(line, width, subsequent_indent="  "))


def _print_methods(data: LengthFrequency, found: "Comparison", details: bool) -> None:
    seasonal = any(fit.growth.c > 0 or fit.ranges.get("c", (0, 0))[1] > 0 for fit in found.fits.values())
    header = ["Method", f"Linf ({data.unit})" if data.unit else "Linf", "K (/year)", "Anchor"]
    rows = []
    for name, fit in found.fits.items():
        growth = fit.growth
        seasons = [f"{growth.c:.2f}", f"{growth.wp:.2f}"] * seasonal
        row = [name, f"{growth.linf:#.4g}", f"{growth.k:#.3g}", f"{growth.t_anchor:.2f}"]
        rows.append([*row, *seasons, f"{fit.phi_prime:.2f}", f"{fit.score:.5g}"])
    print("\nEach method alone, for comparison:\n")
    print_table([*header, *["C", "WP"] * seasonal, "phi'", "Score"], rows)
    if details:
        print("", *(f"{name}: {_search(fit)}" for name, fit in found.fits.items()), sep="\n")


def _search(fit: "Fit") -> str:
    spans = [
        f"{label} {low:.3g}" + f" to {high:.3g}" * (high > low)
        for label, (low, high) in (("Linf", fit.ranges["linf"]), ("K", fit.ranges["k"]))
    ]
    window = f", window {fit.options['window']}" if "window" in fit.options else ""
    rivals = [f"({peak.linf:.3g}, {peak.k:.3g}) at {peak.score:.5g}" for peak in fit.peaks[1 : 1 + _RIVALS]]
    return f"searched {', '.join(spans)}{window}" + f"; rivals {', '.join(rivals)}" * bool(rivals)


def _undated(data: LengthFrequency) -> Caution:
    """What a table without dates can give, and how to get it."""
    from lfjax.mortality import powell_wetherall

    try:
        line = powell_wetherall(data)
        figures = f", here {line.linf:.3g} and {line.z_over_k:.3g} by the Powell-Wetherall plot"
    except InputError:
        figures = ""
    return Caution(
        f"A table without dates gives Linf and Z/K{figures} (lfjax assess, or in Python "
        "lfjax.mortality.powell_wetherall). It gives K only if its modes are a year apart: look at them "
        "with lfjax modes. With growth from elsewhere, lfjax assess --growth LINF:K gives Z.",
        "undated",
        "serious",
    )
