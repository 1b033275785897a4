"""A real Dask cluster on loopback gives the results of a serial run, whatever is killed."""

import os
import signal
import socket
import subprocess
import sys

import numpy as np
import psutil
import pytest

import lfjax
from lfjax._parallel import clusters
from tests.parallel.tasks import die_then
from tests.support import ROOT
from tests.workflows.cases import NARROW, NARROW_FLAGS, assert_same_draws, stock

pytestmark = pytest.mark.slow

DATA = stock()
GRID = lfjax.Grid(linf=np.linspace(40, 60, 65), k=np.linspace(0.2, 0.9, 65))
GRID_FLAGS = ["--linf", "40:60:65", "--k", "0.2:0.9:65"]


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    """Lets the processes of these tests compile each kernel once between them."""
    folder = os.environ.get("JAX_COMPILATION_CACHE_DIR") or str(tmp_path_factory.mktemp("compiled"))
    return {"JAX_COMPILATION_CACHE_DIR": folder, "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0"}


@pytest.fixture(scope="module")
def client(cache):
    with clusters.local_cluster(2, cache) as client:
        yield client


@pytest.fixture(scope="module")
def serial():
    return lfjax.bootstrap(DATA, n=34, **NARROW)


class Sabotaged:
    """A Dask executor whose second task kills the worker that it first reaches."""

    def __init__(self, client, marker):
        self.pool, self.marker, self.count = client.get_executor(pure=False), marker, 0

    def submit(self, *call):
        self.count += 1
        return self.pool.submit(*((die_then, self.marker, *call) if self.count == 2 else call))


@pytest.fixture
def killed_run(client, cache, tmp_path):
    """Kill a command that runs on the cluster, then check that resuming keeps the parts it stored."""
    folder = tmp_path / "run"
    lfjax.write(DATA, tmp_path / "catch.csv")
    stored = {}

    def run(command, *flags):
        arguments = [command, str(tmp_path / "catch.csv"), *flags, "--checkpoint", str(folder)]
        script = "import sys, tests.parallel.tasks as tasks; tasks.die_after_two_parts(sys.argv[1:])"
        call = [sys.executable, "-c", script, *arguments, "--scheduler", client.scheduler.address]
        ended = subprocess.run(call, cwd=ROOT, env={**os.environ, **cache}, capture_output=True, timeout=600)
        assert ended.returncode == -signal.SIGKILL, ended.stderr.decode()
        stored.update({path: path.stat().st_mtime_ns for path in folder.glob("part-*")})
        assert len(stored) == 2
        return arguments

    yield run
    assert {path: path.stat().st_mtime_ns for path in stored} == stored
    assert len(list(folder.glob("part-*"))) > 2


def test_the_cluster_listens_on_loopback_alone(client):
    processes = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
    sockets = [link for process in processes for link in process.net_connections()]
    assert {link.laddr.ip for link in sockets if link.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_workers_leave_ctrl_c_to_the_run(client):
    assert set(client.run(signal.getsignal, signal.SIGINT).values()) == {signal.SIG_IGN}


def test_a_bootstrap_batch_and_sensitivity_sweep_match_serial_runs(client, serial):
    assert_same_draws(lfjax.bootstrap(DATA, n=34, executor=client.get_executor(), **NARROW), serial)
    tables = [DATA, DATA.replace(counts=0 * DATA.counts), stock(1)]
    assert lfjax.batch(tables, executor=client, **NARROW).rows == lfjax.batch(tables, **NARROW).rows
    few = {"windows": [3, 7], "widths": [], "max_ages": [], "leave_out": False, **NARROW}
    assert lfjax.sensitivity(DATA, executor=client, **few).rows == lfjax.sensitivity(DATA, **few).rows


def test_a_killed_worker_changes_no_draw(client, serial, tmp_path):
    executor = Sabotaged(client, tmp_path / "died")
    assert_same_draws(lfjax.bootstrap(DATA, fit=serial.fit, n=34, executor=executor), serial)
    assert executor.marker.exists()


def test_a_killed_worker_changes_no_cell(client, tmp_path):
    executor = Sabotaged(client, tmp_path / "died")
    found, expected = lfjax.surface(DATA, GRID, executor=executor), lfjax.surface(DATA, GRID)
    assert executor.marker.exists()
    np.testing.assert_array_equal(found.score, expected.score)
    np.testing.assert_array_equal(found.t_anchor, expected.t_anchor)
    assert lfjax.surface(DATA, GRID, keep=9, executor=client).peaks(3) == lfjax.surface(
        DATA, GRID, keep=9
    ).peaks(3)


def test_a_killed_bootstrap_resumes_on_other_workers(killed_run, cli, serial):
    arguments = killed_run("bootstrap", "-n", "34", *NARROW_FLAGS, "--json")
    assert cli(*arguments, "--workers", 1).json["draws"] == serial.to_dict()["draws"]


def test_a_killed_surface_resumes(killed_run, cli, client):
    arguments = killed_run("surface", *GRID_FLAGS, "--json")
    assert cli(*arguments, "--scheduler", client.scheduler.address).json == cli(*arguments[:-2]).json


def test_a_scheduler_that_does_not_answer_is_one_message(cli, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held by this test, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        ended = cli("bootstrap", "--example", "simulated", "--scheduler", address)
        both = cli("bootstrap", "--example", "simulated", "--scheduler", address, "--workers", 2)
    assert (ended.status, both.status) == (1, 2)
    assert "No Dask scheduler answered" in ended.err
