"""The likelihood beside version 0.1.0: fits, surfaces, and the score inside a caller's own `jit`."""

import time
from collections.abc import Callable
from typing import Any

import jax
import numpy as np

import lfjax
from benchmarks.speed.targets import RELEASED
from lfjax import likelihood, simulate

FIRST, WARM = "Likelihood: first fit", "Likelihood: warm fit"
NEW_TABLE, LARGE = "Likelihood: first fit of a 48 × 100 table", "Likelihood: warm fit of that table"
HELD = "Likelihood: a held seasonal cell, against 100 of 0.1.0's ELEFAN cells"
FLAT = "Likelihood: a held Linf × K cell"
NEAR, WIDE = (f"Likelihood: a profiled cell, {where}" for where in ("near the top", "of a wide grid"))
SCORE, GRADIENT = (f"Likelihood: a curve in jit(vmap({what}))" for what in ("score", "grad(score)"))


def _seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        jax.block_until_ready(work())
        times.append(time.perf_counter() - start)
    return min(times)


def fits() -> dict[str, float]:
    """A seasonal fit of the shipped table, and then of one with four years of narrow classes."""
    small = lfjax.example("simulated")
    large = simulate.stock(cv_linf=0.06, cv_k=0.08, c=0.5, samples=48, sample_size=400, width=0.55).data
    times = {}
    for data, first, warm in ((small, FIRST, WARM), (large, NEW_TABLE, LARGE)):
        for label, repeats in ((first, 1), (warm, 3)):
            times[label] = _seconds(lambda data=data: likelihood.fit(data, seasonal=True), repeats)  # type: ignore[misc]
    return times


def surfaces() -> dict[str, float]:
    """Warm times of a cell. Version 0.1.0 costs the same for every cell, so it gets a quarter of the rows."""
    data = lfjax.example("simulated")
    fit = likelihood.fit(data, seasonal=True)

    def cell(grid: lfjax.Grid, method: str = "likelihood", **options: Any) -> float:
        lfjax.surface(data, lfjax.Grid(grid.linf[:2], grid.k[:2], grid.c, grid.wp), method, **options)
        if RELEASED and method == "likelihood":
            grid = lfjax.Grid(grid.linf[::4], grid.k, grid.c, grid.wp)
        return _seconds(lambda: lfjax.surface(data, grid, method, **options)) / grid.size

    wide, near = (
        (np.linspace(40, 70, 32), np.linspace(0.2, 1.2, 32)),
        np.linspace([45, 0.42], [55, 0.6], 32).T,
    )
    dense = lfjax.Grid(*wide, np.linspace(0.1, 1, 10), np.arange(12) / 12)
    seasons = fit.growth.c, fit.growth.wp
    return {
        HELD: 100 * cell(dense, "elefan") if RELEASED else cell(dense, fit=fit),
        FLAT: cell(lfjax.Grid(*wide), fit=fit),
        NEAR: cell(lfjax.Grid(*near, *seasons), fit=fit, profile=True),
        WIDE: cell(lfjax.Grid(*wide, *seasons), fit=fit, profile=True),
    }


def scores() -> dict[str, float]:
    """Warm times of one of 128 scattered curves."""
    prepared = likelihood.prepare(lfjax.example("simulated"), estimate=False, l50=10)
    curves = lfjax.Growth(*np.random.default_rng(0).uniform([40, 0.2, 0, 0, 0], [70, 1, 1, 1, 1], (128, 5)).T)
    times = {}
    for label, function in ((SCORE, likelihood.score), (GRADIENT, jax.grad(likelihood.score, 1))):
        mapped = jax.jit(jax.vmap(function, (None, 0)))
        times[label] = _seconds(lambda mapped=mapped: mapped(prepared, curves), 6) / 128  # type: ignore[misc]
    return times


PARTS = {"likelihood-fits": fits, "likelihood-surfaces": surfaces, "likelihood-scores": scores}
TARGETS = {FIRST: 3, WARM: 1, LARGE: 1, HELD: 1, NEAR: 10, WIDE: 10}
