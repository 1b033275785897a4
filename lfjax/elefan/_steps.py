"""Each sample's ESP as a step function of the age of its youngest cohort.

For one (Linf, K) that age runs from 0 to 1, and the ESP jumps whenever some cohort reaches a class
edge: at the fractional part of the edge's age. Only that cohort and its two neighbours change what
they score, so all the jumps cost one pass over the table.

Fractions of a year are integers here, in units of 1/YEAR. Their lowest bits hold the edge's number,
so no two edges tie and every comparison of ages agrees with every other.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from lfjax._core.growth import age_at_length
from lfjax._jax.lookup import count_below, keep, ranks, running_sum, take
from lfjax.elefan._score import ALONE, Prepared, oldest_age

YEAR = 1 << 30


class Steps(NamedTuple):
    """The step functions of some (Linf, K) pairs. They repeat every year.

    Attributes:
        at: where they jump, ascending, `[pair, step]`.
        jump: by how much, `[pair, sample, step]`.
        value: each sample's ESP from there to the next jump, `[pair, sample, step]`.
    """

    at: jax.Array
    jump: jax.Array
    value: jax.Array


def ticks(years: jax.Array) -> jax.Array:
    """The fractional part of a time, in units of 1/YEAR."""
    return ((years - jnp.floor(years)) * YEAR).astype(jnp.int32) & (YEAR - 1)


def steps(prepared: Prepared, linf: jax.Array, k: jax.Array, dtype: Any) -> Steps:
    """The step functions of `linf[pair]` and `k[pair]`, with values in `dtype`."""
    size = prepared.edges.size
    number = jnp.arange(size, dtype=jnp.int32)
    bits = (size - 1).bit_length()
    ages = age_at_length(prepared.edges, linf[:, None], k[:, None])
    ages = keep(jnp.clip(ages, 0, jnp.minimum(oldest_age(prepared, k), YEAR >> bits)[:, None]))
    at, years = keep(((ticks(ages) >> bits << bits) | number, ages.astype(jnp.int32)))
    rank = ranks(at)
    order = keep(jnp.put_along_axis(jnp.zeros_like(rank), rank, number[None], axis=1, inplace=False))

    # The classes of the cohorts up to two years either side of one that is at each edge. Classes
    # are numbered from 1 here: 0 is below the first edge, and `size` is above the last.
    key = (years << bits) + rank
    apart = jnp.array([-2, -1, 1, 2], jnp.int32)[:, None] << bits
    classes = count_below(key[:, None], key[:, None] + apart)
    second_younger, younger, older, second_older = jnp.split(classes, 4, axis=1)

    def framed(array: Any, outside: int, kind: Any) -> jax.Array:
        return keep(jnp.pad(array.astype(kind), ((0, 0), (1, 1)), constant_values=outside))

    points, top = framed(prepared.points, 0, dtype), framed(prepared.top, 0, dtype)
    start, stop = framed(prepared.start + 1, ALONE, jnp.int32), framed(prepared.stop + 1, -ALONE, jnp.int32)
    younger_points, older_points = keep((take(points, younger), take(points, older)))

    def shares(place: slice) -> tuple[jax.Array, ...]:
        """With that cohort in a class: what it scores, and what it does to its neighbours' scores.

        The youngest cohort in a group scores for all of them.
        """
        first, end, most = start[:, place], stop[:, place], top[:, place]
        follows, leads = younger >= first, older < end
        own = jnp.where(follows, 0, jnp.where(leads, most, points[:, place]))
        to_younger = jnp.where(follows & (second_younger < first), most - younger_points, 0)
        to_older = jnp.where(leads, -jnp.where(second_older < end, most, older_points), 0)
        return own, to_younger, to_older

    before, after = shares(slice(None, -1)), shares(slice(1, None))
    own, to_younger, to_older = (new - old for new, old in zip(after, before, strict=True))
    jump = keep(own + to_younger + to_older)
    # A cohort scores 0 at both ends of its life, so the ages of its jumps give the sum over cohorts.
    level = keep(-jnp.sum(keep(jump * years[:, None].astype(dtype) + to_older - to_younger), axis=2))
    jump = keep(take(jump, order[:, None]))
    return keep(Steps(take(at, order), jump, level[..., None] + running_sum(jump)))
