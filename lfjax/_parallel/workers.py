"""Where to try a failed task again, and whether any worker is left to try it."""

import os
import time
from collections import Counter, defaultdict
from concurrent.futures import Executor
from typing import Any

from lfjax._core import checks
from lfjax._core.errors import machine_fault, notify
from lfjax._parallel.executors import WorkersLostError

PATIENCE = 30.0  # seconds without a worker, unless LFJAX_WORKER_WAIT says otherwise
_BLIND_TRIES = 3
_SOUND_TRIES = 2  # a task that fails on this many workers that finish others is not tried further


class Workers:
    """The workers of an executor that cannot be told which to use. A failed task is handed out again."""

    def __init__(self) -> None:
        self.failures: Counter[int] = Counter()

    def placement(self, number: int) -> dict[str, Any]:
        """The keywords with which to submit a task."""
        return {}

    def succeeded(self, number: int) -> None:
        """Note that a task has ended well."""

    def may_retry(self, number: int, error: BaseException) -> bool:
        """Note that a task has failed, and say whether to submit it again."""
        self.failures[number] += 1
        return self.failures[number] < _BLIND_TRIES

    def stranded(self) -> list[int]:
        """The tasks that wait for a worker that has gone. Raises if there has long been no worker at all."""
        return []


class DaskWorkers(Workers):
    """A Dask cluster's workers. A failed task goes to one named worker after another.

    A broken worker fails at once, so it is always idle, and Dask alone would send it the task again.
    """

    def __init__(self, client: Any, named: bool) -> None:
        super().__init__()
        self.client, self.named = client, named
        self.patience = checks.number("LFJAX_WORKER_WAIT", os.environ.get("LFJAX_WORKER_WAIT") or PATIENCE, 0)
        self.sent: dict[int, str] = {}
        self.tried: defaultdict[int, set[str]] = defaultdict(set)
        self.sound: set[str] = set()
        self.faults: dict[str, BaseException] = {}
        self.reported: set[str] = set()
        self.started = bool(self._alive())
        self.alone_since: float | None = None

    def placement(self, number: int) -> dict[str, Any]:
        if not (self.named and self.failures[number]):
            return {"pure": False}
        untried = sorted(self._alive() - self.tried[number])
        if choices := [worker for worker in untried if worker not in self.faults] or untried:
            self.sent[number] = choices[number % len(choices)]
            return {"pure": False, "workers": [self.sent[number]]}
        return {"pure": False}

    def succeeded(self, number: int) -> None:
        if worker := self.sent.pop(number, None):
            self.sound.add(worker)
            self.faults.pop(worker, None)
        for broken in sorted((self.tried.pop(number, set()) & self.faults.keys()) - self.reported):
            self.reported.add(broken)
            notify(
                f"The worker {broken} failed. Its tasks go to the others. "
                f"{machine_fault(self.faults[broken]) or repr(self.faults[broken])}",
                "worker_failed",
            )

    def may_retry(self, number: int, error: BaseException) -> bool:
        blindly = super().may_retry(number, error)
        worker = self.sent.pop(number, None)
        if worker is None:
            return blindly
        self.tried[number].add(worker)
        self.faults[worker] = error
        return len(self.tried[number] & self.sound) < _SOUND_TRIES and bool(
            self._alive() - self.tried[number]
        )

    def stranded(self) -> list[int]:
        alive = self._alive()
        if alive:
            self.started, self.alone_since = True, None
        elif self.alone_since is None:
            self.alone_since = time.monotonic()
            if self.started:
                notify(f"The last worker has gone. Waiting {self.patience:g} s for another.", "no_workers")
            else:  # a queue of jobs may take hours to start them
                address = self.client.scheduler.address
                notify(f"The cluster has no workers yet. Waiting for `dask worker {address}`.", "no_workers")
        elif self.started and time.monotonic() - self.alone_since >= self.patience:
            raise WorkersLostError(
                f"The cluster has had no workers for {self.patience:g} s. Start some, and run again: "
                "with a checkpoint, the run goes on from here. LFJAX_WORKER_WAIT sets the seconds to wait."
            )
        gone = [number for number, worker in self.sent.items() if worker not in alive]
        for number in gone:
            del self.sent[number]
        return gone

    def _alive(self) -> set[str]:
        if self.client.status != "running":
            raise WorkersLostError(
                "The Dask scheduler is out of reach. With a checkpoint, run again to go on from here."
            )
        return set(self.client.nthreads())


def workers_of(pool: Executor) -> Workers:
    """The way to an executor's workers. Tasks that the user has confined to some of them stay there."""
    client, limits = getattr(pool, "_client", None), getattr(pool, "_kwargs", {})
    if not hasattr(client, "nthreads"):
        return Workers()
    return DaskWorkers(client, named=not (limits.get("workers") or limits.get("resources")))
