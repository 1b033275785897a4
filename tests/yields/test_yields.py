import jax
import numpy as np
import pytest

import lfjax
from lfjax import Growth, yields
from lfjax._workflows.bootstrap.results import Bootstrap
from tests.mortality.cases import CASES, GROWTH, logistic, refused, says

AGES = CASES["yield_per_recruit"]["inputs"]


def integrated(f, caught, weight, m=0.5):
    """The mean biomass of one fish of length zero, by summing over fine steps of age."""
    step = 5e-4
    length = -60 * np.expm1(-0.35 * (np.arange(80_000) + 0.5) * step)
    z = (m + f * caught(length)) * step
    return np.sum(np.exp(z / 2 - np.cumsum(z)) * weight(length)) * step


@pytest.mark.parametrize("b", [3, 2.6])
def test_yield_and_spr_with_selection_match_an_integral_over_age(b):
    caught, mature = logistic(20, 22), logistic(32, 35)
    found = yields.with_selection(GROWTH, 0.5, (20, 22), lm50=32, lm75=35, b=b)
    for f in (0.5, 1.5):
        assert found.yield_at(f) == pytest.approx(
            f * integrated(f, caught, lambda x: caught(x) * (x / 60) ** b), rel=1e-4
        )
        fished, unfished = (integrated(x, caught, lambda x: mature(x) * x**b) for x in (f, 0))
        assert found.spr_at(f) == pytest.approx(fished / unfished, rel=5e-4)
    assert (found.spr_at(found.f_spr), found.biomass_at(found.f05)) == pytest.approx((0.4, 0.5))
    assert found.biomass_at(found.f05, total=True) > 0.5


def test_the_three_forms_agree_at_a_knife_edge():
    narrow, ratios = yields.with_selection(GROWTH, 0.5, 20.1), yields.relative(GROWTH, 0.5, 20.1)
    by_age = yields.per_recruit(GROWTH, m=0.5, selection=20.1, t_recruit=0)
    assert (narrow.f01, narrow.fmax, narrow.yield_at(0.5)) == pytest.approx(
        (by_age.f01, by_age.fmax, by_age.yield_at(0.5))
    )
    assert (narrow.e01, narrow.e05, narrow.emax) == pytest.approx((ratios.e01, ratios.e05, ratios.emax))
    assert (ratios.yield_at(0.5), ratios.biomass_at(0.5)) == pytest.approx(
        (narrow.yield_at(0.5), narrow.biomass_at(0.5))
    )
    assert by_age.ymax == pytest.approx(by_age.yield_at(np.linspace(0, 2, 120)).max(), rel=1e-4)


@pytest.mark.parametrize(("c", "exists"), [(0.66, True), (0.6666, True), (0.6667, False), (0.8, False)])
def test_fmax_exists_only_below_the_optimum_length(c, exists):
    by_age = yields.per_recruit(Growth(1, 1), m=1.5, selection=c)
    ratios = yields.relative(m_over_k=1.5, lc_over_linf=c)
    assert np.isfinite(by_age.fmax) == (ratios.emax < 1) == exists
    assert says(by_age, "no Fmax") == says(ratios, "no Fmax") != exists
    assert says(yields.with_selection(Growth(1, 1), 1.5, c), "no Fmax")  # or none of any use


@pytest.mark.slow
def test_each_row_of_a_surface_is_the_model_at_that_size():
    pairs = [
        (yields.per_recruit(**AGES), lambda x: yields.per_recruit(**AGES | {"t_capture": x})),
        (yields.relative(GROWTH, 0.5, 20), lambda x: yields.relative(GROWTH, 0.5, 60 * x)),
        (
            yields.with_selection(GROWTH, 0.5, (20, 22)),
            lambda x: yields.with_selection(GROWTH, 0.5, (x, x + 2)),
        ),
    ]
    for model, moved in pairs:
        surface = model.surface()
        other = moved(surface.captures[40])
        assert surface.yields[40] == pytest.approx(other.yield_at(surface.rates))
        assert surface.biomass[40] == pytest.approx(other.biomass_at(surface.rates))
        assert np.all(np.diff(surface.best_capture[1:]) >= 0)
    assert model.surface([0.1, 0.2, 0.3], [10, 20]).yields.shape == (2, 3)


@pytest.mark.slow
def test_roots_have_gradients_and_work_in_float32():
    model = yields.per_recruit(**AGES).model
    value, slope = jax.jit(
        jax.value_and_grad(lambda m: yields.kernels.reference_points(model._replace(m=m))[0][0])
    )(0.5)
    low, high = (yields.per_recruit(**AGES | {"m": m}).f01 for m in (0.499, 0.501))
    assert value.dtype == np.float32
    assert (value, slope) == pytest.approx((0.3543893, (high - low) / 0.002), rel=1e-3)


def test_propagation_takes_a_bootstrap_and_counts_what_it_loses():
    curves = {"linf": [60, 70, 15, np.nan], "k": [0.35, 0.25, 0.9, np.nan]} | dict.fromkeys(
        ("t_anchor", "c", "wp"), np.zeros(4)
    )
    boot = Bootstrap(lfjax.Fit("elefan", GROWTH, 1.0, True), curves, np.ones(4), 0)
    found = yields.propagate(boot, m=0.5, selection=20, a=0.01)
    assert (found.kept, found.discarded) == (2, 2) and says(found, "impossible")
    second = yields.per_recruit(Growth(70, 0.25), m=0.5, selection=20, a=0.01)
    assert (found.draws["f01"][1], found.draws["y01"][1]) == pytest.approx((second.f01, second.y01))


def test_propagation_takes_the_errors_of_a_fit():
    fit = lfjax.Fit(
        "likelihood", GROWTH, 1.0, True, se={"linf": 2, "k": 0.02}, statistics={"linf_k_correlation": -0.9}
    )
    draws = yields.propagate(fit, m=0.5, t_capture=1).draws
    assert (draws["linf"].std(), np.corrcoef(draws["linf"], draws["k"])[0, 1]) == pytest.approx(
        (2, -0.9), rel=0.06
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: yields.per_recruit(**AGES | {"t_capture": 0.1}), "at least t_recruit"),
        (lambda: yields.per_recruit(**AGES | {"m": None}), "M is missing"),
        (lambda: yields.per_recruit(GROWTH, **AGES), "growth and k"),
        (lambda: yields.per_recruit(**AGES).yield_at(-1), "0 or more"),
        (lambda: yields.relative(GROWTH, 0.5), "first capture is missing"),
        (lambda: yields.relative(GROWTH, 0.5, 20).yield_at(1.2), "from 0 to 1"),
        (lambda: yields.with_selection(GROWTH, 0.5, 200), "less than Linf"),
        (lambda: yields.with_selection(GROWTH, 0.5, (20, 18)), "l75"),
        (lambda: yields.with_selection(GROWTH, 0.5, 20).spr_at(0.5), "lm50"),
        (lambda: yields.propagate(GROWTH, m=0.5, t_capture=1), "uncertainty of growth is missing"),
        (lambda: yields.propagate(GROWTH, m=0.5, t_capture=1, covariance=[[1, 2], [2, 1]]), "semi-definite"),
    ],
)
def test_bad_input(call, words):
    with refused(words):
        call()
