"""The open top class, and lengths in another unit than the table's."""

import pickle

import numpy as np
import pytest

import lfjax
from lfjax._core.table_checks import unit_warnings, without_open_top

WHOLE = lfjax.LengthFrequency(
    np.arange(10, 42, 2), ["2020-01-16", "2020-02-16"], np.arange(30).reshape(2, 15), unit="cm"
)
OPEN = WHOLE.rebin(edges=[*range(10, 32, 2), 40]).replace(edges=np.arange(10, 34, 2), open_top=True)


def test_the_open_class_stays_open():
    for data in (
        OPEN.pool(),
        OPEN.select(samples=0),
        OPEN.select(lengths=(20, 99)),
        OPEN.to_unit("mm"),
        OPEN.raised(10, sample_weight=2),
        pickle.loads(pickle.dumps(OPEN)),
    ):
        assert data.open_top
    assert not OPEN.select(lengths=(0, 30)).open_top
    assert "10 to 30+ cm" in repr(OPEN)


@pytest.mark.parametrize(("width", "limit"), [(1, 30), (4, 30), (6, 28), (50, 10)])
def test_regrouping_never_cuts_the_open_class(width, limit):
    data = OPEN.rebin(width)
    assert (data.open_top, data.edges[-2]) == (True, limit)
    np.testing.assert_allclose(data.counts[:, -1], WHOLE.select(lengths=(limit, 99)).totals)
    np.testing.assert_allclose(data.totals, WHOLE.totals)


def test_combining_folds_longer_fish_into_the_open_class():
    for joined in (OPEN.combine(WHOLE), WHOLE.combine(OPEN)):
        assert (joined.open_top, joined.edges.tolist()) == (True, OPEN.edges.tolist())
        np.testing.assert_array_equal(joined.counts, 2 * OPEN.counts)
    assert OPEN.combine(WHOLE.select(lengths=(0, 20))).counts[:, -1].tolist() == OPEN.counts[:, -1].tolist()
    with pytest.raises(lfjax.InputError, match="open class starts at 30, inside"):
        OPEN.combine(WHOLE.rebin(6))


def test_leaving_the_open_class_out_says_so():
    closed, (warning,) = without_open_top(OPEN, "The catch curve")
    assert (closed.open_top, closed.edges[-1], warning.code) == (False, 30, "open_top_class")
    assert warning.startswith("The catch curve left out the open class 30+ (195 fish")
    assert without_open_top(WHOLE) == (WHOLE, ())


@pytest.mark.parametrize(("start", "call"), [(10, "rebin(10)"), (5, "rebin(edges=0 + 10 * np.arange(5))")])
def test_combine_names_the_narrowest_width_that_cuts_no_class(start, call):
    other = lfjax.LengthFrequency(np.arange(start, 36, 5), "2020-03-16", np.ones((35 - start) // 5))
    with pytest.raises(lfjax.InputError) as caught:
        WHOLE.combine(other)
    assert call in str(caught.value)
    first, second = (eval(f"data.{call}", {"data": data, "np": np}) for data in (WHOLE, other))
    assert first.combine(second).notes == ()


@pytest.mark.parametrize(
    ("unit", "given", "advice"),
    [
        ("cm", {"linf": 450}, "If it is in mm, give 45."),
        ("mm", {"linf": 45}, "If it is in cm, give 450."),
        ("mm", {"lm50": 25}, "If it is in cm, give 250."),
        ("cm", {"lm50": 250}, "If it is in mm, give 25."),
        ("in", {"linf": 45}, "If it is in cm, give 17.72."),
    ],
)
def test_a_length_in_another_unit_is_named(unit, given, advice):
    (warning,) = unit_warnings(WHOLE.to_unit(unit), **given)
    assert (warning.code, warning.endswith(f"the table is in {unit}. {advice}")) == ("unit_mismatch", True)


@pytest.mark.parametrize(("linf", "lm50"), [(45, 25), (28, 12), (110, 60)])
def test_plausible_lengths_raise_nothing(linf, lm50):
    assert unit_warnings(WHOLE, linf=linf, lm50=lm50) == ()
