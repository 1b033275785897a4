"""`lfjax fit`: the methods' estimates of growth, side by side."""

import math
from typing import TYPE_CHECKING

from lfjax._cli.options.common import AsJson
from lfjax._cli.options.fit import METHODS, Methods, Settings, fit_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._core.table import LengthFrequency
from lfjax._core.version import __version__
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._search.results import Fit
    from lfjax._workflows.comparison import Comparison

_RIVALS = 2


@reads_table
@fit_options
def command(
    *, data: LengthFrequency, method: Methods = None, as_json: AsJson = False, settings: Settings
) -> None:
    """Estimate growth by each method, and compare them."""
    use_cache()
    from lfjax._workflows.comparison import compare

    methods = settings.for_methods(method or METHODS)
    with progress_bar("Fitting (the first run compiles)") as progress:
        found = compare(data, methods, skip=not method, progress=progress)
    if as_json:
        table = {"samples": data.times.size, "classes": data.edges.size - 1, "fish": data.counts.sum()}
        print_json({**found.to_dict(), "data": {**table, "unit": data.unit}, "version": __version__})
    else:
        _print(data, found)
    warn(found.warnings)


def _print(data: LengthFrequency, found: "Comparison") -> None:
    seasonal = any(fit.growth.c > 0 or fit.ranges.get("c", (0, 0))[1] > 0 for fit in found.fits.values())
    header = ["Method", f"Linf ({data.unit})" if data.unit else "Linf", "K (/year)", "Anchor"]
    rows = []
    for name, fit in found.fits.items():
        growth = fit.growth
        seasons = [f"{growth.c:.2f}", f"{growth.wp:.2f}"] * seasonal
        row = [f"{name} *" if name == found.recommended else name, f"{growth.linf:#.4g}", f"{growth.k:#.3g}"]
        rows.append([*row, f"{growth.t_anchor:.2f}", *seasons, f"{fit.phi_prime:.2f}", f"{fit.score:.5g}"])
    print(repr(data).removeprefix("LengthFrequency(").removesuffix(")"), end="\n\n")
    print_table([*header, *["C", "WP"] * seasonal, "phi'", "Score"], rows)
    print()
    if found.recommended:
        fit = found.fits[found.recommended]
        print(f"* Recommended{', but see its warnings' * bool(fit.warnings)}: {_errors(fit)}")
    elif "likelihood" in found.fits:
        print("No estimate is recommended, since the likelihood found none that is firm. See the warnings.")
    for name, fit in found.fits.items():
        print(f"{name}: {_search(fit)}")


def _errors(fit: "Fit") -> str:
    def shown(name: str, label: str) -> str:
        error = fit.se.get(name, math.nan)
        return f"{label} {fit.params[name]:.3g}" + (f" (s.e. {error:.2g})" if 0 < error < math.inf else "")

    return ", ".join(shown(name, label) for name, label in (("linf", "Linf"), ("k", "K"), ("z", "Z")))


def _search(fit: "Fit") -> str:
    spans = [
        f"{label} {low:.3g}" + f" to {high:.3g}" * (high > low)
        for label, (low, high) in (("Linf", fit.ranges["linf"]), ("K", fit.ranges["k"]))
    ]
    window = f", window {fit.options['window']}" if "window" in fit.options else ""
    rivals = [f"({peak.linf:.3g}, {peak.k:.3g}) at {peak.score:.5g}" for peak in fit.peaks[1 : 1 + _RIVALS]]
    return f"searched {', '.join(spans)}{window}" + f"; rivals {', '.join(rivals)}" * bool(rivals)
