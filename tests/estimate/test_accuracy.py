"""The estimate against stocks simulated fish by fish, which its network never saw."""

import numpy as np
import pytest

import lfjax
from benchmarks.accuracy.estimate import CLEAN, FAULTS, SETS
from tests.support import outside_file

pytestmark = pytest.mark.slow


def holds(answer, name, truth):
    low, high = answer.interval()[name]
    return low <= truth <= high


@pytest.mark.parametrize("name", CLEAN)
def test_clear_modes_beat_the_prior(name):
    stock = lfjax.simulate.stock(CLEAN[name], seed=50)
    answer = lfjax.estimate(stock.data)
    low, high = answer.interval()["k"]
    assert [answer.growth.linf, answer.growth.k] == pytest.approx(
        [stock.growth.linf, stock.growth.k], rel=0.12
    )
    assert (answer.basis, high / low < 1.8) == ("data", True)
    assert answer.growth.c == pytest.approx(stock.growth.c, abs=0.1)
    assert holds(answer, "z", stock.truth["z"])


@pytest.mark.parametrize("name", ["X-3", "X-4"])
def test_a_dome_and_shifting_spawning_are_within_the_interval(name):
    answers = [lfjax.estimate(lfjax.simulate.stock(SETS["isaac"][name], seed=s).data) for s in (50, 51, 52)]
    assert all(holds(answer, "linf", 50) and holds(answer, "k", 0.5) for answer in answers)


def test_the_faults_of_real_samples_widen_the_interval_and_do_not_mislead():
    answers = {name: lfjax.estimate(lfjax.simulate.stock(one, seed=50).data) for name, one in FAULTS.items()}
    assert sum(holds(answer, "k", 0.3) for answer in answers.values()) >= len(FAULTS) - 1
    assert all(0.15 < answer.growth.k < 0.6 for answer in answers.values())
    assert answers["Spawning all year"].basis != "data"


def test_seasons_are_found_where_the_likelihoods_model_fails():
    stock = lfjax.simulate.stock(
        CLEAN["Strong seasons"], age_share_sd=0.8, size_bias_sd=2, samples=24, seed=1
    )
    answer = lfjax.estimate(stock.data)
    assert answer.statistics["sharpened"] < 0.1
    assert (answer.growth.c, answer.growth.wp) == (pytest.approx(0.9, abs=0.3), pytest.approx(0.3, abs=0.08))
    youngest = [curve.length(2021.6, 2021) for curve in (answer.growth, stock.growth)]
    assert youngest[0] == pytest.approx(youngest[1], abs=2)


def test_a_long_series_of_small_daily_samples():
    stock = lfjax.simulate.stock(
        cv_linf=0.08, samples=700, interval=1 / 100, sample_size=8, width=0.1, seed=1
    )
    answer = lfjax.estimate(stock.data)
    assert answer.growth.k == pytest.approx(0.5, rel=0.2)


def test_an_open_top_class_is_not_read_as_the_largest_fish():
    whole = lfjax.simulate.stock(
        cv_linf=0.1, m=0.4, f=0.1, l50=12, l95=16, age_share_sd=0.6, sample_size=400
    ).data
    kept = np.searchsorted(whole.edges, 42)
    counts = np.column_stack([whole.counts[:, :kept], whole.counts[:, kept:].sum(axis=1)])
    answer = lfjax.estimate(whole.replace(edges=whole.edges[: kept + 2], counts=counts, open_top=True))
    assert answer.growth.linf == pytest.approx(lfjax.estimate(whole).growth.linf, rel=0.12)
    assert "open_top_class" in [warning.code for warning in answer.warnings]


@pytest.mark.parametrize(
    "name", ["abra_alba.dat", "pancalus.xlsx", "darter.csv", "empty_month.csv", "leuciscus.csv"]
)
def test_real_tables_get_a_plausible_curve(name):
    data = lfjax.read(outside_file(f"real/{name}"))
    growth = lfjax.estimate(data).growth
    assert 0.1 < growth.k < 3.5
    assert 0.7 < growth.linf / data.edges[-1] < 1.3
