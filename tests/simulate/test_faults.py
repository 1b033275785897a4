"""The faults of real samples, each against what it should do."""

import dataclasses

import numpy as np
import pytest

from lfjax import simulate
from lfjax.simulate._keywords import Keywords


def test_the_keywords_are_the_settings():
    assert list(Keywords.__annotations__) == [field.name for field in dataclasses.fields(simulate.Settings)]


def test_spawning_all_year_spreads_births_evenly():
    age, _, time = simulate.stock(year_round_share=0.6, m=0.05, sample_size=10).length_at_age(6000)
    born = (time - age + 0.5) % 1 - 0.5
    spread = born[np.abs(born) > 1e-6]
    assert (spread.size / born.size, spread.std()) == pytest.approx((0.6, 12**-0.5), rel=0.05)


def test_cohorts_differ_in_their_growth():
    age, length, time = simulate.stock(cohort_growth_sd=0.1, m=0.02, sample_size=10).length_at_age(3000)
    factor, cohort = length / (50 * -np.expm1(-0.5 * age)), np.round(time - age)
    assert all(np.ptp(factor[cohort == year]) < 1e-6 for year in np.unique(cohort))
    assert np.unique(factor.round(5)).std() == pytest.approx(0.1, rel=0.3)


def _log_ratios(**fault):
    """Of the second age group to the first, in yearly samples."""
    data = simulate.stock(cohort_cv=0, times=2020.5 + np.arange(60), sample_size=1500, **fault).data
    first, second = (
        data.counts[:, (data.edges[:-1] <= x) & (x < data.edges[1:])].sum(1) for x in (11.06, 26.38)
    )
    return np.log(second / first)


def test_ages_come_and_go_between_samples():
    assert _log_ratios(age_share_sd=0.6).std() == pytest.approx(0.6 * 2**0.5, rel=0.25)
    assert _log_ratios().std() < 0.15


def test_samples_favour_large_or_small_fish():
    assert _log_ratios(size_bias_sd=2).std() == pytest.approx(2 * (26.38 - 11.06) / 50, rel=0.25)


def test_raised_counts_hide_the_number_measured():
    data = simulate.stock(raising=30, samples=60, sample_size=100, cv_linf=0.1).data
    assert (data.totals.mean(), data.sample_size) == (pytest.approx(3000, rel=0.25), None)
    assert data.totals.std() > 600
