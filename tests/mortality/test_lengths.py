"""The estimators from fully selected fish, against the distribution that they assume."""

import numpy as np
import pytest

import lfjax
from lfjax import Growth, mortality
from lfjax._core.warnings import has_code
from tests.mortality.cases import GROWTH, lengths_from, refused, steady, table, trawl

KNOWN = [mortality.beverton_holt, mortality.ssentongo_larkin, mortality.jones_regression]
JOINT = [mortality.powell_moments, mortality.maximum_likelihood, mortality.lmax_corrected]
EDGES = np.arange(20, 61)


def grouped(lengths):
    return lfjax.LengthFrequency(EDGES, None, np.histogram(lengths, EDGES)[0])


@pytest.fixture(scope="module")
def samples():
    return [lengths_from(3, 1000, seed) for seed in range(60)]


def assert_calibrated(values, errors, truth, bias):
    assert np.mean(values) == pytest.approx(truth, rel=bias)
    assert np.median(errors) == pytest.approx(np.std(values), rel=0.3)


@pytest.mark.parametrize("form", [np.asarray, grouped])
@pytest.mark.parametrize("estimator", KNOWN)
def test_z_and_its_error_with_known_growth(samples, estimator, form):
    found = [estimator(form(sample), GROWTH, 20) for sample in samples]
    assert_calibrated([x.z for x in found], [x.z_se for x in found], 1.05, 0.02)


@pytest.mark.slow
def test_ault_ehrhardt_allows_for_a_catch_that_stops(samples):
    found = [mortality.ault_ehrhardt(grouped(sample), GROWTH, 20, 40) for sample in samples]
    assert_calibrated([x.z for x in found], [x.z_se for x in found], 1.05, 0.02)
    assert mortality.beverton_holt(samples[0][samples[0] < 40], GROWTH, 20).z > 1.3
    nearly = mortality.ault_ehrhardt(grouped(samples[0]), Growth(60.001, 0.35), 20, 60).z
    assert nearly == pytest.approx(mortality.beverton_holt(grouped(samples[0]), GROWTH, 20).z, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("estimator", "form"),
    [*((estimator, np.asarray) for estimator in JOINT), (mortality.maximum_likelihood, grouped)],
)
def test_linf_and_z_over_k_with_their_errors(samples, estimator, form):
    found = [estimator(form(sample), 20) for sample in samples]
    assert_calibrated([x.linf for x in found], [x.linf_se for x in found], 60, 0.02)
    assert_calibrated([x.z_over_k for x in found], [x.z_over_k_se for x in found], 3, 0.04)
    if form is grouped:
        assert 0.35 < np.mean([x.test.p_value for x in found]) < 0.65


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [False, True, "full"])
def test_powell_wetherall_errors_allow_for_shared_fish(samples, weighted):
    # Full weights come from the sample, so they need well-filled classes: about ten, as in the paper.
    tables = [grouped(sample).rebin(3 if weighted == "full" else 1) for sample in samples]
    found = [mortality.powell_wetherall(data, weighted=weighted) for data in tables]
    assert_calibrated([x.linf for x in found], [x.linf_se for x in found], 60, 0.03)
    assert_calibrated([x.z_over_k for x in found], [x.z_over_k_se for x in found], 3, 0.06)


def test_weighted_powell_wetherall_is_the_plain_regression():
    found = mortality.powell_wetherall(trawl(), (24, 42), weighted=True)
    above = np.cumsum(trawl().counts[0, ::-1])[::-1][found.used]
    line = np.polyfit(found.cutoffs[found.used], found.excess[found.used], 1, w=np.sqrt(above))
    assert (found.slope, found.intercept) == pytest.approx(line)
    assert mortality.powell_wetherall(trawl()).length_range == (24, 46)


@pytest.mark.slow
def test_grouped_likelihood_is_exact_without_noise():
    found = mortality.maximum_likelihood(steady(np.arange(20, 53, 4), lambda x: 0.7, lambda x: 0.5), 20)
    assert (found.linf, found.z_over_k) == pytest.approx((60, 1.2 / 0.35), rel=0.01)


def test_the_largest_fish_is_biased_low(samples):
    found = mortality.beverton_holt_lmax(samples[0], 20)
    assert found.linf == samples[0].max() and found.z_over_k < 3
    short = np.mean([1 - sample.max() / 60 for sample in samples])
    assert mortality.lmax_shortfall(3, 1000, 1 / 3) == pytest.approx(short, rel=0.1)


def test_the_likelihood_flags_both_bounds():
    low = mortality.maximum_likelihood(lengths_from(0.5, 1000, 0), 20)
    assert low.on_bound and has_code(low.warnings, "on_bound")
    high = mortality.maximum_likelihood(20 + np.random.default_rng(0).pareto(4, 1000), 20)
    assert high.on_bound and high.linf == np.inf and high.warnings[0].severity == "serious"


def test_the_cutoff_can_be_an_earlier_step():
    curve = mortality.catch_curve(trawl(), GROWTH, (25, 47))
    for cutoff in (None, curve, mortality.selection(trawl(), curve)):
        assert mortality.beverton_holt(trawl(), GROWTH, cutoff).z == pytest.approx(1.234571388)


def test_shares_have_no_errors_until_their_size_is_given():
    shares = trawl().replace(counts=trawl().counts / 6300)
    assert np.isnan(mortality.beverton_holt(shares, GROWTH).z_se)
    sized = mortality.beverton_holt(shares.replace(sample_size=6000), GROWTH)
    assert sized.z_se == pytest.approx(mortality.beverton_holt(trawl(), GROWTH).z_se)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mortality.beverton_holt(trawl(), GROWTH, 25), "24 or 26"),
        (lambda: mortality.beverton_holt(trawl(), GROWTH, 240), "largest fish is 51"),
        (lambda: mortality.beverton_holt(trawl(), Growth(30, 0.35), 24), "not below Linf"),
        (lambda: mortality.beverton_holt([20, -1, 30], GROWTH, 20), "0 or more"),
        (lambda: mortality.ssentongo_larkin(trawl(), Growth(50, 0.35), 24), "not below Linf"),
        (lambda: mortality.ault_ehrhardt(trawl(), GROWTH, 8, 24), "if no fish died"),
        (lambda: mortality.ault_ehrhardt(trawl(), GROWTH, 24, 45), "limit of a class"),
        (lambda: mortality.powell_wetherall(trawl(), (24, 26)), "needs three"),
        (
            lambda: mortality.powell_wetherall(
                table(np.arange(1.5, 9), [900, 300, 90, 30, 9, 9, 9, 40]), (1, 4)
            ),
            "slope",
        ),
        (lambda: mortality.powell_moments([20.1, 20.2, 20.3, 50], 20), "too spread out"),
        (lambda: mortality.lmax_sample_size(3, 0.1, 95), "below 1"),
    ],
)
def test_bad_input(call, words):
    with refused(words):
        call()
