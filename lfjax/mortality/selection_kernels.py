"""Probabilities of capture and the recruitment pattern, in pure JAX."""

import math
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from lfjax._core.growth import Growth
from lfjax._numerics.regression import divide, line, log, mean
from lfjax._numerics.types import Scalar
from lfjax.mortality.curve_kernels import Points, ages, midlengths, seasonal_ages

LOGITS = (0.0, math.log(3), math.log(19))  # of 50%, 75% and 95%


class Ogive(NamedTuple):
    """Lengths at 50%, 75% and 95% capture, and the unclipped probabilities that they were fitted to."""

    lengths: Array
    probabilities: Array
    below: Array
    used: Array
    rising: Array


def ogive(
    edges: Array, points: Points, inside: Array, z: Scalar, linf: Scalar, k: Scalar, m: Scalar | None = None
) -> Ogive:
    """Compare the classes below a catch curve's range with its line, projected back.

    Without `m` the line is straight and the logistic is in age. With it, mortality falls toward M over
    those classes and the logistic is in length.
    """
    index, middles = jnp.arange(inside.size), midlengths(edges)
    first = jnp.argmax(inside)
    below = index < first
    intercept = mean(points.y + z * points.age, (inside & points.valid).astype(edges.dtype))
    expected = intercept - z * points.age
    abscissa = ages(middles, linf, k)
    if m is not None:
        # Empty classes in front of the smallest fish must not change the ramp.
        steps = jnp.maximum(first - jnp.argmax(points.valid), 0) + 1
        spared = jnp.clip(first - index, 0, steps) * (z - m) / steps
        age = jnp.where(points.valid, points.age, abscissa)
        gains = jnp.where(below[:-1], midlengths(spared) * jnp.diff(age), 0)
        expected = expected - jnp.pad(jnp.cumsum(gains[::-1])[::-1], (0, 1))
        abscissa = middles
    seen = below & points.valid
    p = jnp.where(seen, jnp.exp(jnp.where(seen, points.y - expected, 0)), 0)
    used = (p > 0) & (p < 1)
    fit = line(abscissa, log(p, used) - log(1 - p, used), used)
    rising = fit.slope > 0
    at = divide(jnp.asarray(LOGITS, edges.dtype) - fit.intercept, fit.slope, rising)
    return Ogive(at if m is not None else -jnp.expm1(-k * at) * linf, p, below, used, rising)


def births(
    edges: Array, counts: Array, times: Array, growth: Growth, t0: Scalar, longest: Scalar
) -> tuple[Array, Array]:
    """The fish born in each twelfth of the year (Pauly 1982), and which classes were projected back.

    Each class is spread evenly between the birth dates of its two limits. Classes that reach Linf, or take
    over `longest` years to grow through, are skipped.
    """
    stay = jnp.diff(ages(edges, growth.linf, growth.k))
    used = (edges[1:] < growth.linf) & (stay > 0) & (stay <= longest)
    born = (times[:, None] - seasonal_ages(edges, times, growth) - t0)[..., None]
    starts = jnp.arange(12, dtype=edges.dtype) / 12
    elapsed = jnp.floor(born) / 12 + jnp.clip(born - jnp.floor(born) - starts, 0, 1 / 12)
    shares = divide(jnp.diff(elapsed, axis=1), jnp.diff(born, axis=1), used[:, None], 0.0)
    return jnp.sum(counts[..., None] * shares, axis=(0, 1)), used
