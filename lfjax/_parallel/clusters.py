"""Starting a Dask cluster on this machine, or joining one."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from lfjax._core import checks
from lfjax._core.errors import InputError, MachineError, import_extra

LOOPBACK = "127.0.0.1"
CONNECT_SECONDS = 10
# Ctrl-C reaches every process of the terminal. Only the run itself should act on it, and close its workers.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"
_USE_CACHE = "import lfjax\nlfjax.use_cache()\n"


@contextmanager
def local_cluster(
    workers: int, environment: Mapping[str, str] | None = None, cache: bool = False
) -> Iterator[Any]:
    """A client of new single-task worker processes, which listen on loopback and serve no web pages.

    With `cache`, they share the command line's compiled code.
    """
    workers = checks.whole("workers", workers, 1, 1024)
    distributed = import_extra("distributed", "dask", "Running on several workers")
    settings = {
        "distributed.worker.multiprocessing-method": "spawn",  # a fork of a running JAX can deadlock
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
        "distributed.worker.profile.enabled": False,
    }
    with (
        import_extra("dask", "dask", "Running on several workers").config.set(settings),
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=True,
            host=LOOPBACK,
            # Dask opens an HTTP port even without a dashboard, and would pick 8787.
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,  # Dask cannot spill JAX's memory, and a worker paused for it never resumes
            preload=[_IGNORE_CTRL_C + _USE_CACHE * cache],
            silence_logs=logging.CRITICAL,
            env={"XLA_PYTHON_CLIENT_PREALLOCATE": "false", **(environment or {})},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@contextmanager
def joined_cluster(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, which is left running."""
    distributed = import_extra("distributed", "dask", "Running on a cluster")
    expected = "expected the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786"
    if not address.strip():
        raise InputError(f"The scheduler's address is empty; {expected}.")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise InputError(f"The scheduler's address is {address!r}; {expected}.") from None
    except OSError as error:
        raise MachineError(f"No Dask scheduler answered at {address!r}; {expected}.") from error
    with client:
        yield client
