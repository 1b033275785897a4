import numpy as np
import pytest
from numpy.testing import assert_allclose

from lfjax import Growth, InputError, increments, simulate
from lfjax.increments import Ages

AGES = np.linspace(0.4, 6, 45)


def curve(age, linf=50, k=0.5, t0=-0.2):
    return linf * -np.expm1(-k * (age - t0))


@pytest.mark.slow
@pytest.mark.parametrize("per_year", [1, 52, 365])
@pytest.mark.parametrize("t0", [-0.8, 0.3])
def test_any_unit_of_age_and_either_sign_of_t0(per_year, t0):
    fit = increments.length_at_age(AGES * per_year, curve(AGES, t0=t0))
    assert_allclose([fit.linf, fit.k * per_year, fit.t0 / per_year], [50, 0.5, t0], rtol=1e-5)


@pytest.mark.slow
def test_dates_or_a_birthday_place_the_seasons_in_the_calendar():
    truth = Growth(50, 0.5, 0.4, 0.7, 0.15)
    time = 2020.4 + AGES
    length = truth.length(time, 2020)
    for fit in (
        increments.length_at_age(Ages(AGES, length, time), seasonal=True),
        increments.length_at_age(AGES, length, seasonal=True, birth=0.4),
    ):
        assert vars(fit.growth) == pytest.approx(vars(truth), rel=1e-4)
        assert_allclose(fit.length(AGES), length, rtol=1e-5)


@pytest.mark.slow
def test_simulated_fish_bring_their_dates():
    fit = increments.length_at_age(simulate.stock(t_anchor=0.4).length_at_age(60))
    assert (fit.linf, fit.k, fit.growth.t_anchor) == pytest.approx((50, 0.5, 0.4), rel=1e-4)


def test_ford_walford_with_half_years():
    age = np.repeat(np.arange(1, 4, 0.5), 2)
    fit = increments.ford_walford(age, curve(age) + np.tile([-1, 1], 6))
    assert fit.params == pytest.approx({"linf": 50, "k": 0.5, "t0": -0.2})


@pytest.mark.slow
def test_individuals_match_single_fits_and_list_the_rest():
    rng = np.random.default_rng(1)
    lengths = [curve(AGES[::4], 40 + i, 0.6 - 0.02 * i) + rng.normal(0, 0.2, 12) for i in range(12)]
    names = [*np.repeat(np.arange(12), 12), "few", "few", *["straight"] * 5]
    age = [*np.tile(AGES[::4], 12), 1, 2, 1, 2, 3, 4, 5]
    fits = increments.individuals(names, age, [*np.ravel(lengths), 10, 20, 10, 20, 31, 43, 56])
    assert list(fits.skipped) == ["few", "straight"]
    assert fits.fits["9"].params == pytest.approx(increments.length_at_age(AGES[::4], lengths[9]).params)
    assert fits.correlation < -0.95 and fits.growth.linf == pytest.approx(45.5, abs=0.2)


@pytest.mark.slow
def test_doubts():
    noise = np.random.default_rng(0).normal(0, 0.3, AGES.size)
    years = np.repeat(np.arange(1, 10), 5)
    assert "no sign of two phases" in " ".join(increments.two_phase(AGES, curve(AGES) + noise).warnings)
    assert "curve falls" in " ".join(increments.two_phase(AGES, curve(AGES), h=0.9, th=3).warnings)
    assert "over twice" in " ".join(increments.length_at_age(AGES, curve(AGES, 300, 0.05)).warnings)
    assert "whole number" in " ".join(
        increments.length_at_age(years, curve(years) + noise, seasonal=True).warnings
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: increments.length_at_age([1, 1, 2, 2], [10, 11, 20, 21]), "2 distinct ages"),
        (lambda: increments.length_at_age([1, -2, 3, 4], [10, 11, 20, 21]), r"age\[1\]"),
        (lambda: increments.ford_walford([1, 2, 3, 5], [10, 18, 24, 30]), "equally spaced"),
        (lambda: increments.ford_walford([1, 2, 3, 4], [10, 20, 31, 43]), "between 0 and 1"),
        (lambda: increments.individuals(Ages(AGES, curve(AGES))), "which fish"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
