"""Fits against simulated truth and other people's data."""

import json
import pickle

import jax
import numpy as np
import pytest

import lfjax
from lfjax import likelihood, simulate
from lfjax._core.warnings import has_code
from lfjax.likelihood._fitting import search
from lfjax.likelihood._method import METHOD
from tests.support import peer_table

TRUTH = dict(linf=50, k=0.5, t_anchor=0.3, c=0.6, wp=0.1, z=1.2, cv_linf=0.06, cv_k=0.08, l50=10)
VARIED = dict(cv_linf=0.08, cv_k=0.08, t_anchor=0.6, sample_size=500)


pytestmark = pytest.mark.slow


def says(fit, code):
    return has_code(fit.warnings, code)


def test_recovers_the_shipped_truth(fit):
    assert fit.converged and not fit.warnings
    for name, value in TRUTH.items():
        assert abs(fit.params[name] - value) < 3 * fit.se[name], name
    assert fit.se["k"] < 0.02 and fit.statistics["linf_k_correlation"] < -0.9
    assert fit.covariance["k"]["k"] == pytest.approx(fit.se["k"] ** 2)


def test_a_fit_compiles_nothing():
    stock = simulate.stock(samples=5, width=2.5, seed=6, **VARIED)
    events = []
    jax.monitoring.register_event_duration_secs_listener(lambda name, *_, **__: events.append(name))
    fit = likelihood.fit(stock.data, tags=stock.tagging(30))
    likelihood.age_composition(stock.data, fit)
    assert not events
    jax.jit(lambda x: x + 1)(1.0)
    assert events


def test_a_fit_is_plain(fit):
    assert pickle.loads(pickle.dumps((fit, METHOD))) == (fit, METHOD)
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["z"] == fit.params["z"]


@pytest.mark.parametrize(
    ("k", "linf", "cv"), [(0.05, 2000, 0.02), (0.2, 0.8, 0.08), (2, 30, 0.08), (10, 4, 0.08)]
)
def test_needs_no_starting_values(k, linf, cv):
    settings = VARIED | {"cv_linf": cv, "cv_k": cv, "sample_size": 3000, "width": linf / 45, "m": 0.8 * k}
    stock = simulate.stock(linf=linf, k=k, span=0, spawning_sd=0.02, seed=1, **settings)
    fit = likelihood.fit(stock.data)
    assert fit.converged
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((linf, k), rel=0.12)


def test_the_unit_of_length_changes_nothing(simulated, fit):
    other = likelihood.fit(simulated.replace(edges=simulated.edges * 10, unit="mm"), seasonal=True)
    assert (other.growth.linf / 10, other.growth.k, other.score) == pytest.approx(
        (fit.growth.linf, fit.growth.k, fit.score), rel=1e-3
    )


@pytest.mark.parametrize("factor", [25, 1 / 400])
def test_raised_counts_and_shares_do_not_change_the_errors(simulated, fit, factor):
    other = likelihood.fit(simulated.replace(counts=simulated.counts * factor), seasonal=True)
    assert other.growth.k == pytest.approx(fit.growth.k, rel=0.01)
    assert other.se["k"] == pytest.approx(fit.se["k"], rel=0.2)


def test_outliers_do_not_decide_the_fit():
    fit = likelihood.fit(simulate.stock(outliers=0.03, width=2, seed=2, **VARIED).data)
    assert fit.growth.linf == pytest.approx(50, rel=0.06)
    assert fit.params["outliers"] == pytest.approx(0.03, abs=0.012) and says(fit, "outliers")


def test_finds_uneven_cohorts_under_their_years():
    stock = simulate.stock(cohort_log_sd=0.8, m=0.4, samples=12, interval=1 / 3, width=1.5, seed=3, **VARIED)
    fit = likelihood.fit(stock.data)
    years = range(2017, 2024)
    found, true = (np.log([cohorts[year] for year in years]) for cohorts in (fit.cohorts, stock.cohorts))
    assert np.corrcoef(found, true)[0, 1] > 0.95


def test_fixed_values_ranges_and_priors(simulated, fit):
    held = likelihood.fit(
        simulated, seasonal=True, z=1.5, l95=15, t_anchor=0.3, fixed={"cv_k": 0, "cohort_sd": 0}
    )
    assert [held.params[name] for name in ("z", "l95", "t_anchor", "cv_k")] == [1.5, 15, 0.3, 0]
    assert "z" not in held.se and set(held.cohorts.values()) == {1} and held.aic > fit.aic

    bounded = lfjax.fit(simulated, "likelihood", seasonal=True, linf=(53, 70))
    assert bounded.growth.linf == pytest.approx(53) and says(bounded, "on_bound")

    believed = likelihood.fit(simulated, seasonal=True, priors={"linf": (52, fit.se["linf"])})
    assert believed.growth.linf == pytest.approx((52 + fit.growth.linf) / 2, abs=0.2)


def test_seasons_left_out_are_noticed(simulated, fit):
    plain = likelihood.fit(simulated)
    assert says(plain, "seasons_left_out") and plain.aic > fit.aic + 100
    assert not likelihood.fit(simulate.stock(width=2, seed=4, **VARIED).data).warnings


def test_two_pulses_with_tags_and_ages():
    stock = simulate.stock(second_share=0.35, second_lag=0.4, width=1.5, length_sd=0.3, seed=5, **VARIED)
    fit = likelihood.fit(stock.data, pulses=2, tags=stock.tagging(120), ages=stock.length_at_age(120))
    assert fit.converged
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((50, 0.5), rel=0.06)
    names = ("t_anchor", "second_share", "second_lag", "t0")
    assert [fit.params[name] for name in names] == pytest.approx([0.6, 0.35, 0.4, 0], abs=0.04)


def test_a_search_cut_short_is_not_called_converged(simulated, monkeypatch):
    monkeypatch.setattr(
        search, "climb", lambda x, prepared, box, *_, real=search.climb, **__: real(x, prepared, box, 0)
    )
    fit = likelihood.fit(simulated)
    assert not fit.converged and says(fit, "not_converged")


@pytest.mark.parametrize("name", ["octopus", "octopus_males"])
def test_the_octopus_does_not_determine_growth(name):
    assert says(likelihood.fit(lfjax.example(name)), "growth_undetermined")


@pytest.mark.parametrize(
    "counts", [[[0, 7, 0, 0], [0, 9, 0, 0]], [[1, 0, 0, 0], [0, 0, 0, 0]], [[5, 5, 5, 5], [5, 5, 5, 5]]]
)
def test_hopeless_tables_end_in_a_warning(counts):
    fit = likelihood.fit(lfjax.LengthFrequency([10, 11, 12, 13, 14], [2020.2, 2020.7], counts))
    assert says(fit, "growth_undetermined")
    assert np.isfinite([*fit.params.values(), *fit.se.values(), *fit.statistics.values()]).all()


@pytest.mark.parametrize("name", ["alba", "shepherd"])
def test_real_tables_end_with_an_answer_or_a_warning(name):
    fit = likelihood.fit(peer_table(name))
    codes = ("fish_above_linf", "growth_undetermined") if name == "alba" else ("overdispersed",)
    assert fit.converged and has_code(fit.warnings, *codes)
    assert np.isfinite([*fit.params.values(), *fit.se.values()]).all()


@pytest.mark.parametrize(("name", "linf", "k", "c"), [("synlfq4", 80, 0.5, 0.75), ("synlfq7", 123, 0.2, 0.3)])
def test_another_groups_simulator(name, linf, k, c):
    data = peer_table(name).select(samples=slice(12)).rebin(2)
    fit = likelihood.fit(data, seasonal=True)
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((linf, k), rel=0.05)
    assert fit.growth.c == pytest.approx(c, abs=0.1)
