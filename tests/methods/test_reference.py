"""The three classic scores against numbers from peers and papers."""

import jax
import numpy as np
import pytest

import lfjax
from tests.support import reference, reference_table

TABLES = reference("surfaces")["tables"]


def scores(function, prepared, name):
    with jax.enable_x64(True):
        curves = lfjax.Growth(*np.array(TABLES[name]["curves"]).T)
        return np.asarray(jax.jit(jax.vmap(function, (None, 0)))(prepared, curves))


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("window", [5, 9])
@pytest.mark.parametrize(
    ("key", "options"),
    [("esp", {}), ("esp_unflagged", {"flag_peaks": False}), ("esp_max_age_3", {"max_age": 3})],
)
def test_elefan(name, window, key, options):
    expected = TABLES[name]["elefan"][f"window_{window}"]
    prepared = lfjax.elefan.prepare(reference_table(name), window=window, **options)
    assert prepared.asp == pytest.approx(expected["asp"], abs=1e-7)
    assert scores(lfjax.elefan.esp, prepared, name) == pytest.approx(expected[key], abs=1e-7)
    if "points" in expected:
        assert prepared.points == pytest.approx(np.array(expected["points"]), abs=1e-7)


def test_brey_convention_gives_isaacs_table():
    case = reference("surfaces")["isaac_table_2_1"]
    data = lfjax.LengthFrequency(np.arange(len(case["counts"]) + 1), [2000.0], [case["counts"]])
    points = lfjax.elefan.prepare(data, convention=case["convention"]).points[0]
    assert points == pytest.approx(case["points"], abs=1e-3)


@pytest.mark.parametrize("name", TABLES)
def test_slca(name):
    found = scores(lfjax.slca.score, lfjax.slca.prepare(reference_table(name)), name)
    assert found == pytest.approx(TABLES[name]["slca"], abs=1e-6)


@pytest.mark.parametrize("name", TABLES)
def test_slca_surface_matches_fishmethods(name):
    expected = TABLES[name]["slca_surface"]
    surface = lfjax.surface(reference_table(name), lfjax.Grid(expected["linf"], expected["k"]), "slca")
    assert surface.score[..., 0, 0] == pytest.approx(np.array(expected["score"]), abs=0.051)
    assert np.abs((surface.t_anchor[..., 0, 0] - expected["t_anchor"] + 0.5) % 1 - 0.5).max() < 0.0051


@pytest.mark.parametrize("name", TABLES)
def test_projmat(name):
    found = scores(lfjax.projmat.score, lfjax.projmat.prepare(reference_table(name)), name)
    assert -found == pytest.approx(TABLES[name]["projmat_ssq"], abs=1e-8)
