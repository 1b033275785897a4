"""What the fits score in NumPy, and the bootstrap's kernel, against plain scores."""

import jax
import numpy as np
import pytest

import lfjax
from lfjax._jax import traces
from lfjax._numerics.resampling import resample
from lfjax._search import tiles
from lfjax._search.refinement import climb
from lfjax._search.scanner import Points, Trials, scanner_for
from lfjax._workflows import registry
from lfjax.elefan._scanner import _one_job
from lfjax.elefan._score import plain_esp
from lfjax.projmat._profiles import Growths
from lfjax.projmat._score import plain_score
from tests.methods import plain

RANGES = {"linf": (42, 60), "k": (0.3, 0.8)}


def scanner(name, data, many=False, **options):
    method = registry.resolve(name)
    return scanner_for(method, [method.prepare(data, **options)], many)


def with_open_top(data, classes):
    counts = np.column_stack([data.counts[:, :classes], data.counts[:, classes:].sum(axis=1)])
    return data.replace(edges=data.edges[: classes + 2], counts=counts, open_top=True)


@pytest.mark.parametrize("options", [{}, {"flag_peaks": False}, {"max_age": 0.4}, {"max_age": 100}])
@pytest.mark.parametrize("seed", range(4))
def test_elefans_trials_are_true_scores_and_the_exact_anchor_is_no_worse(seed, options):
    data = plain.random_table(seed, uneven=seed % 2)
    grid, scan = plain.random_grid(seed, data), scanner("elefan", data, **options)
    linf, k = np.append(grid.linf, data.edges[-5]), np.append(grid.k, [np.log(2), 1])
    points = scan.grid(linf, k, grid.c[-1:], grid.wp[:1]).map(np.ravel)
    assert points.score == pytest.approx(scan.scores(0, points[:5]), rel=1e-5, abs=1e-5)
    exact = scan.settle(0, points)
    assert exact.score == pytest.approx(scan.scores(0, exact[:5]), abs=1e-9)
    assert (exact.score >= points.score - 1e-4).all()
    prepared, growth = scan.tables[0], lfjax.Growth(*(values[3] for values in points[:5]))
    one_by_one = plain.esp(data, prepared.points, growth, **options)
    assert plain_esp(prepared, *vars(growth).values()) == pytest.approx(one_by_one, abs=1e-9)


@pytest.mark.parametrize("many", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("samples", [12, 17])
def test_elefans_windows_give_true_scores(samples, many):
    # Samples on the bins, and no seasons among the trials, leave nothing to the rounding of shifts.
    data = plain.random_table(2, samples, 50).replace(times=2020 + (3 * np.arange(samples) + 0.37) / 64)
    scan, none = scanner("elefan", data, many), np.zeros(32)
    grid = scan.grid(np.linspace(45.3, 70, 7), np.geomspace(0.1, 3, 9), none, none)
    assert grid.score[0] == pytest.approx(scan.scores(0, grid.map(np.ravel)[:5]), abs=1e-3)
    tried = [scan.scores(0, grid._replace(t_anchor=0 * grid.k + i / 64).map(np.ravel)[:5]) for i in range(64)]
    assert grid.score[0] == pytest.approx(np.max(tried, axis=0), abs=1e-3)

    rng = np.random.default_rng(0)
    centre = Points(*np.array([55, 0.5, 0.3, 0.6, 0.2, 0]).reshape(6, 1, 1))
    pairs = (value * rng.uniform(0.99, 1.01, (1, 1, 32)) for value in (55, 0.5))
    near = scan.near(Trials(centre, *pairs, np.full((1, 1, 64), 0.6), np.full((1, 1, 64), 0.2), 0.3, 25))
    assert near.score[0] == pytest.approx(scan.scores(0, near.map(np.ravel)[:5]), abs=1e-3)


@pytest.mark.slow
def test_elefans_windows_and_one_season_lower_for_cuda(simulated):
    method = registry.resolve("elefan")
    stack, table = tiles.Sweeper(method, [method.arrays(simulated, {})]).stack, np.zeros(2, np.int32)
    window = (*np.ones((3, 2, 32)), np.zeros((2, 12)), np.ones(2), np.zeros((2, 64, 12), np.int32))
    flat = (*np.ones((2, 2, 64)), *np.zeros((2, 2, 1)))
    for function, cells in ((_one_job, window), (method.sweep, flat)):
        with jax.enable_x64(True):
            tile = jax.jit(tiles.wide_tile.__wrapped__, static_argnums=0)
            lowered = jax.export.export(tile, platforms=["cuda"])(function, stack, (table, *cells), 2)
        assert lowered.out_avals[0].shape[:2] == cells[0].shape


@pytest.mark.parametrize("options", [{}, {"min_length": 15}, {"survival": 0.8}])
@pytest.mark.parametrize("seed", range(4))
def test_projmats_knots_give_true_scores(seed, options):
    data = plain.random_table(seed, uneven=seed % 2).replace(open_top=seed > 1)
    prepared, grid = lfjax.projmat.prepare(data, **options), plain.random_grid(seed, data)
    c, wp = (values.ravel() for values in np.meshgrid(grid.c, grid.wp))
    growths = Growths(registry.resolve("projmat").pad(prepared), grid.k, c, wp)
    for linf in (*grid.linf, data.edges[-9]):
        expected = plain_score(prepared, *np.broadcast_arrays(linf, grid.k[:, None], c, wp))
        assert growths.scores(linf) == pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.slow
def test_a_dense_projmat_surface_comes_from_knots_and_agrees_with_a_sparse_one(simulated, monkeypatch):
    grid = lfjax.Grid([45, 50.5, 60], np.linspace(0.1, 1, 60), np.linspace(0, 1, 10), np.arange(12) / 12)
    sparse = lfjax.surface(simulated, lfjax.Grid(grid.linf, grid.k[::10], grid.c[:3], grid.wp[:2]), "projmat")
    used, scores = [], Growths.scores
    monkeypatch.setattr(Growths, "scores", lambda self, linf: used.append(linf) or scores(self, linf))
    monkeypatch.setattr("lfjax.projmat._profiles._MOST_CORES", 10_000)
    dense = lfjax.surface(simulated, grid, "projmat")
    assert len(used) == 3
    assert dense.score[:, ::10, :3, :2] == pytest.approx(sparse.score, abs=2e-6)
    assert dense.t_anchor[:, ::10, :3, :2] == pytest.approx(sparse.t_anchor, abs=1e-4)


@pytest.mark.parametrize("name", ["elefan", "slca", "projmat"])
def test_a_fit_compiles_nothing_whatever_the_shape(name, monkeypatch):
    monkeypatch.setattr(traces, "find", lambda function, *_: pytest.fail(f"{function.__name__} was called"))
    for samples, classes in ((3, 20), (26, 70)):
        data = plain.random_table(0, samples, classes, uneven=samples == 3)
        assert lfjax.fit(data, name, seasonal=samples == 3, linf=(70, 72), k=(0.3, 0.33)).converged


def test_a_climb_follows_a_kinked_ridge_to_a_bound():
    def heights(x):
        return x[..., 0] - 5 * np.abs(x[..., 1] - 0.5 * x[..., 0]) - (x[..., 2] - 0.3) ** 2 + x[..., 3]

    starts = np.array([[0.1, 0.3, 0, 2], [0.9, 0, 1, 2]])
    x, top, converged = climb(heights, starts, np.array([0, -1, -np.inf, 2]), np.array([1, 1, np.inf, 2]))
    assert x == pytest.approx(np.array([[1, 0.5, 0.3, 2]] * 2), abs=1e-3)
    assert top == pytest.approx([3, 3], abs=1e-4)
    assert converged.all()


@pytest.mark.parametrize("name", ["elefan", "slca"])
def test_an_open_class_is_left_out_with_a_warning(name, simulated):
    data = with_open_top(simulated, 34)
    found, closed = (lfjax.fit(table, name, **RANGES) for table in (data, data.select(lengths=(0, 35))))
    assert found.score == pytest.approx(closed.score, rel=1e-6)
    assert found.score != pytest.approx(lfjax.fit(data.replace(open_top=False), name, **RANGES).score)
    assert "open_top_class" in [warning.code for warning in found.warnings]


def test_projmat_keeps_fish_in_an_open_class(simulated):
    data, curve = with_open_top(simulated, 34), [np.array([x]) for x in (50, 0.5, 0, 0.6, 0.1)]
    wide = data.replace(edges=np.append(data.edges[:-1], 1000), open_top=False)  # no fish can leave this
    found = scanner("projmat", data).scores(0, curve)
    assert found == pytest.approx(scanner("projmat", wide).scores(0, curve), rel=1e-12)
    assert found != pytest.approx(scanner("projmat", data.replace(open_top=False)).scores(0, curve), rel=1e-6)


def test_slices_put_an_open_class_with_the_oldest_cohort_below_it(simulated):
    data = with_open_top(simulated, 34)
    slices = lfjax.slca.slice_ages(data, lfjax.Growth(50, 0.5, 0.3))
    assert slices.numbers.sum(axis=1) == pytest.approx(data.totals)
    assert all(row[row > 0][-1] >= top for row, top in zip(slices.numbers, data.counts[:, -1], strict=True))


def test_replicates_keep_an_open_class_open(simulated):
    data = with_open_top(simulated, 34)
    boot = lfjax.bootstrap(data, "slca", n=2, **RANGES)
    again = lfjax.fit(
        data.replace(counts=resample(data, 0, [1])[0]).select(lengths=(0, 35)), "slca", **RANGES
    )
    assert boot.draws["score"][1] == pytest.approx(again.score, rel=1e-6)
