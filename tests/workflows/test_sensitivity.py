import pytest

import lfjax
from lfjax import InputError
from lfjax._workflows.sensitivity import Sensitivity
from tests.workflows.cases import NARROW, stock

DATA = stock()
NOTHING = {"windows": [], "widths": [], "max_ages": [], "leave_out": False}


@pytest.mark.slow
def test_each_row_is_the_fit_with_that_one_change():
    table = lfjax.sensitivity(DATA, **NARROW)
    settings = ["base", *["window"] * 5, *["width"] * 2, *["max_age"] * 4, *["leave_out"] * 6]
    assert table["setting"].tolist() == settings
    rows = {(row["setting"], row["value"]): row for row in table}
    expected = {
        ("base", None): table.fit,
        ("window", 9): lfjax.fit(DATA, window=9, **NARROW),
        ("width", 4): lfjax.fit(DATA.rebin(4), **NARROW),
        ("max_age", table[8]["value"]): lfjax.fit(DATA, max_age=table[8]["value"], **NARROW),
        ("leave_out", DATA.labels[0]): lfjax.fit(DATA.select(samples=slice(1, None)), **NARROW),
    }
    for key, fit in expected.items():
        assert (rows[key]["k"], rows[key]["score"]) == (fit.growth.k, fit.score)
        assert rows[key]["k_change"] == pytest.approx(fit.growth.k / table.fit.growth.k - 1)
    assert table.spread["window"]["k"] == (table["k"][:6].min(), table["k"][:6].max())


@pytest.mark.slow
def test_a_starting_point_keeps_its_sample_when_an_earlier_one_is_left_out():
    length = float(lfjax.Growth(50, 0.5, 0.3).length(DATA.times[2], 2019))
    table = lfjax.sensitivity(DATA, **{**NOTHING, "leave_out": True}, starting_point=(2, length), **NARROW)
    curve = lfjax.Growth(table[1]["linf"], table[1]["k"], table[1]["t_anchor"])
    assert min(abs(curve.length(DATA.times[2], year) - length) for year in (2018, 2019, 2020)) < 0.01


@pytest.mark.slow
def test_a_change_that_cannot_be_fitted_gives_its_error():
    table = lfjax.sensitivity(DATA, **{**NOTHING, "widths": [1e-9]}, **NARROW)
    assert "larger width" in table[1]["error"]
    assert table[1]["k_change"] is None
    assert table.spread == {}


def test_large_moves_are_put_in_words():
    fit = lfjax.Fit("elefan", lfjax.Growth(50, 0.5), 1.0, True)
    moves = [("base", None, 0), ("window", 3, -0.4), ("window", 7, 0.25), ("width", 2.0, 0.1)]
    common = {"linf": 50, "k": 0.5, "phi_prime": 3.1, "linf_change": 0.0, "error": None}
    table = Sensitivity(fit, [{"setting": s, "value": v, "k_change": k, **common} for s, v, k in moves])
    assert table.warnings == ("K moves by -40% with a window of 3.",)


def test_bad_lists_are_refused_before_any_work():
    with pytest.raises(InputError, match="slca has no window"):
        lfjax.sensitivity(DATA, "slca", windows=[3])
    with pytest.raises(InputError, match=r"windows\[1\] is 4"):
        lfjax.sensitivity(DATA, windows=[3, 4])
    with pytest.raises(InputError, match=r"widths\[0\] is -1"):
        lfjax.sensitivity(DATA, widths=-1)
