"""The best season and anchor near a given curve, in NumPy or JAX.

Near a peak the anchor is nearly known. So each sample's ESP is tabulated over a short stretch of phases,
and a trial season only shifts those tables. They are added in 16-bit integers.
"""

import functools
from typing import Any

import jax
import numpy as np

from lfjax._jax.either import accumulated, binned, keep, largest, namespace
from lfjax.elefan._anchors import from_phase
from lfjax.elefan._crossings import YEAR, crossings
from lfjax.elefan._score import Prepared

BINS = 64  # in a sample's table
WINDOW = 32  # anchors tried for each shift
_DOZEN = 12


def best_shifts(prepared: Prepared, linf: Any, k: Any, ages: Any, step: Any, shifts: Any) -> tuple[Any, Any]:
    """For each `[job, pair]`: the best ESP/ASP, and where it is, as `WINDOW * shift + anchor`.

    Bin b of a sample's table holds its ESP once its youngest cohort is `(b + 1) * step` older than `ages`.
    Anchor a reads bin `a + shift`, going round from the last bin to the first.

    Args:
        linf, k: `[job, pair]`.
        ages: `[sample, job, pair]`, in units of 1/YEAR.
        step: `[job]`, in years.
        shifts: `[job, shift, sample]`, from 0 to `BINS - 1`.
    """
    xp, (samples, jobs, pairs) = namespace(linf), ages.shape
    found = crossings(prepared, linf.ravel(), k.ravel())
    level, wait = from_phase(found, ages.reshape(samples, -1))
    rate = keep(xp.repeat(1 / (step * YEAR), pairs).astype(np.float32))
    place = xp.minimum((wait.astype(np.float32) * rate).astype(np.int32), BINS - 1)
    column = np.arange(ages.size, dtype=np.int32).reshape(samples, 1, -1)
    tables = accumulated(binned(place * ages.size + column, found.jump, (BINS, samples, jobs * pairs)))
    scale = keep(
        32000
        / xp.maximum(largest(xp.abs(tables).reshape(1, BINS, -1)).reshape(samples, -1).sum(axis=0), 1e-20)
    )
    tables = keep((tables * scale).astype(np.int16)).reshape(BINS, samples, jobs, pairs).transpose(2, 1, 0, 3)
    tables = keep(xp.concatenate([tables, tables[:, :, :WINDOW]], axis=2))
    sums = (_sums_on_host if xp is np else _sums_on_device)(tables, shifts)
    by_anchor = largest(sums.reshape(jobs, -1, WINDOW * pairs)).reshape(jobs, WINDOW, pairs)
    sums = sums.reshape(jobs, -1, WINDOW, pairs)
    anchor = keep(by_anchor.argmax(axis=1))
    shift = keep(sums[np.arange(jobs)[:, None], :, anchor, np.arange(pairs)]).argmax(axis=2)
    esp = level + by_anchor.max(axis=1).ravel() / scale
    return (esp / prepared.asp).reshape(jobs, pairs), WINDOW * shift + anchor


def _sums_on_host(tables: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    jobs, samples, _, pairs = tables.shape
    flat = np.ascontiguousarray(tables).reshape(jobs, samples, -1)
    windows = np.lib.stride_tricks.sliding_window_view(flat, WINDOW * pairs, axis=2)
    job, starts = np.arange(jobs)[:, None], shifts * pairs
    sums = windows[job, 0, starts[..., 0]]
    for sample in range(1, samples):
        sums += windows[job, sample, starts[..., sample]]
    return sums


def _sums_on_device(tables: jax.Array, shifts: jax.Array) -> jax.Array:
    jobs, samples, rows, pairs = tables.shape
    starts = keep((shifts + rows * np.arange(jobs * samples, dtype=np.int32).reshape(jobs, 1, -1)) * pairs)

    def added(starts: jax.Array) -> jax.Array:
        size = [WINDOW * pairs]
        windows = (
            jax.lax.dynamic_slice(tables.ravel(), [at], size, allow_negative_indices=False) for at in starts
        )
        return functools.reduce(jax.numpy.add, windows)

    dozens = starts.reshape(-1, samples // _DOZEN, _DOZEN).swapaxes(0, 1)
    if samples == _DOZEN:
        sums = jax.vmap(added)(dozens[0])
    else:
        empty = jax.numpy.zeros((dozens.shape[1], WINDOW * pairs), np.int16)
        sums = jax.lax.scan(lambda sums, part: (sums + jax.vmap(added)(part), None), empty, dozens)[0]
    return keep(sums)
