"""Numbered tasks, executors and checkpoints."""

import errno
import functools
import json
import multiprocessing
import os
import shutil
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from lfjax import InputError, LengthFrequency, MachineError
from lfjax._parallel import tasks
from lfjax._parallel.checkpoints import Checkpoint
from lfjax._parallel.executors import WorkersLostError
from lfjax._parallel.fingerprints import fingerprint
from tests.parallel.tasks import die_once, square
from tests.support import ROOT

SQUARES = [number**2 for number in range(8)]


def run(work=square, seed=0, **where):
    return tasks.join(tasks.run_parts(work, range(8), identity={"seed": seed}, **where))["value"].tolist()


class Recorder:
    def __init__(self, stop_at=None):
        self.seen, self.stop_at = [], stop_at

    def __call__(self, number):
        if number == self.stop_at:
            raise KeyboardInterrupt
        self.seen.append(number)
        return square(number)


def test_results_come_in_order_even_if_they_end_out_of_order():
    last_began = threading.Event()

    def work(number):
        if number == 7:
            last_began.set()
        assert number > 0 or last_began.wait(30)
        return square(number)

    told = []
    with ThreadPoolExecutor(2) as pool:
        assert run(work, executor=pool, progress=lambda *counts: told.append(counts)) == SQUARES
    assert told == [(done, 8) for done in range(1, 9)]


def test_only_a_few_tasks_run_ahead_of_the_reader():
    work = Recorder()
    with ThreadPoolExecutor(1) as pool:
        results = tasks.run_parts(work, range(1000), identity={}, executor=pool)
        next(results)
    assert len(work.seen) <= 4


@pytest.mark.slow
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_process_pools(start):
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        assert run(executor=pool) == SQUARES


@pytest.mark.slow
def test_a_broken_pool_is_explained_and_the_run_resumes(tmp_path):
    work, folder = functools.partial(die_once, tmp_path / "died"), tmp_path / "run"
    with ProcessPoolExecutor(1) as pool, pytest.raises(WorkersLostError, match="run again"):
        run(work, executor=pool, checkpoint=folder)
    rest = Recorder()
    assert run(rest, checkpoint=folder) == SQUARES
    assert rest.seen == [3, 4, 5, 6, 7]


def test_ctrl_c_loses_no_finished_part(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(Recorder(stop_at=5), checkpoint=tmp_path)
    rest = Recorder()
    with ThreadPoolExecutor(1) as pool:
        assert run(rest, checkpoint=tmp_path, executor=pool) == SQUARES
    assert rest.seen == [5, 6, 7]


def test_a_full_disk_loses_no_finished_part_and_leaves_no_broken_one(tmp_path, monkeypatch):
    def sync(_):
        if (tmp_path / "part-000002.npz").exists():
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(MachineError, match=r"part-000003.*No space"):
        patch.setattr(os, "fsync", sync)
        run(checkpoint=tmp_path)
    assert len(list(tmp_path.iterdir())) == 4
    rest = Recorder()
    assert run(rest, checkpoint=tmp_path) == SQUARES
    assert rest.seen == [3, 4, 5, 6, 7]


@pytest.mark.parametrize("threads", [0, 1])
def test_damaged_misplaced_and_pickled_parts_are_computed_again(tmp_path, threads):
    run(checkpoint=tmp_path)
    path = [tmp_path / f"part-{number:06d}.npz" for number in range(8)]
    path[1].write_bytes(path[1].read_bytes()[:100])
    shutil.copy(path[0], path[2])
    with np.load(path[4]) as stored:
        stamp = stored["_run"]
    np.savez(path[4], value=np.array([{}], dtype=object), _run=stamp)
    path[5].write_bytes(path[5].read_bytes().replace(np.int64(25).tobytes(), np.int64(26).tobytes()))
    rest = Recorder()
    with ThreadPoolExecutor(1) as pool:
        assert run(rest, checkpoint=tmp_path, executor=pool if threads else None) == SQUARES
    assert rest.seen == [1, 2, 4, 5]


def test_other_runs_and_other_folders_are_refused_untouched(tmp_path):
    run(checkpoint=tmp_path / "run")
    manifest = tmp_path / "run" / "checkpoint.json"
    before = {path: path.read_bytes() for path in manifest.parent.iterdir()}
    with pytest.raises(InputError, match="differs from this one in: seed"):
        run(seed=1, checkpoint=tmp_path / "run")
    with pytest.raises(InputError, match="has files"):
        run(checkpoint=tmp_path)
    with pytest.raises(InputError, match="is a file"):
        run(checkpoint=manifest)
    assert {path: path.read_bytes() for path in manifest.parent.iterdir()} == before
    manifest.write_text(json.dumps({"format": "lfjax-checkpoint", "version": 99}))
    with pytest.raises(InputError, match="version 99"):
        run(checkpoint=tmp_path / "run")
    manifest.write_text("[")
    with pytest.raises(InputError, match="damaged"):
        run(checkpoint=tmp_path / "run")


def test_something_that_is_no_executor_is_refused():
    with pytest.raises(InputError, match="executor is 4"):
        run(executor=4)


def test_a_stored_checkpoint_of_version_1_still_loads(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "formats" / "checkpoint-1", tmp_path / "run")
    data = LengthFrequency([0, 1, 2], [2020.5], [[3, 4]])
    stored = Checkpoint(
        folder, {"data": data, "seed": 7, "options": {"k": (0.1, 2), "seasonal": True}}, [1, 1]
    )
    assert {name: array.tolist() for name, array in stored.load(0).items()} == {"value": [9], "name": ["=3"]}
    assert stored.load(1) is None


def test_fingerprints_follow_values_and_not_their_containers(simulated):
    assert fingerprint({"k": (1, 2), "c": 0}) == fingerprint({"c": 0.0, "k": np.array([1.0, 2.0])})
    assert fingerprint(simulated) == fingerprint(simulated.replace(notes=["read again"]))
    changed = [simulated.replace(times=simulated.times + 1e-9), simulated.replace(sample_size=50)]
    changed.append(simulated.replace(open_top=True))
    values = [simulated, *changed, [1, 2], [[1], 2], "1", 1, None, 2**60, 2**60 + 1]
    assert len({fingerprint(value) for value in values}) == len(values)
