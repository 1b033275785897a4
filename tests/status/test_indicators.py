import numpy as np
import pytest

import lfjax
from lfjax.status import indicators
from tests.status.cases import CASES, LIFE, catches, codes, table_of


def test_each_year_stands_alone_and_an_empty_one_is_nan():
    data = catches((0.3, 1, 3))
    data = data.replace(counts=data.counts * [[1], [0], [1]], sample_size=None)
    found, last = indicators(data, **LIFE), indicators(data.select(samples=2), **LIFE)
    assert found.to_pandas().iloc[2].tolist() == last.to_pandas().iloc[0].tolist()
    assert np.isnan(found.pmega[1]) and "empty_year" in codes(found)
    assert found.met["lmean_over_lf_m"].tolist() == [True, False, False]
    assert found.table()[1][3][7].startswith("*") and found.to_dict()["lc"][1] is None


def test_lc_can_be_set_or_pooled():
    data = catches(sl50=20, sl95=24).combine(catches(sl50=30, sl95=34, fish=9000).replace(times=[2005.5]))
    assert indicators(data, **LIFE).lc.tolist() == [21, 31]
    assert indicators(data, **LIFE, lc="pooled").lc.tolist() == [29, 29]
    early = indicators(
        table_of(CASES["indicators_two_modes"]["inputs"]), linf=48, m_over_k=0.9, lm50=30, lc=11
    )
    assert early.lf_m == pytest.approx((48 + 1.8 * 11) / 2.8) and early.lmean < 34


def test_the_unfished_values_are_those_of_an_unfished_catch():
    found = indicators(catches((0,), seed=None, sl50=26, sl95=26.01), **LIFE)
    for name, values in found.unfished.items():
        assert values == pytest.approx(getattr(found, name), abs=0.005)


def test_what_an_open_class_hides_is_left_out():
    data = catches()
    whole = indicators(data, **LIFE)
    lumped = data.rebin(edges=[*data.edges[:28], 86]).replace(edges=data.edges[:29], open_top=True)
    found = indicators(lumped, **LIFE)
    assert np.isnan([found.lmax5, found.lmean]).all() and "open_top_class" in codes(found)
    for name in ("lc", "l25", "l95", "pmat", "popt", "pmega"):
        assert getattr(found, name) == pytest.approx(getattr(whole, name))


def test_coarse_classes_and_a_low_linf_are_named():
    assert "wide_classes" in codes(indicators(catches().rebin(6), **LIFE))
    late = indicators(catches(), linf=26, m_over_k=1.5, lm50=20)
    assert np.isnan(late.lf_m[0]) and "lc_beyond_linf" in codes(late)
    with pytest.raises(lfjax.InputError, match="pooled"):
        indicators(catches(), **LIFE, lc="mode")
