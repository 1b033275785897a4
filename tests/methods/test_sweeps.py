"""Each fast sweep against the pointwise score, on random tables."""

import functools

import jax
import numpy as np
import pytest

import lfjax
from lfjax._workflows import registry
from lfjax.elefan._sweep import exact
from tests.methods import plain

pytestmark = pytest.mark.slow


@functools.cache
def batched(name):
    return jax.jit(jax.vmap(registry.resolve(name).score, (None, 0)))


def pointwise(name, data, curves, **options):
    with jax.enable_x64(True):
        return np.asarray(batched(name)(registry.resolve(name).arrays(data, options), curves))


def check(name, data, grid, tolerance, **options):
    surface = lfjax.surface(data, grid, name, **options)
    assert surface.score.shape == surface.t_anchor.shape == grid.shape
    assert ((surface.t_anchor >= 0) & (surface.t_anchor < 1)).all()
    assert surface.score.ravel() == pytest.approx(
        pointwise(name, data, plain.cells(surface), **options), abs=tolerance
    )
    return surface


ELEFAN_OPTIONS = [
    {},
    {"window": 9, "convention": "brey1988"},
    {"flag_peaks": False},
    {"max_age": 0.4},
    {"max_age": 2.7, "sqrt_weight": True},
]


@pytest.mark.parametrize("options", ELEFAN_OPTIONS)
@pytest.mark.parametrize("seed", range(6))
def test_elefan_cells_are_true_scores(seed, options):
    data = plain.random_table(seed, uneven=seed % 2)
    grid = plain.random_grid(seed, data)
    check("elefan", data, grid, 1e-5, **options)
    check("elefan", data, lfjax.Grid(grid.linf, grid.k, grid.c[-1], grid.wp[0]), 1e-5, **options)


@pytest.mark.parametrize("options", ELEFAN_OPTIONS)
def test_elefan_score_is_that_of_cohorts_placed_one_by_one(options):
    for seed in range(4):
        data, rng = plain.random_table(seed, 6, 40, uneven=seed % 2), np.random.default_rng(seed)
        prepared = lfjax.elefan.prepare(data, **options)
        own = {name: options[name] for name in ("max_age", "flag_peaks") if name in options}
        for k in (0.07, 0.5, 4.0):
            growth = lfjax.Growth(data.edges[-1] * rng.uniform(0.7, 1.3), k, *rng.uniform(size=3))
            with jax.enable_x64(True):
                found = float(jax.jit(lfjax.elefan.esp)(prepared, growth))
            assert found == pytest.approx(plain.esp(data, prepared.points, growth, **own), abs=1e-9)


@pytest.mark.parametrize(("name", "tolerance"), [("elefan", 1e-5), ("slca", 0.05), ("projmat", 1e-5)])
def test_large_tables(name, tolerance):
    data = plain.random_table(7, samples=30, classes=150)
    check(name, data, plain.random_grid(7, data), tolerance)


@pytest.mark.parametrize(("name", "tolerance"), [("elefan", 1e-5), ("slca", 0.01), ("projmat", 1e-5)])
def test_round_numbers_that_put_cohorts_and_linf_on_edges(name, tolerance, simulated):
    data = simulated.replace(times=2020 + np.arange(12) / 12, edges=simulated.edges - 1)
    check(
        name,
        data,
        lfjax.Grid([32, 40, 48, 64], [np.log(2), 0.25, 0.5, 1, 2, 3], [0, 0.5, 1], [0, 0.25]),
        tolerance,
    )


@pytest.mark.parametrize("seasons", [([0, 0.5, 1], [0.1, 0.6]), (0.7, 0.2)])
def test_elefan_falls_little_short_of_the_exact_anchor(seasons, simulated):
    grid = lfjax.Grid(np.linspace(40, 70, 8), np.geomspace(0.05, 2, 12), *seasons)
    surface = lfjax.surface(simulated, grid)
    curves, prepared = plain.cells(surface), registry.resolve("elefan").arrays(simulated, {})
    with jax.enable_x64(True):
        best, anchor, _ = map(
            np.asarray, jax.jit(exact)(prepared, curves.linf, curves.k, curves.c, curves.wp)
        )
    shortfall = best - surface.score.ravel()
    assert shortfall.min() > -1e-5
    assert shortfall.mean() < 0.005
    at_anchor = lfjax.Growth(curves.linf, curves.k, anchor, curves.c, curves.wp)
    assert pointwise("elefan", simulated, at_anchor) == pytest.approx(best, abs=1e-9)
    for other in np.random.default_rng(0).uniform(size=(200, best.size)):
        trial = lfjax.Growth(curves.linf, curves.k, other, curves.c, curves.wp)
        assert (pointwise("elefan", simulated, trial) <= best + 1e-9).all()


def test_a_starting_point_fixes_the_anchor(simulated):
    grid = lfjax.Grid([19, 45, 50, 60], np.linspace(0.2, 1, 6), [0, 0.5, 0.9], [0.1, 0.7])
    surface = lfjax.surface(simulated, grid, starting_point=(3, 20.5))
    curves, reached = plain.cells(surface), np.isfinite(surface.score.ravel())
    assert (reached == (curves.linf > 20.5)).all()
    lengths = np.array([curves.length(simulated.times[3], year) for year in range(2010, 2022)])
    assert np.abs(lengths - 20.5).min(axis=0)[reached].max() < 0.01
    assert surface.score.ravel()[reached] == pytest.approx(
        pointwise("elefan", simulated, curves)[reached], abs=1e-5
    )


@pytest.mark.parametrize("seed", range(6))
def test_slca_cells_are_true_scores_at_the_best_anchor(seed):
    data = plain.random_table(seed, uneven=seed % 2)
    surface = check("slca", data, plain.random_grid(seed, data), 0.01)
    curves = plain.cells(surface)
    for shift in (-0.3, -0.02, 0.02, 0.5):
        moved = lfjax.Growth(curves.linf, curves.k, curves.t_anchor + shift, curves.c, curves.wp)
        assert (pointwise("slca", data, moved) <= surface.score.ravel() + 0.01).all()


@pytest.mark.parametrize("options", [{}, {"min_length": 15}, {"survival": 0.8}])
@pytest.mark.parametrize("seed", range(4))
def test_projmat_cells_are_true_scores_with_slcas_anchors(seed, options):
    data = plain.random_table(seed, uneven=seed % 2)
    grid = plain.random_grid(seed, data)
    surface = check("projmat", data, grid, 1e-5, **options)
    at_anchor = pointwise("slca", data, plain.cells(surface))
    assert at_anchor == pytest.approx(lfjax.surface(data, grid, "slca").score.ravel(), abs=0.01)


@pytest.mark.parametrize("name", ["elefan", "slca", "projmat"])
def test_padding_changes_no_score(name):
    data, method = plain.random_table(3), registry.resolve(name)
    growth = lfjax.Growth(1.1 * data.edges[-1], 0.4, 0.2, 0.5, 0.7)
    with jax.enable_x64(True):
        bare, padded = (
            jax.jit(method.score)(p, growth) for p in (method.prepare(data), method.pad(method.prepare(data)))
        )
        assert float(padded) == pytest.approx(float(bare), rel=1e-12)
