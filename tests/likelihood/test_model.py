"""The fast model against brute force, and its derivatives against differences."""

import numpy as np
import pytest
from scipy import stats

import lfjax
from lfjax import likelihood
from lfjax.likelihood._fitting.results import restore
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model import ages
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.parameters import INDEX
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


def test_gradient_and_information_match_differences(simulated, fit):
    prepared, _ = restore(simulated, fit)
    x = prepared.x + 0.01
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
