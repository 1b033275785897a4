import numpy as np
import pytest

import lfjax
from lfjax import modes
from lfjax._core.warnings import has_code
from tests.modes.cases import exact


def opened(limit):
    return exact(np.arange(4.0, limit + 2)).replace(open_top=True)


def test_bhattacharya_leaves_an_open_class_out_whatever_its_width():
    data = opened(35)
    found = modes.bhattacharya(data.replace(edges=np.append(data.edges[:-1], 50)))
    assert found.means == pytest.approx([12, 23, 32], abs=0.2) and found.edges[-1] == 35
    assert has_code(found.warnings, "open_top_class")


@pytest.mark.slow
def test_a_mixture_uses_it_but_takes_no_growth_from_a_mean_inside_it():
    found = modes.mixture(opened(35), 3)
    assert found.means == pytest.approx([12, 23, 32], abs=1e-3) and found.growth and not found.warnings
    hidden = modes.mixture(opened(31), 3)
    assert hidden.growth is None and has_code(hidden.warnings, "open_top_class")


def test_one_sample_prints_its_curve_and_what_it_assumes(cli, tmp_path):
    lfjax.write(exact(), tmp_path / "one.csv")
    out = cli("modes", tmp_path / "one.csv", "--method", "bhattacharya").out
    curve = modes.bhattacharya(exact()).growth
    assert curve.k == pytest.approx(-np.log(9 / 11), rel=0.05) and f"K {curve.k:.3g}" in out
    assert "a year apart" in out and "--mean growth_curve" in out
    lfjax.write(exact(means=[12, 20, 32]), tmp_path / "one.csv")
    assert "No growth curve" in cli("modes", tmp_path / "one.csv", "--method", "bhattacharya").out
