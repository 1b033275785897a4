import datetime as dt

import numpy as np
import pytest

from lfjax import InputError, LengthFrequency
from lfjax._core import calendar, regroup

DATES = ["2020-01-01", "2020-01-31", "2020-04-01"]
COUNTS = np.array([[1, 2, 3, 4], [0, 10, 20, 0], [5, 0, 0, 5]])
TABLE = LengthFrequency([10, 12, 14, 16, 18], DATES, COUNTS, unit="cm")


def test_samples_are_sorted_with_all_that_is_theirs():
    data = LengthFrequency(
        [0, 1], [2021.5, dt.date(2020, 3, 1)], [[1], [2]], sample_size=[10, 20], names="ab"
    )
    assert data.times.tolist() == [2020 + 60 / 366, 2021.5]
    assert (data.totals.tolist(), data.sample_size.tolist(), data.names) == ([2, 1], [20, 10], ("b", "a"))
    assert data.labels == ("2020-03-01", "2021.5")


def test_a_table_is_immutable_and_owns_its_arrays():
    counts = COUNTS.astype(float)
    data = TABLE.replace(counts=counts)
    counts[0, 0] = 99
    assert data.counts[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.counts[0, 0] = 99


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [10, 12, 12, 16, 18]}, r"edges\[2\] is 12"),
        ({"edges": [-3, 1, 2, 3, 4]}, r"edges\[0\] is -3"),
        ({"counts": -COUNTS}, r"counts\[0, 0\] is -1"),
        ({"counts": COUNTS * np.nan}, "finite"),
        ({"counts": COUNTS.T}, "shape"),
        ({"times": ["soon", "later", "never"]}, "'soon'"),
        ({"unit": "ft"}, "unit"),
        ({"sample_size": [1, 0, 1]}, r"sample_size\[1\]"),
        ({"names": ["a"]}, "names"),
    ],
)
def test_bad_tables(change, cause):
    with pytest.raises(InputError, match=cause):
        TABLE.replace(**change)


def test_every_day_survives_as_a_decimal_year():
    days = np.arange("1999-01-01", "2001-01-02", dtype="datetime64[D]")
    assert [calendar.label(time) for time in calendar.decimal_years(days)] == days.astype(str).tolist()


def test_rebinning_merges_or_shares_openly():
    merged, split = TABLE.rebin(4), TABLE.rebin(3)
    assert (merged.counts[0].tolist(), merged.notes, merged.sample_size) == ([3, 7], (), None)
    assert (split.edges.tolist(), split.counts[0].tolist()) == ([10, 13, 16, 19], [2, 4, 4])
    assert "shared in proportion" in split.notes[0]
    assert split.measured().tolist() == [10, 30, 10]
    with pytest.raises(InputError, match="Cover them all"):
        TABLE.rebin(edges=[12, 18])


@pytest.mark.parametrize("seed", range(20))
def test_rebinning_matches_the_cumulative_counts(seed):
    random = np.random.default_rng(seed)
    edges = np.cumsum(random.uniform(0.2, 2, 12)) + 1
    new = np.sort([0.5, *random.uniform(0.6, 25, 6), 30])
    data = LengthFrequency(edges, None, random.poisson(5, 11))
    below = np.interp(new, edges, np.append(0, np.cumsum(data.counts)))
    np.testing.assert_allclose(data.rebin(edges=new).counts[0], np.diff(below), atol=1e-9)


def test_inexact_widths_merge_without_sharing():
    data = LengthFrequency(3.15 + 0.3 * np.arange(7), None, [1, 2, 3, 4, 5, 6]).rebin(0.9)
    assert (data.counts.tolist(), data.notes) == ([[6, 15]], ())


def test_pooling_puts_a_sample_at_its_fish_s_mean_time():
    pooled = TABLE.replace(sample_size=[1, 2, 4]).pool("quarter")
    assert pooled.counts.tolist() == [[1, 12, 23, 4], [5, 0, 0, 5]]
    assert pooled.times.tolist() == pytest.approx([2020 + 22.5 / 366, TABLE.times[2]])
    assert pooled.sample_size.tolist() == [3, 4]
    assert TABLE.pool().totals.tolist() == [50]
    with pytest.raises(InputError, match="without dates"):
        TABLE.replace(times=None).pool("month")


def test_selecting():
    part = TABLE.replace(sample_size=100).select(times=("2020-01-01", "2020-01-31"), lengths=(13, 15))
    assert (part.edges.tolist(), part.counts.tolist()) == ([12, 14, 16], [[2, 3], [10, 20]])
    assert part.sample_size.tolist() == [50, 100]
    assert TABLE.select(samples=-1).labels == (DATES[2],)
    for choice in ({"lengths": (30, 40)}, {"samples": 7}):
        with pytest.raises(InputError):
            TABLE.select(**choice)


def test_combining_adds_samples_of_one_date():
    other = LengthFrequency([16, 18, 20], [DATES[0], "2021-01-01"], [[1, 1], [0, 7]])
    both = TABLE.combine(other)
    assert (both.edges[-1], both.unit) == (20, "cm")
    assert both.counts[[0, 3]].tolist() == [[1, 2, 3, 5, 1], [0, 0, 0, 0, 7]]


@pytest.mark.parametrize(
    ("other", "cause"),
    [(TABLE.rebin(4), "rebin"), (TABLE.to_unit("mm"), "one unit"), (TABLE.replace(times=None), "dates")],
)
def test_tables_that_do_not_match_are_not_combined(other, cause):
    with pytest.raises(InputError, match=cause):
        TABLE.combine(other)


def test_raising():
    raised = TABLE.raised([20, 30, 40], sample_weight=10)
    assert (raised.totals.tolist(), raised.measured().tolist()) == ([20, 90, 40], [10, 30, 10])
    assert raised.raised(3, sample_weight=1).measured().tolist() == [10, 30, 10]
    by_length = TABLE.raised(1000, a=0.01, b=3)
    np.testing.assert_allclose(by_length.counts @ (0.01 * TABLE.midlengths**3), 1000)
    assert "one unit" in TABLE.raised(1, a=0.01, b=3).notes[-1]
    for arguments in ({}, {"a": 0.01}, {"sample_weight": 0}, {"sample_weight": [1, 2]}):
        with pytest.raises(InputError):
            TABLE.raised(10, **arguments)


def test_units():
    assert TABLE.to_unit("mm").edges.tolist() == [100, 120, 140, 160, 180]
    with pytest.raises(InputError, match="unknown"):
        TABLE.replace(unit=None).to_unit("mm")


def test_strays_lie_past_a_gap_and_are_few():
    lengths = np.array([10.0, 11, 12, 13, 14, 120])
    assert regroup.ordinary_lengths(lengths, np.array([5, 9, 9, 5, 2, 1])) == 5
    assert regroup.ordinary_lengths(lengths, np.array([5, 9, 9, 5, 2, 20])) == 6
