"""The command's first run, a table of a new shape, and ELEFAN, SLCA and PROJMAT."""

import functools
import os
import subprocess
import sys
import tempfile

import jax
import numpy as np

import lfjax
from benchmarks.speed.common import DATA, FLAT, FULL, METHODS, check
from benchmarks.speed.targets import RELEASED, seconds

_CURVES = 20_000
_REPLICATES = 1000


def _command(cache: str, *words: str) -> float:
    command, settings = [sys.executable, "-m", "lfjax", "fit", *words], os.environ | {"LFJAX_CACHE": cache}
    return seconds(lambda: subprocess.run(command, env=settings, capture_output=True, check=True))


def first_run() -> dict[str, float]:
    """`lfjax fit` as whole processes: with an empty cache, again, and then on a table of another shape."""
    with tempfile.TemporaryDirectory() as cache:
        rows = {
            name: _command(cache, "--example", "simulated")
            for name in ("First `lfjax fit`", "Second `lfjax fit`")
        }
        if RELEASED:
            return rows
        counts = np.random.default_rng(0).poisson(np.tile(np.repeat(DATA.counts, 2, axis=1) / 2, (4, 1)))[
            :, :100
        ]
        times = (DATA.times + np.arange(4)[:, None]).ravel()
        path = os.path.join(cache, "table.csv")
        lfjax.write(lfjax.LengthFrequency(DATA.edges[0] + np.arange(101) / 2, times, counts), path)
        return rows | {name: _command(cache, path) for name in ("A new table, 48 × 100", "That table again")}


def fits() -> dict[str, float]:
    """The three fits with compiling, and then each warm."""
    within = functools.partial(lfjax.fit, DATA, linf=(35, 70), k=(1 / 6, 1.5))
    rows = {"Three classic fits, first time": seconds(lambda: [within(method) for method in METHODS])}
    for method in METHODS:
        work = functools.partial(within, method, seasonal=True)
        rows[f"Seasonal {method.upper()} fit, warm"] = seconds(work, 6)
    return rows


def surfaces() -> dict[str, float]:
    """Warm, with the results on the host."""
    grids = {"Linf × K": (FLAT, 12), "full grid": (FULL, 5)}
    return {
        f"{method.upper()}, {name}": seconds(functools.partial(lfjax.surface, DATA, grid, method), repeats)
        for method in METHODS
        for name, (grid, repeats) in grids.items()
    }


def importers() -> dict[str, float]:
    """A caller's own `jit(vmap(score))` over scattered curves, in float32."""
    bounds = np.array([[40, 70], [0.1, 1.5], [0, 1], [0, 1], [0, 1]])
    values = np.random.default_rng(0).uniform(*bounds.T, (_CURVES, 5)).T
    curves, rows = lfjax.Growth(*map(jax.numpy.asarray, values)), {}
    for name in METHODS:
        module = getattr(lfjax, name)
        scores = jax.jit(jax.vmap(functools.partial(module.score, module.prepare(DATA))))
        check(np.isfinite(scores(curves)), f"{name}'s scores")
        rows[f"{name.upper()} score, a curve"] = seconds(lambda f=scores: np.asarray(f(curves)), 7) / _CURVES
    return rows


def bootstrap() -> dict[str, float]:
    """Seasonal ELEFAN, within the same ranges under both versions."""
    work = functools.partial(
        lfjax.bootstrap, DATA, "elefan", seasonal=True, linf=(39, 67), k=(0.3, 0.8), window=9
    )
    return {
        "1,000 ELEFAN replicates, with compiling": seconds(lambda: work(n=_REPLICATES)),
        "160 ELEFAN replicates, warm": seconds(lambda: work(n=160)),
    }


PARTS = {part.__name__.replace("_", "-"): part for part in (first_run, fits, surfaces, importers, bootstrap)}
TARGETS = {
    "First `lfjax fit`": 2,
    "Second `lfjax fit`": 1,
    "Three classic fits, first time": 4,
    "Seasonal ELEFAN fit, warm": 1,
    **{f"{method.upper()}, {grid}": 1 for method in METHODS for grid in ("Linf × K", "full grid")},
    "ELEFAN, Linf × K": 3,
    **{f"{method.upper()} score, a curve": 3 for method in METHODS},
    "1,000 ELEFAN replicates, with compiling": 3,
    "160 ELEFAN replicates, warm": 3,
}
WITHIN = {"A new table, 48 × 100": ("That table again", 1.5), "PROJMAT, full grid": ("ELEFAN, full grid", 1)}
