"""Least squares on increments: Fabens (1965), and Appeldoorn (1987) with seasons."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax._core.warnings import Caution
from lfjax._numerics.types import Limit, Times
from lfjax.increments import _parameters, _squares
from lfjax.increments._lines import gulland_holt, poorly_known
from lfjax.increments._parameters import Bounds, Starts
from lfjax.increments._results import IncrementFit, TagsLike
from lfjax.increments._seasons import require_dates

_NEARLY_WHOLE = 0.05  # years


def fabens(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: Limit = None,
    k: Limit = None,
) -> IncrementFit:
    """Estimate growth by least squares on the increments of tagged fish.

        L2 - L1 = (Linf - L1) (1 - exp(-K dt))

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.

    Returns:
        An `IncrementFit`, with standard errors. Its `statistics` has "sse" and "aic".

    Example:
        >>> tags = lfjax.increments.Tags([10, 18, 25, 33, 40], [19, 24.8, 30.9, 36.6, 42.2], 2020, 2020.5)
        >>> lfjax.increments.fabens(tags)
        IncrementFit(fabens: linf=49.71 ± 1.5, k=0.5083 ± 0.032)

    References:
        Fabens (1965).
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    return _fit("fabens", tags, tag_limits(tags, linf, k), tag_starts(tags))


def appeldoorn(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: Limit = None,
    k: Limit = None,
    c: Limit = None,
    wp: Limit = None,
) -> IncrementFit:
    """Estimate seasonal growth by least squares on the increments of tagged fish.

        L2 - L1 = (Linf - L1) (1 - exp(-K (tau(t2) - tau(t1)))),  tau(t) = t - C/(2π) sin(2π (t - WP))

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        c: the amplitude of the seasons, from 0 to 1, likewise.
        wp: the year fraction of slowest growth, likewise.

    Returns:
        An `IncrementFit`, with standard errors. Its `statistics` has "sse" and "aic".

    Example:
        >>> tags = lfjax.simulate.stock(c=0.6, wp=0.1).tagging(40, liberty=(0.2, 0.8))
        >>> round(lfjax.increments.appeldoorn(tags).growth.c, 1)
        0.6

    References:
        Appeldoorn (1987).
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    require_dates(tags)
    bounds = tag_limits(tags, linf, k) | _parameters.season_limits(c, wp)
    _parameters.require_rows(len(tags), bounds, "increments")
    starts = _parameters.seasonal_starts(fabens(tags, linf=linf, k=k).params)
    return _fit("appeldoorn", tags, bounds, starts, *whole_years(tags.dt, "interval"))


def tag_limits(tags: Tags, linf: Limit, k: Limit) -> Bounds:
    """The bounds of Linf and K, for fish that grew."""
    if tags.dl.mean() <= 0:
        raise InputError(
            f"The mean increment is {tags.dl.mean():.3g}; expected above 0. Are the lengths swapped?"
        )
    return _parameters.curve_limits(float(tags.length2.max()), float(np.median(tags.dt)), linf, k)


def tag_starts(tags: Tags) -> list[dict[str, float]]:
    """Linf at 1.2 times the largest length, and the Gulland-Holt line where there is one."""
    linf = 1.2 * max(tags.length1.max(), tags.length2.max())
    starts = [{"linf": linf, "k": tags.dl.sum() / np.sum((linf - tags.length1) * tags.dt)}]
    with suppress(InputError):
        starts.append(dict(gulland_holt(tags).params))
    return starts


def whole_years(spans: np.ndarray, what: str) -> tuple[Caution, ...]:
    """A warning if every span of time holds each season equally."""
    text = f"Every {what} is close to a whole number of years, so C and WP cannot be estimated."
    return (Caution(text, "whole_years"),) * bool(np.abs(spans - spans.round()).max() <= _NEARLY_WHOLE)


def task(tags: Tags, bounds: Bounds, starts: Starts) -> _squares.Task:
    """The increments as rows for least squares."""
    origin = np.floor(tags.time1)
    return _squares.Task(tags.length1, tags.length2, tags.time1 - origin, tags.time2 - origin, bounds, starts)


def _fit(method: str, tags: Tags, bounds: Bounds, starts: Starts, *warnings: Caution) -> IncrementFit:
    ((estimate, fitted),) = _squares.fit([task(tags, bounds, starts)], "increments")
    return IncrementFit(
        method,
        Growth(**estimate.params),
        -estimate.statistics["sse"],
        **estimate.fields(warnings + poorly_known(estimate.params, estimate.se, tags.length2)),
        tags=tags,
        fitted=fitted - tags.length1,
    )
