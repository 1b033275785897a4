"""The usual fit, once its ranges are known: search, refine, and collect the peaks and the warnings."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import jax
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import ranked
from lfjax._jax.kernels import kernel
from lfjax._search.bounds import Space
from lfjax._search.global_search import THOROUGH, Points, search
from lfjax._search.method import Method
from lfjax._search.ranges import typical_length
from lfjax._search.refinement import finish
from lfjax._search.results import Fit, Peak
from lfjax._search.tiles import Sweeper
from lfjax._search.warnings import about_search

_PEAKS = 5
_SAME_PEAK = (0.04, 0.08)  # in log Linf and log K


def fit_within(
    data: LengthFrequency,
    method: Method,
    space: Space,
    options: Mapping[str, Any],
    doubt: str | None = None,
    progress: Progress | None = None,
) -> Fit:
    """The method's best curve within `space`. `doubt` is any warning about the choice of that space."""
    prepared = method.arrays(data, options)
    sweeper = Sweeper(method, [prepared])
    points = search(sweeper, 1, space, typical_length(data), THOROUGH, progress)
    points, converged = finish(sweeper, 0, points, space)
    peaks = _separate(points)
    if not peaks:
        raise InputError(
            f"No curve with Linf from {space.linf[0]:g} to {space.linf[1]:g} has a finite score. "
            "Widen the ranges; with a starting point, Linf must be above its length."
        )
    best = peaks[0]
    found = Fit(
        method=method.name,
        growth=best.growth,
        score=best.score,
        converged=bool(converged[0]),
        warnings=ranked([doubt, *about_search(data, peaks, space, bool(converged[0]))]),
        peaks=peaks,
        params=dict(vars(best.growth)),
        ranges=dict(vars(space)),
        options={**method.defaults(), **options},
        statistics=_statistics(method, prepared, best.growth),
    )
    own = method.warnings(data, found) if method.warnings else ()
    return dataclasses.replace(found, warnings=ranked([*found.warnings, *own]))


def _separate(points: Points) -> tuple[Peak, ...]:
    peaks: list[Peak] = []
    for *curve, score in zip(*points, strict=True):
        gaps = [np.abs(np.log([curve[0] / peak.linf, curve[1] / peak.k])) for peak in peaks]
        if np.isfinite(score) and all((gap > _SAME_PEAK).any() for gap in gaps):
            peaks.append(Peak(Growth(*curve), float(score)))
    return tuple(peaks[:_PEAKS])


def _statistics(method: Method, prepared: Any, growth: Growth) -> dict[str, float]:
    if method.statistics is None:
        return {}
    with jax.enable_x64(True):
        found = _figures(method.statistics, prepared, np.array([getattr(growth, name) for name in FIELDS]))
    return {name: float(value) for name, value in found.items()}


def _figures_at(statistics: Callable[..., Any], prepared: Any, curve: jax.Array) -> Any:
    return statistics(prepared, Growth(*curve))


_figures = kernel(_figures_at, static_argnums=0)
