"""Cohort analysis, length-specific rates, and the predictions that follow from them."""

import numpy as np
import pytest

from lfjax import Growth, mortality, yields
from tests.mortality.cases import GROWTH, logistic, refused, says, steady, trawl

EDGES = np.arange(8, 61, 2)


def trawled(length):
    return 0.7 * logistic(18, 20)(length)


def stepped(length):
    return np.where(length < 30, 0.3, 0.9)


def domed(length):
    return 0.8 * np.exp(-(((length - 35) / 15) ** 2))


@pytest.mark.slow
def test_vpa_recovers_f_and_the_numbers_alive():
    catch = steady(EDGES, stepped, lambda x: 0.5)
    found = mortality.cohort_analysis(catch, GROWTH, 0.5, 0.9, method="vpa")
    assert found.f == pytest.approx(stepped(catch.midlengths), rel=0.005)
    assert found.f * found.mean_numbers == pytest.approx(catch.counts[0])
    closed = mortality.cohort_analysis(
        catch.select(lengths=(0, 40)), GROWTH, 0.5, 0.9, method="vpa", closed=True
    )
    assert closed.numbers == pytest.approx(found.numbers[:16], rel=0.005)


def test_m_by_class_empty_classes_and_scale():
    catch = steady(EDGES, lambda x: stepped(x) * ((x < 20) | (x >= 22)), lambda x: 1.2 - stepped(x))
    m = 1.2 - stepped(catch.midlengths)
    found = mortality.cohort_analysis(catch, GROWTH, m, 0.9, method="vpa", annual_catch=5, plus_group=50)
    assert found.f == pytest.approx(stepped(found.lengths) * (found.lengths != 21), rel=0.005)
    assert found.catches.sum() == pytest.approx(5) and found.edges[-2] == 50
    assert found.biomass(0.01)[-1] == pytest.approx(found.mean_numbers[-1] * 0.01 * 55**3)


@pytest.mark.slow
def test_terminal_f_comes_from_the_catch_curve():
    curve = mortality.catch_curve(trawl(), GROWTH)
    for given in (None, curve):
        assert mortality.cohort_analysis(trawl(), GROWTH, 0.5, given).f[-1] == pytest.approx(curve.z - 0.5)
    assert says(mortality.cohort_analysis(trawl(), GROWTH, 1.0, 0.5), "approximation")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["jones", "vpa"])
def test_thompson_bell_gives_the_catch_back(method):
    cohorts = mortality.cohort_analysis(trawl(), GROWTH, 0.5, 0.7, method=method)
    found = yields.thompson_bell(cohorts, a=0.01, multipliers=[1])
    assert found.yields[0] == pytest.approx(
        trawl().counts[0] @ (0.01 * np.append(cohorts.lengths[:-1], 55) ** 3)
    )
    assert found.biomass[0] == pytest.approx(cohorts.biomass(0.01).sum()) and found.spr is None


@pytest.mark.slow
def test_thompson_bell_in_narrow_classes_agrees_with_the_selection_model():
    classes = steady(np.arange(61), trawled, lambda x: 0.5)
    found = yields.thompson_bell(classes, GROWTH, f=0.7, m=0.5, selection=(18, 20), lm50=32, lm75=35, b=3.2)
    exact = yields.with_selection(GROWTH, 0.5, (18, 20), lm50=32, lm75=35, b=3.2)
    ours = 0.7 * np.array([found.x01, found.xmax, found.x_spr])
    assert ours == pytest.approx([exact.f01, exact.fmax, exact.f_spr], rel=0.003)
    assert found.current_spr == pytest.approx(exact.spr_at(0.7), rel=0.003)
    half = yields.thompson_bell(
        classes, GROWTH, f=0.7, m=0.5, selection=(18, 20), b=3.2, multipliers=[0, found.x05]
    )
    assert half.biomass[1] / half.biomass[0] == pytest.approx(0.5)


def test_thompson_bell_says_what_it_cannot_find():
    assert says(yields.thompson_bell(trawl(), GROWTH, f=0.5, m=0.2, lm50=40), "plus group")
    late = yields.thompson_bell(trawl(), GROWTH, f=0.5, m=1.0, selection=44)
    assert late.xmax == np.inf and says(late, "no Fmax")
    late = yields.thompson_bell(trawl(), GROWTH, f=0.5, m=1.0, selection=44, survival="jones")
    assert np.isnan(late.xmax) and says(late, "Jones' survival fails")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("f", "options"),
    [(trawled, {}), (stepped, {"shape": "steps", "breaks": [30]}), (domed, {"shape": "quadratic"})],
)
def test_f_by_length_recovers_each_shape_and_linf(f, options):
    catch = steady(np.arange(8, 57), f, lambda x: 0.5)
    found = mortality.f_by_length(catch, Growth(57, 0.35), 0.5, **options)
    assert found.converged and found.linf == pytest.approx(60, rel=0.005)
    assert found.f == pytest.approx(f(catch.midlengths), rel=0.03)
    assert yields.thompson_bell(found).f == pytest.approx(found.f)


@pytest.mark.slow
def test_f_by_length_can_fit_m_and_hold_linf():
    catch = steady(np.arange(8, 57), stepped, lambda x: 0.5)
    found = mortality.f_by_length(catch, GROWTH, 0.3, shape="steps", breaks=[30], fit_m=True, fit_linf=False)
    assert (found.linf, found.m[0]) == pytest.approx((60, 0.5), rel=0.02) and np.isnan(found.linf_se)
    noisy = mortality.f_by_length(trawl(), GROWTH, 0.5, fit_linf=False)
    assert noisy.l50 == pytest.approx(18, abs=0.5) and abs(noisy.f[-1] - 0.7) < 3 * noisy.f_se[-1] < 0.15


@pytest.mark.slow
def test_m_by_length_of_an_unfished_stock():
    sample = steady(np.arange(8, 57), lambda x: 0, lambda x: 1.5 - stepped(x), alive=True)
    found = mortality.m_by_length(sample, GROWTH, 8, shape="steps", breaks=[30])
    assert found.m == pytest.approx(1.5 - stepped(sample.midlengths), rel=0.01) and not found.f.any()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mortality.cohort_analysis(trawl(), Growth(49, 0.35), 0.5, 0.7), "plus_group=48"),
        (
            lambda: mortality.cohort_analysis(trawl().rebin(edges=np.arange(8, 57, 2)), GROWTH, 0.5, 0.7),
            "empty",
        ),
        (lambda: mortality.cohort_analysis(trawl(), GROWTH, 0.5, 0), "above 0"),
        (lambda: mortality.cohort_analysis(trawl(), GROWTH, 2.0), "below zero"),
        (lambda: mortality.cohort_analysis(trawl(), GROWTH), "M is missing"),
        (lambda: mortality.cohort_analysis(trawl(), GROWTH, [0.5, 0.4], 0.7), "one a class"),
        (lambda: mortality.f_by_length(trawl(), GROWTH, 0.5, shape="steps", breaks=[300]), "every step"),
        (lambda: mortality.f_by_length(trawl(), Growth(45, 0.35), 0.5, fit_linf=False), "cannot give"),
        (
            lambda: yields.thompson_bell(trawl(), GROWTH, f=1, m=0.5, survival="jones", multipliers=50),
            "negative",
        ),
    ],
)
def test_bad_input(call, words):
    with refused(words):
        call()
