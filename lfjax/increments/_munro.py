"""Munro's (1982) method: the Linf at which every increment gives most nearly the same K."""

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax._core.warnings import Caution
from lfjax._numerics.types import Times
from lfjax.increments._lines import wrong_unit
from lfjax.increments._results import IncrementFit, Line, TagsLike, grown

_RANGE = (1.0001, 5.0)  # of Linf, over the largest length
_GRID = 200


def munro(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: float | None = None,
) -> IncrementFit:
    """Estimate growth by the Linf at which every fish has most nearly the same K.

        K_i = ln((Linf - L1)/(Linf - L2)) / dt

    Linf minimises the CV of the K_i, and K is their mean there.

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: fixes Linf. Increments that reach it are then dropped, with a warning.

    Returns:
        An `IncrementFit`. Its `statistics` has "cv" and "dropped". K has an error only if Linf is fixed.

    Example:
        >>> tags = lfjax.increments.Tags([10, 18, 25, 33, 40], [19, 24.8, 30.9, 36.6, 42.2], 2020, 2020.5)
        >>> lfjax.increments.munro(tags, linf=50)
        IncrementFit(munro: linf=50, k=0.4998 ± 0.012)

    References:
        Munro (1982).
    """
    given = checked_fish(Tags, length1, length2, time1, time2)
    reached = np.maximum(given.length1, given.length2)
    if linf is None:
        if len(given) < 3:
            raise InputError(f"There are {len(given)} increments; Munro needs at least 3, or a fixed linf.")
        grid = reached.max() * (1 + np.geomspace(_RANGE[0] - 1, _RANGE[1] - 1, _GRID))
        tags, asymptote, span = given, _search(given, grid), (float(grid[0]), float(grid[-1]))
        at_end = f"The CV is lowest at an end of the range of Linf, {asymptote:.4g}, so it is not determined."
        warnings = (Caution(at_end, "on_bound", "serious"),) * (asymptote in span)
    else:
        asymptote = checks.positive("linf", linf)
        if (below := np.sum(reached < asymptote)) < 2:
            raise InputError(
                f"{below} increments stay below linf, {asymptote:g}; expected at least 2. Check its unit."
            )
        tags, span = given.take(reached < asymptote), (asymptote, asymptote)
        dropped = f"{len(given) - below} of {len(given)} increments reach Linf, and were dropped."
        warnings = wrong_unit(asymptote, reached.max())
        warnings += (Caution(dropped, "fish_beyond_linf"),) * bool(below < len(given))
    each = _coefficients(asymptote, tags)
    k, sd = float(each.mean()), float(each.std(ddof=1))
    if k <= 0:
        raise InputError(f"The increments' mean K is {k:.3g}; expected above 0. Are the lengths swapped?")
    params = {"linf": asymptote, "k": k}
    return IncrementFit(
        "munro",
        Growth(asymptote, k),
        -sd / k,
        True,
        warnings,
        params=params,
        se={} if linf is None else {"k": sd / len(tags) ** 0.5},
        ranges={"linf": span},
        statistics={"n": len(tags), "cv": sd / k, "dropped": len(given) - len(tags)},
        line=Line((tags.length1 + tags.length2) / 2, each, k, 0.0),
        tags=tags,
        fitted=grown(params, tags.length1, tags.time1, tags.time2) - tags.length1,
    )


def _search(tags: Tags, grid: np.ndarray) -> float:
    """The Linf of lowest CV: the best of a grid, refined between that point's neighbours."""
    from scipy.optimize import minimize_scalar

    def cv(linf: float) -> float:
        each = _coefficients(linf, tags)
        return float(each.std() / max(each.mean(), 1e-12))

    best = int(np.argmin([cv(linf) for linf in grid]))
    near = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    refined = minimize_scalar(cv, bounds=near, method="bounded", options={"xatol": 1e-10 * grid[0]}).x
    return float(min(grid[best], refined, key=cv))


def _coefficients(linf: float, tags: Tags) -> np.ndarray:
    return np.log((linf - tags.length1) / (linf - tags.length2)) / tags.dt
