"""Many small fits at once: every start of every data set is one lane of the engine's optimiser.

A model is a module-level pure function `(x, data) -> (value, root)`. `value` is maximised, and should be
scaled like a log-likelihood. The Jacobian J of the vector `root` gives its expected curvature, J'J:
for least squares, `root` is the residuals.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.warnings import Caution
from lfjax._jax.compiler import OLD_EMITTERS
from lfjax._jax.kernels import kernel
from lfjax._jax.padding import pad
from lfjax._numerics.optimiser import maximise

Model = Callable[[Any, Any], tuple[Any, Any]]

NOT_CONVERGED = Caution("The search did not converge; do not rely on it.", "not_converged", "serious")

_STEPS = (15, 15, 25, 25, 50, 50, 100, 200)  # the curvature is worked out afresh between rounds
_TIE = 1e-6
_TOLERANCE = 1e-6  # the distance left to the maximum, in standard errors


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


def solve(model: Model, problems: list[Problem]) -> list[Found]:
    """The best end point of each problem. The shapes of their data must agree."""
    owner = np.repeat(np.arange(len(problems)), [len(problem.starts) for problem in problems])
    data, low, high, scale = _stack([(p.data, p.low, p.high, p.scale) for p in problems])
    x = np.clip(np.concatenate([problem.starts for problem in problems]), low[owner], high[owner])
    value, converged, on_bound = np.full(len(x), -np.inf), np.zeros(len(x), bool), np.zeros(x.shape, bool)
    rows = np.arange(len(x))
    for turn, steps in enumerate(_STEPS):
        own, before = owner[rows], value[rows]
        _, curvature = _in_lanes(_slopes, model, x[rows], _take(data, own))
        settings = low[own], high[own], scale[own], curvature, np.full(rows.size, steps)
        ends = _in_lanes(_climb, model, x[rows], _take(data, own), *settings)
        x[rows], value[rows], converged[rows], on_bound[rows] = ends
        # A start is given up once it could not catch its problem's leader at ten times its present pace.
        leader = np.full(len(problems), -np.inf)
        np.maximum.at(leader, owner, value)
        with np.errstate(invalid="ignore"):
            reach = (value[rows] - before) * 10 * sum(_STEPS[turn + 1 :]) / steps
            rows = rows[~converged[rows] & (value[rows] + reach >= leader[own])]
        if rows.size == 0:
            break
    merit = value + _TIE * converged
    best = np.lexsort((-merit, owner))[np.searchsorted(owner, np.arange(len(problems)))]
    _, information = _in_lanes(_slopes, model, x[best], data)
    return [
        Found(x[i], value[i], converged[i], on_bound[i], m) for i, m in zip(best, information, strict=True)
    ]


def hessian(model: Model, problem: Problem, x: np.ndarray) -> np.ndarray:
    """Minus the Hessian of the value, over the free parameters.

    It is a central difference of exact gradients, which needs no further compilation.
    """
    free, matrix = np.flatnonzero(problem.free), np.zeros((x.size, x.size))
    if free.size:
        step = 1e-6 * problem.scale[free, None]
        around = np.concatenate([x + sign * step * np.eye(x.size)[free] for sign in (-1, 1)])
        gradients, _ = _in_lanes(_slopes, model, around, _stack([problem.data] * len(around)))
        block = (gradients[: free.size, free] - gradients[free.size :, free]) / (2 * step)
        matrix[np.ix_(free, free)] = (block + block.T) / 2
    return matrix


@functools.partial(kernel, static_argnums=0, options=OLD_EMITTERS)
def _slopes(model: Model, points: Any, data: Any) -> tuple[Any, Any]:
    """The gradient of the value, and J'J, in each lane."""
    gradient, jacobian = jax.vmap(jax.jacfwd(model))(points, data)
    return gradient, jnp.einsum("lri,lrj->lij", jacobian, jacobian, precision="highest")


@functools.partial(kernel, static_argnums=0, options=OLD_EMITTERS)
def _climb(model: Model, *lanes: Any) -> tuple[Any, ...]:
    def one(start: Any, data: Any, low: Any, high: Any, scale: Any, curvature: Any, steps: Any) -> tuple:
        settings = {"scale": scale, "curvature": curvature, "size": 1.0, "tolerance": _TOLERANCE}
        end = maximise(lambda x: model(x, data)[0], start, low, high, max_steps=steps, **settings)
        return end.x, end.value, end.converged, end.on_bound

    return jax.vmap(one)(*lanes)


def _in_lanes(function: Callable[..., Any], model: Model, *columns: Any) -> tuple[np.ndarray, ...]:
    """Call a kernel on any number of rows, a fixed number at a time, in float64."""
    count = len(columns[0])
    # Lanes wait for the slowest among them, so a CPU does best with few.
    lanes = 8 if count <= 256 or jax.default_backend() == "cpu" else 1024
    batches = [
        pad(np.arange(first, min(first + lanes, count)), lanes, repeat=True)
        for first in range(0, count, lanes)
    ]
    with jax.enable_x64(True):
        parts = [function(model, *_take(columns, rows)) for rows in batches]
    return tuple(np.concatenate(field)[:count] for field in zip(*parts, strict=True))


def _stack(trees: list[Any]) -> Any:
    return jax.tree.map(lambda *leaves: np.stack(leaves), *trees)


def _take(tree: Any, index: Any) -> Any:
    return jax.tree.map(lambda leaf: leaf[index], tree)
