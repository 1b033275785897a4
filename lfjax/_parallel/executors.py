"""Making any `concurrent.futures` executor safe to use beside JAX."""

import multiprocessing
import os
import signal
import sys
import threading
import types
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, Protocol

from lfjax._core.errors import InputError, MachineError

_AHEAD_ON_A_CLUSTER = 512  # whose workers come and go, and cannot be counted through the executor


class DaskClient(Protocol):
    """A `distributed.Client`."""

    def get_executor(self, **keywords: Any) -> Any: ...


Pool = Executor | DaskClient
"""What `executor=` takes."""


class WorkersLostError(MachineError):
    """The workers died or went out of reach before the run was over."""


def is_lost(error: BaseException) -> bool:
    """Whether an error means that the executor can run nothing more."""
    return isinstance(error, BrokenExecutor | CancelledError)


def kills_workers(error: BaseException) -> bool:
    """Whether Dask has given a task up, because one worker after another died under it."""
    return type(error).__name__ == "KilledWorker"


def lost(error: BaseException) -> WorkersLostError:
    """What to tell the user of either."""
    return WorkersLostError(
        f"The workers stopped or went out of reach ({type(error).__name__}). They may have run out of "
        "memory, or be unable to import lfjax or a method of your own. A script that spawns workers "
        'needs `if __name__ == "__main__":`. With a checkpoint, run again to go on from here.'
    )


@contextmanager
def usable(executor: Any) -> Iterator[Executor]:
    """The executor itself, a Dask client's executor, or a spawning twin of a process pool that forks.

    A forked copy of a process in which JAX has started can deadlock.
    """
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not callable(getattr(executor, "submit", None)) or isinstance(executor, type):
        raise InputError(
            f"executor is {executor!r}; expected a concurrent.futures executor, "
            "such as ProcessPoolExecutor(4), or a Dask client."
        )
    twin = _spawning_twin(executor) if _forks(executor) else None
    try:
        yield twin or executor
    except Exception as error:
        if is_lost(error):
            raise lost(error) from error
        raise
    finally:
        if twin is not None:
            twin.shutdown(cancel_futures=True)


def tasks_ahead(executor: Executor) -> int:
    """How many tasks may be handed out beyond the oldest unfinished one."""
    workers = getattr(executor, "_max_workers", None)
    return 4 * workers if isinstance(workers, int) else _AHEAD_ON_A_CLUSTER


def _forks(executor: Any) -> bool:
    return (
        isinstance(executor, ProcessPoolExecutor)
        and vars(executor)["_mp_context"].get_start_method() == "fork"
    )


def _spawning_twin(pool: Any) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(pool._max_workers, _FreshContext(), pool._initializer, pool._initargs)


class _FreshProcess(SpawnProcess):
    """A spawned worker that does not run the user's script again, since a forked one would not."""

    def start(self) -> None:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = types.ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = main

    def run(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        threading.Thread(target=_exit_with_parent, daemon=True).start()
        super().run()


class _FreshContext(SpawnContext):
    Process = _FreshProcess


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
