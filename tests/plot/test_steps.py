"""Figures of mortality, yield, modes and tags show the numbers that they were given."""

import dataclasses

import numpy as np
import pytest

import lfjax
from lfjax import increments, modes, plot
from lfjax.plot._canvas import RED
from tests.plot.cases import TRUTH, line

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def stock():
    return lfjax.simulate.stock(cv_linf=0.05, cv_k=0.05, sample_size=500)


def slope(x, y):
    return np.polyfit(x, y, 1)[0]


def test_the_catch_curves_line_runs_through_its_used_points(assessed):
    ax = plot.catch_curve(assessed)
    np.testing.assert_allclose(np.polyfit(*line(ax, "Z"), 1), np.polyfit(*line(ax, "Used"), 1))
    assert slope(*line(ax, "Z")) == pytest.approx(-assessed.z)


def test_selection_powell_wetherall_and_recruitment(assessed):
    ax = plot.selection(assessed)
    shares = np.interp([assessed.l50, assessed.l75], *line(ax, "L50"))
    np.testing.assert_allclose(shares, [0.5, 0.75], atol=1e-3)
    assert ax.get_xlabel() == "Length (cm)"
    end = line(plot.powell_wetherall(assessed.powell_wetherall, unit="cm"), "Linf")[:, -1]
    np.testing.assert_allclose(end, [assessed.powell_wetherall.linf, 0], atol=1e-9)
    heights = [bar.get_height() for bar in plot.recruitment(assessed).patches]
    assert np.argmax(heights) + 1 == assessed.recruitment.peak_month


def test_yield_peaks_at_fmax_and_the_fishery_is_marked(assessed):
    ax = plot.yield_curve(assessed)
    f, share = line(ax, "Yield")
    assert f[share.argmax()] == pytest.approx(assessed.fmax, abs=f[1])
    assert np.interp(assessed.f, *line(ax, "SPR")) == pytest.approx(assessed.spr, abs=1e-3)
    assert line(ax, "F0.1")[0] == pytest.approx(assessed.f01)
    ax = plot.isopleths(assessed)
    np.testing.assert_allclose(line(ax, "Present")[:, 0], [assessed.f, assessed.l50])
    assert ax.get_xlim()[1] > assessed.f and ax.get_ylabel() == "Length at 50% capture (cm)"


def test_the_other_yield_models(simulated):
    relative = lfjax.yields.relative(m_over_k=1.5, lc_over_linf=0.3)
    e, share = line(plot.yield_curve(relative), "Yield")
    assert e[share.argmax()] == pytest.approx(relative.emax, abs=e[1])
    assert line(plot.isopleths(relative, current=0.5), "Present")[:, 0].tolist() == [0.5, 0.3]
    cohorts = lfjax.mortality.cohort_analysis(simulated, TRUTH, m=0.6, terminal_f=0.6, plus_group=40)
    np.testing.assert_array_equal(plot.f_by_length(cohorts).patches[0].get_data().values, cohorts.f)
    forecast = lfjax.yields.thompson_bell(cohorts)
    np.testing.assert_allclose(line(plot.yield_curve(forecast), "Fmax")[:, 0], [forecast.xmax, 1], atol=0.01)


def test_a_step_that_was_not_made_is_named(assessed):
    with pytest.raises(lfjax.InputError, match="has no yields"):
        plot.isopleths(dataclasses.replace(assessed, yields=None))


def test_groups_and_their_links(stock):
    groups = modes.bhattacharya(stock.data.select(samples=6))
    np.testing.assert_allclose(line(plot.mixture(groups), "All groups")[1], groups.fitted.sum(axis=0))
    fitted = [one for one in plot.bhattacharya(groups).lines if one.get_color() == RED]
    np.testing.assert_allclose([np.roots(np.polyfit(*one.get_data(), 1))[0] for one in fitted], groups.means)
    links = modes.link(modes.by_sample(stock.data, "bhattacharya"), fit="gulland_holt")
    first = links.cohorts[0]
    np.testing.assert_allclose(
        line(plot.progression(links), "Linked"), [links.means.time[first], links.means.mean[first]]
    )
    assert plot.progression(links.means, unit="cm").get_ylabel() == "Length (cm)"


def test_tags(stock):
    fit = increments.gulland_holt(stock.tagging(60))
    ax = plot.increments(fit)
    assert slope(*line(ax, "Observed")) == pytest.approx(slope(*line(ax, "gulland_holt")))
    ax = plot.increments(fit, kind="curve")
    age, length = line(ax, "Recaptured")
    np.testing.assert_allclose(np.interp(age, *line(ax, "gulland_holt")), length, atol=4)
    np.testing.assert_allclose(plot.increments(fit, kind="residuals").lines[0].get_ydata(), fit.residuals)


def test_lengths_at_age():
    ages, curve = np.arange(1.0, 7), lfjax.Growth(50, 0.5)
    ax = plot.length_at_age(increments.ford_walford(ages, curve.length(ages)), age_unit="weeks")
    age, length = line(ax, "ford_walford")
    np.testing.assert_allclose(length, curve.length(age), atol=1e-3)
    assert ax.get_xlabel() == "Age (weeks)"
