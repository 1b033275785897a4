"""The simulator against closed forms, and against following every fish to its death."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.papers.isaac.cases import CASES, series
from lfjax import InputError, simulate


def same_table(a, b):
    return np.array_equal(a.edges, b.edges) and np.array_equal(a.counts, b.counts)


def aged(n=20_000, **settings):
    return simulate.stock(sample_size=10, cohort_cv=0, **settings).length_at_age(n)


def test_the_seed_fixes_the_stock():
    first, again, other = (simulate.stock(cv_k=0.1, seed=seed) for seed in (1, 1, 2))
    assert same_table(first.data, again.data)
    assert not same_table(first.data, other.data)
    np.testing.assert_array_equal(first.tagging(5), again.tagging(5))


def test_the_default_is_a_years_catch_in_monthly_samples():
    stock = simulate.stock(cohort_cv=0)
    assert [label[:7] for label in stock.data.labels] == [f"2020-{month:02d}" for month in range(1, 13)]
    assert stock.data.counts.sum() == pytest.approx(10_000 * 0.8 / 1.6, rel=0.05)  # recruits times F/Z
    assert stock.truth["z"] == 1.6


def test_identical_fish_lie_on_the_true_curve():
    stock = simulate.stock(t_anchor=0.3, c=0.8, wp=0.15, sample_size=10)
    fish = stock.length_at_age(500)
    cohort = np.round(fish.time - fish.age - 0.3)
    np.testing.assert_allclose(fish.length, stock.growth.length(fish.time, cohort), atol=1e-8)


def test_numbers_fall_at_the_rate_z():
    fish = aged(m=0.3, f=0.6, times=[2020.5])
    numbers = np.bincount(fish.age.astype(int))
    assert numbers[1:].sum() / numbers.sum() == pytest.approx(math.exp(-0.9), abs=0.012)


def test_linf_is_normal_and_k_is_gamma():
    fish = aged(cv_linf=0.2)
    assert stats.kstest(fish.length / -np.expm1(-0.5 * fish.age), stats.norm(50, 10).cdf).pvalue > 0.001
    fish = aged(cv_k=0.3)
    k = -np.log1p(-fish.length / 50) / fish.age
    assert stats.kstest(k, stats.gamma(1 / 0.09, scale=0.5 * 0.09).cdf).pvalue > 0.001


def test_tags_recover_each_fishs_correlated_growth():
    stock = simulate.stock(cv_linf=0.1, cv_k=0.1, correlation=-0.7, times=[2020.5], max_age=1, sample_size=9)
    tags = stock.tagging(4000, liberty=(0.5, 0.5))
    decay = tags.length2 / tags.length1 - 1  # exp(-K/2), for fish released at age 1/2
    assert np.corrcoef(tags.length1 / (1 - decay), -2 * np.log(decay))[0, 1] == pytest.approx(-0.7, abs=0.04)


def followed_to_death(rng, recruits=60_000, years=12):
    """Isaac's own scheme: each fish meets the gear at rate F until it dies or is kept."""
    born = np.repeat(np.arange(2021.0 - years, 2021), recruits)
    linf, k = rng.normal(50, 5, born.size), rng.gamma(100, 0.005, born.size)
    time, death, caught = born.copy(), born + rng.exponential(1 / 0.8, born.size), []
    while born.size:
        time += rng.exponential(1 / 1.2, born.size)
        length = linf * (1 - np.exp(-k * (time - born)))
        kept = rng.random(born.size) < 1 / (1 + 19 ** (-(length - 20) / 5))
        alive = time < death
        caught.append(length[alive & kept & (time >= 2020) & (time < 2021)])
        born, linf, k, time, death = (x[alive & ~kept] for x in (born, linf, k, time, death))
    return np.concatenate(caught)


def test_the_catch_matches_following_every_fish_to_its_death():
    plain = followed_to_death(np.random.default_rng(0))
    data = simulate.stock(cv_linf=0.1, cv_k=0.1, f=1.2, l50=20, l95=25, recruits=60_000, cohort_cv=0).data
    assert data.counts.sum() == pytest.approx(plain.size, rel=0.05)
    shares = np.cumsum(data.counts.sum(axis=0)) / data.counts.sum()
    np.testing.assert_allclose(shares, [np.mean(plain < edge) for edge in data.edges[1:]], atol=0.02)


def test_two_pulses_come_in_their_shares():
    fish = aged(second_share=0.3, second_lag=0.5, m=1e-3, f=0, max_age=1, times=[2020.75])
    assert set(np.round(fish.age, 6)) == {0.25, 0.75}
    assert np.mean(fish.age < 0.5) == pytest.approx(0.3, abs=0.015)


def test_age_at_recruitment_is_spread_about_its_mean():
    fish = aged(recruit_age=0.5, recruit_age_sd=0.1, m=20, times=[2020.6])
    assert (fish.age.mean(), fish.age.std()) == pytest.approx((0.6, 0.1), abs=0.004)


def test_a_dome_lets_large_fish_go():
    plain, domed = aged(f=0), aged(f=0, dome_l50=30, dome_l05=33)
    kept = 1 / (1 + 19 ** ((plain.length - 30) / 3))
    assert np.mean(domed.length > 30) == pytest.approx(np.average(plain.length > 30, weights=kept), abs=0.005)


def test_cohorts_are_caught_in_proportion_to_their_size():
    stock = simulate.stock(cohort_log_sd=1, m=0.1, f=0, max_age=3, times=[2020.5], sample_size=9, seed=3)
    expected = np.array([stock.cohorts[2020 - age] * math.exp(-0.1 * age) for age in range(3)])
    shares = np.bincount(stock.length_at_age(20_000).age.astype(int)) / 20_000
    np.testing.assert_allclose(shares, expected / expected.sum(), atol=0.015)


def test_measuring_errors_and_outliers():
    fish = aged(length_sd=0.5, times=[2020.5])
    assert np.std(fish.length + 50 * np.expm1(-0.5 * fish.age)) == pytest.approx(0.5, rel=0.03)
    assert np.mean(aged(outliers=0.06).length > 50) == pytest.approx(0.02, abs=0.004)


def test_sampling_follows_the_dates_sizes_and_width_given():
    stock = simulate.stock(times=["2019-03-01", "2019-09-01"], sample_size=[70, 0], width=2.5)
    assert stock.data.labels == ("2019-03-01", "2019-09-01")
    assert stock.data.totals.tolist() == [70, 0]
    np.testing.assert_allclose(np.diff(stock.data.edges), 2.5)
    assert "2019-09-01" in stock.warnings[0]
    assert np.bincount(stock.length_at_age(500, per_age=10).age.astype(int)).max() == 10


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"linf": -1}, "linf is -1"),
        ({"cv_linf": 10}, "from 0 to 0.5"),
        ({"cv_lin": 0.1}, "cv_linf"),
        ({"l50": 10}, "both or neither"),
        ({"sample_size": [1, 2]}, "one number, or 12"),
        ({"f": 0}, "sample_size"),
        ({"recruits": 1e12}, "Lower recruits"),
        ({"seed": -1}, "seed"),
        ({"sample_size": 0}, "No fish"),
    ],
)
def test_bad_settings_are_explained(settings, words):
    with pytest.raises(InputError, match=words):
        simulate.stock(**settings)


def test_isaacs_cases_all_run_and_unselected_ones_catch_her_5000_fish():
    assert [len(series(numeral)) for numeral in ("I", "II", "III", "IV", "V", "VI")] == [4, 10, 2, 8, 4, 8]
    totals = {name: case.stock(0).data.counts.sum() for name, case in CASES.items()}
    assert min(totals.values()) > 500
    assert all(4000 < totals[case.name] < 6000 for case in series("I", "II", "III", "VI"))
