"""Compilations and memory over a batch of a thousand stocks of mixed shape.

python -m benchmarks.speed.batch [--stocks 1000] [--method elefan]
"""

import argparse
import time
from typing import Any

import jax
import numpy as np
import psutil

import lfjax
from lfjax._cli.output import print_table


def mixed_stock(seed: int) -> lfjax.LengthFrequency:
    """From 4 to 24 samples and about 15 to 100 classes, of a species with K from 0.15 to 2."""
    rng = np.random.default_rng(seed)
    linf, k, classes = np.exp(rng.uniform(np.log([10, 0.15, 16]), np.log([150, 2, 90])))
    samples = int(rng.integers(4, 25))
    growth = {"linf": linf, "k": k, "t_anchor": rng.random(), "cv_linf": 0.06, "cv_k": 0.06}
    survey = {"samples": samples, "interval": 1 / min(samples, 12), "width": linf / classes}
    return lfjax.simulate.stock(**growth, **survey, sample_size=200, seed=seed).data


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=1000)
    parser.add_argument("--method", default="elefan")
    arguments = parser.parse_args()
    tables = [mixed_stock(seed) for seed in range(arguments.stocks)]
    compiled, rows = [], []

    def listen(event: str, seconds: float, **_: Any) -> None:
        if event.endswith("backend_compile_duration"):  # also for code that is found in the disk cache
            compiled.append(seconds)

    def record(done: int, total: int) -> None:
        if done in (1, total) or done % max(total // 10, 1) == 0:
            memory, elapsed = psutil.Process().memory_info().rss / 1e6, time.perf_counter() - start
            rows.append([f"{done:,}", str(len(compiled)), f"{memory:.0f}", f"{elapsed:.1f}"])

    jax.monitoring.register_event_duration_secs_listener(listen)
    start = time.perf_counter()
    table = lfjax.batch(tables, arguments.method, progress=record)
    shapes, failed = {data.counts.shape for data in tables}, sum(row["error"] is not None for row in table)
    print(f"{arguments.method}: {len(tables):,} stocks of {len(shapes)} shapes; {failed} failed.\n")
    print_table(["stocks done", "compilations", "resident MB", "seconds"], rows)


if __name__ == "__main__":
    main()
