import json
import pickle

import jax
import numpy as np
import pytest

import lfjax
from benchmarks.accuracy import mixed_stocks
from lfjax._core.warnings import has_code
from lfjax._workflows.bootstrap.replicates import fit_replicates
from lfjax._workflows.estimate import ranges
from tests.support import peer_table, reference

pytestmark = pytest.mark.slow
CLASSIC = ["elefan", "slca", "projmat"]


def near(value, truth, factor=1.6):
    return truth / factor < value < truth * factor


@pytest.mark.parametrize("method", CLASSIC)
def test_a_fit_is_its_curves_score_and_beats_a_dense_grid(method, simulated):
    fit = lfjax.fit(simulated, method, seasonal=True, linf=(40, 70), k=(0.3, 1.2))
    grid = lfjax.Grid(
        np.linspace(40, 70, 60), np.linspace(0.3, 1.2, 60), np.linspace(0, 1, 8), np.arange(12) / 12
    )
    assert fit.score >= lfjax.surface(simulated, grid, method).best().score
    module = getattr(lfjax, method)
    assert float(jax.jit(module.score)(module.prepare(simulated), fit.growth)) == pytest.approx(
        fit.score, rel=1e-4
    )
    assert fit.converged
    assert fit.peaks[0] == lfjax.Peak(fit.growth, fit.score)
    assert [peak.score for peak in fit.peaks] == sorted((peak.score for peak in fit.peaks), reverse=True)
    assert json.loads(json.dumps(fit.to_dict()))["ranges"]["k"] == [0.3, 1.2]
    assert pickle.loads(pickle.dumps(fit)) == fit


def test_elefan_beats_the_genetic_algorithm(simulated):
    peer = reference("surfaces")["tables"]["seasonal"]["elefan_ga"]
    fit = lfjax.fit(simulated, seasonal=True, linf=peer["linf"], k=peer["k"])
    assert fit.options["window"] == 5
    assert fit.score > max(peer["scores"])
    assert fit.statistics["esp"] / fit.statistics["asp"] == pytest.approx(fit.score)


def test_projmat_reports_slcas_anchor_for_its_curve(simulated):
    growth = lfjax.fit(simulated, "projmat", seasonal=True).growth
    slca = lfjax.surface(simulated, lfjax.Grid(growth.linf, growth.k, growth.c, growth.wp), "slca")
    assert growth.t_anchor == pytest.approx(slca.best().t_anchor, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "options"), [("elefan", {}), ("slca", {}), ("projmat", {"min_length": 17})]
)
def test_fish_that_grow_almost_alike_give_the_truth(method, options):
    stock = lfjax.simulate.stock(seed=1, cv_linf=0.02, m=0.4, span=0, recruit_age=0.5, sample_size=3000)
    growth = lfjax.fit(stock.data, method, **options).growth
    assert [growth.linf, growth.k] == pytest.approx([50, 0.5], rel=0.1)


def test_defaults_avoid_the_false_peak_of_the_example(simulated):
    assert near(lfjax.fit(simulated, seasonal=True).growth.k, 0.5)
    assert lfjax.fit(simulated, seasonal=True, k=(0.05, 2)).growth.k < 0.2  # the plain maximum


@pytest.mark.parametrize(("name", "k"), [("synlfq4", 0.5), ("synlfq7", 0.2)])
def test_defaults_on_another_groups_simulations(name, k):
    assert near(lfjax.fit(peer_table(name), seasonal=True).growth.k, k)


def test_slca_on_the_rays():
    fit = lfjax.fit(peer_table("shepherd"), "slca")
    assert 0.1 < fit.growth.k < 0.35
    assert not has_code(fit.warnings, "growth_undetermined")


def test_default_ranges_hold_the_truth_for_slow_and_fast_stocks():
    stocks = [mixed_stocks.stock(seed) for seed in range(2000, 2030)]
    assert min(stock.growth.k for stock in stocks) < 0.1 < 5 < max(stock.growth.k for stock in stocks)
    choices = [ranges.choose(stock.data) for stock in stocks]
    held = [c.k[0] < s.growth.k < c.k[1] or c.doubt is not None for s, c in zip(stocks, choices, strict=True)]
    assert np.mean(held) >= 0.9
    assert np.mean([choice.doubt is not None for choice in choices]) <= 0.2


def test_default_ranges_hold_the_estimates_interval_and_very_fast_growth(simulated):
    settings = {"cv_linf": 0.1, "cv_k": 0.1, "spawning_sd": 0.04, "sample_size": 150, "width": 1}
    fast = lfjax.simulate.stock(linf=20, k=6, samples=26, interval=1 / 26, seed=2, **settings).data
    for data in (simulated, lfjax.example("octopus"), fast):
        choice, ends = ranges.choose(data), lfjax.estimate(data).interval()
        assert choice.k[0] < ends["k"][0] < ends["k"][1] < choice.k[1]
        assert choice.linf[0] < ends["linf"][0] < ends["linf"][1] < choice.linf[1]
    assert choice.k[0] < 6 < choice.k[1]


def test_ranges_ignore_the_unit_the_scale_of_counts_and_a_stray(simulated):
    plain = ranges.choose(simulated)
    scaled = ranges.choose(simulated.to_unit("mm").replace(counts=simulated.counts / 400))
    assert [*scaled.k, scaled.window] == pytest.approx([*plain.k, plain.window], rel=1e-4)
    assert scaled.doubt is plain.doubt is None
    stray = np.zeros((12, 300))
    stray[4, -1] = 1
    longer = simulated.replace(edges=np.arange(1, 353), counts=np.hstack([simulated.counts, stray]))
    assert ranges.choose(longer)[:3] == plain[:3]


@pytest.mark.parametrize("name", ["octopus", "octopus_males"])
def test_the_octopus_does_not_determine_growth(name):
    assert ranges.choose(lfjax.example(name)).doubt.code == "growth_undetermined"


def test_pooling_the_octopus_does_not_hide_its_short_season():
    pooled = lfjax.example("octopus").combine(lfjax.example("octopus_males")).rebin(10)
    assert ranges.choose(pooled).doubt.code in ("growth_undetermined", "growth_doubtful")


def test_a_table_without_modes_is_called_undetermined(simulated):
    shares = np.exp(-0.5 * ((simulated.midlengths - 25) / 8) ** 2)
    counts = np.random.default_rng(0).poisson(30 * shares, (12, 51))
    assert has_code(lfjax.fit(simulated.replace(counts=counts)).warnings, "growth_undetermined")


def test_warnings_name_edges_empty_samples_and_fish_above_linf(simulated):
    counts = simulated.counts * (np.arange(12) != 2)[:, None]
    text = " ".join(
        lfjax.fit(simulated.replace(counts=counts), "projmat", linf=(20, 25), k=(0.1, 0.2)).warnings
    )
    assert "K is 0.2, on the edge" in text
    assert "2020-03-17" in text
    assert "longer than Linf" in text


@pytest.mark.parametrize("method", CLASSIC)
def test_held_values_and_ranges_of_seasons_are_kept(method, simulated):
    growth = lfjax.fit(simulated, method, linf=51, k=(0.3, 0.8), c=(0.2, 0.4), wp=(0.9, 1.05)).growth
    assert growth.linf == 51
    assert 0.2 <= growth.c <= 0.4
    assert growth.wp >= 0.9 or growth.wp <= 0.05 + 1e-12


def test_a_fit_through_a_starting_point(simulated):
    growth = lfjax.fit(simulated, starting_point=(5, 22.5)).growth
    assert min(abs(growth.length(simulated.times[5], year) - 22.5) for year in range(2010, 2021)) < 0.01
    with pytest.raises(lfjax.InputError, match="Linf must be above"):
        lfjax.fit(simulated, starting_point=(5, 45), linf=(30, 40))


@pytest.mark.parametrize("times", [[2020.3], [2019.3, 2020.3, 2021.301], [2019.999, 2021.001]])
def test_seasons_are_refused_for_one_time_of_year(times, simulated):
    data = lfjax.LengthFrequency(simulated.edges, times, simulated.counts[: len(times)])
    with pytest.raises(lfjax.InputError, match="different seasons"):
        lfjax.fit(data, seasonal=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": (0, 1)}, r"k\[0\] is 0"),
        ({"linf": (70, 40)}, r"linf is \(70, 40\)"),
        ({"c": (0, 2)}, r"c\[1\] is 2"),
        ({"wp": 0.3}, "C is 0"),
        ({"k": (0.1, np.inf)}, "inf"),
    ],
)
def test_bad_ranges_are_named(options, message, simulated):
    with pytest.raises(lfjax.InputError, match=message):
        lfjax.fit(simulated, **options)


def test_a_replicate_does_not_depend_on_the_others(simulated):
    fit = lfjax.fit(simulated)
    counts = np.random.default_rng(0).poisson(simulated.counts, (10, 12, 51))
    counts[1] = 0
    together, alone = (fit_replicates(simulated, part, fit) for part in (counts, counts[9:]))
    assert {name: values[9] for name, values in together.items()} == {name: v[0] for name, v in alone.items()}
    assert np.isnan(together["k"]).tolist() == [i == 1 for i in range(10)]
