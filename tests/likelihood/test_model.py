"""The fast model against brute force, and its derivatives against differences."""

import numpy as np
import pytest
from scipy import stats

import lfjax
from lfjax import likelihood, simulate
from lfjax.likelihood._fitting import climbs
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model import ages
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.scores import log_likelihood
from tests.likelihood import plain

EDGES = np.append(2, np.linspace(6, 72, 34))  # the first class is wide, so that no other is merged with it
TIMES = 2020 + np.array([0.1, 0.45, 0.8])
USUAL = dict(linf=50, k=0.5, z=1.6, cv_linf=0.1, cv_k=0.1, recruit_sd=0.04, t_anchor=0.9)


def held(counts, **values):
    data = lfjax.LengthFrequency(EDGES, TIMES, counts, sample_size=np.sum(counts, axis=1))
    return trimmed(likelihood.prepare(data, estimate=False, outliers=0, **values))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"cv_linf": 0.3, "cv_k": 0.3},
        {"cv_linf": 0.04, "cv_k": 0.25},
        {"k": 0.06, "z": 0.12},  # many fish are beyond the tracked cohorts
        {"k": 4, "z": 9},
        {"recruit_sd": 0.2},
        {"c": 0.8, "wp": 0.2},
    ],
)
@pytest.mark.slow
def test_shares_match_brute_force(changes):
    truth = USUAL | changes
    exact = plain.shares(EDGES, TIMES, **truth)
    prepared = held(exact, **truth, **({"pooled": 0} if "c" in changes else {}))
    fast = measure(prepared.x, prepared).shares
    half_born = truth["recruit_sd"] * truth["z"] > 0.3  # a cohort cut off at age zero is far from normal
    assert np.abs(fast.cumsum(axis=1) - exact.cumsum(axis=1)).max() < (0.02 if half_born else 0.005)
    np.testing.assert_allclose(fast.sum(axis=1), 1)


def test_score_is_the_multinomial_log_likelihood():
    counts = np.random.default_rng(0).multinomial(200, plain.shares(EDGES, TIMES, **USUAL))
    prepared = held(counts, **USUAL)
    slope = measure(prepared.x, prepared)
    assert slope.value == pytest.approx(stats.multinomial.logpmf(counts, 200, slope.shares).sum())


def test_selection_is_logistic():
    counts = np.ones((3, 34))  # births are spread, so that no class is near the floor
    every, some = (
        held(counts, **USUAL | {"recruit_sd": 0.3}, **gear) for gear in ({}, {"l50": 15, "l95": 21})
    )
    ratio = measure(some.x, some).shares[0, :15] / measure(every.x, every).shares[0, :15]
    kept = 1 / (1 + 19 ** -(((EDGES[:15] + EDGES[1:16]) / 2 - 15) / 6))
    np.testing.assert_allclose(ratio / ratio[-1], kept / kept[-1], rtol=1e-3)


EVERYTHING = dict(pulses=2, dome=True, year_round=True, cohort_timing=True, age_shares=True)


@pytest.mark.parametrize("more", [{}, EVERYTHING])
def test_gradient_and_information_match_differences(simulated, more):
    values = dict(linf=50, k=0.5, t_anchor=0.3, c=0.6, wp=0.1, l50=10, l95=14, priors={"z": (1, 0.2)})
    prepared = trimmed(
        likelihood.prepare(simulated.replace(open_top=bool(more)), estimate=False, **values, **more)
    )
    x = prepared.x + np.random.default_rng(1).uniform(0, 0.02, prepared.x.size)
    assert measure(x, prepared).value == pytest.approx(log_likelihood(x, prepared, np), abs=1e-3)
    # With counts equal to their expectation, the information is minus the Hessian.
    ideal = prepared._replace(counts=measure(x, prepared).shares * prepared.counts.sum(1, keepdims=True))
    direction = np.random.default_rng(0).normal(size=x.size) * 1e-4
    direction[INDEX["outliers"]] = 0
    up, here, down = (measure(x + side * direction, prepared) for side in (1, 0, -1))
    assert (up.value - down.value) / 2 == pytest.approx(here.gradient @ direction, rel=1e-4)
    up, here, down = (measure(x + side * direction, ideal) for side in (1, 0, -1))
    np.testing.assert_allclose(
        (down.gradient - up.gradient) / 2, here.information @ direction, rtol=1e-3, atol=1e-7
    )


def test_the_measured_fish_have_the_right_slope():
    stock = simulate.stock(cv_linf=0.08, cv_k=0.08, samples=2, sample_size=20, width=3)
    fish = {"tags": stock.tagging(40), "ages": stock.length_at_age(40)}
    prepared = trimmed(likelihood.prepare(stock.data, estimate=False, linf=52, c=0.3, **fish))
    direction = np.random.default_rng(0).normal(size=prepared.x.size) * 1e-6
    up, down = (log_likelihood(prepared.x + side * direction, prepared, np) for side in (1, -1))
    assert (up - down) / 2 == pytest.approx(measure(prepared.x, prepared).gradient @ direction, rel=1e-4)


def test_an_open_top_class_holds_every_longer_fish():
    whole = held(np.tile(np.arange(34) < 16, (3, 1)) * 1.0, **USUAL)
    cut = lfjax.LengthFrequency(EDGES[:17], TIMES, np.ones((3, 16)), open_top=True)
    prepared = likelihood.prepare(cut, estimate=False, outliers=0, **USUAL)
    expected = np.add.reduceat(measure(whole.x, whole).shares, np.arange(16), axis=1)
    assert expected[:, -1].min() > 0.004
    np.testing.assert_allclose(measure(prepared.x, prepared).shares[:3, :16], expected, atol=2e-4)


def test_a_step_gains_within_its_bounds_and_is_newtons_without_them():
    rng = np.random.default_rng(0)
    for _ in range(50):
        root, gradient = rng.normal(size=(9, 6)), rng.normal(size=6) * 3
        matrix, low, high = root.T @ root, -rng.choice([0, 0.2, 9], 6), rng.choice([0.2, 9], 6)
        step, _ = climbs._step(matrix, gradient, low, high, 0.5)
        assert (np.maximum(low, -0.5) - 1e-9 <= step).all() and (step <= np.minimum(high, 0.5) + 1e-9).all()
        assert gradient @ step - step @ matrix @ step / 2 > 0
        step, distance = climbs._step(matrix, gradient, np.full(6, -1e3), np.full(6, 1e3), 1e3)
        np.testing.assert_allclose(matrix @ step, gradient, atol=1e-7)
        assert distance**2 == pytest.approx(gradient @ step)


def test_nothing_jumps_as_the_anchor_passes_a_sample():
    values = []
    for anchor in (0.45 - 1e-8, 0.45 + 1e-8):
        prepared = held(
            np.ones((3, 34)), **USUAL | {"t_anchor": anchor, "k": 0.1, "z": 0.1, "recruit_sd": 0.35}
        )
        values.append(measure(prepared.x, prepared).value)
    assert values[0] == pytest.approx(values[1], abs=1e-5)


def test_spline_of_the_cut_normal():
    d = np.linspace(-12, 9, 58)
    log_born, mean, variance, third = ages._cut_normal(d, np)
    exact = stats.truncnorm.stats(-d, np.inf, loc=d, moments="mvs")
    np.testing.assert_allclose(log_born, stats.norm.logcdf(d), atol=1e-5)
    np.testing.assert_allclose([mean, variance], exact[:2], rtol=1e-4)
    np.testing.assert_allclose(np.asarray(third) / np.asarray(variance) ** 1.5, exact[2], atol=1e-3)
