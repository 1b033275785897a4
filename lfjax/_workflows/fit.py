"""`fit`: one method's estimate of growth, with its rivals and the reasons to doubt it."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._jax.kernels import kernel
from lfjax._search import ranges, warnings as doubts
from lfjax._search.bounds import Space, checked_range, season_ranges
from lfjax._search.global_search import THOROUGH, Points, search
from lfjax._search.method import Method
from lfjax._search.refinement import finish
from lfjax._search.results import Fit, Peak
from lfjax._search.tiles import Sweeper
from lfjax._workflows import registry

SEARCH_OPTIONS = {"seasonal", "linf", "k", "c", "wp"}

_PEAKS = 5
_SAME_PEAK = (0.04, 0.08)  # in log Linf and log K


def fit(
    data: LengthFrequency,
    method: Any = "elefan",
    *,
    seasonal: bool = False,
    linf: Any = None,
    k: Any = None,
    progress: Progress | None = None,
    **options: Any,
) -> Fit:
    """Estimate growth by a global search.

    Args:
        method: "elefan", "slca", "projmat", "likelihood", or your own `Method`.
        seasonal: fit C and WP too.
        linf, k: (low, high) to search, or one number to hold. Within given ranges the result is the
            plain maximum. Those left out are chosen to avoid false peaks, and reported in `ranges`.
        progress: called with the steps done and their total.
        options: `c` and `wp`, as ranges or numbers; and those of the method's `prepare`. ELEFAN's
            `window` is chosen along with K's range, and is 5 if that range is given.

    Example:
        >>> fit = lfjax.fit(lfjax.example("simulated"), "projmat", seasonal=True)
        >>> round(fit.growth.k, 1)
        0.5
    """
    checked_table(data)
    method = registry.resolve(method)
    if method.fit is not None:
        return method.fit(data, seasonal=seasonal, linf=linf, k=k, progress=progress, **options)
    seasons = season_ranges(data, seasonal, options.pop("c", None), options.pop("wp", None))
    linf, k = checked_range("linf", linf), checked_range("k", k)
    if "window" in options and options["window"] is None:
        del options["window"]
    choice = ranges.choose(data, linf, k)
    if any(options.get(name) is not None for name in ("tags", "ages")):
        choice = choice.with_fish(k)
    if k is None and method.name == "elefan":
        options.setdefault("window", choice.window)
    prepared = registry.prepare(method, data, options)
    space, sweeper = Space(choice.linf, choice.k, **seasons), Sweeper(method, [prepared])
    points = search(sweeper, 1, space, ranges.typical_length(data), THOROUGH, progress)
    points, converged = finish(sweeper, 0, points, space)
    peaks = _separate(points)
    if not peaks:
        raise InputError(
            f"No curve with Linf from {space.linf[0]:g} to {space.linf[1]:g} has a finite score. "
            "Widen the ranges; with a starting point, Linf must be above its length."
        )
    best = peaks[0]
    return Fit(
        method=method.name,
        growth=best.growth,
        score=best.score,
        converged=bool(converged[0]),
        warnings=doubts.about_fit(data, peaks, space, choice, bool(converged[0])),
        peaks=peaks,
        params=dict(vars(best.growth)),
        ranges=dict(vars(space)),
        options={**registry.defaults(method), **options},
        statistics=_statistics(method, prepared, best.growth),
    )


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
