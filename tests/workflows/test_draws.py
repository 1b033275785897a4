"""Resampling, and the summaries of draws whose distribution is known."""

import json

import numpy as np
import pytest

from lfjax import Fit, Growth, InputError, LengthFrequency
from lfjax._numerics.resampling import raised_warnings, resample
from lfjax._workflows.bootstrap.results import Bootstrap

SMALL = LengthFrequency([0, 1, 2, 3, 4], [0.1, 0.3, 0.6], [[10, 0, 30, 60], [0, 0, 0, 0], [1, 2, 3, 4]])


def made_up(linf, k, ranges=None, converged=True, **others):
    n = len(linf)
    draws = {"linf": linf, "k": k, "t_anchor": np.full(n, 0.3), "c": np.zeros(n), "wp": np.zeros(n), **others}
    fit = Fit("elefan", Growth(50, 0.5, 0.3), 1.0, True, ranges=ranges or {})
    return Bootstrap(fit, draws, np.broadcast_to(converged, n), 0)


def ridge(rng, n, linf=50.0, k=0.5):
    along, across = rng.normal(0, [[0.03], [0.01]], (2, n))
    return linf * np.exp(along), k * np.exp(across - 2 * along)


def test_each_sample_is_multinomial_and_keeps_its_total():
    counts = resample(SMALL, 0, range(4000))
    assert (counts.sum(axis=2) == SMALL.totals).all()
    assert not counts[:, SMALL.counts == 0].any()
    np.testing.assert_allclose(counts.mean(axis=0), SMALL.counts, atol=0.3)
    np.testing.assert_allclose(counts[:, 0].var(axis=0), [9, 0, 21, 24], rtol=0.1)


def test_a_replicate_depends_on_the_seed_and_its_number_alone():
    np.testing.assert_array_equal(resample(SMALL, 5, [7, 2]), resample(SMALL, 5, range(9))[[7, 2]])
    assert not np.array_equal(resample(SMALL, 5, [1]), resample(SMALL, 6, [0]))


def test_raised_counts_vary_as_the_fish_measured_do():
    raised = SMALL.replace(counts=SMALL.counts * 7.31)
    with pytest.raises(InputError, match="sample_size"):
        resample(raised, 0, [0])
    sized = raised.replace(sample_size=SMALL.totals)
    np.testing.assert_allclose(resample(sized, 0, range(5)), 7.31 * resample(SMALL, 0, range(5)))


def test_whole_counts_that_look_raised_are_warned_of(simulated):
    assert not raised_warnings(simulated)
    assert "multiple" in raised_warnings(simulated.replace(counts=simulated.counts * 10))[0]
    rounded = simulated.replace(counts=np.round(simulated.counts * 37.3))
    assert "raised" in raised_warnings(rounded)[0]
    assert not raised_warnings(rounded.replace(sample_size=400))


def test_intervals_are_percentiles():
    boot = made_up(np.linspace(40, 60, 1001)[1:-1], np.full(999, 0.5))
    assert boot.interval(0.9)["linf"] == pytest.approx((41, 59))
    assert boot.interval(0.9)["phi_prime"] == pytest.approx(np.log10([0.5 * 41**2, 0.5 * 59**2]))
    assert boot.interval()["t_anchor"] == (0.3, 0.3)
    assert boot.se["linf"] == pytest.approx(20 / 12**0.5, rel=0.01)
    assert boot.estimated == ("linf", "k", "phi_prime")
    with pytest.raises(InputError, match=r"0\.95"):
        boot.interval(95)


def test_times_of_year_go_round_the_new_year():
    rng = np.random.default_rng(0)
    boot = made_up(*ridge(rng, 4000), wp=rng.normal(0.99, 0.02, 4000) % 1)
    assert boot.interval()["wp"] == pytest.approx((0.951, 0.029), abs=0.003)
    assert boot.se["wp"] == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("level", [0.5, 0.95])
def test_the_region_holds_its_share_of_new_draws_and_follows_the_ridge(level):
    rng = np.random.default_rng(1)
    region = made_up(*ridge(rng, 1000)).region(level)
    assert region.contains(*ridge(rng, 4000)).mean() == pytest.approx(level, abs=0.03)
    assert region.contains(50, 0.5)
    assert not region.contains(52, 0.54)  # inside both intervals, but off the ridge
    cell = np.diff(np.log(region.linf[:2])) * np.diff(np.log(region.k[:2]))
    ellipse = np.pi * -2 * np.log(1 - level) * 0.03 * 0.01
    assert (region.density >= region.threshold).sum() * cell[0] == pytest.approx(ellipse, rel=0.15)


@pytest.mark.parametrize("n", [30, 200, 3000])
def test_one_cloud_is_one_peak(n):
    rng = np.random.default_rng(n)
    assert all(len(made_up(*ridge(rng, n)).peaks) == 1 for _ in range(5))


def test_rival_peaks_get_their_shares():
    rng = np.random.default_rng(2)
    clouds = np.hstack([ridge(rng, 250, 69, 0.31), ridge(rng, 700), ridge(rng, 50, 50, 0.12)])
    boot = made_up(*clouds)
    found = [(peak.linf, peak.k, peak.share) for peak in boot.peaks]
    np.testing.assert_allclose(found, [(50, 0.5, 0.7), (69, 0.31, 0.25), (50, 0.12, 0.05)], rtol=0.03)
    assert not boot.region().contains(59, 0.39)
    assert any("30% of the replicates chose another peak" in warning for warning in boot.warnings)


def test_doubts_are_put_in_words():
    linf, k = ridge(np.random.default_rng(3), 200)
    assert made_up(linf, k, {"linf": (30, 80)}).warnings == ()
    assert "edge of the range for Linf" in made_up(np.minimum(linf, 51), k, {"linf": (30, 51)}).warnings[0]
    assert "did not converge" in made_up(linf, k, converged=np.arange(200) > 30).warnings[0]
    assert "own K is outside" in made_up(linf, k * 2).warnings[0]
    assert "rough" in made_up(linf[:20], k[:20]).warnings[0]


def test_failed_and_identical_replicates_still_give_summaries():
    boot = made_up([50, np.nan, 50], [0.5, 0.5, 0.5])
    assert boot.interval()["linf"] == (50, 50)
    assert boot.peak_of.tolist() == [0, -1, 0]
    assert boot.region().contains([50, 51], 0.5).tolist() == [True, False]
    assert any("1 of 3" in warning for warning in boot.warnings)
    assert json.loads(json.dumps(boot.to_dict(), allow_nan=False))["draws"]["linf"] == [50, None, 50]
