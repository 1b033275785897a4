"""Extra terms from tags and aged fish: normal measurements whose moments follow from the same growth."""

from typing import Any, NamedTuple

import numpy as np

from lfjax._core.fish import Ages, Tags, beside
from lfjax._core.growth import growth_time
from lfjax._core.table import LengthFrequency
from lfjax._numerics.variable_growth import moments


class Rows(NamedTuple):
    """Measured fish. Lengths are in units of the table's scale.

    Attributes:
        observed: the gain in length of a tagged fish, or the length of an aged one.
        length1: the length at release; unused for aged fish.
        years: the time at liberty, or the age.
        end: the time of year of the last measurement.
        dated: 1 where `end` is known, and otherwise 0.
        weight: 1, or 0 in the padding.
    """

    observed: Any
    length1: Any
    years: Any
    end: Any
    dated: Any
    weight: Any


def prepare(data: LengthFrequency, scale: float, tags: Any, ages: Any) -> dict[str, Rows]:
    """Check whichever of `tags` and `ages` is given, on the host."""
    sets = {}
    if tags is not None:
        t = beside(data, Tags, tags)
        sets["tags"] = _rows(t.dl / scale, t.length1 / scale, t.dt, t.time2 % 1, t.dated)
    if ages is not None:
        a = beside(data, Ages, ages)
        sets["ages"] = _rows(
            a.length / scale, 0, a.age, 0 if a.time is None else a.time % 1, a.time is not None
        )
    return sets


def _rows(*columns: Any) -> Rows:
    return Rows._make(np.array(np.broadcast_arrays(*columns, 1), float))


def tag_moments(rows: Rows, p: dict[str, Any], xp: Any) -> tuple[Any, Any]:
    """The mean and variance of each gain.

    A large fish is likely to have a large Linf of its own, and ignoring that would inflate the mean
    Linf. In a steady stock, the gap y between a fish's Linf and its length L has a density in
    proportion to N(L + y; Linf, sd) y^(Z/K - 1) (L + y)^(-Z/K). Its moments, by a saddle point, go into
    Sainsbury's (1980) formulas. Both lengths are measured with the error `length_sd`.
    """
    spread, ratio = (p["cv_linf"] * p["linf"]) ** 2, p["z"] / p["k"]
    centre = p["linf"] - ratio * spread / p["linf"] - rows.length1
    root = xp.sqrt(centre**2 + 4 * spread * xp.sqrt((ratio - 0.75) ** 2 + 0.1))
    gap = (centre + root) / 2
    seasons = _growth_between(rows.end - rows.years, rows.end, p, xp)
    dt = xp.where(rows.dated > 0, seasons, rows.years)
    mean, variance = moments(
        0.0, dt, gap, p["k"], xp.sqrt(spread * gap / root + 1e-12), p["cv_k"] * p["k"], xp
    )
    return mean, variance + p["length_sd"] ** 2 * (1 + xp.exp(-2 * p["k"] * dt))


def age_moments(rows: Rows, p: dict[str, Any], xp: Any) -> tuple[Any, Any]:
    """The mean and variance of each length. A fish has length zero at the age `t0`."""
    lived = rows.years - p["t0"]
    end = xp.where(rows.dated > 0, rows.end, p["t_anchor"] + lived)
    dt = _growth_between(end - lived, end, p, xp)
    spreads = p["cv_linf"] * p["linf"], p["cv_k"] * p["k"]
    mean, variance = moments(0.0, xp.maximum(dt, 1e-6), p["linf"], p["k"], *spreads, xp)
    return mean + p["linf"] * p["k"] * xp.minimum(dt, 0), variance + p["length_sd"] ** 2


def _growth_between(start: Any, end: Any, p: dict[str, Any], xp: Any) -> Any:
    return growth_time(end, p["c"], p["wp"], xp) - growth_time(start, p["c"], p["wp"], xp)


TERMS = {"tags": tag_moments, "ages": age_moments}
"""For each kind of row, `(rows, parameters, xp) -> (mean, variance)` of `rows.observed`."""
