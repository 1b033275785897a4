"""The pure score, and the held and profiled surfaces, against the plain likelihood in NumPy."""

import dataclasses
import os
import subprocess
import sys

import jax
import numpy as np
import pytest

import lfjax
from lfjax import likelihood, simulate
from lfjax.likelihood._fitting.climbs import climb
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.scores import log_likelihood
from lfjax.likelihood._surfaces import pointwise, tabulated
from tests.support import ROOT

pytestmark = pytest.mark.slow


def plain(prepared, linf, k, t_anchor, c, wp):
    return log_likelihood(pointwise.with_curve(prepared, linf, k, t_anchor, c, wp, np), prepared, np)


def curve(surface, cell):
    linf, k, c, wp = (
        getattr(surface.grid, name)[i] for name, i in zip(("linf", "k", "c", "wp"), cell, strict=True)
    )
    return linf, k, surface.t_anchor[tuple(cell)], c, wp


def test_stacked_scores_are_right_and_their_gradients_finite_in_float32(simulated, fit):
    long = simulate.stock(samples=14, interval=1, sample_size=100, width=0.7, cv_linf=0.1).data
    tables = [likelihood.prepare(simulated, fit), likelihood.prepare(long, estimate=False, linf=50, l50=9)]
    linf, k = np.meshgrid(*(np.geomspace(*fit.ranges[name], 7) for name in ("linf", "k")))
    rest = np.random.default_rng(0).random((3, linf.size))
    rows = np.column_stack(
        [dataclasses.astuple(fit.growth), [100, 5, 0, 0, 0], [linf.ravel(), k.ravel(), *rest]]
    )
    each = jax.vmap(jax.value_and_grad(likelihood.score, 1), (None, 0))
    values, gradients = jax.jit(jax.vmap(each, (0, None)))(likelihood.stack(tables), lfjax.Growth(*rows))
    assert values.dtype == np.float32 and np.isfinite([values, *jax.tree.leaves(gradients)]).all()
    assert values[0, 0] == pytest.approx(fit.score, abs=0.05)
    np.testing.assert_allclose(values[:, 0], [plain(table, *rows[:, 0]) for table in tables], rtol=1e-4)
    up, down = (plain(tables[1], *(rows[:, 0] + [0, step, 0, 0, 0])) for step in (1e-6, -1e-6))
    assert gradients.k[1, 0] == pytest.approx((up - down) / 2e-6, rel=0.01)


def test_tables_of_different_models_are_not_stacked(simulated):
    tables = [likelihood.prepare(simulated, estimate=False, pulses=pulses) for pulses in (1, 2)]
    with pytest.raises(lfjax.InputError, match="different models"):
        likelihood.stack(tables)
    with pytest.raises(lfjax.InputError, match="one or more"):
        likelihood.stack([])


@pytest.mark.parametrize(("c", "error"), [([0.3, 0.6, 1], 0.06), ([0], 0.01)])
def test_a_held_surface_is_exact_at_the_top_and_close_elsewhere(simulated, fit, c, error):
    grid = lfjax.Grid(np.linspace(44, 56, 9), np.linspace(0.35, 0.65, 9), c, [0.1, 0.2, 0.6])
    surface, prepared = (
        lfjax.surface(simulated, grid, "likelihood", fit=fit),
        likelihood.prepare(simulated, fit),
    )
    order = np.transpose(np.unravel_index(np.argsort(-surface.score, axis=None), grid.shape))
    for cell in order[:20]:
        assert surface.score[tuple(cell)] == pytest.approx(plain(prepared, *curve(surface, cell)), abs=0.01)
    for cell in order[40::20]:
        exact = plain(prepared, *curve(surface, cell))
        assert abs(surface.score[tuple(cell)] - exact) < 5 + error * (fit.score - exact)
    for cell in order[[0, 15]]:
        linf, k, anchor, *seasons = curve(surface, cell)
        shifts = [*np.arange(-20, 20) / 40, *np.arange(-10, 10) / 1000]
        best = max(plain(prepared, linf, k, anchor + shift, *seasons) for shift in shifts)
        assert surface.score[tuple(cell)] > best - 0.1


def test_a_model_that_cannot_be_tabulated_is_scored_cell_by_cell(simulated):
    options = dict(estimate=False, pulses=2, z=1.2, l50=10, t_anchor=0.3)
    surface = lfjax.surface(simulated, lfjax.Grid([50, 55], 0.5, 0.6, 0.1), "likelihood", **options)
    prepared = likelihood.prepare(simulated, **options)
    best = max(plain(prepared, 55, 0.5, anchor, 0.6, 0.1) for anchor in np.arange(100) / 100)
    assert surface.score[1, 0, 0, 0] == pytest.approx(plain(prepared, *curve(surface, (1, 0, 0, 0))))
    assert surface.score[1, 0, 0, 0] > best - 0.1


def test_a_profiled_surface_is_what_a_climb_in_each_cell_finds(simulated, fit):
    grid = lfjax.Grid(np.linspace(53, 47, 13), np.linspace(0.44, 0.56, 13), [0.6, 0.55], 0.1)
    surface = lfjax.surface(simulated, grid, "likelihood", fit=fit, profile=True)
    prepared = trimmed(likelihood.prepare(simulated, fit, profile=True))
    box = prepared.profile[0]
    box.free[[0, 1, 3, 4]] = False
    near = surface.score > fit.score - 12
    assert 30 < near.sum() < 150
    for cell in [*np.argwhere(near)[::4], *np.argwhere(~near)[::30]]:
        exact = climb(pointwise.with_curve(prepared, *curve(surface, cell), np), prepared, box).value
        error = 0.15 + 0.04 * max(fit.score - 12 - exact, 0)
        assert surface.score[tuple(cell)] == pytest.approx(exact, abs=error)


def test_a_profiled_score_is_a_fit_with_the_curve_held(simulated, fit):
    held = dataclasses.replace(fit.growth, linf=52.0, k=0.47)
    with jax.enable_x64(True):
        score = jax.jit(likelihood.score)(likelihood.prepare(simulated, fit, profile=True), held)
    spreads = {name: fit.statistics[name] for name in ("dispersion", "cohort_sd")}
    assert float(score) == pytest.approx(likelihood.fit(simulated, **vars(held), **spreads).score, abs=0.05)


@pytest.mark.parametrize("sweep", [tabulated.sweep, tabulated.plain_sweep, pointwise.sweep])
def test_sweeps_lower_for_cuda(simulated, sweep):
    prepared, pairs, seasons = likelihood.prepare(simulated, estimate=False), np.ones(3), np.zeros(2)
    traced = jax.jit(sweep).trace(prepared, pairs, pairs, seasons, seasons)
    assert traced.lower(lowering_platforms=("cuda",)).out_info[0].shape == (3, 2)


SEVERAL_DEVICES = """
import jax, numpy as np, lfjax
from lfjax._search import tiles
jax.config.update("jax_num_cpu_devices", 2)
used, tile = set(), tiles.cpu_tile
def watched(*arguments):
    found = tile(*arguments)
    used.update(found[0].devices())
    return found
tiles.cpu_tile = watched
data, grid = lfjax.example("simulated"), lfjax.Grid(np.linspace(40, 70, 8), np.linspace(0.2, 1, 8))
lists = jax.devices()[:1], jax.devices()
one, two = (lfjax.surface(data, grid, "likelihood", estimate=False, devices=some) for some in lists)
assert len(used) == 2 and np.array_equal(one.score, two.score)
"""


def test_several_devices_share_a_held_surface():
    environment = {**os.environ, "JAX_PLATFORMS": "cpu"}
    subprocess.run([sys.executable, "-c", SEVERAL_DEVICES], check=True, cwd=ROOT, env=environment)
