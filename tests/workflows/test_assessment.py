import dataclasses

import numpy as np
import pytest

import lfjax
from lfjax import Growth
from lfjax._core.warnings import has_code
from lfjax._workflows.assessment.draws import extra_scatter
from lfjax._workflows.assessment.status import status_like
from lfjax._workflows.bootstrap.results import Bootstrap
from tests.mortality.cases import GROWTH, logistic, refused, says, steady, table, trawl

FIT = lfjax.Fit(
    "likelihood", GROWTH, 1.0, True, se={"linf": 2, "k": 0.03}, statistics={"linf_k_correlation": -0.9}
)
TRUTH = Growth(50, 0.5, 0.3, 0.6, 0.1)
pytestmark = pytest.mark.slow


def assess(data=None, growth=GROWTH, **options):
    return lfjax.assessment(data or trawl(unit="cm"), growth, **{"draws": 200, **options})


def test_the_chain_recovers_a_known_stock():
    data = steady(np.arange(6, 59), lambda x: 0.7 * logistic(18, 19.5)(x), lambda x: 0.5)
    found = assess(data, m=0.5, lm50=32, lm75=35, selection="ramped", draws=0)
    truth = lfjax.yields.with_selection(GROWTH, 0.5, (18, 19.5), lm50=32, lm75=35)
    expected = {"z": 1.2, "f": 0.7, "l50": 18, "f01": truth.f01, "fmax": truth.fmax, "spr": truth.spr_at(0.7)}
    assert {name: found.values[name] for name in expected} == pytest.approx(expected, rel=0.025)
    assert not found.missing and np.isnan(found.estimates["z"].low)


@pytest.mark.parametrize("seasonal", [False, True])
def test_each_draw_is_the_chain_on_its_own_table_and_curve(simulated, monkeypatch, seasonal):
    monkeypatch.setattr("lfjax._workflows.assessment.draws.extra_scatter", lambda *_: 0.0)
    data, growth = (simulated, TRUTH) if seasonal else (trawl(unit="cm"), GROWTH)
    options = {"lm50": 25, "temperature": 20, "m_cv": 0, "selection": "ramped" if seasonal else "straight"}
    curves = {name: np.full(3, value) for name, value in vars(growth).items()}
    curves |= {"linf": growth.linf * np.array([0.97, 1, 1.05]), "k": growth.k * np.array([1.1, 1, 0.9])}
    boot = Bootstrap(lfjax.Fit("elefan", growth, 1.0, True), curves, np.ones(3), 7, data)
    found = assess(data, boot, **options)
    assert found.catch_curve.method == ("seasonal" if seasonal else "plain") and len(found.draws) == 13
    for i, counts in enumerate(boot.resampled()):
        curve = dataclasses.replace(growth, linf=curves["linf"][i], k=curves["k"][i])
        alone = assess(data.replace(counts=counts), curve, draws=0, **options)
        assert {name: draws[i] for name, draws in found.draws.items()} == pytest.approx(alone.values)


def test_intervals_cover_the_truth():
    data, rng = (
        steady(np.arange(6, 59, 2), lambda x: 0.7 * logistic(18, 19.5)(x), lambda x: 0.5),
        np.random.default_rng(1),
    )
    tables = (
        data.replace(counts=rng.multinomial(2000, data.counts[0] / 1e5), sample_size=None) for _ in range(30)
    )
    spans = np.array([assess(one, m=0.5, level=0.8).estimates["z"][1:] for one in tables])
    assert 20 <= np.sum((spans[:, 0] < 1.2) & (spans[:, 1] > 1.2)) <= 29


def test_each_source_of_error_widens_the_intervals():
    exact, fitted, loose = assess(m_cv=0), assess(growth=FIT, m_cv=0), assess(growth=FIT, m_cv=0.3)
    assert exact.draws["f"].std() < fitted.draws["f"].std() < loose.draws["f"].std()
    assert np.ptp(exact.draws["m"]) == 0 and "exact" in exact.assumptions[-1]
    assert fitted.draws["m"] == pytest.approx(
        4.118 * fitted.draws["k"] ** 0.73 * fitted.draws["linf"] ** -0.33
    )
    assert says(assess(growth=dataclasses.replace(FIT, se={})), "Pass a bootstrap")
    assert np.array_equal(assess(growth=FIT).draws["z"], fitted.draws["z"])
    assert not np.array_equal(assess(growth=FIT, seed=1).draws["z"], fitted.draws["z"])


def test_a_formula_brings_its_own_error_and_a_given_m_none():
    for options, error in (
        ({}, 0.78),
        ({"tmax": 10}, 0.32),
        ({"m": 0.5}, 0),
        ({"tmax": 10, "m_cv": 0.1}, 0.1),
    ):
        found = assess(**options, draws=500)
        assert np.log(found.draws["m"]).std() == pytest.approx(error, rel=0.1, abs=1e-9)
        assert np.median(found.draws["m"]) == pytest.approx(found.m, rel=0.1)


def test_status_by_year_shares_the_assessments_assumptions():
    found = assess(growth=FIT, tmax=10, lm50=30, lm75=32, target_spr=0.3)
    status, indicators = status_like(found, FIT)
    assert status.inputs["m_over_k"] == indicators.inputs["m_over_k"] == pytest.approx(found.m / found.k)
    assert status.errors["m_over_k"] == pytest.approx(np.hypot(0.32, 0.03 / 0.35), rel=0.1)
    assert status.inputs["lm95"] == pytest.approx(35.36, abs=0.01) and status.target_spr == 0.3


def test_an_open_class_is_left_out_of_the_line_and_of_every_draw():
    data = steady(np.arange(6, 59, 2), lambda x: 0.7 * logistic(18, 19.5)(x), lambda x: 0.5)
    lumped = data.rebin(edges=[*data.edges[:19], 58]).replace(edges=data.edges[:20], open_top=True)
    found = assess(lumped, m=0.5)
    assert (found.z, np.median(found.draws["z"])) == pytest.approx((1.2, 1.2), rel=0.04)
    assert has_code(found.warnings, "open_top_class")


def test_another_unit_is_named():
    assert has_code(assess(m=0.5, lm50=3, draws=0).warnings, "unit_mismatch")
    found = assess(growth=Growth(600, 0.35), m=0.5, lm50=30)
    assert has_code(found.warnings, "unit_mismatch") and "no stock could bear" in found.f_problem
    assert found.to_dict()["estimates"]["spr"] == {"value": None, "low": None, "high": None}


def test_z_can_be_the_fits_own():
    extra = {"linf_z_correlation": 0.0, "k_z_correlation": 0.3}
    fit = dataclasses.replace(
        FIT, params={"z": 2.0}, se={**FIT.se, "z": 0.1}, statistics={**FIT.statistics, **extra}
    )
    found = assess(growth=fit, m=0.5, lm50=30, z_from="fit")
    assert (found.z, found.f, found.spr) == (2, 1.5, found.yields.spr_at(1.5)) and says(found, "own Z")
    assert (found.draws["f"].mean(), found.draws["f"].std()) == pytest.approx((1.5, 0.1), abs=0.02)
    assert found.l50 == assess(growth=fit, m=0.5).l50


def test_an_estimate_gives_its_own_z_unless_a_catch_curve_is_chosen(simulated):
    growth = lfjax.estimate(simulated)
    found = assess(simulated, growth, m=0.6)
    assert found.z_from == "fit" and found.z == growth.params["z"]
    assert found.draws["f"] == pytest.approx(growth.draws["z"][:200] - 0.6)
    for options in ({"z_from": "catch_curve"}, {"length_range": (18, 42)}):
        chosen = assess(simulated, growth, m=0.6, draws=0, **options)
        assert chosen.z_from == "catch_curve" and chosen.z == chosen.catch_curve.z


def test_a_reference_point_that_no_stock_could_bear_is_not_printed():
    found = assess(m=0.5, selection=(42, 43))
    assert 10 < found.fmax < np.inf and found.reported["fmax"].value == np.inf
    assert ["Fmax", "none", "none"] in found.table()[1]


def test_scatter_beyond_sampling_is_carried():
    bumpy = trawl().replace(counts=100 * trawl().counts)
    curve = lfjax.mortality.catch_curve(bumpy, GROWTH)
    assert extra_scatter(bumpy, curve) == pytest.approx(curve.z_se, rel=0.02)
    assert assess(bumpy, m=0.5, length_range=curve.length_range).draws["z"].std() == pytest.approx(
        curve.z_se, rel=0.15
    )


def test_the_unit_changes_no_rate():
    in_mm = lfjax.LengthFrequency(trawl().edges * 10, None, trawl().counts, unit="mm")
    cm, mm = assess(lm50=30), assess(in_mm, Growth(600, 0.35), lm50=300)
    for name in ("z", "m", "f01", "spr"):
        assert mm.estimates[name] == pytest.approx(cm.estimates[name])


def test_missing_inputs_are_named():
    found = assess(trawl())
    assert list(found.values) == ["linf", "k", "z", "l50", "l75"]
    assert "--unit" in found.missing[0] and "--lm50" in found.missing[1]
    assert "--temperature" in assess(m_method="pauly1980").missing[0]
    assert "--sample-size" in assess(trawl().replace(counts=trawl().counts / 63), m=0.5, lm50=30).missing[0]
    with pytest.raises(AttributeError, match="missing"):
        _ = found.f01


def test_impossible_results_are_said_in_words():
    found = assess(m=2, lm50=30)
    assert (
        found.f < 0
        and found.estimates["f"].high < 0
        and "spr" not in found.values
        and says(found, "below zero")
    )
    assert "impossible" in {row[0]: row[1] for row in found.table()[1]}["F, fishing mortality"]
    shown = found.to_dict()
    assert shown["estimates"]["f"]["value"] is shown["catch_curve"]["f"] is None
    assert "exceeds Z" in shown["f_problem"] and "f impossible" in repr(found)
    just = assess(m=found.z + 0.01).reported["f"]
    assert np.isnan(just.value) and just.low == 0 < just.high
    near = assess(m=found.z - 0.01, lm50=30)
    assert (near.reported["f"].low, near.reported["spr"].high, near.f_problem) == (0, 1, None)
    assert (
        near.estimates["f"].low < 0
        and near.estimates["spr"].high == np.inf
        and says(near, "draws have F below")
    )
    late = assess(m=0.5, selection=48)
    assert (
        late.fmax == np.inf and says(late, "no Fmax") and late.to_dict()["estimates"]["fmax"]["value"] is None
    )
    rising = assess(table(np.arange(10.5, 20), 10 * np.arange(1, 11)), m=0.5, length_range=(10, 20))
    assert rising.z < 0 and "f" not in rising.values and says(rising, "rises")


def test_a_catch_with_no_rising_side_gets_a_knife_edge():
    found = assess(trawl().select(lengths=(24, 60)), m=0.5)
    assert found.selection is None and found.l50 == found.l75 == 24 and says(found, "No selection curve")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"m": 0.5, "tmax": 10}, "Both m and tmax"),
        ({"m_method": "lorenzen1996"}, "m_method"),
        ({"lm50": 300}, "less than Linf"),
        ({"selection": "gillnet"}, "straight, ramped"),
        ({"z_from": "fit"}, "no Z of its own"),
        ({"level": 95}, "between 0 and 1"),
        ({"temperature": -3}, "above 0"),
    ],
)
def test_bad_input(options, words):
    with refused(words):
        assess(**options)
