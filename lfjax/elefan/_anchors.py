"""The best anchor for curves that have one season each, in NumPy or JAX.

A *phase* is minus the anchor's growth time, and a sample's *clock* is its own growth time. Both are in
units of 1/YEAR, and their sum is the age of the sample's youngest cohort.
"""

from typing import Any

import numpy as np

from lfjax._jax.either import binned, keep, namespace
from lfjax.elefan._crossings import YEAR, Crossings

PHASES = 512
BIN = YEAR // PHASES
_BIN_BITS = BIN.bit_length() - 1
_RUN = 16
OFFSET = BIN // 97  # keeps trial phases off the round numbers where jumps pile up


def from_phase(found: Crossings, ages: Any) -> tuple[Any, Any]:
    """ESP `[pair]` where the youngest cohorts have `ages[sample, pair]`, and the wait for each jump.

    A jump counts once the phase has moved on by more than its wait, `[sample, limit, pair]`.
    """
    wait = found.at - ages[:, None]
    years = (found.years + (wait >> 30)).astype(found.jump.dtype)
    return -_total(keep(found.jump * years + found.shared)), wait & (YEAR - 1)


def best_of_bins(found: Crossings, clock: Any, asp: Any) -> tuple[Any, Any]:
    """The highest ESP at `PHASES` phases, and the middle of its plateau, where rounding cannot change it."""
    xp, pairs = namespace(found.at), found.at.shape[1]
    first, wait = from_phase(found, (clock + OFFSET) & (YEAR - 1))
    place = (wait >> _BIN_BITS) * pairs + xp.arange(pairs, dtype=np.int32)
    rises = binned(place, found.jump, (PHASES, pairs))
    best, bins = _highest_sum(rises, (2.0**13 / asp).astype(rises.dtype))
    moved = (bins + 1) * BIN
    ahead = keep((wait - moved) & (YEAR - 1))
    reach = keep(keep(ahead.min(axis=0)).min(axis=0)) + keep(keep(ahead.max(axis=0)).max(axis=0)) - YEAR
    return first + best, OFFSET + moved + (reach >> 1)


def best_plateau(found: Crossings, clock: Any) -> tuple[Any, Any, Any]:
    """The highest ESP of all, by a walk through every jump; its phase; and the width of its plateau."""
    xp, pairs = namespace(found.at), found.at.shape[1]
    first, wait = from_phase(found, clock)
    wait, jump = wait.reshape(-1, pairs).T, found.jump.reshape(-1, pairs).T
    wait = xp.where(xp.abs(jump) > 1e-12, wait, YEAR)
    order = xp.argsort(wait, axis=1)
    wait, jump = (xp.take_along_axis(values, order, axis=1) for values in (wait, jump))
    again = xp.minimum(wait[:, :1], YEAR - 1) + YEAR
    ends = xp.concatenate([wait[:, 1:], again], axis=1)
    width = xp.where(wait < YEAR, xp.where(ends == YEAR, again, ends) - wait, (wait[:, :1] == YEAR) * YEAR)
    esp = first[:, None] + xp.cumsum(jump, axis=1)
    best = xp.argmax(xp.where(width > 64, esp + 1e-9 * (width / YEAR), -np.inf), axis=1)[:, None]
    esp, wait, width = (xp.take_along_axis(values, best, axis=1)[:, 0] for values in (esp, wait, width))
    return esp, wait + width // 2, width


def _highest_sum(rises: Any, scale: Any) -> tuple[Any, Any]:
    """The top of `cumsum(rises, axis=0)`, to within 1/scale, and its row. Runs of rows go side by side."""
    xp, runs = namespace(rises), rises.reshape(-1, _RUN, rises.shape[1])
    earlier = np.tri(len(runs), k=-1, dtype=rises.dtype)
    before = keep((earlier[..., None] * keep(runs.sum(axis=1))).sum(axis=1))
    total, best = before, np.int32(-(2**30))
    for row in range(_RUN):
        total = total + runs[:, row]
        best = xp.maximum(best, (total * scale).astype(np.int32) * PHASES + row)
    first, rows = _RUN * np.arange(len(runs), dtype=np.int32)[:, None], np.arange(_RUN)[:, None]
    top, pair = keep(keep(keep(best + first).max(axis=0)) & (PHASES - 1)), np.arange(rises.shape[1])
    within = keep(runs[top >> 4, rows, pair]) * (rows <= top & _RUN - 1)
    return before[top >> 4, pair] + within.sum(axis=0), top


def _total(values: Any) -> Any:
    return keep(keep(values.sum(axis=0)).sum(axis=0))
