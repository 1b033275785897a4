"""`use_cache`: compiled code is kept, damaged entries heal, and processors stay apart."""

import warnings

import jax
import numpy as np
import pytest
from jax.experimental.compilation_cache.compilation_cache import reset_cache

import lfjax
from lfjax._jax import cache, traces

SETTINGS = ("jax_compilation_cache_dir", "jax_persistent_cache_min_compile_time_secs")


@pytest.fixture(autouse=True)
def no_cache_yet(monkeypatch):
    before = {name: jax.config.values[name] for name in SETTINGS}
    monkeypatch.setattr(cache, "_ours", None)
    jax.config.update(SETTINGS[0], None)
    yield
    for name, value in before.items():
        jax.config.update(name, value)
    reset_cache()
    traces.store_in(None)


def compile_afresh():
    assert jax.jit(lambda x: 3 * x + 1)(np.float32(2)) == 7


def entries(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*lambda*-cache")}


@pytest.mark.parametrize("share", [0, 0.5])
def test_a_truncated_entry_heals_and_a_whole_one_is_reused(tmp_path, share):
    assert lfjax.use_cache(tmp_path) == tmp_path
    compile_afresh()
    (entry,) = first = entries(tmp_path)
    lfjax.use_cache(tmp_path)
    compile_afresh()
    assert entries(tmp_path) == first
    entry.write_bytes(entry.read_bytes()[: int(share * entry.stat().st_size)])
    for _ in range(2):
        lfjax.use_cache(tmp_path)
        with warnings.catch_warnings(action="error"):
            compile_afresh()
        assert entry.exists()


def test_another_processor_does_not_load_this_ones_code(tmp_path, monkeypatch):
    lfjax.use_cache(tmp_path)
    compile_afresh()
    monkeypatch.setattr(cache, "_processor", lambda: "other")
    lfjax.use_cache(tmp_path)
    compile_afresh()
    assert len({path.parent for path in entries(tmp_path)}) == 2


def test_the_default_folder_is_the_command_lines_and_can_be_turned_off(tmp_path, monkeypatch):
    assert lfjax.use_cache() is None
    assert jax.config.values[SETTINGS[0]] is None
    monkeypatch.delenv("LFJAX_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert lfjax.use_cache() == tmp_path / "lfjax"


def test_a_cache_that_the_user_gave_jax_is_left_alone(tmp_path):
    jax.config.update(SETTINGS[0], str(tmp_path / "mine"))
    lfjax.use_cache(tmp_path / "lfjax")
    assert jax.config.values[SETTINGS[0]] == str(tmp_path / "mine")


def test_a_folder_that_cannot_be_used_is_refused(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "open").mkdir()
    (tmp_path / "open").chmod(0o777)
    for folder in (tmp_path / "file", tmp_path / "open", "", True):
        with pytest.raises(lfjax.InputError, match="expected"):
            lfjax.use_cache(folder)
