"""Climbing the likelihood from one start: the project's optimiser, guided by Fisher's information."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._jax.kernels import kernel
from lfjax._numerics.optimiser import Solution, maximise
from lfjax.likelihood._model import scores
from lfjax.likelihood._model.parameters import COUNT, INDEX
from lfjax.likelihood._model.prepared import Box, Prepared, last_anchor

TOLERANCE = 0.01  # the distance left to the top, in standard errors
_NEAR_ENOUGH = 0.1  # the same, accepted once the climb makes no more headway
_DAMPING = 0.3  # the least curvature assumed over a large change, so that flat directions take sane steps


class Point(NamedTuple):
    """A searched vector, with the log-likelihood there and, if known, whether it is a maximum."""

    x: np.ndarray
    value: float
    converged: bool = False


class Slope(NamedTuple):
    """The log-likelihood at a point, its gradient, Fisher's information and the expected shares."""

    value: Any
    gradient: Any
    information: Any
    shares: Any


def ascent(x: Any, prepared: Prepared, box: Box, curvature: Any, steps: Any, tolerance: Any) -> Solution:
    """Up to `steps` evaluations of `maximise`. Pure JAX."""
    return maximise(
        lambda x: scores.log_likelihood(x, prepared),
        x,
        box.low,
        box.high,
        free=box.free,
        scale=box.step,
        curvature=curvature + jnp.diag(_DAMPING / box.step**2),
        size=1.0,
        tolerance=tolerance,
        max_steps=steps,
    )


# The older emitters compile these many small loops in half the time.
QUICK = {"xla_cpu_use_fusion_emitters": False}
_ascent = kernel(ascent, options=QUICK)
_information = kernel(scores.information, options=QUICK)


def measure(x: np.ndarray, prepared: Prepared) -> Slope:
    """The slope at `x`, in float64."""
    with jax.enable_x64(True):
        return Slope(*map(np.asarray, _information(x, prepared)))


def climb(x: np.ndarray, prepared: Prepared, box: Box, steps: int, rounds: int = 1) -> Point:
    """Climb for at most `rounds` of `steps` evaluations, with fresh information for each round."""
    for _ in range(rounds):
        slope = measure(x, prepared)
        moving, distance = _way_up(x, slope, box)
        if not distance > TOLERANCE:
            return Point(x, float(np.nan_to_num(slope.value, nan=-np.inf)), bool(np.isfinite(distance)))
        with jax.enable_x64(True):
            found = _ascent(
                x,
                prepared,
                box._replace(free=moving),
                slope.information,
                np.int32(steps),
                np.float64(TOLERANCE),
            )
            found = Solution(*map(np.asarray, found))
        outward = np.where(slope.gradient > 0, x >= box.high, x <= box.low)
        x = found.x
        if found.converged and not np.any(box.free & ~moving & ~outward):
            return Point(x, float(found.value), True)
        if found.value - slope.value < TOLERANCE**2 and distance < _NEAR_ENOUGH:
            return Point(x, float(found.value), True)
    return Point(x, float(found.value), distance < _NEAR_ENOUGH)


def _way_up(x: np.ndarray, slope: Slope, box: Box) -> tuple[np.ndarray, float]:
    """Which parameters Newton's step can move, and its length in standard errors.

    A parameter on a bound may be drawn inward by its own gradient but outward by those it is correlated
    with. Clipping such a step spoils it for the others, so that parameter waits a round.
    """
    if not (np.isfinite(slope.information).all() and np.isfinite(slope.gradient).all()):
        return box.free, np.nan
    matrix = slope.information + np.diag(_DAMPING / box.step**2)
    low, high = x <= box.low + 1e-9, x >= box.high - 1e-9
    moving = box.free & ~np.where(slope.gradient > 0, high, low)
    while True:
        step = np.zeros_like(x)
        step[moving] = np.linalg.solve(matrix[np.ix_(moving, moving)], slope.gradient[moving])
        blocked = (low & (step < 0)) | (high & (step > 0))
        if not blocked.any():
            return moving, float(np.sqrt(np.abs(step @ slope.gradient)))
        moving = moving & ~blocked


def realigned(x: np.ndarray, prepared: Prepared, box: Box) -> np.ndarray:
    """The same stock with a free anchor at `last_anchor`, and its cohorts renumbered to match."""
    at = INDEX["t_anchor"]
    if np.isfinite(box.low[at]) or not box.free[at]:
        return x
    years = round(x[at] - last_anchor(x[at], prepared.design))
    moved = np.append(x[:COUNT], np.roll(x[COUNT:], years))
    moved[at] -= years
    return moved
