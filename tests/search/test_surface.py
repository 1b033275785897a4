import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import lfjax
from lfjax._search import tiles
from lfjax._search.anchors import EveryAnchor
from lfjax._workflows import registry, surface as sweep
from tests.methods.plain import random_table
from tests.support import ROOT

GRID = lfjax.Grid(np.linspace(40, 70, 37), np.linspace(0.2, 1.2, 31), [0, 0.3, 0.6], [0.1, 0.6])


def hills(prepared, growth):
    first = jnp.exp(-(((growth.linf - 50) / 3) ** 2) - ((growth.k - 0.5) / 0.1) ** 2)
    second = jnp.exp(-(((growth.linf - 65) / 3) ** 2) - ((growth.k - 1.0) / 0.1) ** 2)
    season = 1 - (growth.c - 0.3) ** 2 - (growth.wp - 0.6) ** 2
    return (first + prepared * second) * season * jnp.cos(2 * np.pi * (growth.t_anchor - 0.2))


HILLS = lfjax.Method("hills", lambda data, rival=0.5: rival, hills, smooth=True)


@pytest.mark.slow
def test_a_users_own_method_gets_its_best_anchor_and_peaks(simulated):
    surface = lfjax.surface(simulated, GRID, HILLS, rival=0.8)
    first, second = surface.peaks(5)
    assert first == surface.best()
    assert [*vars(first.growth).values(), first.score] == pytest.approx([50, 0.5, 0.2, 0.3, 0.6, 1])
    assert [second.linf, second.k, second.score] == pytest.approx([65, 1.0, 0.8])


@pytest.mark.slow
def test_a_users_own_method_can_be_fitted(simulated):
    fit = lfjax.fit(simulated, HILLS, seasonal=True, linf=(40, 70), k=(0.2, 1.2), rival=1.5)
    assert list(vars(fit.growth).values()) == pytest.approx([65, 1, 0.2, 0.3, 0.6], abs=1e-4)
    assert fit.converged


@pytest.mark.slow
def test_peaks_do_not_depend_on_the_order_of_the_axes(simulated):
    rng = np.random.default_rng(0)
    shuffled = lfjax.Grid(rng.permutation(GRID.linf), rng.permutation(GRID.k), GRID.c, GRID.wp)
    assert lfjax.surface(simulated, shuffled, HILLS).peaks() == lfjax.surface(simulated, GRID, HILLS).peaks()


@pytest.mark.slow
def test_results_do_not_depend_on_how_the_grid_is_cut(simulated, monkeypatch):
    whole = lfjax.surface(simulated, GRID)
    monkeypatch.setattr(sweep, "_CELLS_AT_ONCE", 500)
    seen = []
    cut = lfjax.surface(simulated, GRID, progress=lambda *report: seen.append(report))
    with ThreadPoolExecutor(2) as pool:
        sent = lfjax.surface(simulated, GRID, executor=pool)
    for other in (cut, sent):
        assert np.array_equal(other.score, whole.score)
        assert np.array_equal(other.t_anchor, whole.t_anchor)
    assert len(seen) > 10
    assert seen == sorted(seen)
    assert seen[-1] == (GRID.size, GRID.size)


@pytest.mark.slow
def test_many_seasons_are_taken_in_shares(simulated):
    grid = lfjax.Grid([50, 60], [0.5], np.linspace(0, 1, 30), np.linspace(0, 1, 21))
    whole = lfjax.surface(simulated, grid, "slca")
    last = lfjax.surface(simulated, lfjax.Grid(grid.linf, grid.k, grid.c[-2:], grid.wp[-3:]), "slca")
    assert whole.score[:, :, -2:, -3:] == pytest.approx(last.score, rel=1e-5)


@pytest.mark.slow
def test_keeping_the_best_cells_agrees_with_the_whole_surface(simulated, monkeypatch):
    whole = lfjax.surface(simulated, GRID)
    monkeypatch.setattr(sweep, "_CELLS_AT_ONCE", 500)
    kept = lfjax.surface(simulated, GRID, keep=25)
    assert [peak.score for peak in kept.top(25)] == np.sort(whole.score.ravel())[:-26:-1].tolist()
    assert kept.top(25) == whole.top(25)
    assert kept.peaks() == whole.peaks()
    assert np.array_equal(kept.profile(), whole.score.max(axis=(2, 3)))
    with pytest.raises(lfjax.InputError, match="without keep"):
        _ = kept.score


@pytest.mark.slow
def test_profiles(simulated):
    surface = lfjax.surface(simulated, GRID)
    assert np.array_equal(surface.profile("wp", "k"), surface.score.max(axis=(0, 2)).T)
    assert np.array_equal(surface.profile("k", None), surface.score.max(axis=(0, 2, 3)))
    assert surface.to_xarray().score.dims == ("linf", "k", "c", "wp")


def test_a_grid_too_large_for_memory_is_refused_at_once(simulated):
    axis = np.linspace(0.1, 1, 1000)
    with pytest.raises(lfjax.InputError, match=r"1,000,000,000,000 cells.*keep="):
        lfjax.surface(simulated, lfjax.Grid(axis, axis, axis, axis))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "elephant"}, "method is 'elephant'"),
        ({"method": 3}, "method is a int"),
        ({"method": "slca", "window": 5}, "slca got an unexpected keyword argument 'window'"),
        ({"windw": 5}, "'windw'. Its options are: window, "),
        ({"keep": 0}, "keep is 0"),
        ({"grid": [50, 0.5]}, "grid is a list"),
        ({"data": "catch.csv"}, "data is a str"),
    ],
)
def test_bad_arguments_are_named(arguments, message, simulated):
    with pytest.raises(lfjax.InputError, match=message):
        lfjax.surface(**{"data": simulated, "grid": GRID, **arguments})


@pytest.mark.slow
def test_similar_tables_and_grids_share_one_trace():
    traces, slca = [], registry.resolve("slca")

    def counted(*arguments):
        traces.append(1)
        return slca.sweep(*arguments)

    method = lfjax.Method("counted", slca.prepare, slca.score, counted, pad=slca.pad)
    with ThreadPoolExecutor(1) as pool:
        for seed in range(8):
            grid = lfjax.Grid(np.linspace(40, 70, 1 + 20 * seed), np.linspace(0.1, 1, 1 + seed))
            lfjax.surface(random_table(seed), grid, method, executor=pool)
    assert len(traces) == 1


@pytest.mark.parametrize("name", ["elefan", "slca", "projmat"])
@pytest.mark.slow
def test_the_tile_for_other_devices_gives_the_same_scores(name, simulated):
    method, rng = registry.resolve(name), np.random.default_rng(0)
    sweeper = tiles.Sweeper(method, [method.arrays(simulated, {})])
    cells = (
        np.zeros(2, int),
        rng.uniform(40, 70, (2, 20)),
        rng.uniform(0.1, 2, (2, 20)),
        *rng.uniform(size=(2, 2, 6)),
    )
    in_turn = sweeper(*cells)[0]
    sweeper.together, sweeper.blocks = True, 4
    assert sweeper(*cells)[0] == pytest.approx(in_turn, rel=1e-4, abs=1e-5)


@pytest.mark.slow
def test_a_users_sweep_and_every_built_in_one_lower_for_cuda(simulated):
    methods = [registry.resolve(name) for name in registry.NAMES]
    for method in [*methods, HILLS]:
        options = {"estimate": False} if method.name == "likelihood" else {}
        stack = tiles.Sweeper(method, [method.arrays(simulated, options)]).stack
        cells = (np.zeros(2, np.int32), *np.ones((2, 2, method.block)), *np.zeros((2, 2, 8)))
        with jax.enable_x64(True):
            tile = jax.jit(tiles.wide_tile.__wrapped__, static_argnums=0)
            lowered = jax.export.export(tile, platforms=["cuda"])(
                method.sweep or EveryAnchor(hills), stack, cells, 2
            )
        assert lowered.platforms == ("cuda",)
        assert lowered.out_avals[0].shape == (2, method.block, 8)


SEVERAL_DEVICES = """
import jax, numpy as np, lfjax
from lfjax._search import tiles
jax.config.update("jax_num_cpu_devices", 3)
before, used, tile = dict(jax.config.values), set(), tiles.cpu_tile
def watched(*arguments):
    found = tile(*arguments)
    used.update(found[0].devices())
    return found
tiles.cpu_tile = watched
data, grid = lfjax.example("simulated"), lfjax.Grid(np.linspace(40, 70, 40), np.linspace(0.1, 2, 40))
for method in ("elefan", "slca"):
    used.clear()
    one = lfjax.surface(data, grid, method, devices=jax.devices()[:1])
    assert len(used) == 1
    three = lfjax.surface(data, grid, method)
    assert len(used) == 3
    assert np.array_equal(one.score, three.score) and np.array_equal(one.t_anchor, three.t_anchor)
used.clear()
tile, tiles.narrow_tile = tiles.narrow_tile, watched
settings = dict(n=2, seasonal=True, linf=(45, 55), k=(0.3, 0.8))
three = lfjax.bootstrap(data, **settings)
assert len(used) == 3
with jax.default_device(jax.devices()[0]):
    assert np.array_equal(lfjax.bootstrap(data, **settings).draws["k"], three.draws["k"])
assert dict(jax.config.values) == before
"""


@pytest.mark.slow
def test_several_devices_share_the_work_and_agree_and_no_setting_changes():
    environment = {**os.environ, "JAX_PLATFORMS": "cpu"}
    subprocess.run([sys.executable, "-c", SEVERAL_DEVICES], check=True, cwd=ROOT, env=environment)
