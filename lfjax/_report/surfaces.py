"""The surfaces that the report's explorer shows: one for each fit, on a grid that passes through that fit."""

import numpy as np

from lfjax._core.grid import Grid
from lfjax._core.table import LengthFrequency
from lfjax._report.findings import Findings, heading
from lfjax._search.results import Fit
from lfjax._workflows import registry
from lfjax._workflows.surface import surface
from lfjax.plot._explorer.contents import Layer, seasons_through, through

_SIDE, _COARSE_SIDE = 42, 21  # cells along Linf and K
_NEAR = {"linf": 1.25, "k": 2.0}  # the factor either side of the fit that a coarse grid covers


def layers(found: Findings) -> list[Layer]:
    """The explorer's layers, led by that of the answer."""
    fits = sorted(found.fits.values(), key=lambda fit: fit is not found.fit)
    made = [_layer(found.data, fit) for fit in fits]
    if (estimate := found.estimate) is not None and found.data.dated:
        note = "The score includes the prior, and the best is 0. Other methods can score other seasons."
        made.insert(0, Layer(heading(estimate), estimate.surface, estimate.growth, note))
    return made


def _layer(data: LengthFrequency, fit: Fit) -> Layer:
    method, growth = registry.method_of(fit), fit.growth
    # A method without a sweep of its own tries 365 anchors in each cell.
    coarse, takes = method.costly or method.sweep is None, method.defaults()
    seasons = (growth.c, growth.wp) if coarse else seasons_through(growth.c, growth.wp)
    grid = Grid(*(_axis(fit, name, coarse) for name in ("linf", "k")), *seasons)
    if "fit" in takes:
        note = "The other parameters are held at the fit's values, so this peak is sharper than the evidence."
        return Layer(heading(fit), surface(data, grid, method, fit=fit), growth, note)
    options = {name: value for name, value in fit.options.items() if name in takes}
    return Layer(heading(fit), surface(data, grid, method, **options), growth)


def _axis(fit: Fit, name: str, coarse: bool) -> np.ndarray:
    """The range that was searched; or, on a coarse grid, the part of it that is near the fit."""
    value = getattr(fit.growth, name)
    near = value / _NEAR[name], value * _NEAR[name]
    low, high = fit.ranges.get(name, near)
    if coarse:
        low, high = max(low, near[0]), min(high, near[1])
    if low >= high:
        return np.array([value])
    spaced = np.linspace if name == "linf" else np.geomspace
    return through(spaced(low, high, _COARSE_SIDE if coarse else _SIDE), value)
