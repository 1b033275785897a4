"""Many small fits at once: every start of every data set is one lane of the engine's optimiser.

A model is a module-level pure function `(x, data) -> (value, root)`. `value` is maximised, and should be
scaled like a log-likelihood. The Jacobian J of the vector `root` gives its expected curvature, J'J:
for least squares, `root` is the residuals.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import numpy as np

from lfjax.core.padding import pad
from lfjax.engine.refine import Status, maximise

Model = Callable[[Any, Any], tuple[Any, Any]]

_STEPS = (25, 50, 100, 200, 400)  # the curvature is worked out afresh between rounds
_TIE = 1e-6


class Problem(NamedTuple):
    """One data set, with `starts[start, parameter]` and a vector of each of the rest.

    `scale` is a large change in each parameter. One whose bounds are equal is fixed.
    """

    data: Any
    starts: np.ndarray
    low: np.ndarray
    high: np.ndarray
    scale: np.ndarray

    @property
    def free(self) -> np.ndarray:
        """Which parameters are estimated."""
        return self.low < self.high


class Found(NamedTuple):
    """Where a search ended, and J'J there."""

    x: np.ndarray
    value: Any
    converged: Any
    on_bound: np.ndarray
    information: np.ndarray


def solve(
    model: Model, problems: list[Problem], allowed: Callable[[Problem, np.ndarray], bool] | None = None
) -> list[Found]:
    """The best end point of each problem, among those `allowed` if any is. Shapes of data must agree."""
    owner = np.repeat(np.arange(len(problems)), [len(problem.starts) for problem in problems])
    shared = _stack([(problem.data, problem.low, problem.high, problem.scale) for problem in problems])
    x = np.concatenate([problem.starts for problem in problems]).astype(np.float64)
    ends = Found(
        x,
        np.zeros(len(x)),
        np.zeros(len(x), bool),
        np.zeros(x.shape, bool),
        np.zeros((*x.shape, x.shape[1])),
    )
    lanes, running = _lanes(len(x)), np.arange(len(x))
    for steps in _STEPS:
        for begin in range(0, running.size, lanes):
            rows = running[begin : begin + lanes]
            filled = pad(rows, lanes, repeat=True)
            with jax.enable_x64(True):
                result = _climb(model, x[filled], *_take(shared, owner[filled]), steps)
            for whole, part in zip(ends, result, strict=True):
                whole[rows] = np.asarray(part)[: rows.size]
        running = running[~ends.converged[running]]
    return [_best(problem, _take(ends, owner == i), allowed) for i, problem in enumerate(problems)]


def hessians(model: Model, problems: list[Problem], points: list[np.ndarray]) -> list[np.ndarray]:
    """Minus the Hessian of each value, over the free parameters.

    It is a central difference of exact gradients, since JAX has no second derivative of the gamma CDF.
    """
    results = []
    for problem, x in zip(problems, points, strict=True):
        free = np.flatnonzero(problem.free)
        step = 1e-6 * problem.scale[free]
        moves = np.eye(x.size)[free] * step[:, None]
        with jax.enable_x64(True):
            around = pad(np.concatenate([x + moves, x - moves]), 2 * x.size)
            around[2 * free.size :] = x
            gradients = np.asarray(_gradients(model, around, problem.data))[: 2 * free.size, free]
        block = (gradients[free.size :] - gradients[: free.size]) / (2 * step[:, None])
        matrix = np.zeros((x.size, x.size))
        matrix[np.ix_(free, free)] = (block + block.T) / 2
        results.append(matrix)
    return results


@functools.partial(jax.jit, static_argnums=0)
def _climb(model: Model, starts: Any, data: Any, low: Any, high: Any, scale: Any, steps: Any) -> Found:
    def one(start: Any, data: Any, low: Any, high: Any, scale: Any) -> Found:
        def information(x: Any) -> Any:
            jacobian = jax.jacfwd(lambda x: model(x, data)[1])(x)
            return jax.numpy.matmul(jacobian.T, jacobian, precision="highest")

        end = maximise(
            lambda x: model(x, data)[0],
            start,
            low,
            high,
            scale=scale,
            curvature=information(start.clip(low, high)),
            size=1.0,
            max_steps=steps,
        )
        return Found(end.x, end.value, end.status <= Status.ON_BOUND, end.on_bound, information(end.x))

    return jax.vmap(one)(starts, data, low, high, scale)


@functools.partial(jax.jit, static_argnums=0)
def _gradients(model: Model, points: Any, data: Any) -> Any:
    return jax.vmap(jax.grad(lambda x: model(x, data)[0]))(points)


def _best(problem: Problem, ends: Found, allowed: Callable[[Problem, np.ndarray], bool] | None) -> Found:
    permitted = np.array([allowed is None or allowed(problem, x) for x in ends.x])
    value = np.where(permitted | ~permitted.any(), ends.value, -np.inf)
    return _take(ends, np.argmax(value + _TIE * ends.converged))


def _lanes(searches: int) -> int:
    """Lanes wait for the slowest among them, so a CPU does best with few. Two sizes, two compilations."""
    return 16 if searches <= 256 or jax.default_backend() == "cpu" else 1024


def _stack(trees: list[Any]) -> Any:
    return jax.tree.map(lambda *leaves: np.stack(leaves), *trees)


def _take(tree: Any, index: Any) -> Any:
    return jax.tree.map(lambda leaf: leaf[index], tree)
