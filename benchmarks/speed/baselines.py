"""What the fast sweeps are measured against, apart from R: plain `vmap`s, and a loop in C."""

import ctypes
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

import lfjax
from benchmarks.speed.common import DATA, FULL, Timed, check, timed

_BATCH = 16


def elefan_by_anchors(curves: lfjax.Growth) -> Timed:
    """Each curve's best score over 365 anchors, by a `vmap` of the pointwise score."""
    prepared = lfjax.elefan.prepare(DATA)

    def best(g: lfjax.Growth) -> jax.Array:
        at = jax.vmap(lambda t: lfjax.elefan.score(prepared, lfjax.Growth(g.linf, g.k, t, g.c, g.wp)))
        return at(jnp.arange(365) / 365).max()

    return _mapped(best, curves)


def projmat_by_matrices(curves: lfjax.Growth) -> Timed:
    """Each curve's score, by a `vmap` that builds every projection matrix."""
    shares, times = DATA.counts / DATA.totals[:, None], DATA.times - np.floor(DATA.times[0])

    def score(growth: lfjax.Growth) -> jax.Array:
        matrices = jax.vmap(lfjax.projmat.matrix, (None, None, 0, 0))(
            DATA.edges, growth, times[:-1], times[1:]
        )
        grown = jnp.einsum("sij,sj->si", matrices, shares[:-1], precision="highest")
        survival = (grown * shares[1:]).sum(axis=1) / (grown**2).sum(axis=1)
        return -((shares[1:] - survival[:, None] * grown) ** 2).sum()

    return _mapped(score, curves)


def _mapped(function: Any, curves: lfjax.Growth) -> Timed:
    run = jax.jit(lambda curves: jax.lax.map(function, curves, batch_size=_BATCH))
    return timed(lambda: np.asarray(run(curves)), 3)


def c_loop() -> Timed | None:
    """The sweep's inner step alone on the full grid, on every core; None without a C compiler.

    It is handed its tables, which stay in cache, and looks up no exact score. So it is a lower bound.
    """
    compiler = shutil.which("cc")
    if compiler is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("shifted_sums.c"), f"{folder}/sums.so"
        subprocess.run(
            [compiler, "-O3", "-march=native", "-shared", "-fPIC", source, "-o", built], check=True
        )
        loop = ctypes.CDLL(built).best_phases
    pairs, seasons, cores = FULL.linf.size * FULL.k.size, FULL.c.size * FULL.wp.size, os.cpu_count() or 1
    rng = np.random.default_rng(0)
    tables = np.tile(rng.integers(0, 2500, (8, 12, 512), np.int16), 2)
    shifts, best = rng.integers(0, 512, (seasons, 12), np.int32), np.empty((pairs, seasons), np.int32)

    def share(core: int) -> None:
        span = (pairs * core // cores, pairs * (core + 1) // cores)
        loop(tables.ctypes, len(tables), shifts.ctypes, seasons, *span, best.ctypes)

    with ThreadPoolExecutor(cores) as pool:
        found = timed(lambda: list(pool.map(share, range(cores))))
    sums = tables[(pairs - 1) % 8, np.arange(12)[:, None], shifts[..., None] + np.arange(512)].sum(axis=1)
    check(sums[np.arange(seasons), best[-1]] == sums.max(axis=1), "the C loop")
    return found
