"""A checkpoint outlives the release that wrote it.

`formats/checkpoints-0.1.0` was written by that release, with the commands in `WRITTEN`.
"""

import json
import shutil

import numpy as np
import pytest

import lfjax
from lfjax._core.errors import RunWarning
from lfjax._parallel import checkpoints, tasks
from lfjax._parallel.fingerprints import fingerprint
from tests.parallel.tasks import square
from tests.support import ROOT

NARROW = "--linf 44:58 --k 0.38:0.66"
WRITTEN = {
    "surface": "surface catch.csv --method slca --linf 40:60:3 --k 0.3:1:2",
    "surface-default": "surface catch.csv --linf 40:60:2 --keep 3",
    "bootstrap": f"bootstrap catch.csv --method slca -n 18 {NARROW}",
    "bootstrap-default": "bootstrap catch.csv --method slca -n 3",
    "batch": f"batch catch.csv lost.csv --method slca {NARROW}",
    "sensitivity": f"sensitivity catch.csv --method slca --widths 8 --no-leave-out {NARROW}",
}


@pytest.fixture
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests" / "formats" / "checkpoints-0.1.0", tmp_path / "old"))
    return tmp_path / "old"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def run(work=square, **where):
    return tasks.join(tasks.run_parts(work, range(3), identity={"seed": 7}, **where))["value"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITTEN)
def test_every_kind_of_0_1_0_opens_and_gives_todays_result(cli, old, name):
    arguments, before = [*WRITTEN[name].split(), "--json"], contents(old / name)
    resumed, fresh = cli(*arguments, "--checkpoint", name), cli(*arguments)
    assert resumed.status == 0, resumed.err
    if "recomputed" in resumed.err:
        assert resumed.json == fresh.json
    else:
        assert contents(old / name) == before
        assert resumed.json["best"] == pytest.approx(fresh.json["best"], rel=1e-4)
    assert "recomputed" not in cli(*arguments, "--checkpoint", name).err


def test_a_surface_of_0_1_0_is_reused_and_another_grid_is_still_refused(cli, old, monkeypatch):
    monkeypatch.setattr(tasks, "_run", None)
    before, arguments = contents(old / "surface"), [*WRITTEN["surface"].split(), "--checkpoint", "surface"]
    assert cli(*arguments).status == 0
    refused = cli(*arguments, "--k", "0.3:1:3")
    assert (refused.status, contents(old / "surface")) == (2, before)
    assert "differs from this one in: grid" in refused.err


def test_a_checkpoint_of_format_2_opens(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "formats" / "checkpoint-2", tmp_path / "run")
    assert run(None, checkpoint=folder, revision=[1, 2, 1]) == [0, 1, 4]


def test_a_new_release_recomputes_only_the_parts_that_it_corrects(tmp_path, monkeypatch):
    run(checkpoint=tmp_path)
    monkeypatch.setattr(checkpoints, "__version__", "9.0")
    assert run(None, checkpoint=tmp_path) == [0, 1, 4]
    with pytest.warns(RunWarning, match="1 of the 3 finished parts"):
        assert run(lambda number: square(10), checkpoint=tmp_path, revision=[1, 2, 1]) == [0, 100, 4]
    monkeypatch.setitem(checkpoints.KINDS, "surface", checkpoints.Kind(2))
    with pytest.warns(RunWarning, match="3 of the 3"):
        assert run(lambda number: square(5), checkpoint=tmp_path) == [25] * 3


def test_work_that_a_release_lays_out_anew_starts_again_and_the_old_parts_are_kept(tmp_path, monkeypatch):
    run(checkpoint=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(lfjax.InputError, match="in: parts"):
        run(checkpoint=tmp_path, sizes=[2, 2, 2])
    monkeypatch.setattr(checkpoints, "__version__", "9.0")
    with pytest.warns(RunWarning, match="superseded-1"):
        assert run(lambda number: square(5), checkpoint=tmp_path, sizes=[2, 2, 2]) == [25] * 3
    assert contents(tmp_path / "superseded-1") == before
    assert json.loads((tmp_path / "checkpoint.json").read_text())["lfjax"] == "9.0"


def test_a_users_method_and_tags_have_the_digests_that_0_1_0_gave_them():
    own = lfjax.Method("own", len, max, label="Mine")
    tags = lfjax.increments.Tags(np.array([10.0]), np.array([12.0]), [2020.0], [2020.5])
    assert [fingerprint(own), fingerprint(tags)] == [
        "486cda3837663442619737010e90b767",
        "104f13e3d65ae29108ffe70490c34d1f",
    ]
    assert fingerprint(lfjax.Method("own", len, max, costly=True)) != fingerprint(own)
