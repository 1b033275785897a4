import jax
import numpy as np
import pytest

from lfjax._jax.cache import default_folder
from lfjax._jax.kernels import kernel


def test_options_that_xla_refuses_are_dropped():
    doubled = kernel(lambda x: 2 * x, options={"xla_no_such_option": True})
    assert [float(doubled(1.0)), float(doubled(2.0))] == [2, 4]


def test_an_array_captured_in_float32_is_still_float64_to_a_kernel():
    times = np.array([2020.123456789])
    captured = jax.jit(lambda k: k * times)
    captured(1.0)
    with jax.enable_x64(True):
        assert float(kernel(lambda x: x - 2020)(times)[0]) == pytest.approx(0.123456789, abs=1e-12)


def test_a_default_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("LFJAX_CACHE", str(tmp_path / "cache"))
    assert default_folder() == tmp_path / "cache"
    (tmp_path / "cache").chmod(0o777)
    assert default_folder() is None
