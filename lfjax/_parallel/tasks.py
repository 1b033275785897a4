"""Running numbered tasks here or on an executor, with an optional checkpoint.

The caller cuts the work into tasks without regard to who runs them, and gets the results in order.
So the outcome is the same serially, on any number of workers, and after any interruption.

Only what a task returns is ever stored. A task that raises anything but `InputError` on a worker may have
met a bad machine, so it is tried elsewhere.
"""

import os
import queue
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, closing, suppress
from typing import Any

import numpy as np

from lfjax._core.errors import InputError, MachineError, machine_fault
from lfjax._core.progress import Progress
from lfjax._core.version import __version__
from lfjax._parallel import executors
from lfjax._parallel.checkpoints import Arrays, Checkpoint
from lfjax._parallel.workers import workers_of

Work = Callable[[Any], Mapping[str, Any]]
Rescue = Callable[[Exception], Arrays]

_ROLL_CALL = 1.0  # seconds between looks at the workers, while a result is awaited


def run_parts(
    work: Work,
    tasks: Sequence[Any],
    *,
    identity: Mapping[str, Any],
    executor: executors.Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    sizes: Sequence[int] | None = None,
    revision: int | Sequence[int] = 1,
    rescue: Rescue | None = None,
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
        revision: that of the method, or of each task's method. Parts stored under another are recomputed.
        rescue: makes what to yield, but not to store, for a task that has failed for good. Without it,
            the task's error is raised.
    """
    sizes = [1] * len(tasks) if sizes is None else sizes
    revisions = [revision] * len(tasks) if isinstance(revision, int) else revision
    with ExitStack() as stack:
        pool = None if executor is None else stack.enter_context(executors.usable(executor))
        store = (
            None if checkpoint is None else Checkpoint(checkpoint, {**identity, "parts": sizes}, revisions)
        )
        job = (work, tasks, store, rescue or _raise)
        source = stack.enter_context(closing(_Serial(*job) if pool is None else _Parallel(*job, pool)))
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


def _raise(error: Exception) -> Arrays:
    raise error


class _Origin:
    """The release that hands out a task. It is a task's first argument, and so the first to be unpacked."""

    def __init__(self) -> None:
        self.version = __version__

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (self.version, os.getpid())


def _arrive(version: str, sender: int) -> _Origin:
    """Runs before a task's arrays can start JAX, which would take most of a GPU from the other workers."""
    if os.getpid() != sender or "jax" not in sys.modules:
        os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    origin = _Origin()
    origin.version = version
    return origin


def _run(origin: _Origin, work: Work, task: Any) -> Arrays:
    if origin.version != __version__:
        raise MachineError(
            f"A worker has lfjax {__version__}; expected {origin.version}. Install it on every worker."
        )
    try:
        return {name: np.asarray(value) for name, value in work(task).items()}
    except Exception as error:
        if (fault := machine_fault(error)) and fault is not error:
            raise fault from error
        raise


class _Serial:
    def __init__(self, work: Work, tasks: Sequence[Any], store: Checkpoint | None, rescue: Rescue) -> None:
        self.work, self.tasks, self.store, self.rescue = work, tasks, store, rescue

    def result(self, number: int) -> Arrays:
        stored = self.store.load(number) if self.store else None
        if stored is not None:
            return stored
        try:
            result = _run(_Origin(), self.work, self.tasks[number])
        except Exception as error:
            return self.rescue(error)
        return self._keep(number, result)

    def close(self) -> None:
        """Nothing is ever pending."""

    def _keep(self, number: int, result: Arrays) -> Arrays:
        if self.store:
            self.store.save(number, result)
        return result


class _Parallel(_Serial):
    """Keeps a window of tasks in flight, and stores each as it ends, even ahead of its turn."""

    def __init__(
        self, work: Work, tasks: Sequence[Any], store: Checkpoint | None, rescue: Rescue, pool: Executor
    ) -> None:
        super().__init__(work, tasks, store, rescue)
        self.pool, self.ahead, self.next = pool, executors.tasks_ahead(pool), 0
        self.workers, self.last_call = workers_of(pool), time.monotonic()
        self.pending: dict[int, Future[Arrays]] = {}
        self.ended: queue.SimpleQueue[tuple[int, Future[Arrays]]] = queue.SimpleQueue()
        self.ready: dict[int, Arrays] = {}

    def result(self, number: int) -> Arrays:
        while self.next < min(number + self.ahead, len(self.tasks)):
            if not (self.store and self.next in self.store.finished):
                self._submit(self.next)
            self.next += 1
        if self.store and number not in self.pending and number not in self.ready:
            stored = self.store.load(number)
            if stored is not None:
                return stored
            self._submit(number)
        while number not in self.ready or not self.ended.empty():
            with suppress(queue.Empty):
                self._collect(*self.ended.get(timeout=_ROLL_CALL))  # Windows cannot interrupt an endless wait
            if number not in self.ready and time.monotonic() - self.last_call >= _ROLL_CALL:
                self._resubmit_stranded()
        return self.ready.pop(number)

    def close(self) -> None:
        """After an error or Ctrl-C, drop what has not started and store what has ended."""
        for future in self.pending.values():
            with suppress(Exception):  # the cluster may be gone
                future.cancel()
        for number, future in self.pending.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                with suppress(OSError):  # a full disk has been reported already
                    self._keep(number, future.result())

    def _submit(self, number: int) -> None:
        where = self.workers.placement(number)
        self.pending[number] = self.pool.submit(_run, _Origin(), self.work, self.tasks[number], **where)
        self.pending[number].add_done_callback(lambda future: self.ended.put((number, future)))

    def _resubmit_stranded(self) -> None:
        for number in self.workers.stranded():
            if self.pending[number].cancel():
                self._submit(number)
        self.last_call = time.monotonic()

    def _collect(self, number: int, future: "Future[Arrays]") -> None:
        if self.pending.get(number) is not future:  # it was stranded, and has been submitted again
            return
        error = future.exception()
        if error is None:
            self.workers.succeeded(number)
            self.ready[number] = self._keep(number, future.result())
        elif not isinstance(error, Exception) or executors.is_lost(error):
            raise error
        elif executors.kills_workers(error):
            self.ready[number] = self.rescue(executors.lost(error))
        elif not isinstance(error, InputError) and self.workers.may_retry(number, error):
            self._submit(number)
            return
        else:
            self.ready[number] = self.rescue(machine_fault(error) or error)
        del self.pending[number]
