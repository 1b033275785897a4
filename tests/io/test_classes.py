import numpy as np
import pytest

from tests.io.samples import COUNTS, DATES, MIDS, assert_same, long, reading, refusal, table, transposed, wide


def raw(lengths):
    return [["length"], *([length] for length in lengths)]


def counted(labels, count=20):
    return [["length", DATES[0]], *([label, count] for label in labels)]


@pytest.mark.parametrize("layout", [wide, transposed])
@pytest.mark.parametrize(
    "form",
    [
        "{0}-{1}",
        "{0} – {1}",
        '"[{0},{1})"',
        '"({0}, {1}]"',
        "{0}-{1}cm",
        "{0} to {1}",
        "{0}-<{1}",
        "{0}.0-{0}.9",
        '"{0},0-{0},9"',
    ],
)
def test_ranges(layout, form):
    assert_same(table(layout(labels=[form.format(low, low + 1) for low in range(10, 15)])))


@pytest.mark.parametrize(
    ("labels", "hints", "edges"),
    [
        (["16-20mm", "21-25mm", "26-30mm"], {}, [15.5, 20.5, 25.5, 30.5]),
        (["16-20mm", "21-25mm", "26-30mm"], {"labels": "lower"}, [16, 21, 26, 31]),
        (["10-14", "15-19", "25-29"], {}, [10, 15, 20, 25, 30]),
        (["10-12", "12-14", "18-20"], {}, [10, 12, 14, 16, 18, 20]),
        (["10-12", "12-15", "15-20"], {}, [10, 12, 15, 20]),
        (["<10", "10-12", "12-14", "14+"], {}, [8, 10, 12, 14, 16]),
        ([10, 12, 14, "16+"], {}, [9, 11, 13, 15, 17]),
        ([10.5, 11.5, 12.5, ">13"], {}, [10, 11, 12, 13, 14]),
        ([10, 12, 14], {"labels": "lower"}, [10, 12, 14, 16]),
        ([10, 12, 14], {"labels": "upper"}, [8, 10, 12, 14]),
        ([14, 12, 10], {}, [9, 11, 13, 15]),
        ([3.3, 3.6, 3.9, 4.5], {}, [3.15, 3.45, 3.75, 4.05, 4.35, 4.65]),
        ([12.55, 15.5, 18.45], {}, [11.075, 14.025, 16.975, 19.925]),
        ([1.5, 2.5, 3.5, 5, 7, 10], {}, [1, 2, 3, 4, 6, 8, 12]),
        ([1, 2, 3, 5, 10], {"labels": "lower", "uneven": True}, [1, 2, 3, 5, 10, 15]),
        ([10], {"width": 2}, [9, 11]),
        ([10.5, 11.5, 12.5, 13.5], {"width": 2}, [10, 12, 14]),
        ([11.5, 12.5, 13.5], {"width": 2, "start": 10}, [10, 12, 14]),
    ],
)
def test_class_limits(labels, hints, edges):
    data = table(counted(labels), **hints)
    assert data.edges.tolist() == edges
    assert data.counts.sum() == 20 * len(labels)


def test_limits_in_columns_of_their_own():
    rows = [["From", "To", *DATES], *([mid - 0.5, mid + 0.5, *rest] for mid, *rest in wide()[1:])]
    assert_same(table(rows))
    assert_same(
        table(
            [
                ["Length class", "Mid length", *DATES],
                *([f"{a}-{b}", a + 0.5, *rest] for a, b, *rest in rows[1:]),
            ]
        )
    )
    assert_same(table(wide(labels=range(10, 15), corner="Lower limit")))


def test_rounded_labels_step_evenly():
    np.testing.assert_allclose(np.diff(table(counted([1, 1.33, 1.67, 2, 2.33, 2.67, 3])).edges), 1 / 3)


def test_missing_classes_and_plus_groups_are_named():
    assert "taken to be empty: 12." in reading(counted([10, 11, 13])).notes[0]
    assert "over 13 (20 fish)" in reading(counted([10, 11, 12, "13+"])).doubts[0]


def test_wider_steps_may_be_wider_classes_or_missing_ones():
    rows = counted([1, 2, 3, 4, 6, 8, 10, 12])
    assert "--uneven" in refusal(rows, labels="lower")
    assert table(rows, labels="lower", uneven=True).edges.tolist() == [1, 2, 3, 4, 6, 8, 10, 12, 14]
    assert table(rows, labels="lower", uneven=False).edges.tolist() == list(range(1, 14))


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ([10, 11, 12, 12, 14], "row 5, column 1 ('length') holds '12'; expected each class once"),
        ([10, 11, 12, 13.3, 14, 15, 16], "holds '13.3'; expected steps of 1"),
        (["10-12", "11-13"], "overlaps"),
        (["8-10", "Oct-12", "12-14"], "spreadsheets turn 10-12 into a date"),
        (["8-10", 11, "12-14"], "all written one way"),
        (["10 mm", "11 mm", "1.2 cm"], "cm and mm"),
        ([10], "--width"),
    ],
)
def test_bad_classes(labels, cause):
    assert cause in refusal(counted(labels))


def test_a_long_table_need_not_list_its_zeros():
    assert_same(table([row for row in long() if row[2]]))


@pytest.mark.parametrize("width", [0.1, 0.2, 0.3, 0.7])
@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_length_on_a_limit_is_in_the_class_above(width, kind):
    tenths = np.arange(1, 701)
    data = table(raw(float(kind(tenth / 10)) for tenth in tenths), width=width)
    index = tenths // round(10 * width)
    assert data.counts[0].tolist() == np.bincount(index - index[0]).tolist()
    assert data.edges[1] == round(width * (index[0] + 1), 1)


def test_the_chosen_width_is_reported_and_follows_the_unit():
    millimetres = np.random.default_rng(0).normal(300, 60, 2000).round().astype(int)
    mm, cm = reading(raw(millimetres)), reading(raw(millimetres / 10))
    assert "classes 10 wide" in " ".join(mm.notes)
    np.testing.assert_allclose(mm.data.edges, 10 * cm.data.edges)
    np.testing.assert_array_equal(mm.data.counts, cm.data.counts)


def test_the_chosen_width_is_a_multiple_of_the_step():
    lengths = 3 * np.random.default_rng(0).integers(10, 100, 2000)
    assert np.diff(table(raw(lengths)).edges)[0] == 6
    assert "false peaks" in reading(raw(lengths), width=5).doubts[0]
    mostly_whole = [*np.repeat(np.arange(10, 30), 50), 12.5, 20.5]
    assert np.diff(table(raw(mostly_whole)).edges)[0] == 1


def test_whole_lengths_are_mid_lengths_unless_told_otherwise():
    lengths = np.repeat(np.arange(10, 15), COUNTS[2] + 1)
    assert table(raw(lengths)).edges[0] == 9.5
    assert table(raw(lengths), labels="lower").edges[0] == 10
    assert table(raw(lengths), width=2, start=9).edges.tolist() == [9, 11, 13, 15]
    assert "lower start=" in refusal(raw(lengths), start=11)


def test_a_length_typed_ten_times_over_is_flagged_and_does_not_set_the_width():
    lengths = np.random.default_rng(0).normal(30, 5, 500).round(1).tolist()
    found = reading(raw([*lengths, 312]))
    np.testing.assert_array_equal(found.data.edges[:5], table(raw(lengths)).edges[:5])
    assert found.outliers == [312.5]
    assert "312.5" in found.warnings[0]
    assert reading([*long(), [DATES[0], 10 * MIDS[2], 1]]).outliers == [125.5]


def test_labels_from_zero_are_read_as_written():
    found = reading(counted([0, 2, 4]))
    assert found.data.midlengths.tolist() == [0, 2, 4]
    assert "--labels lower" in found.doubts[0]
