"""Length-converted catch curves, in pure JAX. `edges` has one entry more than there are classes."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from lfjax._core.growth import Growth, age_at_length, calendar_time, growth_time
from lfjax._numerics.regression import Line, divide, line, log, mean
from lfjax._numerics.types import Scalar

LEAST_FISH = 5
TOP = 0.95  # of Linf; above it a small error in Linf is a large error in age


class Points(NamedTuple):
    """Relative ages and log numbers, which are 0 where they are not `valid`."""

    age: Array
    y: Array
    valid: Array


def ages(lengths: Array, linf: Scalar, k: Scalar) -> Array:
    """Relative age, with 0 in place of infinity from Linf up."""
    return jnp.where(lengths < linf, age_at_length(lengths, linf, k), 0)


def midlengths(edges: Array) -> Array:
    """The middle of each class."""
    return (edges[:-1] + edges[1:]) / 2


def plain_points(edges: Array, counts: Array, linf: Scalar, k: Scalar) -> Points:
    """ln(n/dt) against the age at the mid-length, for occupied classes that end below Linf (Pauly 1983)."""
    valid = (counts > 0) & (edges[1:] < linf)
    y = log(counts, valid) - log(jnp.diff(ages(edges, linf, k)), valid)
    return Points(jnp.where(valid, ages(midlengths(edges), linf, k), 0), y, valid)


def cumulative_points(edges: Array, counts: Array, linf: Scalar, k: Scalar) -> Points:
    """The log number above each lower limit, against the age there (Jones and van Zalinge 1981).

    That age is linear in ln(Linf - L), the usual abscissa, and makes the slope -Z instead of Z/K.
    """
    above = jnp.cumsum(counts[::-1])[::-1]
    valid = (above > 0) & (edges[:-1] < linf)
    return Points(jnp.where(valid, ages(edges[:-1], linf, k), 0), log(above, valid), valid)


def seasonal_ages(edges: Array, times: Array, growth: Growth) -> Array:
    """age[sample, edge]: the time since length zero, for fish caught at `times`.

    Limits from Linf up take the age of the last one below it.
    """
    clock = growth_time(times, growth.c, growth.wp)[:, None] - _capped_ages(edges, growth)
    # The barrier stops XLA from inverting the clock again for each use.
    return lax.optimization_barrier(times[:, None] - calendar_time(clock, growth.c, growth.wp))


def _capped_ages(edges: Array, growth: Growth) -> Array:
    return ages(jnp.minimum(edges, jnp.max(jnp.where(edges < growth.linf, edges, 0))), growth.linf, growth.k)


def seasonal_points(edges: Array, counts: Array, times: Array, growth: Growth) -> Points:
    """The fish that grow through each class in a year, against their mean age.

    Each sample counts by the season's growth rate, so fish that wait out the winter in a class do not
    swell it. With C = 0 these are the plain points.
    """
    passing = counts * (1 - growth.c * jnp.cos(2 * jnp.pi * (times - growth.wp)))[:, None]
    points = plain_points(edges, passing.sum(axis=0), growth.linf, growth.k)
    delay = midlengths((seasonal_ages(edges, times, growth) - _capped_ages(edges, growth)).T)
    age = points.age + mean(delay, passing.T)
    return points._replace(age=jnp.where(points.valid, age, 0))


def slice_points(
    edges: Array, counts: Array, times: Array, growth: Growth, inside: Array, limits: Array
) -> tuple[Points, Array]:
    """The log number in each slice of age between `limits` (after Pauly 1990), and which slices to use.

    A slice is used if, in every sample, it lies within the classes marked `inside`. The `limits` are even
    steps from zero, and are shifted so that the first such slice starts as early as it can.
    """
    below = edges[1:] < growth.linf
    age = seasonal_ages(edges, times, growth)
    cells = (counts.sum(axis=1) > 0)[:, None] & inside & below
    first = jnp.max(jnp.where(cells.any(axis=1), jnp.min(jnp.where(cells, age[:, :-1], jnp.inf), axis=1), 0))
    last = jnp.min(jnp.where(cells.any(axis=1), jnp.max(jnp.where(cells, age[:, 1:], 0), axis=1), jnp.inf))
    limits = limits + first % limits[1]
    young, old = age[:, :-1].ravel(), age[:, 1:].ravel()
    density = divide(jnp.where(below, counts, 0).ravel(), old - young, old > young, 0.0)
    young, old, density = (
        x[:, None] for x in lax.optimization_barrier((young, old, density))
    )  # or once a slice
    overlap = jnp.minimum(old, limits[1:]) - jnp.maximum(young, limits[:-1])
    numbers = jnp.sum(density * jnp.maximum(overlap, 0), axis=0)
    valid = numbers > 100 * jnp.finfo(numbers.dtype).eps * counts.sum()
    use = valid & cells.any() & (limits[:-1] >= first - 1e-6) & (limits[1:] <= last + 1e-6)
    return Points(midlengths(limits), log(numbers, valid), valid), use


def automatic_range(edges: Array, measured: Array, points: Points, linf: Scalar) -> tuple[Array, Array]:
    """Which classes to regress, and whether the usual rule had to be relaxed to find three.

    The usual rule starts after the highest point, and stops before the first class that has under 5
    fish or passes 0.95 Linf. The relaxed one runs from the highest point to the last class of 5 fish
    below Linf.
    """
    index = jnp.arange(measured.size)
    enough = points.valid & (measured >= LEAST_FISH - 1e-6)
    eligible = enough & (edges[1:] <= TOP * linf * (1 + 1e-7))
    after = index > jnp.argmax(jnp.where(eligible, points.y, -jnp.inf))
    usual = after & (jnp.cumsum(after & ~eligible) == 0)
    peak = jnp.argmax(jnp.where(enough, points.y, -jnp.inf))
    wider = (index >= peak) & (index <= jnp.max(jnp.where(enough, index, -1)))
    relaxed = usual.sum() < 3
    return jnp.where(relaxed, wider, usual), relaxed


def catch_curve(edges: Array, counts: Array, linf: Scalar, k: Scalar, inside: Array) -> Line:
    """The plain catch curve over the classes marked `inside`. Z is minus its slope."""
    points = plain_points(edges, counts, linf, k)
    return line(points.age, points.y, points.valid & inside)
