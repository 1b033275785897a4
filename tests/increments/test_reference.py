from functools import partial

import jax
import pytest

from lfjax import increments
from lfjax.elefan import _fish_scores as goodness
from tests.increments.cases import CASES, check

FITS = {
    "gulland_holt": increments.gulland_holt,
    "gulland_holt_forced": increments.gulland_holt,
    "munro": increments.munro,
    "fabens": increments.fabens,
    "fabens_fixed_linf": increments.fabens,
    "appeldoorn": increments.appeldoorn,
    "appeldoorn_winter_near_new_year": increments.appeldoorn,
    "sainsbury": increments.sainsbury,
    "ford_walford": increments.ford_walford,
    "length_at_age": increments.length_at_age,
    "length_at_age_seasonal": partial(increments.length_at_age, seasonal=True),
    "two_phase": increments.two_phase,
}
GUPPIES = ["individual_fits_guppy_females", "individual_fits_guppy_males"]


@pytest.mark.slow
@pytest.mark.parametrize("name", FITS)
def test_fit(name):
    fit = FITS[name](**CASES[name]["inputs"])
    found = {**fit.params, **fit.statistics, **{f"se_{key}": se for key, se in fit.se.items()}}
    check(name, {**found, "k_ci95": [found.get("k_low"), found.get("k_high")]})
    assert fit.converged and not fit.warnings
    assert (fit.growth.linf, fit.growth.k) == (fit.linf, fit.k)


@pytest.mark.slow
@pytest.mark.parametrize("name", GUPPIES)
def test_guppies(name):
    fits = increments.individuals(**CASES[name]["inputs"])
    summary = {f"{kind}_{key}": getattr(fits, kind)[key] for kind in ("mean", "cv") for key in ("linf", "k")}
    check(name, {"linf": fits.linf, "k": fits.k, "t0": fits.t0, **summary})
    assert not fits.skipped


def test_goodness():
    inputs = CASES["increment_goodness"]["inputs"]
    prepared = goodness.prepare(tags=inputs, spread=inputs["spread"])
    found = jax.jit(goodness.terms)(prepared, *(inputs[key] for key in ("linf", "k", "c", "wp")))
    check("increment_goodness", found)


def test_no_case_is_left_out():
    of_modes = {name for name in CASES if name.startswith(("mixture_", "bhattacharya_", "separation_"))}
    assert set(CASES) == {*FITS, *GUPPIES, "increment_goodness", *of_modes}
