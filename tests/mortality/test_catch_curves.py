import numpy as np
import pytest

import lfjax
from lfjax import Growth, mortality
from lfjax._numerics.pooling import CORRECTED
from tests.mortality.cases import GROWTH, logistic, pulsed, refused, says, steady, table, trawl

SEASONS = Growth(30, 1, c=1, wp=0.7)


@pytest.fixture(scope="module")
def fished():
    return steady(np.arange(6, 59), lambda x: 0.7 * logistic(18, 19.5)(x), lambda x: 0.5)


@pytest.mark.parametrize("method", ["plain", "cumulative"])
def test_the_automatic_range_recovers_z(fished, method):
    curve = mortality.catch_curve(fished, GROWTH, method=method, m=0.5)
    assert (curve.z, curve.f, curve.e) == pytest.approx((1.2, 0.7, 0.7 / 1.2), rel=0.01)
    assert curve.automatic and 20 < curve.length_range[0] < 25 and curve.length_range[1] == 56.5
    assert mortality.catch_curve(fished, GROWTH, curve.length_range, method=method).z == curve.z


def test_the_automatic_range_counts_fish_measured_not_raised():
    plain = mortality.catch_curve(trawl(), GROWTH)
    shares = trawl().replace(counts=trawl().counts / 63, sample_size=6000)
    assert mortality.catch_curve(shares, GROWTH).z == pytest.approx(plain.z)
    assert (
        mortality.catch_curve(shares.replace(sample_size=300), GROWTH).length_range[1] == 43
    )  # 5.9 fish, then 3.7
    assert says(mortality.catch_curve(shares.replace(sample_size=None), GROWTH), "sample_size")


@pytest.mark.slow
def test_slicing_removes_the_bias_of_seasons():
    data = pulsed(SEASONS, 2, np.arange(31))
    plain = mortality.catch_curve(data, SEASONS, (8, 28))
    assert plain.z == pytest.approx(1.44, abs=0.02) and says(plain, "seasonal")
    assert mortality.catch_curve(data, SEASONS, (8, 28), method="seasonal").z == pytest.approx(2.05, abs=0.02)


def test_a_rising_curve_keeps_its_sign():
    rising = table(np.arange(10.5, 20), 10 * np.arange(1, 11))
    curve = mortality.catch_curve(rising, GROWTH, (10, 20), m=0.5)
    assert curve.z < 0 and curve.f is None and says(curve, "rises")
    with refused("rises"):
        mortality.selection(rising, curve)
    with refused("may rise"):
        mortality.catch_curve(rising, GROWTH)


def test_negative_f_is_said_and_not_clipped():
    curve = mortality.catch_curve(trawl(), GROWTH, (25, 47), m=2)
    assert curve.f == pytest.approx(1.229197 - 2) and says(curve, "below zero")
    assert mortality.fishing(curve, 1).f == pytest.approx(0.229197)


def test_each_year_has_its_own_curve(fished):
    heavier = steady(fished.edges, lambda x: 1.5 * logistic(18, 19.5)(x), lambda x: 0.5)
    counts = [fished.counts[0], heavier.counts[0], 0 * heavier.counts[0]]
    years = lfjax.LengthFrequency(fished.edges, [2020.5, 2021.5, 2022.5], counts)
    found = mortality.yearly_catch_curves(years, GROWTH, (26, 50))
    assert {year: curve.z for year, curve in found.curves.items()} == pytest.approx(
        {2020: 1.2, 2021: 2}, rel=0.01
    )
    assert says(found, "2022")


@pytest.mark.slow
def test_ramped_selection_is_nearer_the_truth():
    curve = mortality.catch_curve(trawl(), GROWTH, (25, 47), m=0.5)
    assert mortality.selection(trawl(), curve, method="ramped").l50 == pytest.approx(17.96, abs=0.01)


@pytest.mark.slow
def test_correction_divides_by_the_fitted_curve_and_is_remembered(fished):
    selected = mortality.selection(fished, GROWTH)
    corrected = mortality.correct_for_selection(fished, selected)
    assert selected.probability([selected.l50, selected.l75, selected.l95]) == pytest.approx(
        [0.5, 0.75, 0.95]
    )
    shares = selected.probability(corrected.midlengths)
    assert selected.probability(corrected.midlengths[0] - 1) < 0.1 <= shares[0]
    assert corrected.counts[0] * shares == pytest.approx(fished.counts[0, -shares.size :])
    assert CORRECTED in corrected.notes and says(mortality.powell_wetherall(corrected), "corrected")
    with refused("already"):
        mortality.correct_for_selection(corrected, selected)


@pytest.mark.parametrize("growth", [Growth(30, 1), Growth(30, 1, c=0.7, wp=0.7)])
def test_fish_born_in_march_peak_in_march(growth):
    data = pulsed(growth, 2, np.arange(0, 30.1, 0.5), spawning=2.5 / 12, sd=0.03)
    found = mortality.recruitment(data, growth, t0=0)
    assert (found.peak_month, found.relative) == (3, False)
    assert (found.percent.sum(), found.percent.min(), found.raw_percent.sum()) == pytest.approx((100, 0, 100))
    assert mortality.recruitment(data, growth, t0=-2 / 12).peak_month == 5
    assert mortality.recruitment(data, growth).relative


def test_m_knows_the_unit():
    in_mm = lfjax.LengthFrequency(trawl().edges * 10, None, trawl().counts, unit="mm")
    found = mortality.natural("pauly1980", growth=Growth(600, 0.35), data=in_mm, temperature=26)
    assert found == pytest.approx(0.7156129185)
    assert mortality.natural(linf=60, k=0.35, temperature=26, schooling=True) == pytest.approx(0.8 * found)
    assert mortality.phi_prime(Growth(600, 0.35), in_mm) == pytest.approx(np.log10(0.35 * 3600))
    assert mortality.natural("gislason2010", growth=Growth(600, 0.35), data=in_mm).shape == (22,)
    with pytest.warns(UserWarning, match="outside 4 to 30"):
        mortality.natural("pauly1980", linf=60, k=0.35, temperature=2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mortality.catch_curve(trawl(), GROWTH, (3, 8)), "as lengths"),
        (lambda: mortality.catch_curve(trawl(), (60, 0.35)), "expected a Growth"),
        (lambda: mortality.catch_curve(trawl(), GROWTH, method="seasonal"), "no dates"),
        (lambda: mortality.recruitment(trawl(), GROWTH), "no dates"),
        (lambda: mortality.selection(trawl(), GROWTH, method="ramped"), "needs M"),
        (lambda: mortality.natural(growth=GROWTH, data=trawl()), "unit is unknown"),
        (lambda: mortality.natural("pauly1980", linf=60, k=0.35), "temperature"),
        (lambda: mortality.natural(linf=-60, k=0.35), "above 0"),
        (lambda: mortality.fishing(mortality.powell_wetherall(trawl()), 0.5), "multiplied by K"),
    ],
)
def test_bad_input(call, words):
    with refused(words):
        call()
