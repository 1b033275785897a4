"""The table and grids that are timed, and how a time is taken and shown."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

import lfjax

METHODS = ("elefan", "slca", "projmat")
DATA = lfjax.example("simulated")
FULL = lfjax.Grid(
    np.linspace(40, 70, 100), np.linspace(0.1, 1.5, 100), np.linspace(0.1, 1, 10), np.arange(12) / 12
)
FLAT = lfjax.Grid(FULL.linf, FULL.k)


class Timed(NamedTuple):
    """A call's result, its median warm time, the first call's extra time, and the cores kept busy."""

    result: Any
    seconds: float
    compiling: float
    cores: float


def timed(work: Callable[[], Any], repeats: int = 7) -> Timed:
    """Time `work`, which must return with its results on the host."""
    clocks = [(time.perf_counter(), time.process_time())]
    for _ in range(repeats + 1):
        result = work()
        clocks.append((time.perf_counter(), time.process_time()))
    wall, cpu = np.diff(clocks, axis=0).T
    seconds = float(np.median(wall[1:]))
    return Timed(result, seconds, max(wall[0] - seconds, 0), cpu[1:].sum() / wall[1:].sum())


def check(ok: Any, what: str) -> None:
    """Stop the benchmark on a wrong answer."""
    if not np.all(ok):
        raise SystemExit(f"Wrong answer: {what}")


def duration(seconds: float) -> str:
    """A time in its natural unit."""
    units = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
    unit, size = next((pair for pair in units.items() if seconds >= 0.9995 * pair[1]), ("s", 1))
    return f"{seconds / size:.3g} {unit}"


def ratio(value: float) -> str:
    """A ratio, to two figures."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:.2g}"


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, each row as it is ready."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
