"""Profile likelihoods: one parameter is moved step by step, and the others are estimated afresh."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._search.results import Fit
from lfjax.likelihood._fitting import spreads
from lfjax.likelihood._fitting.climbs import Point, climb
from lfjax.likelihood._fitting.results import LikelihoodFit, restore
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model import parameters
from lfjax.likelihood._model.parameters import INDEX, PARAMETERS
from lfjax.likelihood._model.prepared import Box, Prepared, box

_STRIDE = 0.6  # between points, in standard errors
_MOST_STEPS = 40  # each way


class _ProfileFields(NamedTuple):
    name: str
    level: float
    values: np.ndarray
    scores: np.ndarray
    interval: tuple[float, float]
    closed: tuple[bool, bool]


class Profile(Result, _ProfileFields):
    """A parameter's profile likelihood, and the interval in which it is near its top.

    Attributes:
        name, level: as asked.
        values: where it was evaluated, ascending. Times of year run past 0 and 1 without wrapping.
        scores: the highest log-likelihood at each.
        interval: the outermost values at which the score is chi²(level)/2 below the best.
        closed: for each end, False if the range of the search was reached first.
    """


def profile(data: LengthFrequency, fit: Fit, name: str, level: float = 0.95) -> Profile:
    """Profile one estimated parameter. Rival optima that score within the interval widen it.

    The profile is the highest log-likelihood with the parameter held at each value. The interval holds the
    values at which it is within half of chi²(level, 1 degree of freedom) of the top.

    Args:
        data: the table that was fitted.
        fit: its likelihood fit.
        name: one of `fit.se`, such as "k".
        level: the interval's confidence, between 0 and 1.

    Returns:
        The profile and its interval, in the parameter's own unit.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.likelihood.fit(data, seasonal=True)
        >>> profile(data, fit, "k").closed
        (True, True)
    """
    prepared, model = restore(data, fit)
    assert isinstance(fit, LikelihoodFit)
    at = INDEX[checks.choice("name", name, model.free)]
    reach = NormalDist().inv_cdf((1 + checks.number("level", level, 0.01, 0.9999)) / 2)
    limits, lowest = box(data, prepared, model), fit.score - reach**2 / 2
    optima = [
        Point(_canonical(np.array(x), fit.optima[0]), p.score)
        for x, p in zip(fit.optima, fit.peaks, strict=True)
    ]
    if name in ("c", "wp"):
        limits.low[INDEX["c"]] = max(limits.low[INDEX["c"]], 0)
    if PARAMETERS[name].kind == "circle":
        middle = optima[0].x[at]
        limits.low[at], limits.high[at] = (
            max(limits.low[at], middle - 0.5),
            min(limits.high[at], middle + 0.5),
        )

    places, scores = [], []
    for optimum in (point for point in optima if point.value > lowest):
        walker = _Walker(prepared, limits, name, optimum)
        for place, value in [
            (walker.origin, optimum.value),
            *walker.walk(-1, lowest),
            *walker.walk(1, lowest),
        ]:
            places.append(place)
            scores.append(value)
    order = np.argsort(places)
    place, score = np.array(places)[order], np.array(scores)[order]
    depth = np.sqrt(2 * np.maximum(fit.score - score, 0))  # close to linear in the place
    inside = np.flatnonzero(depth < reach)
    outer = inside[0] - 1, inside[-1] + 1
    closed = bool(outer[0] >= 0), bool(outer[1] < place.size)
    ends = [
        np.interp(reach, depth[[i, j]], place[[i, j]]) if shut else place[i]
        for i, j, shut in zip(inside[[0, -1]], outer, closed, strict=True)
    ]
    shift = fit.params[name] - optima[0].x[at] if PARAMETERS[name].kind == "circle" else 0.0
    natural = [_natural(name, where, prepared) + float(shift) for where in (*ends, *place)]
    return Profile(name, float(level), np.array(natural[2:]), score, (natural[0], natural[1]), closed)


def intervals(
    data: LengthFrequency, fit: Fit, names: tuple[str, ...] = ("linf", "k", "z"), level: float = 0.95
) -> dict[str, tuple[float, float]]:
    """Profile intervals by name. A fixed parameter's is its value twice.

    Args:
        data: the table that was fitted.
        fit: its likelihood fit.
        names: the parameters, from `fit.params`.
        level: the intervals' confidence, between 0 and 1.

    Returns:
        (low, high) for each name, as `profile` finds them.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.likelihood.fit(data, seasonal=True)
        >>> low, high = intervals(data, fit, ("k",))["k"]
        >>> low < 0.5 < high
        True
    """
    held = restore(data, fit)[1].held
    return {
        name: (fit.params[name],) * 2 if name in held else profile(data, fit, name, level).interval
        for name in ([names] if isinstance(names, str) else names)
    }


class _Walker:
    """Steps away from an optimum along one axis. L95 is walked as itself, not as a width."""

    def __init__(self, prepared: Prepared, limits: Box, name: str, optimum: Point) -> None:
        self.prepared, self.limits, self.name, self.optimum = prepared, limits, name, optimum
        self.at = at = INDEX[name]
        error = spreads.covariance(measure(optimum.x, prepared, limits.free), limits)[at, at] ** 0.5
        self.origin, self.ends = optimum.x[at], (limits.low[at], limits.high[at])
        self.stride = min(_STRIDE * error, limits.step[at] / 6)
        if name == "l95":
            self.origin = parameters.scaled_values(optimum.x, 0)[at]
            self.ends = (limits.low[INDEX["l50"]] + 0.004, 2 * PARAMETERS["l50"].high)
            self.stride *= self.origin - optimum.x[INDEX["l50"]]

    def walk(self, side: int, lowest: float) -> list[tuple[float, float]]:
        """Places and scores, until the score is below `lowest` or the range ends."""
        point, place, stride, passed = self.optimum, self.origin, self.stride, []
        for _ in range(_MOST_STEPS):
            if point.value < lowest or side * (place - self.ends[side > 0]) >= 0:
                break
            place = float(np.clip(place + side * stride, *self.ends))
            before, point = point.value, self._held_at(place, point.x)
            stride *= 1.5 if before - point.value < 0.1 else 1
            passed.append((place, point.value))
        return passed

    def _held_at(self, place: float, start: np.ndarray) -> Point:
        x, prepared = start.copy(), self.prepared
        limits = Box(*(field.copy() for field in self.limits))
        limits.free[self.at] = False
        if self.name == "l95":
            prepared = prepared._replace(design=prepared.design._replace(fixed_l95=np.asarray(place)))
            limits.high[INDEX["l50"]] = place - 0.002
            x[INDEX["l50"]] = min(x[INDEX["l50"]], place - 0.002)
        else:
            x[self.at] = place
        return climb(x, prepared, limits)


def _canonical(x: np.ndarray, best: tuple[float, ...]) -> np.ndarray:
    """The same stock with C at least 0, and WP in the year nearest the best optimum's."""
    c, wp = INDEX["c"], INDEX["wp"]
    x[wp] += 0.5 * (x[c] < 0)
    x[wp] -= np.round(x[wp] - best[wp] - 0.5 * (best[c] < 0))
    x[c] = abs(x[c])
    return x


def _natural(name: str, place: float, prepared: Prepared) -> float:
    scaled = parameters.scaled_values(np.full(parameters.COUNT, place), place if name == "l95" else 0)
    return float((scaled * parameters.units(float(prepared.scale)))[INDEX[name]])
