import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfjax
from lfjax import Growth, InputError, increments
from lfjax._numerics.variable_growth import moments
from lfjax.increments import Tags
from tests.increments.cases import SEASONAL, tagged


@pytest.mark.slow
@pytest.mark.parametrize("method", [increments.fabens, increments.munro])
@pytest.mark.parametrize("truth", [Growth(50, 0.5), Growth(1800, 0.05), Growth(0.2, 6)])
def test_exact_increments_at_any_scale(method, truth):
    fit = method(tagged(truth, liberty=(0.05 / truth.k, 0.6 / truth.k)))
    assert_allclose([fit.linf, fit.k], [truth.linf, truth.k], rtol=1e-5)
    assert fit.converged and not fit.warnings


def test_gulland_holt_has_its_known_bias_on_long_intervals():
    fit = increments.gulland_holt(tagged(liberty=(2, 2)))
    assert_allclose([fit.linf, fit.k], [50, np.tanh(0.5)])
    assert "understates K" in fit.warnings[0]


@pytest.mark.slow
def test_errors_and_correlation_match_scipy():
    tags = tagged(error=0.5)
    x = (tags.length1 + tags.length2) / 2
    curves = {
        increments.fabens: (lambda _, linf, k: (linf - tags.length1) * -np.expm1(-k * tags.dt), tags.dl),
        increments.gulland_holt: (lambda _, linf, k: k * (linf - x), tags.dl / tags.dt),
    }
    for method, (curve, y) in curves.items():
        fit, (_, covariance) = method(tags), optimize.curve_fit(curve, x, y, [50, 0.5])
        errors = np.sqrt(np.diag(covariance))
        assert_allclose([fit.se["linf"], fit.se["k"]], errors, rtol=1e-3)
        assert fit.statistics["linf_k_correlation"] == pytest.approx(
            covariance[0, 1] / errors.prod(), rel=1e-3
        )


@pytest.mark.slow
@pytest.mark.parametrize("wp", [0.0, 0.3, 0.98])
def test_appeldoorn_finds_any_winter(wp):
    fit = increments.appeldoorn(tagged(Growth(50, 0.5, 0, 0.6, wp)))
    assert_allclose([fit.linf, fit.k, fit.growth.c], [50, 0.5, 0.6], rtol=1e-5)
    assert 0 <= fit.growth.wp < 1 and abs((fit.growth.wp - wp + 0.5) % 1 - 0.5) < 1e-5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: increments.appeldoorn(tagged(error=0.3)), "WP means nothing"),
        (
            lambda: increments.appeldoorn(tagged(SEASONAL, error=0.3, liberty=(0.99, 1.01))),
            "whole number of years",
        ),
        (lambda: increments.fabens(tagged(), linf=(55, 60)), "linf ended on a bound"),
        (lambda: increments.munro([10, 20, 30], [12, 22.1, 32.2], 0, 1), "not determined"),
        (lambda: increments.munro(tagged(), linf=40), "reach Linf"),
        (lambda: increments.fabens([20] * 5, [24, 25, 26, 25, 24], 0, 1), "singular"),
        (lambda: increments.sainsbury(tagged(error=0.5)), "40 increments are few"),
    ],
)
def test_doubts(fit, message):
    assert any(message in warning for warning in fit().warnings)


def test_seasonality_is_found_and_chance_is_not():
    found = increments.seasonality(tagged(SEASONAL, 200, 0.02, (0.05, 0.1)))
    assert (found.c, found.wp, found.p_value) == (
        pytest.approx(0.6, abs=0.06),
        pytest.approx(0.1, abs=0.04),
        0.001,
    )
    plain = [increments.seasonality(tagged(error=0.3, seed=seed), permutations=99) for seed in range(100)]
    assert sum(check.p_value <= 0.05 for check in plain) <= 11
    assert sum(check.t > stats.t.ppf(0.95, 38) for check in plain) > 15


def test_sainsbury_moments_match_simulated_fish():
    rng = np.random.default_rng(0)
    gains = (rng.normal(50, 5, 400_000) - 20) * -np.expm1(-0.7 * rng.gamma(9, 0.5 / 9, 400_000))
    assert_allclose(moments(20, 0.7, 50, 0.5, 5, 0.5 / 3, np), [gains.mean(), gains.var()], rtol=0.01)
    assert_allclose(moments(20, 0.7, 50, 0.5, 0, 0, np), [30 * -np.expm1(-0.35), 0])


def test_every_way_of_giving_tags():
    tags = tagged(error=0.5)
    columns = {name: getattr(tags, name) for name in ("length1", "length2", "time1", "time2")}
    expected = increments.gulland_holt(**columns)
    for given in (tags, columns, pd.DataFrame(columns), tuple(columns.values()), expected):
        assert increments.gulland_holt(given).params == expected.params
    assert Tags([10], [9], dt.date(2020, 1, 1), ["2021-01-01"]).dt.tolist() == [1]


def test_a_fit_is_a_curve_for_the_rest_of_the_package(simulated):
    fit = increments.gulland_holt(tagged(error=0.5))
    assert lfjax.mortality.beverton_holt(simulated, fit, cutoff=20).z > 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Tags([10, 20], [12, 22], [0, 1], [1, 1]), r"time2\[1\]"),
        (lambda: Tags([10, 0], [12, 22], 0, 1), r"length1\[1\] is 0"),
        (lambda: Tags([10, 20], [np.nan, 22], 0, 1), r"length2\[0\] is nan"),
        (lambda: Tags([10, 20], [12], 0, 1), "expected 2 values"),
        (lambda: increments.fabens([10, 20], [12, 22], 0, 1), "at least 3"),
        (lambda: increments.fabens([12, 22, 32], [10, 20, 30], 0, 1), "swapped"),
        (lambda: increments.gulland_holt([10, 20, 30], [11, 22, 33], 0, 1), "Force the line"),
        (lambda: increments.gulland_holt(tagged(), linf=10), "mean length"),
        (lambda: increments.appeldoorn(Tags([10] * 6, [12] * 6, 0, 0.5, dated=False)), "need dates"),
        (lambda: increments.fabens("tags.csv"), "read_tags"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("method", [increments.gulland_holt, increments.munro])
def test_a_fixed_linf_in_another_unit_is_named(method):
    assert not method(tagged(liberty=(0.1, 0.5)), linf=50).warnings
    assert method(tagged(), linf=500).warnings[0].code == "unit_mismatch"
