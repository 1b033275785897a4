"""The one least-squares fit behind Fabens, Appeldoorn and every fit to lengths at age."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np

from lfjax._jax.padding import bucket, pad
from lfjax._numerics import multistart
from lfjax.increments import _parameters
from lfjax.increments._parameters import Bounds, Solved
from lfjax.increments._results import grown

_NAMES = ("linf", "k", "t0", "c", "wp", "h", "th")


class Task(NamedTuple):
    """Rows to fit with `results.grown`, the parameters that take part, and where to start."""

    length1: np.ndarray
    length2: np.ndarray
    time1: np.ndarray
    time2: np.ndarray
    bounds: Bounds
    starts: Sequence[Mapping[str, float]]
    width: float = 1.0


class Squares(NamedTuple):
    """A finished fit: the estimate, whose statistics have "sse", "n" and "aic", and the fitted `length2`."""

    estimate: Solved
    fitted: np.ndarray


def fit(tasks: Sequence[Task], what: str) -> list[Squares]:
    """Fit all the tasks in one batch. `what` is the rows' name in a message."""
    size = bucket(max(task.length2.size for task in tasks), 64)
    counts = [_parameters.require_rows(task.length2.size, task.bounds, what) for task in tasks]
    problems = [
        _parameters.problem(_NAMES, _data(t, size), t.bounds, t.starts, np.max(t.time2 - t.time1))
        for t in tasks
    ]
    ends = multistart.solve(_model, problems)
    return [_finish(*each) for each in zip(tasks, ends, counts, strict=True)]


def _unit(task: Task) -> float:
    """A typical error, which makes the search the same in any unit of length."""
    return 0.02 * task.length2.max()


def _data(task: Task, size: int) -> tuple:
    weight = pad(np.full(task.length2.size, 1 / _unit(task)), size)
    return (*(pad(column, size, repeat=True) for column in task[:4]), weight, np.float64(task.width))


def _model(x: Any, data: tuple) -> tuple[Any, Any]:
    length1, length2, time1, time2, weight, width = data
    predicted = grown(_parameters.named(_NAMES, x, jnp), length1, time1, time2, width, jnp)
    residuals = weight * (length2 - predicted)
    return -0.5 * jnp.sum(residuals**2), residuals


def _finish(task: Task, found: multistart.Found, free: int) -> Squares:
    n, sse = task.length2.size, float(-2 * found.value * _unit(task) ** 2)
    variance = sse / (n - free) / _unit(task) ** 2
    estimate = _parameters.estimate(_NAMES, task.bounds, found, found.information, variance)
    fitted = grown(estimate.params, task.length1, task.time1, task.time2, task.width)
    aic = n * (np.log(2 * np.pi * max(sse, 1e-300) / n) + 1) + 2 * (free + 1)
    return Squares(Solved(**estimate.fields(n=n, sse=sse, aic=float(aic))), fitted)
