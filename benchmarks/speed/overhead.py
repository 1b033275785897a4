"""What it costs to hand out one task, and so how far a run can scale.

    python -m benchmarks.speed.overhead

Each task here carries the arguments and the result of a real bootstrap task, and does no work.
"""

import argparse
import functools
import math
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any

import numpy as np

import lfjax
from lfjax._cli.output import print_table
from lfjax._parallel.clusters import local_cluster
from lfjax._parallel.tasks import run_parts
from lfjax._workflows.bootstrap.run import PART

WORKERS = 2


def idle(data: lfjax.LengthFrequency, fit: lfjax.Fit, task: range) -> dict[str, np.ndarray]:
    return {name: np.zeros(len(task)) for name in (*fit.params, "score", "converged")}


def seconds_per_task(work: Callable[[range], Any], count: int, **where: Any) -> float:
    start = time.perf_counter()
    for _ in run_parts(work, [range(PART)] * count, identity={}, **where):
        pass
    return (time.perf_counter() - start) / count


def overheads(work: Callable[[range], Any], count: int, executor: Any) -> tuple[float, float]:
    """Seconds a task, without and with a checkpoint, once the workers have imported lfjax."""
    seconds_per_task(work, 50, executor=executor)
    with tempfile.TemporaryDirectory() as folder:
        plain = seconds_per_task(work, count, executor=executor)
        return plain, seconds_per_task(work, count, executor=executor, checkpoint=folder)


def speed_up(tasks: int, workers: int, task: float, overhead: float) -> float:
    """Expected, if every task's overhead is paid in turn and none of it overlaps the work."""
    return tasks * task / (math.ceil(tasks / workers) * task + tasks * overhead)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tasks", type=int, default=1000)
    count = parser.parse_args().tasks
    data = lfjax.example("simulated")
    fit = lfjax.fit(data, seasonal=True)
    lfjax.bootstrap(data, fit=fit, n=2)
    start = time.process_time()
    lfjax.bootstrap(data, fit=fit, n=2 * PART)
    task = (time.process_time() - start) / 2

    work = functools.partial(idle, data, fit)
    costs = {"no executor": overheads(work, count, None)}
    with ThreadPoolExecutor(WORKERS) as threads:
        costs["threads"] = overheads(work, count, threads)
    with ProcessPoolExecutor(WORKERS, multiprocessing.get_context("spawn")) as processes:
        costs["processes"] = overheads(work, count, processes)
    with local_cluster(WORKERS) as client:
        costs["Dask on loopback"] = overheads(work, count, client)

    print(f"A task of {PART} seasonal ELEFAN replicates takes {task:.2f} s of one core.\n")
    print_table(
        ["executor", "ms a task", "with a checkpoint", "share of that task"],
        [[name, f"{a * 1e3:.2f}", f"{b * 1e3:.2f}", f"{b / task:.2%}"] for name, (a, b) in costs.items()],
    )
    print("\nExpected speed-up on one-core Dask workers, with a checkpoint, start-up aside (not measured):\n")
    overhead, sizes = costs["Dask on loopback"][1], (2, 10, 100)
    print_table(
        ["replicates", *(f"{workers} workers" for workers in sizes)],
        [
            [f"{n:,}", *(f"{speed_up(math.ceil(n / PART), w, task, overhead):.1f}" for w in sizes)]
            for n in (1000, 10_000, 100_000)
        ],
    )


if __name__ == "__main__":
    main()
