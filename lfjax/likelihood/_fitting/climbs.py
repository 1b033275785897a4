"""Climbing the likelihood from one start, by Fisher scoring within a trust region."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from lfjax.likelihood._fitting.slopes import Slope, measure
from lfjax.likelihood._model.ages import TRACKED
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import Box, Prepared, last_anchor
from lfjax.likelihood._model.shares import blocks

TOLERANCE = 0.02  # the distance left to the top, in standard errors
DAMPING = 0.3  # the least curvature assumed over a large change, so that flat directions take sane steps
MOST_STEPS = 80
_NEAR_ENOUGH = 0.1  # the same distance, accepted once the climb makes no more headway
_LONGEST = 0.5  # step, as a share of a large change
_CLOSE = 3.0  # in standard errors: from here on, the last steps correct the information
_MEMORY = 4  # of those steps
_MOST_STOPS = 12  # at bounds, within one step


class Point(NamedTuple):
    """A searched vector, with the log-likelihood there and, if known, whether it is a maximum."""

    x: np.ndarray
    value: float
    converged: bool = False
    slope: Slope | None = None


def climb(
    x: np.ndarray,
    prepared: Prepared,
    box: Box,
    steps: int = MOST_STEPS,
    tolerance: float | Callable[[float], float] = TOLERANCE,
    racing: bool = False,
    also: np.ndarray | bool = False,
) -> Point:
    """Take at most `steps` steps towards the nearest maximum.

    Args:
        tolerance: the distance from the top at which to stop, or a function of the score that gives it.
        racing: the last step needs no slope, so the result may lack it.
        also: elements that are held, but whose slopes are wanted.
    """
    wanted = box.free | also
    free = np.flatnonzero(box.free)
    size, low, high = box.step[free], box.low[free], box.high[free]
    x = np.where(box.free, np.clip(x, box.low, box.high), x)
    here, radius, distance = measure(x, prepared, wanted), _LONGEST, np.inf
    secants: list[tuple[np.ndarray, np.ndarray]] = []
    for taken in range(steps + 1):
        # All in units of a large change in each parameter.
        gradient = here.gradient[free] * size
        matrix = here.information[free[:, None], free] * (size[:, None] * size)
        matrix.flat[:: free.size + 1] += DAMPING
        if not (np.isfinite(here.value) and np.isfinite(matrix).all() and np.isfinite(gradient).all()):
            return Point(x, here.value, False, here)
        for step, change in secants[-_MEMORY:]:  # BFGS's update: the expected curvature is not the real one
            pushed = matrix @ step
            matrix += change[:, None] * (change / (change @ step)) - pushed[:, None] * (
                pushed / (pushed @ step)
            )
        step, distance = _step(matrix, gradient, (low - x[free]) / size, (high - x[free]) / size, radius)
        close = tolerance(here.value) if callable(tolerance) else tolerance
        if distance <= close or taken == steps or radius < 1e-7:
            break
        trial = x.copy()
        trial[free] = np.clip(x[free] + step * size, low, high)
        if racing and taken == steps - 1:
            value = measure(trial, prepared, False).value
            return Point(trial, value) if value > here.value else Point(x, here.value)
        there = measure(trial, prepared, wanted)
        gain, promised = there.value - here.value, gradient @ step - step @ matrix @ step / 2
        change = gradient - there.gradient[free] * size
        if distance > _CLOSE:
            secants.clear()
        elif np.isfinite(gain) and change @ step > 0.05 * (step @ matrix @ step):
            secants.append((step, change))
        if gain > 0:
            x, here = trial, there
        elif distance < _NEAR_ENOUGH and promised < 1e-4:
            break
        if not gain > 0.2 * promised:
            radius = np.abs(step).max() * (0.5 if gain > -promised else 0.25)
        elif gain > 0.6 * promised:
            radius = min(2.5 * radius, _LONGEST)
    return Point(x, here.value, bool(distance <= max(close, _NEAR_ENOUGH)), here)


def _step(
    matrix: np.ndarray, gradient: np.ndarray, low: np.ndarray, high: np.ndarray, radius: float
) -> tuple[np.ndarray, float]:
    """A step within the bounds and the radius, and the length of Newton's in standard errors.

    The step follows Newton's until a parameter meets its limit. That one stays there, and the rest go on.
    """
    step = np.zeros_like(gradient)
    moving = np.flatnonzero(np.where(gradient > 0, high, -low) > 1e-9)
    if not moving.size:
        return step, 0.0
    matrix, gradient = matrix[moving[:, None], moving], gradient[moving]
    low, high = np.maximum(low[moving], -radius), np.minimum(high[moving], radius)
    matrix.flat[:: moving.size + 1] *= 1 + 1e-11
    root, failed = lapack.dpotrf(matrix)
    if failed:
        root = np.diag(np.sqrt(np.abs(matrix).sum(axis=1)))
    way = lapack.dpotrs(root, gradient)[0]
    gone, distance = np.zeros_like(way), None
    stops = np.zeros((0, way.size))  # the inverse less stops.T @ stops is that with the stopped held
    stopped: list[int] = []
    while True:
        limit = np.where(way > 0, high, low)
        room = np.abs(limit - gone) / (np.abs(way) + 1e-300)
        room[stopped] = np.inf
        at = int(room.argmin())
        share = min(room[at], 1)
        if distance is None and (abs(limit[at]) > 1e-9 or share == 1):  # past those that start on a bound
            distance = abs(way @ gradient) ** 0.5
        gone += share * way
        if share == 1 or (len(stopped) >= _MOST_STOPS and distance is not None):
            step[moving] = gone
            return step, distance or 0.0
        column = lapack.dpotrs(root, np.arange(way.size) == at)[0] - stops[:, at] @ stops
        way = (1 - share) * (way - column * (way[at] / column[at]))
        stops = np.concatenate([stops, column[None] / abs(column[at]) ** 0.5])
        stopped.append(at)
        way[stopped] = 0


def realigned(x: np.ndarray, prepared: Prepared, box: Box) -> np.ndarray:
    """The same stock with a free anchor at `last_anchor`, and its cohorts renumbered to match."""
    at = INDEX["t_anchor"]
    if np.isfinite(box.low[at]) or not box.free[at]:
        return x
    years = round(x[at] - last_anchor(x[at], prepared.design))
    moved, (strengths, delays, presence) = x.copy(), blocks(prepared.design, x.size)
    moved[strengths], moved[delays] = np.roll(x[strengths], years), np.roll(x[delays], years)
    moved[presence] = np.roll(x[presence].reshape(-1, TRACKED), years, axis=1).ravel()
    moved[at] -= years
    return moved
