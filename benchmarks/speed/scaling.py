"""How time grows with cells, samples and classes, and how memory grows with cells."""

import subprocess
import sys
from collections.abc import Iterator

import numpy as np

import lfjax
from benchmarks.speed.common import DATA, FULL, METHODS, ratio, show, timed
from benchmarks.speed.surfaces import check_cells

_PEAK_MEMORY = """
import sys, numpy as np, lfjax
side, keep = int(sys.argv[1]), int(sys.argv[2]) or None
tenths = np.arange(10) / 10
grid = lfjax.Grid(np.linspace(40, 70, side), np.linspace(0.1, 1.5, side), tenths, tenths)
lfjax.surface(lfjax.example("simulated"), grid, keep=keep).best()
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def run() -> None:
    """Print each method's time for a larger job over its time for the usual one."""
    show("Time, over that of the full grid on `simulated`", ["Change", *map(str.upper, METHODS)], _changes())


def _changes() -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
    decade = DATA.replace(
        times=(DATA.times + 1.003 * np.arange(10)[:, None]).ravel(),
        counts=rng.poisson(np.tile(DATA.counts, (10, 1))),
    )
    fine = DATA.rebin(0.1)
    jobs = {
        "": (DATA, FULL),
        "10 times the cells": (DATA, lfjax.Grid(np.linspace(40, 70, 1000), FULL.k, FULL.c, FULL.wp)),
        "10 times the samples": (decade, FULL),
        "10 times the classes": (fine.replace(counts=rng.poisson(10 * fine.counts)), FULL),
        "K from 0.05 to 0.1": (DATA, lfjax.Grid(FULL.linf, np.linspace(0.05, 0.1, 100), FULL.c, FULL.wp)),
    }
    usual: list[float] = []
    for name, (data, grid) in jobs.items():
        found = [timed(lambda d=data, g=grid, m=m: lfjax.surface(d, g, m), 3) for m in METHODS]
        for each in found:
            check_cells(each.result, data, 256)
        usual = usual or [each.seconds for each in found]
        if name:
            yield [name, *(ratio(each.seconds / base) for each, base in zip(found, usual, strict=True))]


def memory() -> None:
    """Print the peak memory of whole processes that sweep ELEFAN. It is read from Linux's /proc."""

    def row(side: int, keep: int) -> list[str]:
        done = subprocess.run(
            [sys.executable, "-c", _PEAK_MEMORY, str(side), str(keep)], capture_output=True, check=True
        )
        results = 16 * side**2 if keep else 8 * 100 * side**2
        return [
            f"{100 * side**2:,}",
            str(keep or "all"),
            f"{int(done.stdout) * 1024 / 1e6:,.0f} MB",
            f"{results / 1e6:,.0f} MB",
        ]

    if sys.platform == "linux":
        sizes = [(100, 0), (500, 0), (100, 1000), (1000, 1000)]
        show("Memory", ["Cells", "Kept", "Peak", "Of which results"], (row(*size) for size in sizes))
