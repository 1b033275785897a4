"""What real samples do: each fault is simulated, and the model that allows for it must recover the truth."""

import numpy as np
import pytest

import lfjax
from lfjax import likelihood, simulate
from lfjax._core.warnings import has_code

pytestmark = pytest.mark.slow
STOCK = dict(cv_linf=0.06, cv_k=0.06, t_anchor=0.6, spawning_sd=0.05, sample_size=600, width=1.5, span=0)


def recovers(fit):
    errors = [(fit.params[name] - value) / fit.se[name] for name, value in (("linf", 50), ("k", 0.5))]
    return fit.converged and np.abs(errors).max() < 3 and fit.se["k"] < 0.03


def test_an_open_top_class():
    data = simulate.stock(m=0.5, **STOCK).data
    counts = np.add.reduceat(data.counts, np.arange(np.searchsorted(data.edges, 36) + 1), axis=1)
    cut = data.replace(edges=data.edges[: counts.shape[1] + 1], counts=counts, open_top=True)
    fit = likelihood.fit(cut)
    assert recovers(fit) and fit.params["z"] == pytest.approx(1, rel=0.15)
    assert likelihood.expected(cut, fit)[:, -1].sum() == pytest.approx(counts[:, -1].sum(), rel=0.1)
    with pytest.raises(lfjax.InputError, match="not made from"):
        likelihood.expected(cut.replace(open_top=False), fit)


def test_very_uneven_year_classes_in_yearly_surveys():
    fit = likelihood.fit(simulate.stock(cohort_log_sd=1.6, m=0.3, samples=6, interval=1, **STOCK).data)
    assert recovers(fit) and fit.statistics["cohort_sd"] > 1


def test_dome_shaped_selection():
    data = simulate.stock(l50=10, l95=14, dome_l50=34, dome_l05=44, f=0.01, seed=1, **STOCK).data
    plain, domed = likelihood.fit(data), likelihood.fit(data, dome=True)
    assert recovers(domed) and not recovers(plain) and domed.aic < plain.aic
    assert domed.params["z"] == pytest.approx(0.81, rel=0.25)
    assert domed.params["dome_start"] + 1.177 * domed.params["dome_sd"] == pytest.approx(34, abs=3)


def test_cohorts_born_early_or_late():
    data = simulate.stock(spawning_shift_sd=0.12, interval=0.25, **STOCK).data
    assert has_code(likelihood.fit(data).warnings, "overdispersed")
    fit = likelihood.fit(data, cohort_timing=True)
    assert recovers(fit) and fit.statistics["dispersion"] < 1.5
    assert fit.statistics["timing_sd"] == pytest.approx(0.12, rel=0.5)
    assert fit.delays.keys() == fit.cohorts.keys() and np.std([*fit.delays.values()]) > 0.05


def test_ages_that_come_and_go(simulated, fit):
    by_age, rng = likelihood.age_composition(simulated, fit).expected, np.random.default_rng(0)
    present = np.sum(by_age * np.exp(0.7 * rng.normal(size=by_age[:, :1].shape)), axis=2)
    data = simulated.replace(counts=rng.multinomial(600, present / present.sum(axis=1, keepdims=True)))
    found = likelihood.fit(data, seasonal=True, age_shares=True)
    assert recovers(found) and found.statistics["age_share_sd"] == pytest.approx(0.7, rel=0.3)
    assert likelihood.residuals(data, found)[data.counts > 5].std() < 1.1


def test_spawning_all_year():
    pulse, steady = (simulate.stock(**STOCK | {"spawning_sd": sd, "cohort_cv": 0}).data for sd in (0.05, 0.6))
    assert has_code(likelihood.fit(steady).warnings, "growth_doubtful", "growth_undetermined")
    assert has_code(likelihood.fit(steady, recruit_sd=0.4).warnings, "growth_doubtful")
    size = min(pulse.counts.shape[1], steady.counts.shape[1])
    both = pulse.replace(
        edges=pulse.edges[: size + 1], counts=pulse.counts[:, :size] + steady.counts[:, :size]
    )
    fit = likelihood.fit(both, year_round=True)
    assert recovers(fit) and fit.params["year_round_share"] == pytest.approx(0.5, abs=0.1)


def test_one_hugely_raised_sample_does_not_decide_the_fit(simulated, fit):
    counts = simulated.counts.copy()
    counts[3] = np.roll(counts[3], 1) * 500
    data = simulated.replace(counts=counts * 20)
    assert likelihood.fit(data, seasonal=True).growth.k == pytest.approx(fit.growth.k, rel=0.1)


def test_a_cap_on_the_sample_size_widens_the_errors(simulated, fit):
    capped = likelihood.fit(simulated, seasonal=True, max_sample_size=100)
    assert capped.se["k"] / fit.se["k"] == pytest.approx(2, rel=0.15)
    assert recovers(capped)
