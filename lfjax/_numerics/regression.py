"""Regressions and a root search, in pure JAX. Masks stand in for selection, so shapes stay fixed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax


class Line(NamedTuple):
    """A least-squares line. It is NaN below two points, and its errors are NaN below three."""

    intercept: Array
    slope: Array
    slope_se: Array
    points: Array


def divide(top: Any, bottom: Any, ok: Any, otherwise: float = jnp.nan) -> Array:
    """top/bottom where `ok`, with a gradient that stays finite elsewhere."""
    return jnp.where(ok, top / jnp.where(ok, bottom, 1), otherwise)


def log(x: Any, ok: Any) -> Array:
    """ln x where `ok`, and 0 elsewhere."""
    return jnp.log(jnp.where(ok, x, 1))


def mean(x: Any, weights: Any) -> Array:
    """The weighted mean over the last axis, blind to entries of no weight; 0 if all are so."""
    total = jnp.sum(weights, axis=-1)
    return divide(jnp.sum(jnp.where(weights > 0, x, 0) * weights, axis=-1), total, total > 0, 0.0)


def line(x: Array, y: Array, use: Array) -> Line:
    """Ordinary least squares of y on x, over the points where `use` is true."""
    points = jnp.sum(use)
    x_mean, y_mean = mean(x, use.astype(x.dtype)), mean(y, use.astype(x.dtype))
    dx, dy = jnp.where(use, x - x_mean, 0), jnp.where(use, y - y_mean, 0)
    spread = jnp.sum(dx**2)
    slope = divide(jnp.sum(dx * dy), spread, points > 1, 0.0)
    variance = divide(jnp.sum((dy - slope * dx) ** 2), (points - 2) * spread, points > 2, 0.0)
    error = jnp.where(variance > 0, jnp.sqrt(jnp.where(variance > 0, variance, 1)), 0)
    return Line(
        jnp.where(points > 1, y_mean - slope * x_mean, jnp.nan),
        jnp.where(points > 1, slope, jnp.nan),
        jnp.where(points > 2, error, jnp.nan),
        points,
    )


def generalised(design: Array, y: Array, assumed: Array, actual: Array, use: Array) -> tuple[Array, Array]:
    """Least squares weighted by W, the inverse of the `assumed` covariance.

    Returns the coefficients G y, where G = (X'WX)^-1 X'W, and their covariance G `actual` G'.
    """
    both = use[:, None] & use[None, :]
    design = jnp.where(use[:, None], design, 0)
    weighted = jnp.linalg.solve(jnp.where(both, assumed, jnp.eye(use.size, dtype=y.dtype)), design).T
    with jax.default_matmul_precision("highest"):
        gain = jnp.linalg.solve(weighted @ design, weighted)
        return gain @ jnp.where(use, y, 0), gain @ jnp.where(both, actual, 0) @ gain.T


def first_root(function: Callable[[Array], Array], nodes: Array, values: Any = None) -> Array:
    """Where `function` first falls to zero; infinite if it is positive at all the ascending `nodes`.

    The nodes only bracket the root; pass the `values` there if they are known. The Pegasus method (Dowell
    and Jarratt 1972) then closes on it, and its derivative comes from the implicit function theorem.
    """
    function, nodes = jax.jit(function), lax.stop_gradient(nodes)  # jit, so that it is traced only once
    values = lax.stop_gradient(jax.vmap(function)(nodes) if values is None else values)
    found = jnp.any(values <= 0)
    high = jnp.argmax(values <= 0)
    low = jnp.maximum(high - 1, 0)
    bracket = nodes[low], values[low], nodes[high], jnp.where(high > 0, values[high], 0)
    root = lax.custom_root(
        function,
        nodes[high],
        lambda f, _: _pegasus(f, *bracket),
        lambda slope, y: divide(y, slope(jnp.ones_like(y)), high > 0, 0.0),
    )
    return jnp.where(found, root, jnp.where(jnp.isnan(values[0]), jnp.nan, jnp.inf))


def _pegasus(function: Callable[[Array], Array], a: Array, fa: Array, b: Array, fb: Array) -> Array:
    tolerance = float(jnp.finfo(b.dtype).eps) ** 0.75

    def unfinished(state: tuple[Array, ...]) -> Array:
        _, _, b, fb, moved, steps = state
        return (fb != 0) & (moved > tolerance * jnp.abs(b)) & (steps < 100)

    def step(state: tuple[Array, ...]) -> tuple[Array, ...]:
        a, fa, b, fb, _, steps = state
        c = b - fb * (b - a) / (fb - fa)
        fc = function(c)
        crossed = (fc > 0) != (fb > 0)
        a, fa = jnp.where(crossed, b, a), jnp.where(crossed, fb, fa * fb / (fb + fc))
        return a, fa, c, fc, jnp.abs(c - b), steps + 1

    start: tuple[Array, ...] = (a, fa, b, fb, jnp.full_like(b, jnp.inf), jnp.zeros((), jnp.int32))
    return lax.while_loop(unfinished, step, start)[2]
