"""The bootstrap of tagged and aged fish, and leaving chosen fish out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lfjax
from benchmarks.papers import isaac_tilapia
from lfjax import InputError, increments
from lfjax._workflows.bootstrap.fish import _redrawn, bootstrap_fish
from lfjax.increments import Ages
from tests.increments.cases import SEASONAL, tagged

AGE = np.linspace(0.5, 6, 50)
AGES = Ages(AGE, 50 * -np.expm1(-0.5 * AGE) + np.random.default_rng(0).normal(0, 1, 50))
TAGS = tagged(n=50, error=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fish", "method", "options"),
    [
        (TAGS, "gulland_holt", {"linf": 52}),
        (TAGS, "munro", {}),
        (TAGS, "fabens", {"k": (0.5, 0.6)}),
        (tagged(SEASONAL, error=0.5), "appeldoorn", {}),
        (TAGS, "sainsbury", {"sd_k": 0.02}),
        (AGES, "length_at_age", {"t0": 0, "birth": 0.3}),
    ],
)
def test_each_replicate_is_the_plain_fit_of_its_fish(fish, method, options):
    boot, samples = bootstrap_fish(fish, method, 4, 3, **options), _redrawn(fish, 3)
    for i in range(4):
        plain = getattr(increments, method)(next(samples), **options)
        for name, value in {**plain.params, **vars(plain.growth)}.items():
            assert boot.draws[name][i] == pytest.approx(value, rel=1e-3, abs=1e-4), name


@pytest.mark.slow
def test_the_spread_is_that_of_the_estimates_and_goes_on_to_yield():
    boot = bootstrap_fish(increments.fabens(TAGS), n=300)
    estimates = [increments.fabens(tagged(n=50, error=0.5, seed=seed)).k for seed in range(60)]
    assert boot.se["k"] == pytest.approx(np.std(estimates), rel=0.3)
    assert boot.interval()["k"][0] < 0.5 < boot.interval()["k"][1] and not boot.warnings
    found = lfjax.yields.propagate(bootstrap_fish(AGES, n=20), m=0.3, t_capture=1)
    assert found.kept == 20 and np.ptp(found.draws["t0"]) > 0
    assert [warning.code for warning in found.warnings] == ["growth_extrapolated"]


def test_simulated_fish_go_straight_to_the_bootstrap():
    tags = lfjax.simulate.stock(length_sd=0.3, sample_size=20).tagging(30)
    boot = lfjax.bootstrap(tags, "gulland_holt", n=20)
    assert boot.growth == increments.gulland_holt(tags).growth and np.unique(boot.draws["k"]).size == 20


def test_a_fish_measured_several_times_is_drawn_whole():
    ages = Ages(np.tile([1, 2, 3], 5), np.arange(1, 16), individual=np.repeat(list("abcde"), 3))
    drawn = next(_redrawn(ages, 0))
    assert drawn.age.tolist() == [1, 2, 3] * 5 and len(set(drawn.individual)) < 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bootstrap_fish(TAGS, "length_at_age"), "one of: gulland_holt"),
        (lambda: bootstrap_fish(AGES, "individuals"), "one of: length_at_age"),
        (lambda: bootstrap_fish(increments.munro(TAGS), linf=50), "already has"),
        (lambda: increments.leave_out(TAGS, [50]), "a row from 0 to 49"),
        (lambda: increments.leave_out(TAGS, [True, False]), "50 values"),
        (lambda: increments.leave_out(TAGS, range(50)), "Keep some"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_mistyped_length_is_found_and_left_out(cli, tmp_path):
    wrong = replace(TAGS, length2=TAGS.length2 + 12 * (np.arange(50) == 6))
    assert increments.gulland_holt(wrong).outliers.tolist() == [6]
    kept = increments.leave_out(wrong, np.arange(50) == 6)
    assert kept.length1.tolist() == np.delete(TAGS.length1, 6).tolist() and "rows 6." in kept.notes[0]

    pd.DataFrame({name: vars(wrong)[name] for name in ("length1", "length2", "time1", "time2")}).to_csv(
        tmp_path / "tags.csv", index=False
    )
    command = "increments", tmp_path / "tags.csv", "--method", "gulland_holt"
    assert cli(*command, "--leave-out", 2, "--residuals", "--json").json["residuals"]["outliers"] == [7]
    run = cli(*command, "--leave-out", 7, "--bootstrap", 100, "--json").json
    assert run["fits"]["gulland_holt"]["k"] == pytest.approx(increments.gulland_holt(kept).k)
    low, high = run["bootstrap"]["gulland_holt"]["interval"]["k"]
    assert f"{low:.4g} to {high:.4g}" in cli(*command, "--leave-out", 7, "--bootstrap", 100).out
    assert cli(*command, "--leave-out", 0).status == 2


@pytest.mark.slow
def test_isaacs_first_tilapia():
    hers, lengths = isaac_tilapia.tilapia()
    fits = isaac_tilapia.fitted_alone(lengths[:2])
    assert fits.to_pandas()[["linf", "k", "t0"]].to_numpy() == pytest.approx(hers[:2, :3], rel=0.01)
