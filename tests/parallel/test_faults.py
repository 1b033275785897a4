"""A fault of the machine is tried elsewhere, is never stored, and ends in one message and status 1."""

import contextlib
import errno
import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import jax
import pytest

import lfjax
from lfjax import InputError, MachineError
from lfjax._core.errors import RunWarning, machine_fault
from lfjax._parallel import tasks
from lfjax._workflows import runs
from tests.parallel.tasks import preallocation, square

FAULTS = [
    MemoryError(),
    OSError(errno.EIO, "Input/output error"),
    jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: Out of memory\nand a page of detail"),
    ImportError("libcuda.so.1"),
]
SQUARES = [number**2 for number in range(30)]


def run(work, count=30, **where):
    return tasks.join(tasks.run_parts(work, range(count), identity={}, **where))["value"].tolist()


@pytest.fixture
def fits(monkeypatch):
    """Stands in for the search. A stock fails with `fits.errors[its samples]`."""

    def fit(data, method, **options):
        fit.seen.append(len(data.times))
        if error := fit.errors.get(len(data.times)):
            raise error
        return lfjax.Fit("elefan", lfjax.Growth(50, 0.5), 1.0, True)

    fit.seen, fit.errors = [], {}
    monkeypatch.setattr(runs, "fit_table", fit)
    return fit


@pytest.fixture
def stocks(simulated, tmp_path):
    (tmp_path / "in").mkdir()
    for size in (2, 3, 4):
        lfjax.write(simulated.select(samples=slice(size)), tmp_path / "in" / f"{size}.csv")
    return tmp_path / "in"


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: type(fault).__name__)
def test_a_batch_keeps_the_other_stocks_and_later_retries_only_the_fault(cli, fits, stocks, tmp_path, fault):
    fits.errors = {2: InputError("No peaks."), 3: fault}
    arguments = ["batch", stocks, "--method", "elefan", "--checkpoint", tmp_path / "run", "--json"]
    first = cli(*arguments)
    assert (first.status, first.err.count("\n")) == (1, 1)
    assert first.err.startswith("error: 1 of 3 rows are missing")
    assert [row["error_kind"] for row in first.json["rows"]] == ["input", "machine", None]
    fits.errors, fits.seen = {}, []
    second = cli(*arguments)
    assert (second.status, fits.seen) == (0, [3])
    assert [row["error"] for row in second.json["rows"]] == ["No peaks.", None, None]


def test_the_library_raises_and_hands_over_the_finished_rows(fits, stocks):
    fits.errors = {3: MemoryError()}
    with pytest.raises(MachineError, match="out of memory") as raised:
        lfjax.batch(stocks)
    assert [row["k"] for row in raised.value.table] == [0.5, None, 0.5]


def test_an_unexpected_error_is_a_row_that_is_not_stored(cli, fits, stocks, tmp_path):
    fits.errors = {3: KeyError("x")}
    assert lfjax.batch(stocks, checkpoint=tmp_path / "run")[1]["error_kind"] == "unexpected"
    assert cli("batch", stocks, "--method", "elefan", "--checkpoint", tmp_path / "run").status == 1
    assert fits.seen == [2, 3, 4, 3]


def test_any_error_is_the_machines_if_jax_cannot_start(monkeypatch):
    assert machine_fault(AssertionError()) is None
    monkeypatch.setattr(jax, "devices", lambda: 1 / 0)
    assert "JAX_PLATFORMS=cpu" in str(machine_fault(AssertionError()))
    assert machine_fault(InputError("Bad.")) is None


@pytest.mark.parametrize(("error", "tries"), [(MemoryError(), 3), (InputError("Bad."), 1)])
def test_a_pool_tries_a_fault_again_but_not_bad_input(error, tries):
    seen = []

    def work(number):
        seen.append(number)
        raise error

    with ThreadPoolExecutor(1) as pool, pytest.raises(MachineError if tries > 1 else InputError):
        run(work, 1, executor=pool)
    assert len(seen) == tries


@pytest.mark.slow
def test_a_worker_does_not_take_a_whole_gpu_and_the_caller_is_left_alone(monkeypatch):
    monkeypatch.delenv("XLA_PYTHON_CLIENT_PREALLOCATE", raising=False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert run(preallocation, 1, executor=pool) == ["false"]
    assert run(preallocation, 1) == ["unset"]


@contextlib.contextmanager
def cluster(workers):
    """Workers as threads of this process."""
    options = {
        "protocol": "tcp://",
        "processes": False,
        "threads_per_worker": 1,
        "dashboard_address": "127.0.0.1:0",
    }
    with (
        distributed.LocalCluster(n_workers=workers, host="127.0.0.1", silence_logs=50, **options) as started,
        distributed.Client(started, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.slow
@pytest.mark.parametrize("error", [MemoryError, AttributeError])
def test_one_broken_dask_worker_fails_no_task(error, tmp_path):
    def work(number):
        if distributed.get_worker().name == 0:
            raise error("broken")
        time.sleep(0.01)
        return square(number)

    with cluster(2) as client, pytest.warns(RunWarning, match="Its tasks go to the others") as told:
        assert run(work, executor=client, checkpoint=tmp_path) == SQUARES
    assert [w.message.args[0].code for w in told if w.category is RunWarning] == ["worker_failed"]
    assert run(None, checkpoint=tmp_path) == SQUARES


@pytest.mark.slow
def test_a_task_that_fails_on_every_dask_worker_ends_the_run(tmp_path):
    def work(number):
        raise MemoryError

    with cluster(2) as client, pytest.raises(MachineError, match="out of memory"):
        run(work, 3, executor=client, checkpoint=tmp_path)
    assert not list(tmp_path.glob("part-*"))


@pytest.mark.slow
def test_the_loss_of_the_last_worker_is_said_and_ends_the_run(monkeypatch, tmp_path):
    def work(number):
        time.sleep(0.2 * (number > 1))
        return square(number)

    monkeypatch.setenv("LFJAX_WORKER_WAIT", "0.2")
    monkeypatch.setattr(tasks, "_ROLL_CALL", 0.1)
    with cluster(1) as client:
        stop = threading.Thread(target=client.cluster.scale, args=[0])
        with (
            pytest.warns(RunWarning, match="last worker has gone"),
            pytest.raises(MachineError, match="has had no workers"),
        ):
            run(
                work,
                executor=client,
                checkpoint=tmp_path,
                progress=lambda done, _: done == 1 and stop.start(),
            )
    assert (tmp_path / "part-000000.npz").exists()
