"""Every layout, and whatever stands around a table, gives the clean table."""

import numpy as np
import pytest

import lfjax
from tests.io.samples import (
    COUNTS,
    DATES,
    MIDS,
    assert_same,
    long,
    per_fish,
    reading,
    refusal,
    table,
    text,
    transposed,
    wide,
)

LAYOUTS = {"wide": wide(), "transposed": transposed(), "long": long(), "per_fish": per_fish()}
RAW = [np.repeat(MIDS, row).tolist() for row in COUNTS]
LAYOUTS["ragged"] = [DATES, *([each[i] if i < len(each) else "" for each in RAW] for i in range(22))]


def numbered(rows, corner):
    return [[corner, *rows[0]], *([i + 1, *row] for i, row in enumerate(rows[1:]))]


def with_column(rows, name, values, at=99):
    cells = [name, *(values[i % len(values)] for i in range(len(rows) - 1))]
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]


SURROUNDINGS = {
    "nothing": lambda rows: rows,
    "titles": lambda rows: [["Length frequency of cod"], ["North Sea", "trawl survey", 2020], [], *rows],
    "metadata": lambda rows: [["Vessel", 12], ["Date", "2020-04-01"], ["Min length", 10], ["Net", 3], *rows],
    "comments": lambda rows: [["# exported 2020-04-01"], ["# rows", 5], *rows, ["# end"]],
    "empty rows": lambda rows: [[], rows[0], [], *rows[1:3], [""] * 4, *rows[3:], []],
    "ruled lines": lambda rows: [rows[0], ["---"] * len(rows[0]), *rows[1:], ["====="]],
    "empty columns": lambda rows: [["", "", row[0], "", *row[1:], ""] for row in rows],
    "footer": lambda rows: [*rows, [], ["Source:", "landing records"], ["Checked in 2021"]],
    "close footer": lambda rows: [*rows, ["Source: landing records"]],
    "padding": lambda rows: [[f"  {cell} " for cell in row] for row in rows],
    "quotes": lambda rows: [[f'"{cell}"' for cell in row] for row in rows],
    "upper case": lambda rows: [[str(cell).upper() for cell in rows[0]], *rows[1:]],
}


@pytest.mark.parametrize("around", SURROUNDINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_surroundings_change_nothing(layout, around):
    found = reading(SURROUNDINGS[around](LAYOUTS[layout]))
    assert_same(found.data)
    assert (found.layout, found.doubts) == (layout, ())


@pytest.mark.parametrize("corner", ["", "No", "index", "X"])
@pytest.mark.parametrize("layout", ["wide", "transposed", "long", "per_fish"])
def test_row_numbers_are_neither_lengths_nor_counts(layout, corner):
    assert_same(table(numbered(LAYOUTS[layout], corner)))


@pytest.mark.parametrize("layout", ["wide", "transposed", "long", "per_fish"])
def test_extra_columns_and_column_order(layout):
    rows = with_column(with_column(LAYOUTS[layout], "Remarks", ["ok", "", "wet"]), "Depth (m)", [30, 42], 1)
    assert_same(table(rows))
    assert_same(table([row[::-1] for row in LAYOUTS[layout]]))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_second_table_is_left_out_and_can_be_chosen(layout):
    first = LAYOUTS[layout]
    both = [*first, [], ["Males"], *wide(labels=[20, 22, 24, 26, 28])]
    found = reading(both)
    assert_same(found.data)
    assert f"header_row={len(first) + 3}" in " ".join(found.doubts)
    assert table(both, header_row=len(first) + 3).edges[0] == 19
    assert_same(table(both, last_row=len(first)))


@pytest.mark.parametrize("label", ["Total", "TOTAL GENERAL", "Jumlah", "Sum", "n", ""])
def test_totals_are_left_out(label):
    rows = [*wide(), [label, *COUNTS.sum(axis=1)]]
    rows = [[*row, label if i == 0 else sum(row[1:])] for i, row in enumerate(rows)]
    found = reading(rows)
    assert_same(found.data)
    assert "totals: row 7" in " ".join(found.notes)
    assert found.doubts == ()


def test_stale_totals_are_named():
    found = reading([*wide(), ["Total", 17, 19, 99]])
    assert_same(found.data)
    assert "totals in row 7 differ" in found.doubts[0]


@pytest.mark.parametrize(
    "rows",
    [
        [*long(), ["Total", "", 58]],
        [*long(), ["Total", 187.5, 58]],
        [*long()[:6], ["Subtotal", "", 17], *long()[6:]],
        [*per_fish(), ["Mean", 12.6]],
        [*transposed(), ["Total", *COUNTS.sum(axis=0)]],
        [*long()[:6], long()[0], *long()[6:]],
    ],
)
def test_summaries_and_repeated_headers_among_rows(rows):
    assert_same(table(rows))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        (("Fecha", "Talla (cm)", "Frecuencia"), "cm"),
        (("Fecha de muestreo", "Longitud total", "N°"), None),
        (("Data", "Comprimento_mm", "Frequência"), "mm"),
        (("Date", "Longueur [cm]", "Effectif"), "cm"),
        (("Tanggal", "Panjang Total (mm)", "Jumlah"), "mm"),
        (("SampleDate", "TL.cm.", "Number of fish"), "cm"),
        (("Collected", "Fork length (in)", "n"), "in"),
        (("Day", "Carapace width", "Total"), None),
    ],
)
def test_headers_in_five_languages(header, unit):
    data = table(long(header))
    assert_same(data)
    assert data.unit == unit


@pytest.mark.parametrize(
    "rows",
    [
        [["mm"], *wide()],
        [*wide(), ["mm"]],
        [wide()[0], ["(mm)", "n", "n", "n"], *wide()[1:]],
        [long()[0], ["", "mm", ""], *long()[1:]],
        [["Lengths in mm"], *wide()],
        wide(labels=[f"{mid} mm" for mid in MIDS]),
        with_column(per_fish(), "unit", ["mm"]),
    ],
)
def test_the_unit_is_found_around_the_table(rows):
    data = table(rows)
    assert_same(data)
    assert data.unit == "mm"


@pytest.mark.parametrize("corner", ["", "Length/Date", "Date", "Row Labels", "Klasse"])
def test_the_corner_of_a_wide_table_may_say_anything(corner):
    assert_same(table(wide(corner=corner)))


@pytest.mark.parametrize("corner", ["", "Date/Length", "Length", "sample"])
def test_the_corner_of_a_transposed_table_may_say_anything(corner):
    assert_same(table(transposed(corner=corner)))


def test_r_leaves_out_the_header_of_row_names():
    assert_same(table(text([wide()[0][1:], *wide()[1:]], " ")))
    assert_same(table(text([transposed()[0][1:], *transposed()[1:]], "\t")))
    assert_same(table(text([long()[0], *numbered(long(), "")[1:]], " ")))
    assert_same(table(transposed([f"X{mid}" for mid in MIDS])))


def test_a_header_over_two_rows():
    months = [["", 2019, "", 2020], ["Length", "Nov", "Dec", "Jan"], *wide()[1:]]
    assert table(months).labels == ("2019-11-16", "2019-12-16", "2020-01-16")
    assert_same(table([["Length", "Sampling date", "", ""], ["", *DATES], *wide()[1:]]))
    assert_same(table([["", "Length (cm)"], *transposed()]))


def test_undated_samples_keep_their_names():
    for rows in (
        wide(["Net A", "Net B", "Net C"]),
        [list(row) for row in zip(*wide(["Net A", "Net B", "Net C"], corner="sample"), strict=True)],
    ):
        data = table(rows)
        assert (data.dated, data.labels) == (False, ("Net A", "Net B", "Net C"))
        np.testing.assert_array_equal(data.counts, COUNTS)
    assert table(wide([1, 2, 3])).labels == ("1", "2", "3")


def test_one_undated_sample():
    counted = [["length", "count"], *zip(MIDS, COUNTS[0], strict=True)]
    for rows in (counted, counted[1:], [["length"], *([x] for x in RAW[0])], [[x] for x in RAW[0]]):
        data = table(rows, width=1)
        assert not data.dated
        np.testing.assert_array_equal(data.counts, COUNTS[:1])
    assert table(counted, date="2020-01-16").labels == ("2020-01-16",)


def test_a_weight_beside_undated_lengths_is_no_count():
    assert table([["length", "weight"], *([mid, 50] for mid in MIDS)]).counts.sum() == 5


def test_files_without_a_header():
    assert_same(table(per_fish()[1:]))
    assert "length=" in refusal(long()[1:])
    assert_same(table(long()[1:], length=2, count=3))


def test_counts_under_an_unknown_header_are_not_taken_for_single_fish():
    rows = long(("date", "length", "caught"))
    assert "count= (--count) one of 'caught'" in refusal(rows)
    assert_same(table(rows, count="caught"))
    assert table(rows, layout="per_fish").counts.sum() == 15


def test_a_sample_size_in_every_row_is_not_taken_for_counts():
    rows = [["date", "length", "n"], *([*row, COUNTS[DATES.index(row[0])].sum()] for row in per_fish()[1:])]
    assert "size of each sample" in refusal(rows)


def test_two_half_filled_length_columns():
    rows = [
        ["date", "TL", "FL"],
        *([date, *([x, ""] if i % 2 else ["", x])] for i, (date, x) in enumerate(per_fish()[1:])),
    ]
    assert "'TL', 'FL'. Say which" in refusal(rows)
    found = reading(rows, length="fl")
    assert (found.data.counts.sum(), found.skipped_rows) == (29, 29)
    assert "Skipped 29 of 58 rows that have no length" in found.doubts[0]


def test_skipped_rows_warn_in_python(tmp_path):
    (path := tmp_path / "fish.csv").write_text(text([*per_fish(), ["", 12.5], [DATES[0], -9]]))
    with pytest.warns(UserWarning, match="Skipped 1 of 60 rows") as caught:
        data = lfjax.read(path)
    assert_same(data)
    assert len(caught) == 2
    assert sum("Skipped" in note for note in data.notes) == 2


def test_dates_written_only_once_a_block_are_refused():
    rows = [[row[0] if i % 5 == 1 or i == 0 else "", *row[1:]] for i, row in enumerate(long())]
    assert "Fill each date down" in refusal(rows)


def test_numbered_rows_of_raw_lengths_or_classes_from_one():
    rows = numbered(LAYOUTS["ragged"], "")
    assert "layout='ragged'" in refusal(rows)
    assert_same(table(rows, layout="ragged"))
    assert table(wide(labels=range(1, 6), corner="")).edges[0] == 0.5


def test_counts_that_have_lost_their_classes_are_not_lengths():
    assert "layout=" in refusal([row[1:] for row in wide()])


@pytest.mark.parametrize(
    ("rows", "cell", "value"),
    [
        (wide(), (3, 2), "1O"),
        (wide(), (3, 2), "-4"),
        (wide(), (3, 2), "inf"),
        (wide(), (3, 2), "#REF!"),
        (wide(), (3, 0), "12..5"),
        (wide(), (3, 0), ""),
        (wide(), (5, 0), "l4.5"),
        (wide(), (0, 2), "2020-02-31"),
        (wide(), (0, 3), "Marhc 2020"),
        (wide(), (0, 2), ""),
        (transposed(), (0, 3), "12.5.1"),
        (transposed(), (2, 0), "5 Febuary"),
        (long(), (4, 2), "many"),
        (long(), (4, 0), "2020-13-01"),
        (per_fish(), (1, 1), "broken"),
        (per_fish(), (58, 1), "broken"),
        (per_fish(), (58, 0), "2020-03-71"),
        (per_fish(), (7, 1), "-12.5"),
        (LAYOUTS["ragged"], (4, 1), "x"),
    ],
)
def test_a_bad_cell_is_named(rows, cell, value):
    rows = [list(row) for row in rows]
    rows[cell[0]][cell[1]] = value
    message = refusal(rows)
    assert f"the file, row {cell[0] + 1}, column {cell[1] + 1}" in message
    assert f"holds {value!r}; expected" in message


def test_an_unquoted_decimal_comma_is_refused():
    assert "row 2 has 3 cells" in refusal(text(per_fish()).replace(".", ","))


def test_tables_side_by_side():
    found = reading([[*row, "", *row] for row in wide()])
    assert_same(found.data)
    assert "Another table starts in column 6" in found.doubts[0]


def test_fish_numbers_out_of_order_are_not_counts():
    rows = numbered(per_fish(), "Number")
    assert_same(table([rows[0], *sorted(rows[1:], key=lambda row: -row[2] + row[0] % 3)]))
    again = [
        [k % 23 + 1, *row] for date in DATES for k, row in enumerate(r for r in per_fish() if r[0] == date)
    ]
    assert "each fish's number" in refusal([rows[0], *again[::2], *again[1::2]])


def test_a_summary_under_the_classes_is_left_out_with_a_warning():
    found = reading([*wide(), ["% juveniles", 70.5, 26.3, 4.5]])
    assert_same(found.data)
    assert "row 7 ('% juveniles" in found.doubts[0]


def test_lengths_that_look_like_years():
    data = table([["date", "length (mm)"], [DATES[0], 1950], [DATES[0], 2010], [DATES[1], 1720]], width=100)
    assert data.counts.tolist() == [[0, 0, 1, 1], [1, 0, 0, 0]]


def test_tabs_and_spaces_that_only_align():
    assert_same(table(text(wide(), "\t").replace("\t0", "\t\t0").replace("\t4", "    4")))


def test_columns_of_lengths_that_look_like_years():
    assert table([[2019, 2020], [1950, 2010], [1990, 2040], [1720, 2200]], width=10).totals.tolist() == [3, 3]


def test_rows_of_numbers_above_the_table_are_named():
    found = reading([["trip", "boats"], *([trip, 3] for trip in range(6)), [], *wide()])
    assert_same(found.data)
    assert "6 rows with numbers, above row 10" in found.doubts[0]
