"""Running numbered tasks here or on an executor, with an optional checkpoint.

The caller cuts the work into tasks without regard to who runs them, and gets the results in order.
So the outcome is the same serially, on any number of workers, and after any interruption.
"""

import os
import queue
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, closing, suppress
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.version import __version__
from lfjax._parallel import executors
from lfjax._parallel.checkpoints import Arrays, Checkpoint

Work = Callable[[Any], Mapping[str, Any]]


def run_parts(
    work: Work,
    tasks: Sequence[Any],
    *,
    identity: Mapping[str, Any],
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    sizes: Sequence[int] | None = None,
) -> Iterator[Arrays]:
    """Yield `work(task)` for each task, in order. Only a bounded number of results are held at once.

    Args:
        work: a picklable function that returns a mapping of names to arrays of numbers or text.
        tasks: its picklable arguments.
        identity: the data and settings that the results depend on, by name. A checkpoint made with
            others is refused, with the names that differ.
        executor: any `concurrent.futures` executor, or a Dask client. It is left open.
        checkpoint: a folder in which each result is stored when it is finished, and found on a rerun.
        progress, sizes: told after each task how much is done. A task counts as its size, or as 1.
    """
    sizes = [1] * len(tasks) if sizes is None else sizes
    with ExitStack() as stack:
        pool = None if executor is None else stack.enter_context(executors.usable(executor))
        run = {**identity, "lfjax version": __version__, "parts": sizes}
        store = None if checkpoint is None else Checkpoint(checkpoint, run)
        source = _Serial(work, tasks, store) if pool is None else _Parallel(work, tasks, store, pool)
        stack.enter_context(closing(source))
        done, total = 0, sum(sizes)
        for number, size in enumerate(sizes):
            result = source.result(number)
            done += size
            if progress is not None:
                progress(done, total)
            yield result


def join(parts: Iterator[Arrays]) -> Arrays:
    """The parts' arrays end to end."""
    results = list(parts)
    return {name: np.concatenate([part[name] for part in results]) for name in results[0]}


def _run(work: Work, task: Any, version: str) -> Arrays:
    if version != __version__:
        raise InputError(f"A worker has lfjax {__version__}; expected {version}. Install it on every worker.")
    return {name: np.asarray(value) for name, value in work(task).items()}


class _Serial:
    def __init__(self, work: Work, tasks: Sequence[Any], store: Checkpoint | None) -> None:
        self.work, self.tasks, self.store = work, tasks, store

    def result(self, number: int) -> Arrays:
        stored = self.store.load(number) if self.store else None
        if stored is not None:
            return stored
        return self._keep(number, _run(self.work, self.tasks[number], __version__))

    def close(self) -> None:
        """Nothing is ever pending."""

    def _keep(self, number: int, result: Arrays) -> Arrays:
        if self.store:
            self.store.save(number, result)
        return result


class _Parallel(_Serial):
    """Keeps a window of tasks in flight, and stores each as it ends, even ahead of its turn."""

    def __init__(self, work: Work, tasks: Sequence[Any], store: Checkpoint | None, pool: Executor) -> None:
        super().__init__(work, tasks, store)
        self.pool, self.ahead, self.next = pool, executors.tasks_ahead(pool), 0
        self.pending: dict[int, Future[Arrays]] = {}
        self.ended: queue.SimpleQueue[int] = queue.SimpleQueue()
        self.ready: dict[int, Arrays] = {}

    def result(self, number: int) -> Arrays:
        while self.next < min(number + self.ahead, len(self.tasks)):
            if not (self.store and self.store.has(self.next)):
                self._submit(self.next)
            self.next += 1
        if self.store and number not in self.pending and number not in self.ready:
            stored = self.store.load(number)
            if stored is not None:
                return stored
            self._submit(number)
        while number not in self.ready or not self.ended.empty():
            with suppress(queue.Empty):
                self._collect(self.ended.get(timeout=1))  # Windows cannot interrupt an endless wait
        return self.ready.pop(number)

    def close(self) -> None:
        """After an error or Ctrl-C, drop what has not started and store what has ended."""
        for future in self.pending.values():
            with suppress(Exception):  # the cluster may be gone
                future.cancel()
        for number, future in list(self.pending.items()):
            if future.done() and not future.cancelled() and future.exception() is None:
                with suppress(OSError):  # a full disk has been reported already
                    self._collect(number)

    def _submit(self, number: int) -> None:
        self.pending[number] = self.pool.submit(_run, self.work, self.tasks[number], __version__)
        self.pending[number].add_done_callback(lambda _: self.ended.put(number))

    def _collect(self, number: int) -> None:
        self.ready[number] = self._keep(number, self.pending[number].result())
        del self.pending[number]
