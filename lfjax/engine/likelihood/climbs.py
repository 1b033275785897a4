"""Climbing the likelihood from one start: the project's optimiser, guided by Fisher's information."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.core.compiled import kernel
from lfjax.engine.refine import Solution, maximise
from lfjax.methods.likelihood import scores
from lfjax.methods.likelihood.parameters import COUNT, INDEX
from lfjax.methods.likelihood.prepared import Box, Prepared, last_anchor

TOLERANCE = 0.01  # the distance left to the top, in standard errors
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
_QUICK = {"xla_cpu_use_fusion_emitters": False}
_ascent = kernel(ascent, options=_QUICK)
_information = kernel(scores.information, options=_QUICK)


def measure(x: np.ndarray, prepared: Prepared) -> Slope:
    """The slope at `x`, in float64."""
    with jax.enable_x64(True):
        return Slope(*map(np.asarray, _information(x, prepared)))


def climb(x: np.ndarray, prepared: Prepared, box: Box, steps: int, rounds: int = 1) -> Point:
    """Climb for at most `rounds` of `steps` evaluations, with fresh information for each round."""
    for _ in range(rounds):
        curvature = measure(x, prepared).information
        with jax.enable_x64(True):
            found = _ascent(x, prepared, box, curvature, np.int32(steps), np.float64(TOLERANCE))
            found = Solution(*map(np.asarray, found))
        x = found.x
        if found.converged or not np.isfinite(found.value):
            break
    return Point(x, float(found.value), bool(found.converged))


def realigned(x: np.ndarray, prepared: Prepared, box: Box) -> np.ndarray:
    """The same stock with a free anchor at `last_anchor`, and its cohorts renumbered to match."""
    at = INDEX["t_anchor"]
    if np.isfinite(box.low[at]) or not box.free[at]:
        return x
    years = round(x[at] - last_anchor(x[at], prepared.design))
    moved = np.append(x[:COUNT], np.roll(x[COUNT:], years))
    moved[at] -= years
    return moved
