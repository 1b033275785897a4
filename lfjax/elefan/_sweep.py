"""ELEFAN's fast sweep, and its exact best anchor.

C, WP and the anchor only shift each sample's step function (see `_crossings`). So the steps are spread
over `PHASES` bins once for each (Linf, K); a cell adds those tables, each shifted by its sample's
growth time, in 16-bit integers, and takes the best bin. The tables only choose the anchor. The score
reported is read from the steps themselves, and the anchor moves to the middle of its plateau, where
rounding cannot change that score. With one season there is nothing to share, and one table does for all.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from lfjax._core.growth import age_at_length, calendar_time, growth_time
from lfjax._jax import seasonal_phase
from lfjax._jax.either import namespace
from lfjax._jax.lookup import count_below, keep, ranks, running_sum, take
from lfjax.elefan._anchors import BIN, OFFSET, PHASES, best_of_bins, best_plateau, from_phase
from lfjax.elefan._crossings import YEAR, Crossings, crossings, ticks
from lfjax.elefan._score import Prepared, joined

_INSIDE = 1e-5  # years: puts a starting point that lies on an edge into the class above
_DOZEN = 12  # samples added in one pass, whose tables fit a first-level cache


class Steps(NamedTuple):
    """Each sample's ESP against the age of its youngest cohort.

    Attributes:
        at: where it jumps, ascending, `[pair, step]`.
        value: the ESP from there to the next jump, `[pair, sample, step]`.
    """

    at: jax.Array
    value: jax.Array


def sweep(
    prepared: Prepared, linf: jax.Array, k: jax.Array, c: jax.Array, wp: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """Scores and anchors `[pair, season]`, in float32, of a padded table. It needs 64-bit mode."""
    found = crossings(prepared, linf, k)
    clock = keep(ticks(growth_time(prepared.phase[:, None], c, wp)))
    if prepared.through is not None:
        phase, reached = _phase_through(prepared, linf[:, None], k[:, None], c, wp)
        esp = jnp.where(reached, _look_up(_in_order(found), clock, phase)[0], -jnp.inf)
    elif c.size == 1:
        esp, phase = (values[:, None] for values in best_of_bins(found, clock, prepared.asp))
    else:
        steps = _in_order(found)
        esp, phase = _look_up(steps, clock, _best_phase(steps, clock))
    score = joined(prepared, esp / prepared.asp.astype(esp.dtype), linf[:, None], k[:, None], c, wp)
    c, wp, phase = keep((c.astype(esp.dtype), wp.astype(esp.dtype), phase & (YEAR - 1)))
    return score.astype(esp.dtype), keep(seasonal_phase.year_fraction(phase.astype(esp.dtype) / -YEAR, c, wp))


def exact(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any, Any]:
    """For each of some cells: the best score over all anchors, its anchor, and its plateau's width."""
    xp, found = namespace(linf), crossings(prepared, linf, k, linf.dtype)
    clock = ticks(growth_time(prepared.phase[:, None], c, wp, xp))
    if prepared.through is None:
        esp, phase, width = best_plateau(found, clock)
    else:
        phase, reached = _phase_through(prepared, linf, k, c, wp)
        esp = xp.where(reached, from_phase(found, (clock + phase) & (YEAR - 1))[0], -np.inf)
        width = xp.full_like(phase, YEAR)
    anchor = calendar_time(phase.astype(linf.dtype) / -YEAR, c, wp, xp) % 1.0
    return joined(prepared, esp / prepared.asp, linf, k, c, wp), anchor, width / YEAR


def _in_order(found: Crossings) -> Steps:
    size = len(found.at)
    number, bits = jnp.arange(size, dtype=jnp.int32), (size - 1).bit_length()
    at = keep((found.at.T >> bits << bits) | number)  # the limit's number breaks ties
    order = keep(jnp.put_along_axis(jnp.zeros_like(at), ranks(at), number[None], axis=1, inplace=False))
    level = -keep(keep(found.jump * found.years.astype(found.jump.dtype) + found.shared).sum(axis=1))
    jump = keep(take(keep(found.jump.transpose(2, 0, 1)), order[:, None]))
    return keep(Steps(take(at, order), level.T[..., None] + running_sum(jump)))


def _best_phase(found: Steps, clock: jax.Array) -> jax.Array:
    """The phase `[pair, season]` whose bin has the highest sum. A phase is minus the anchor's growth time."""
    pairs, samples, size = found.value.shape
    value = keep(found.value - keep(found.value.min(axis=2, keepdims=True)))
    scale = keep(16000 / jnp.maximum(keep(value.max(axis=2)).sum(axis=1), 1e-20))
    value = (value * scale[:, None, None]).astype(jnp.int32).reshape(pairs, -1, 2, size)
    packed = keep(value[:, :, 0] | value[:, :, 1] << 16)  # two samples to a word halves the reads
    step = count_below(found.at, (jnp.arange(PHASES, dtype=jnp.int32) * BIN - BIN // 2) & (YEAR - 1))
    step = keep(jnp.where(step == 0, size, step) - 1)
    shift = keep((clock + BIN // 2) // BIN)

    def dozen(packed: jax.Array, shift: jax.Array) -> jax.Array:
        rims = keep(take(packed, step[:, None]))
        bins = keep(rims + jnp.roll(rims, -1, axis=2))[:, :, None]  # both rims count, so wide plateaus win
        bins = keep((bins >> jnp.array([[0], [16]], jnp.int32)).astype(jnp.int16)).reshape(pairs, -1, PHASES)
        twice = keep(jnp.concatenate([bins, bins], axis=2))
        return jax.vmap(jax.vmap(_shifted_sum, (None, 1)), (0, None))(twice, shift)

    packed = packed.reshape(pairs, -1, _DOZEN // 2, size).swapaxes(0, 1)
    shift = shift.reshape(-1, _DOZEN, shift.shape[1])
    if samples == _DOZEN:
        sums = dozen(packed[0], shift[0])
    else:
        empty = jnp.zeros((pairs, shift.shape[2], PHASES), jnp.int16)
        sums = lax.scan(lambda sums, part: (sums + dozen(*part), None), empty, (packed, shift))[0]
    best = (sums.astype(jnp.int32) * PHASES + jnp.arange(PHASES, dtype=jnp.int32)).max(axis=2)
    return keep((keep(best) & (PHASES - 1)) * BIN + OFFSET)


def _shifted_sum(tables: jax.Array, shifts: jax.Array) -> jax.Array:
    starts = [shifts[row] + row * tables.shape[1] for row in range(len(tables))]
    windows = (
        lax.dynamic_slice(tables.ravel(), [at], [PHASES], allow_negative_indices=False) for at in starts
    )
    return functools.reduce(jnp.add, windows)


def _look_up(found: Steps, clock: jax.Array, phase: jax.Array) -> tuple[jax.Array, jax.Array]:
    """The exact ESP at `phase[pair, season]`, and the middle of the plateau that it lies on."""
    youngest = keep((clock + phase[:, None]) & (YEAR - 1))
    passed = count_below(found.at[:, None], youngest)
    at = keep(jnp.concatenate([found.at[:, -1:] - YEAR, found.at, found.at[:, :1] + YEAR], axis=1))[:, None]
    value = keep(jnp.concatenate([found.value[..., -1:], found.value], axis=2))
    esp = _over_samples(jnp.add, take(value, passed))
    back = _over_samples(jnp.minimum, youngest - take(at, passed))
    ahead = _over_samples(jnp.minimum, take(at, passed + 1) - youngest)
    return esp, keep(phase + ((ahead - back) >> 1))


def _over_samples(operation: Callable[..., jax.Array], values: jax.Array) -> jax.Array:
    """Reduce `[pair, sample, season]` as whole rows, since XLA vectorises only along the last axis."""
    values = keep(values).reshape(len(values), -1, _DOZEN, values.shape[2])
    values = keep(functools.reduce(operation, jnp.unstack(values, axis=2)))
    return keep(functools.reduce(operation, jnp.unstack(values, axis=1)))


def _phase_through(
    prepared: Prepared, linf: jax.Array, k: jax.Array, c: jax.Array, wp: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """The phase that puts a cohort at the starting point, and whether the curve ever gets that long."""
    time, length = prepared.through
    reached = length < linf
    age = jnp.where(reached, age_at_length(length, linf, k), 0)
    return ticks(age + _INSIDE - growth_time(time, c, wp)), reached
