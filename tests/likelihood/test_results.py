"""What is built on a fit: profiles, residuals, ages and replicates."""

import numpy as np
import pytest

import lfjax
from lfjax import likelihood
from lfjax.likelihood._method import METHOD

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["linf", "k", "z", "c", "wp", "l95"])
def test_profile_intervals_agree_with_standard_errors(simulated, fit, name):
    found = likelihood.profile(simulated, fit, name)
    assert found.closed == (True, True) and found.scores.max() == pytest.approx(fit.score, abs=0.01)
    reach = (np.array(found.interval) - fit.params[name]) / fit.se[name]
    assert reach == pytest.approx([-1.96, 1.96], abs=0.4)


def test_an_intervals_end_is_where_a_fit_loses_chi_square(simulated, fit):
    _, high = likelihood.intervals(simulated, fit, level=0.9)["k"]
    spreads = {name: fit.statistics[name] for name in ("dispersion", "cohort_sd")}
    held = likelihood.fit(simulated, seasonal=True, k=high, **spreads)
    assert fit.score - held.score == pytest.approx(2.706 / 2, abs=0.03)
    assert likelihood.intervals(simulated, held)["k"] == (high, high)


def test_an_interval_that_reaches_its_bound_is_open(simulated, fit):
    assert likelihood.profile(simulated, fit, "outliers").closed == (False, True)


def test_expected_frequencies_and_residuals(simulated, fit):
    expected = likelihood.expected(simulated, fit)
    np.testing.assert_allclose(expected.sum(axis=1), simulated.totals)
    for kind in ("pearson", "deviance"):
        residuals = likelihood.residuals(simulated, fit, kind)
        assert residuals[expected > 5].std() == pytest.approx(1, abs=0.1)
        assert np.array_equal(residuals > 0, simulated.counts > expected)


def test_ages_fall_off_with_mortality(simulated, fit):
    found = likelihood.age_composition(simulated, fit)
    np.testing.assert_allclose(found.counts.sum(axis=1), simulated.totals)
    np.testing.assert_allclose(found.expected.sum(axis=2), likelihood.expected(simulated, fit))
    one, two = found.counts[8:, 1:3].sum(axis=0)
    assert np.log(one / two) == pytest.approx(1.2, abs=0.15)
    length = fit.growth.length(simulated.times[-1], cohort=2019)
    assert found.key[-1, np.searchsorted(simulated.edges, length) - 1].argmax() == 1


def test_replicates_are_fits_and_ignore_their_batch(simulated, fit):
    counts = np.random.default_rng(0).multinomial(400, simulated.counts / 400, size=(30, 12))
    counts[0], counts[1] = simulated.counts, 0
    found = METHOD.refit(simulated, counts, fit)
    assert (found["k"][0], found["score"][0]) == pytest.approx((fit.growth.k, fit.score), rel=1e-4)
    assert np.isnan(found["k"][1]) and found["converged"].tolist() == [True, False] + [True] * 28
    assert found["k"][2:].std() == pytest.approx(fit.se["k"], rel=0.4)
    assert METHOD.refit(simulated, counts[7:8], fit)["k"][0] == found["k"][7]


def test_profiles_and_ages_are_results_and_still_tuples(simulated, fit):
    found, ages = likelihood.profile(simulated, fit, "k"), likelihood.age_composition(simulated, fit)
    name, *_, closed = found
    assert (name, closed) == ("k", (True, True)) and "interval=" in repr(found)
    assert found.to_dict()["scores"] == found.to_pandas()["scores"].tolist()
    assert ages.to_pandas()["count"].sum() == pytest.approx(simulated.counts.sum())


def test_a_fit_of_another_table_is_refused(simulated, fit):
    with pytest.raises(lfjax.InputError, match="not made from"):
        likelihood.expected(lfjax.example("octopus"), fit)
    with pytest.raises(lfjax.InputError, match="not made from"):
        likelihood.expected(simulated.replace(times=simulated.times + 0.01), fit)
    with pytest.raises(lfjax.InputError, match="expected the result of"):
        likelihood.residuals(simulated, fit.growth)
