"""ESP as a step function of the anchor, in NumPy or JAX.

A sample's ESP jumps whenever a cohort crosses a class limit. Only that cohort and its two neighbours
change what they score, so all the jumps of one (Linf, K) cost one pass over the table. If the sample's
youngest cohort has the age `u`, give or take whole years,

    ESP(u) = -sum over limits of (jump ceil(age - u) + shared)

The sum follows each cohort's points from birth to death, when they are 0. The youngest cohort in a peak
scores for all that are in it, so part of a jump belongs to a cohort a year older or younger: `shared`
allows for that.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lfjax._jax.either import columns, keep, namespace
from lfjax._jax.lookup import count_below
from lfjax.elefan._score import ALONE, Prepared, oldest_age

YEAR = 1 << 30  # times of year are integers, so that every comparison of them agrees with every other
_NUDGE = 1e-11  # of each parameter, so that round numbers put no two cohorts on limits at once


class Crossings(NamedTuple):
    """Where and by how much ESP jumps, for some (Linf, K) pairs.

    Attributes:
        years, at: the age at each limit, as whole years and the rest in units of 1/YEAR: `[limit, pair]`.
        jump, shared: `[sample, limit, pair]`.
    """

    years: Any
    at: Any
    jump: Any
    shared: Any


def ticks(years: Any) -> Any:
    """The fractional part of a time, in units of 1/YEAR."""
    return ((years - namespace(years).floor(years)) * YEAR).astype(np.int32) & (YEAR - 1)


def crossings(prepared: Prepared, linf: Any, k: Any, dtype: Any = np.float32) -> Crossings:
    """The jumps of `linf[pair]` and `k[pair]`, which must be in float64. Points are in `dtype`."""
    xp = namespace(linf, k)
    ages, (second_younger, younger, older, second_older) = _neighbours(prepared, linf, k)

    # Classes are numbered from 1 here, so limit j lies between classes j and j + 1.
    def framed(array: Any, outside: int, kind: Any) -> Any:
        rim = xp.full((len(array), 1), outside, kind)
        return xp.concatenate([rim, array.astype(kind), rim], axis=1)

    points, top = framed(prepared.points, 0, dtype), framed(prepared.top, 0, dtype)
    start, stop = framed(prepared.start + 1, ALONE, np.int32), framed(prepared.stop + 1, -ALONE, np.int32)
    within = start[:, 1:] <= xp.arange(len(ages))  # the limit is inside a peak
    gap, points, start, stop, left, entered, most = keep(
        (
            top - points,
            points[..., None],
            start[..., None],
            stop[..., None],
            xp.where(within, -ALONE, start[:, :-1])[..., None],
            xp.where(within, ALONE, stop[:, 1:])[..., None],
            xp.where(within, 0, top[:, 1:])[..., None],
        )
    )
    follows, leads = younger >= start[:, :-1], older < stop[:, 1:]
    # A neighbour that is left alone in a peak, or is no longer alone, changes between its points and the top.
    lost = keep(columns(gap, younger)) * (follows & (second_younger < left))
    gained = keep(columns(gap, older)) * (leads & (second_older >= entered))
    before = points[:, :-1] * (~follows & (older >= stop[:, :-1]))
    after = points[:, 1:] * (~leads & (younger < start[:, 1:]))
    jump, shared = after - before + gained - lost, gained + lost - most * leads
    return Crossings(keep(ages.astype(np.int32)), keep(ticks(ages)), keep(jump), keep(shared))


def _neighbours(prepared: Prepared, linf: Any, k: Any) -> tuple[Any, Any]:
    """Ages `[limit, pair]`, and the classes of the cohorts up to two years either side of one that old."""
    xp, edges = namespace(linf, k), prepared.edges
    oldest = oldest_age(prepared, k, xp) * (1 - _NUDGE * math.e)
    linf, k, oldest = keep((linf * (1 - _NUDGE), k * (1 + _NUDGE * np.pi), oldest))
    room = xp.clip(linf - edges[:, None], 1e-300, linf)
    ages = keep(xp.minimum(xp.log(room * (1 / linf)) * (-1 / k), oldest))
    dead = (ages >= oldest) | (room <= 1e-300)  # a cohort passes all such limits as it dies
    ages = keep(xp.where(dead, oldest, xp.maximum(ages, 0)))
    apart = np.array([-2.0, -1, 1, 2])[:, None, None]
    factor, last = keep(
        (xp.exp(xp.minimum(-k * apart, 300)), linf * xp.exp(xp.minimum(-k * (oldest + apart), 300)))
    )
    lengths = linf - xp.where(dead, last, room * factor)
    if prepared.width is not None:
        classes = xp.clip((lengths - edges[0]) * (1 / prepared.width) + 1, 0, len(edges)).astype(np.int32)
        classes = xp.where(lengths >= edges[-1], len(edges), classes)
    elif xp is np:
        classes = np.searchsorted(edges, lengths, side="right").astype(np.int32)
    else:
        classes = count_below(edges, lengths.ravel()).reshape(lengths.shape)
    then = ages + apart
    return ages, keep(xp.where(then > oldest, len(edges), xp.where(then < 0, 0, classes)).astype(np.int32))
