"""The published tables that need no long simulation, and what the papers added to the library."""

import numpy as np
import pytest

from benchmarks.papers import isaac_sciaenids, prager_jones, wetherall_formulas
from lfjax import Growth, mortality, yields
from tests.mortality.cases import refused, trawl


def test_wetheralls_tables_1_to_3():
    first, second, third = wetherall_formulas.tables()
    assert first == pytest.approx(np.array(wetherall_formulas.TABLE_1), abs=0.11)
    assert second == pytest.approx(np.array(wetherall_formulas.TABLE_2), abs=0.051)
    assert third == pytest.approx(np.array(wetherall_formulas.TABLE_3), abs=0.51)  # from a rounded Table 1


@pytest.mark.slow
def test_formula_9_removes_the_bias_of_a_small_sample():
    drawn = wetherall_formulas.samples(10, 3, 1000)
    plain, less = (
        np.mean([mortality.beverton_holt(x, Growth(1, 1), 0, unbiased=unbiased).z for x in drawn])
        for unbiased in (False, True)
    )
    assert plain > 3.2 and less == pytest.approx(3, abs=0.07)
    with refused("sample_size"):
        mortality.beverton_holt(trawl().replace(counts=trawl().counts / 7.7), Growth(60, 1), unbiased=True)


@pytest.mark.slow
def test_inverse_variance_weights_and_formula_26():
    data, found = trawl(), mortality.powell_wetherall(trawl(), (24, 42), "variance")
    cutoffs = found.cutoffs[found.used]
    above = [
        np.repeat(data.midlengths, (data.counts[0] * (data.midlengths > w)).astype(int)) for w in cutoffs
    ]
    means, variances, sizes = np.transpose([(x.mean(), x.var(), x.size) for x in above])
    design, weights = np.column_stack([cutoffs**0, cutoffs]), sizes / variances
    gain = np.linalg.solve(design.T * weights @ design, design.T * weights)
    (alpha, beta), index = gain @ means, np.arange(cutoffs.size)
    matrix = (
        gain @ (variances[np.maximum.outer(index, index)] / sizes[np.minimum.outer(index, index)]) @ gain.T
    )
    assert (found.linf, found.z_over_k) == pytest.approx((alpha / (1 - beta), beta / (1 - beta)))
    published = alpha * matrix[1, 1] / (1 - beta) ** 4 + matrix[0, 1] / (1 - beta) ** 3
    assert found.covariance == pytest.approx(published)


def test_isaacs_rank_tests():
    found = isaac_sciaenids.estimates()
    for name in ("linf", "phi"):  # she ranked one stock's K in reverse
        test, (sums, statistic) = isaac_sciaenids.friedman(found[name]), isaac_sciaenids.RANK_TESTS[name]
        assert tuple(test.sums) == sums and test.statistic == pytest.approx(statistic, abs=1e-3)


@pytest.mark.slow
def test_prager_and_jones_monte_carlo_where_few_draws_are_lost():
    pairs = zip(prager_jones.monte_carlo(1000).values(), prager_jones.MONTE_CARLO, strict=True)
    kept = [(found, row) for found, row in pairs if found.discarded < 150]
    assert len(kept) == 13
    for found, row in kept:
        assert (found.f01.relative_range, found.f01.relative_bias) == pytest.approx(row[3:5], abs=3)
        assert found.y01.relative_bias == pytest.approx(row[6], abs=5)


@pytest.mark.slow
def test_the_check_that_one_per_cent_outlive_the_data():
    inputs = {"winf": 1, "k": 0.2, "m": 0.2, "t_recruit": 1, "t_capture": 2}
    model = yields.per_recruit(**inputs)
    assert model.survival(5, 0.3) == pytest.approx(np.exp(-0.2 * 4 - 0.3 * 3))
    age = prager_jones.one_percent_age(model, model.f01)
    for oldest, codes in ((age - 0.1, ["growth_extrapolated"]), (age + 0.1, [])):
        assert [warning.code for warning in yields.per_recruit(**inputs, oldest=oldest).warnings] == codes
