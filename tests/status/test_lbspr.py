import dataclasses
import json

import jax
import numpy as np
import pytest

import lfjax
from lfjax import InputError
from lfjax.status import kernels, lbspr
from lfjax.status._years import smoothed
from tests.status.cases import EDGES, LIFE, by_age, catches, codes

slow = pytest.mark.slow
RATES = (2.0, 1.2, 0.5)


@pytest.fixture(scope="module")
def data():
    return catches(RATES)


@pytest.fixture(scope="module")
def recovering(data):
    return lbspr(data, **LIFE, linf_error=0.03, m_error=0.2, lm50_error=0.03, draws=400, smooth=True)


@slow
@pytest.mark.parametrize("options", [{}, {"dome": (50, 62)}, {"m_exponent": 0.3}])
def test_a_stock_worked_out_by_age_is_recovered(options):
    found = lbspr(catches(RATES, seed=None, **options), **LIFE, **options, draws=0)
    assert found.years.tolist() == [2001, 2002, 2003] and found.converged.all() and not found.warnings
    assert found.spr == pytest.approx([by_age(rate, **options)[1] for rate in RATES], abs=0.003)
    assert found.f_over_m == pytest.approx(RATES, rel=0.01)
    assert (found.sl50, found.sl95) == (pytest.approx(27, abs=0.1), pytest.approx(33, abs=0.15))


@slow
def test_spr_depends_on_neither_the_classes_nor_the_unit():
    data = catches(seed=None)
    same = [
        lbspr(data.rebin(6), **LIFE, draws=0),
        lbspr(data.rebin(0.1), **LIFE, draws=0),
        lbspr(data.select(lengths=(10, 70)), **LIFE, draws=0),
        lbspr(data.to_unit("mm"), linf=640, m_over_k=1.6, lm50=350, lm95=420, draws=0),
    ]
    assert [found.spr[0] for found in same] == pytest.approx([by_age()[1]] * 4, abs=0.003)
    assert same[1].edges.size < 150


@slow
def test_an_open_class_and_a_cut_table_are_modelled():
    data = catches(seed=None)
    counts = np.append(data.counts[0, :22], data.counts[0, 22:].sum())
    lumped = data.replace(edges=EDGES[:24], counts=counts)
    cut = data.select(lengths=(0, 44))
    right = (
        lbspr(lumped.replace(open_top=True), **LIFE, draws=0),
        lbspr(cut, **LIFE, length_range=(0, 44), draws=0),
    )
    assert [found.spr[0] for found in right] == pytest.approx([by_age()[1]] * 2, abs=0.003)
    assert all(lbspr(table, **LIFE, draws=0).spr[0] < by_age()[1] - 0.02 for table in (lumped, cut))


@slow
def test_the_fit_is_a_minimum_of_the_pure_objective(data):
    found, grid = lbspr(data, **LIFE, draws=0), lfjax.status.length_grid(EDGES, 64)
    best = kernels.Fishery(found.sl50[0], found.sl95[0], found.f_over_m[0])
    value, slopes = jax.value_and_grad(kernels.objective)(
        best, kernels.Stock(**LIFE), grid, np.pad(data.counts[0], 1)
    )
    assert value == pytest.approx(found.objective[0], abs=0.01)
    assert all(abs(slope * found.se[name][0]) < 0.01 for name, slope in slopes._asdict().items())


@slow
def test_each_draw_is_the_full_fit_for_its_own_life_history(data, monkeypatch):
    monkeypatch.setattr(
        "lfjax.status._uncertainty._redrawn",
        lambda catches, _, year, n, rng: np.tile(catches.shares[year], (n, 1)),
    )
    linfs, ks = np.array([70, 48, 64, 95, 58.0]), np.array([0.2, 0.5, 0.05, 0.9, 0.3])
    boot = lfjax.Bootstrap(
        lfjax.Fit("elefan", lfjax.Growth(64, 0.3), 1.0, True),
        {"linf": linfs, "k": ks, **dict.fromkeys(("t_anchor", "c", "wp"), 0 * ks)},
        np.ones(5),
        0,
    )
    found = lbspr(data, boot, m=0.48, lm50=35, lm95=42, draws=5)
    for i, (linf, k) in enumerate(zip(linfs, ks, strict=True)):
        alone = lbspr(data, **LIFE | {"linf": linf, "m_over_k": 0.48 / k}, draws=0)
        assert found.draws["spr"][i] == pytest.approx(alone.spr, abs=0.003)
        assert found.draws["f_over_m"][i] == pytest.approx(alone.f_over_m, rel=0.02, abs=0.005)


@slow
def test_draws_for_exact_inputs_agree_with_the_standard_errors(data):
    drawn, plain = lbspr(data, **LIFE, draws=600), lbspr(data, **LIFE, draws=0)
    for name, se in plain.se.items():
        assert drawn.draws[name].std(axis=0) == pytest.approx(se, rel=0.2)
    assert np.array(drawn.interval()["spr"]) == pytest.approx(np.array(plain.interval()["spr"]), abs=0.01)
    assert drawn.probability_below(0.2) == pytest.approx(plain.probability_below(0.2), abs=0.08)
    assert "inputs_taken_as_exact" in codes(drawn) and "as exact" in drawn.summary()[2]


@slow
def test_intervals_cover_the_truth_when_the_inputs_err_as_stated():
    rng, errors, truth = np.random.default_rng(0), {"linf": 0.05, "m_over_k": 0.2, "lm50": 0.05}, by_age()
    held = 0
    for seed in range(40):
        life = {name: LIFE[name] * np.exp(rng.normal(0, sd)) for name, sd in errors.items()}
        table = lfjax.LengthFrequency(EDGES, None, rng.multinomial(1000, truth[0]))
        options = {"linf_error": 0.05, "m_error": 0.2, "lm50_error": 0.05, "draws": 64, "seed": seed}
        low, high = lbspr(table, **life, lm95=1.2 * life["lm50"], **options).interval(0.8)["spr"]
        held += bool(low < truth[1] < high)
    assert 26 <= held <= 38


@slow
def test_samples_that_differ_widen_the_intervals():
    hauls = catches((0.3, 0.6, 1, 1.5, 2.2, 3)).replace(times=2001 + np.arange(6) / 6)
    spread = [lbspr(hauls, **LIFE, resample=way, draws=128).draws["spr"].std() for way in ("auto", "fish")]
    assert spread[0] > 3 * spread[1]


@slow
def test_raised_counts_change_only_the_errors(data):
    plain = lbspr(data, **LIFE, draws=128)
    sized = lbspr(data.replace(counts=data.counts * 37.7), **LIFE, draws=128)
    unsized = lbspr(data.replace(counts=data.counts * 37.7, sample_size=None), **LIFE, draws=128)
    assert sized.spr == pytest.approx(plain.spr) and unsized.spr == pytest.approx(plain.spr)
    assert sized.se["spr"] == pytest.approx(plain.se["spr"], rel=1e-3)
    assert np.isnan(unsized.se["spr"]).all() and "unknown_sample_size" in codes(unsized)
    assert unsized.draws["spr"].std(axis=0) == pytest.approx(plain.se["spr"], rel=0.5)


@slow
def test_the_summary_gives_the_state_the_trend_and_the_weakest_input(recovering):
    assert recovering.p_below_target[0] > 0.99 and 0.2 < recovering.p_below_target[2] < 0.6
    assert recovering.p_rising > 0.99 and "has risen" in recovering.summary()[2]
    effect = recovering.sensitivity[recovering.most_sensitive]
    assert recovering.most_sensitive == "m_over_k" and effect.high == pytest.approx(
        1.6 * np.exp(0.2), rel=0.02
    )
    assert np.ptp(recovering.smoothed["spr"]) < np.ptp(recovering.spr) / 2
    found = json.loads(json.dumps(recovering.to_dict(), allow_nan=False))
    assert found["spr"] == recovering.spr.tolist() and found["draws"] == 400
    assert recovering.to_pandas()["spr_low"].tolist() == found["interval"]["spr"][0]


@slow
def test_a_guess_is_not_given_as_the_status(data):
    first, chances, doubt, *_ = lbspr(data, linf=56, draws=200).summary()
    assert first.startswith("The status is not known") and "likely" not in chances
    assert "no room for any fishing" in doubt


@slow
def test_an_absurd_f_over_m_is_kept_but_not_printed(data):
    found = lbspr(data, **LIFE | {"linf": 150, "m_over_k": 0.5}, draws=64)
    header, rows = found.table()
    assert found.f_over_m[-1] > 20 and rows[-1][header.index("F/M")] == ">20"
    assert found.summary()[0].startswith("Do not rely") and "too high to estimate" in found.summary()[1]


@slow
def test_an_estimate_passes_on_only_the_doubts_that_matter():
    data = catches((0.1,))
    growth = lfjax.estimate(data)
    about_k = codes(growth) & {"growth_undetermined", "growth_doubtful"}
    ratio, rate = (lbspr(data, growth, lm50=35, draws=128, **m) for m in ({"m_over_k": 1.6}, {"m": 0.5}))
    assert about_k and about_k <= codes(rate) and not about_k & codes(ratio)
    assert "linf_from_largest_fish" in codes(ratio) and "likely to be above" not in " ".join(ratio.summary())
    assert not rate.summary()[0].startswith("Do not rely")


@slow
def test_sensitivity_is_the_fit_at_the_other_value(data, recovering):
    effect = recovering.sensitivity["linf"]
    assert effect.spr_at_low == pytest.approx(
        lbspr(data, **LIFE | {"linf": effect.low}, draws=0).spr, abs=0.002
    )


@slow
def test_the_surface_peaks_at_the_estimate(recovering):
    f_over_m, sl50 = recovering.f_over_m[1], recovering.sl50[1]
    surface = recovering.surface(2002, f_over_m=f_over_m + np.array([-0.2, 0, 0.2]), sl50=[sl50 - 1, sl50])
    assert surface.log_likelihood.argmax() == 3
    assert (-surface.log_likelihood[1, 1], surface.spr[1, 1], surface.sl95[1, 1]) == pytest.approx(
        (recovering.objective[1], recovering.spr[1], recovering.sl95[1]), rel=1e-3
    )
    with pytest.raises(InputError, match="2001, 2002, 2003"):
        recovering.surface(1999)


@slow
def test_a_year_that_cannot_be_fitted_stops_no_other(data):
    counts = np.vstack([0 * data.counts[0], data.counts[1], 9 * (np.arange(42) == 15)])
    found = lbspr(data.replace(counts=counts, sample_size=None), **LIFE, draws=64, smooth=True)
    assert np.isnan(found.spr).tolist() == np.isnan(found.p_below_target).tolist() == [True, False, True]
    assert found.spr[1] == pytest.approx(lbspr(data, **LIFE, draws=0).spr[1], rel=1e-4)
    assert {"empty_year", "too_few_classes"} <= codes(found) and "in 2002" in found.summary()[0]


@slow
@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"m_over_k": 5}, "no_fishing"),
        ({"m_over_k": 0.3}, "high_f_over_m"),
        ({"linf": 42}, "fish_beyond_linf"),
        ({"linf": 640}, "unit_mismatch"),
        ({"lm50": 3.5, "lm95": 4}, "unit_mismatch"),
        ({"lm50": None, "lm95": None}, "guessed_lm50"),
        ({"m_over_k": None}, "guessed_m_over_k"),
    ],
)
def test_doubtful_inputs_are_named(data, changes, code):
    found = lbspr(data, **LIFE | changes, draws=0)
    assert code in codes(found)
    assert code != "unit_mismatch" or found.summary()[0].startswith("Do not rely")


@slow
def test_a_pulse_of_recruits_is_a_poor_fit(data):
    pulse = 800 * np.exp(-(((data.midlengths - 16) / 2) ** 2))
    assert "poor_fit" in codes(lbspr(data.replace(counts=data.counts + pulse), **LIFE, draws=0))


@slow
def test_a_fit_and_a_formula_bring_their_own_errors(data):
    errors = {"se": {"linf": 3.2, "k": 0.03}, "statistics": {"linf_k_correlation": -0.9}}
    fit = lfjax.Fit("likelihood", lfjax.Growth(64, 0.3), 1.0, True, **errors)
    ogive = lfjax.life_history.maturity([300, 340, 380, 420], [2, 8, 16, 19], 20, unit="mm")
    found = lbspr(data, fit, tmax=12, lm50=ogive, draws=64)
    assert found.inputs["m_over_k"] == pytest.approx(4.899 * 12**-0.916 / 0.3)
    assert found.inputs["lm95"] == pytest.approx(ogive.lm95 / 10) and not found.guessed
    expected = {"linf": 0.05, "m_over_k": np.hypot(0.32, 0.1), "lm50": ogive.lm50_se / ogive.lm50}
    assert found.errors == pytest.approx(expected, rel=0.08)
    doubtful = dataclasses.replace(fit, warnings=(lfjax.Caution("K is a guess.", "growth_doubtful"),))
    assert "growth_doubtful" in codes(lbspr(data, doubtful, draws=0))


def test_the_smoother_keeps_a_constant_and_bridges_gaps():
    years = np.array([2000, 2001, 2002, 2010])
    assert smoothed(years, np.array([50, np.nan, 50, 50])) == pytest.approx(50)
    every, values = np.arange(2000, 2011), np.array([0.5, 0.4, 0.6, 0.1])
    filled = np.full(11, np.nan)
    filled[years - 2000] = values
    assert smoothed(years, values) == pytest.approx(smoothed(every, filled)[years - 2000])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"linf": None}, "Linf is missing"),
        ({"linf": -1}, "above 0"),
        ({"lm50": 350}, "in mm, give 35"),
        ({"lm95": 30}, "more than lm50"),
        ({"linf": 6.4, "lm50": 3.5, "lm95": 4}, "none can reach"),
        ({"m": 0.5}, "one way only"),
        ({"m_over_k": None, "tmax": 10}, "needs K"),
        ({"cv_linf": 0.4}, "cv_linf"),
        ({"linf_error": 5}, "linf_error"),
        ({"dome": (60, 50)}, "second above the first"),
        ({"length_range": (30, 33)}, "No year has fish"),
        ({"mk": 1.5}, "mk is not an option"),
        ({"growth": lfjax.Growth(64, 0.3)}, "one way only"),
        ({"level": 95}, "level"),
    ],
)
def test_bad_input(data, changes, words):
    with pytest.raises(InputError, match=words):
        lbspr(data, **LIFE | changes)
