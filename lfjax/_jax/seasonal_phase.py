"""Trigonometry in turns, as polynomials good to float32. Sines and cosines of float64 keep its precision.

XLA's own `arctan2` and `cbrt` call a scalar library on CPUs, and would take most of a sweep's time.
The coefficients are least-squares fits on Chebyshev nodes, made when the module loads.
"""

import math
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np


def _odd_series(function: Callable[[np.ndarray], np.ndarray], reach: float, terms: int) -> list[float]:
    x = reach * np.cos(np.pi * (np.arange(64) + 0.5) / 128)
    return np.linalg.lstsq(x[:, None] ** (2 * np.arange(terms) + 1), function(x))[0][::-1].tolist()


_SINE = _odd_series(lambda x: np.sin(2 * np.pi * x), 0.25, 5)
_FINE_SINE = [(-1) ** n * (2 * np.pi) ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(10, -1, -1)]
_ARCTANGENT = _odd_series(lambda x: np.arctan(x) / (2 * np.pi), 1.0, 8)


def _evaluate(series: list[float], x: jax.Array) -> jax.Array:
    total: Any = series[0]
    for coefficient in series[1:]:
        total = total * (x * x) + coefficient
    return total * x


def _sine(x: jax.Array) -> jax.Array:
    return _evaluate(_FINE_SINE if x.dtype == np.float64 else _SINE, x)


def cos(turns: Any) -> Any:
    """cos(2 pi turns). NumPy arrays take NumPy's own."""
    if not isinstance(turns, jax.Array):
        return np.cos(2 * np.pi * turns)
    return _sine(0.25 - jnp.abs(turns - jnp.floor(turns + 0.5)))


def sin(turns: Any) -> Any:
    """sin(2 pi turns). NumPy arrays take NumPy's own."""
    if not isinstance(turns, jax.Array):
        return np.sin(2 * np.pi * turns)
    turns = turns - jnp.floor(turns + 0.5)
    return _sine(jnp.where(jnp.abs(turns) > 0.25, jnp.copysign(0.5, turns) - turns, turns))


def growth_time(t: Any, c: Any, wp: Any) -> Any:
    """`lfjax._core.growth.growth_time`, by this sine."""
    return t - c * sin(t - wp) * (0.5 / np.pi)


def angle(y: jax.Array, x: jax.Array) -> jax.Array:
    """arctan2(y, x) / (2 pi)."""
    across, up = jnp.abs(x), jnp.abs(y)
    turns = _evaluate(_ARCTANGENT, jnp.minimum(across, up) / jnp.maximum(jnp.maximum(across, up), 1e-30))
    turns = jnp.where(up > across, 0.25 - turns, turns)
    return jnp.copysign(jnp.where(x < 0, 0.5 - turns, turns), y)


def year_fraction(tau: jax.Array, c: jax.Array, wp: jax.Array) -> jax.Array:
    """The time of year, in [0, 1), at growth time `tau`: `calendar_time` to float32's precision."""
    since = tau - wp - jnp.floor(tau - wp + 0.5)
    reach = 1 / (8 * c + 1)
    alpha, beta = 2 * (1 - c) * reach, 2 * np.pi * jnp.abs(since) * reach
    z = jnp.exp(jnp.log(beta + jnp.sqrt(beta**2 + alpha**3 + 1e-30)) * (1 / 3))
    s = z - alpha / z
    s = s - s**5 * (0.078 / (1 + c))
    t = jnp.abs(since) + c * (3 * s - 4 * s**3) * (0.5 / np.pi)
    t = t - (t - c * sin(t) * (0.5 / np.pi) - jnp.abs(since)) / jnp.maximum(1 - c * cos(t), 1e-2)
    t = wp + jnp.where(since < 0, -t, t)
    t = t - jnp.floor(t)
    return jnp.where(t < 1, t, 0)
