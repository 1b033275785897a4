"""An open top class, and a Linf or Lm50 in another unit than the table."""

import numpy as np
import pytest

import lfjax
from lfjax import Growth, mortality, yields
from lfjax._core.warnings import has_code
from tests.mortality.cases import GROWTH, lengths_from, logistic, pulsed, refused, steady, trawl

Z = 1.2


def opened(data, limit):
    """The same fish, with those from `limit` up in one class of the usual width."""
    last = int(np.searchsorted(data.edges, limit))
    counts = np.column_stack([data.counts[:, :last], data.counts[:, last:].sum(axis=1)])
    return data.replace(edges=data.edges[: last + 2], counts=counts, open_top=True)


@pytest.fixture(scope="module")
def whole():
    return steady(np.arange(8, 61), lambda x: 0.7 * logistic(14, 15)(x), lambda x: 0.5)


@pytest.mark.parametrize(
    ("estimator", "leaves_it_out"),
    [
        (lambda data: mortality.catch_curve(data, GROWTH, (24, 60)), True),
        (lambda data: mortality.ault_ehrhardt(data, GROWTH, 24), True),
        (lambda data: mortality.beverton_holt(data, GROWTH, 24), False),
        (lambda data: mortality.ssentongo_larkin(data, GROWTH, 24), False),
    ],
)
def test_z_is_right_where_an_ordinary_class_would_bias_it(whole, estimator, leaves_it_out):
    data = opened(whole, 36)
    found = estimator(data)
    assert found.z == pytest.approx(Z, rel=0.01)  # mid-lengths stand for whole classes
    assert has_code(found.warnings, "open_top_class") == leaves_it_out
    try:
        assert abs(estimator(data.replace(open_top=False)).z / Z - 1) > 0.1
    except lfjax.InputError as error:
        assert "would not be positive" in str(error)


def test_methods_that_need_only_the_fish_above_each_length_are_unchanged(whole):
    data = opened(whole, 36)
    assert mortality.jones_regression(data, GROWTH, 24).z == pytest.approx(Z, rel=0.005)
    cumulative = mortality.catch_curve(data, GROWTH, (24, 36), method="cumulative")
    assert cumulative.z == pytest.approx(Z, rel=0.005) and not cumulative.warnings
    assert mortality.ault_ehrhardt(data, GROWTH, 24).z == pytest.approx(
        mortality.ault_ehrhardt(whole, GROWTH, 24, 36).z
    )
    cohorts = mortality.cohort_analysis(data, GROWTH, 0.5, method="vpa")
    assert cohorts.f[20:] == pytest.approx(0.7, rel=0.01)
    mean = mortality.beverton_holt(whole, GROWTH, 24).mean_length
    assert mortality.beverton_holt(data, GROWTH, 24).mean_length == pytest.approx(mean, rel=1e-3)


def test_a_full_open_class_is_not_taken_for_the_mode(whole):
    data = opened(whole, 30)
    assert data.counts.argmax() == data.counts.size - 1
    assert mortality.beverton_holt(data, GROWTH).cutoff == mortality.beverton_holt(whole, GROWTH).cutoff
    assert not has_code(mortality.catch_curve(data, GROWTH).warnings, "late_peak")


@pytest.mark.slow
@pytest.mark.parametrize(
    "estimator",
    [
        lambda data: mortality.powell_wetherall(data, (24, 60)),
        lambda data: mortality.powell_wetherall(data, (24, 60), "full"),
        lambda data: mortality.maximum_likelihood(data, 24),
    ],
)
def test_linf_and_z_over_k_allow_for_it(whole, estimator):
    found = estimator(opened(whole, 42))
    assert (found.linf, found.z_over_k) == pytest.approx((60, Z / 0.35), rel=0.01)


@pytest.mark.slow
def test_errors_allow_for_it():
    edges = np.arange(20, 62, 2)
    tables = [
        lfjax.LengthFrequency(edges, None, np.histogram(lengths_from(3, 3000, s), edges)[0])
        for s in range(150)
    ]
    lines = [mortality.powell_wetherall(opened(data, 42), (20, 60)) for data in tables]
    linf, theta = np.transpose([(line.linf, line.z_over_k) for line in lines])
    assert np.median([line.linf_se for line in lines]) == pytest.approx(linf.std(), rel=0.2)
    assert np.median([line.covariance for line in lines]) == pytest.approx(
        np.cov(linf, theta)[0, 1], rel=0.35
    )
    for estimator in (mortality.beverton_holt, mortality.ssentongo_larkin):
        found = [estimator(opened(data, 30), GROWTH, 20) for data in tables]
        assert np.median([x.z_se for x in found]) == pytest.approx(np.std([x.z for x in found]), rel=0.15)


@pytest.mark.slow
def test_dated_methods_leave_it_out():
    growth = Growth(30, 1, 0, 0.5, 0.2)
    data = pulsed(growth, 2, np.arange(31))
    cut = data.select(lengths=(0, 24))
    pattern = mortality.recruitment(opened(data, 24), growth)
    assert pattern.percent == pytest.approx(mortality.recruitment(cut, growth).percent)
    assert [warning.code for warning in pattern.warnings] == ["open_top_class"]
    curve, plain = (
        mortality.catch_curve(x, growth, (8, 28), method="seasonal") for x in (opened(data, 24), cut)
    )
    assert curve.z == pytest.approx(plain.z)


@pytest.mark.parametrize(
    "call",
    [
        mortality.powell_moments,
        mortality.lmax_corrected,
        mortality.beverton_holt_lmax,
        lambda data: mortality.cohort_analysis(data, GROWTH, 0.5, 0.7, closed=True),
    ],
)
def test_methods_that_need_the_largest_fish_refuse_it(whole, call):
    with refused(r"36\+"):
        call(opened(whole, 36))


@pytest.mark.parametrize(
    "step",
    [
        mortality.catch_curve,
        mortality.beverton_holt,
        mortality.ssentongo_larkin,
        lambda data, growth: mortality.beverton_holt(lengths_from(3, 50, 0), growth=growth, cutoff=20),
    ],
)
def test_linf_in_another_unit_is_named_in_the_result_or_the_error(step):
    data = trawl(unit="cm")
    assert not has_code(step(data, GROWTH).warnings, "unit_mismatch")
    assert step(data, Growth(600, 0.35)).warnings[0].code == "unit_mismatch"
    with refused("^Linf is 6, only .* unit"):
        step(data, Growth(6, 0.35))


@pytest.mark.slow
def test_lm50_in_another_unit_is_named():
    for lm50, named in ((3.2, True), (32, False)):
        for found in (
            yields.with_selection(GROWTH, 0.5, 20, lm50=lm50),
            yields.thompson_bell(trawl(), GROWTH, f=0.7, m=0.5, lm50=lm50),
        ):
            assert has_code(found.warnings, "unit_mismatch") == named
