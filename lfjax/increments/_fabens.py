"""Least squares on increments: Fabens (1965), and Appeldoorn (1987) with seasons."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax.increments import _parameters as parameters, _squares as squares
from lfjax.increments._lines import gulland_holt, poorly_known
from lfjax.increments._results import IncrementFit
from lfjax.increments._seasons import require_dates

_NEARLY_WHOLE = 0.05  # years


def fabens(
    length1: Any,
    length2: Any = None,
    time1: Any = None,
    time2: Any = None,
    *,
    linf: Any = None,
    k: Any = None,
) -> IncrementFit:
    """Least squares on L2 - L1 = (Linf - L1) (1 - exp(-K dt)).

    Give the four columns, with times as dates or decimal years, or `Tags` alone. A number for `linf` or
    `k` fixes it, and a pair (low, high) bounds it. `statistics` has "sse" and "aic".
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    return _fit("fabens", tags, tag_limits(tags, linf, k), tag_starts(tags))


def appeldoorn(
    length1: Any,
    length2: Any = None,
    time1: Any = None,
    time2: Any = None,
    *,
    linf: Any = None,
    k: Any = None,
    c: Any = None,
    wp: Any = None,
) -> IncrementFit:
    """As `fabens`, with seasonal growth time tau(t2) - tau(t1) in place of dt."""
    tags = checked_fish(Tags, length1, length2, time1, time2)
    require_dates(tags)
    bounds = tag_limits(tags, linf, k) | parameters.season_limits(c, wp)
    parameters.require_rows(len(tags), bounds, "increments")
    starts = parameters.seasonal_starts(fabens(tags, linf=linf, k=k).params)
    return _fit("appeldoorn", tags, bounds, starts, whole_years(tags.dt, "interval"))


def tag_limits(tags: Tags, linf: Any, k: Any) -> parameters.Bounds:
    """The bounds of Linf and K, for fish that grew."""
    if tags.dl.mean() <= 0:
        raise InputError(
            f"The mean increment is {tags.dl.mean():.3g}; expected above 0. Are the lengths swapped?"
        )
    return parameters.curve_limits(float(tags.length2.max()), float(np.median(tags.dt)), linf, k)


def tag_starts(tags: Tags) -> list[dict[str, float]]:
    """Linf at 1.2 times the largest length, and the Gulland-Holt line where there is one."""
    linf = 1.2 * max(tags.length1.max(), tags.length2.max())
    starts = [{"linf": linf, "k": tags.dl.sum() / np.sum((linf - tags.length1) * tags.dt)}]
    with suppress(InputError):
        starts.append(dict(gulland_holt(tags).params))
    return starts


def whole_years(spans: np.ndarray, what: str) -> tuple[str, ...]:
    """A warning if every span of time holds each season equally."""
    if np.abs(spans - spans.round()).max() > _NEARLY_WHOLE:
        return ()
    return (f"Every {what} is close to a whole number of years, so C and WP cannot be estimated.",)


def _fit(
    method: str,
    tags: Tags,
    bounds: parameters.Bounds,
    starts: Sequence[Mapping[str, float]],
    doubts: tuple[str, ...] = (),
) -> IncrementFit:
    origin = np.floor(tags.time1)
    task = squares.Task(tags.length1, tags.length2, tags.time1 - origin, tags.time2 - origin, bounds, starts)
    ((estimate, fitted),) = squares.fit([task], "increments")
    return IncrementFit(
        method,
        Growth(**estimate.params),
        -estimate.statistics["sse"],
        **estimate.fields(doubts + poorly_known(estimate.params, estimate.se, tags.length2)),
        tags=tags,
        fitted=fitted - tags.length1,
    )
