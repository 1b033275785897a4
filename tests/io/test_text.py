"""Encodings, separators and numbers."""

import gzip
import random

import numpy as np
import pytest

from lfjax._io.sources import bytewise, delimited
from lfjax._io.values import numbers
from tests.io.samples import (
    COUNTS,
    DATES,
    assert_same,
    long,
    per_fish,
    reading,
    refusal,
    table,
    text,
    wide,
    zipped,
)

SPANISH = text([["Año 2020: región de Aysén"], *long(("Fecha", "Tamaño (cm)", "Número"))])


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending):
    found = reading(SPANISH.replace("\n", ending).encode(encoding))
    assert_same(found.data)
    assert "Tamaño" in found.facts["Columns"]


def test_other_code_pages_are_detected_or_can_be_named():
    content = text([["Размерный состав уловов трески в Баренцевом море"], *long()]).encode("cp1251")
    assert_same(table(content))
    assert reading(content, encoding="cp1251").notes == ()
    assert "not valid utf-8" in refusal(content, encoding="utf8")


@pytest.mark.parametrize("rows", [wide(), long(), per_fish()], ids=["wide", "long", "per_fish"])
@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", "|", " ", "   "])
def test_separators_and_decimal_commas(rows, separator):
    assert_same(table(text(rows, separator)))
    quote = '"' if "," in separator else ""
    assert_same(
        table(text([[quote + str(x).replace(".", ",") + quote for x in row] for row in rows], separator))
    )


def test_spaces_inside_cells():
    assert table(text(wide(corner="Length (cm)"), " ")).unit == "cm"
    rows = [
        ["site", "date", "length"],
        *(["Punta de Lobos", f"{date} 10:30", x] for date, x in per_fish()[1:]),
    ]
    assert_same(table(rows))
    assert "row 3 has 3 cells" in refusal(text(wide(), " ").replace(" 9 ", "   "))


def test_one_column_of_decimal_commas():
    data = table("Total length\n10,5\n11,5\n11,5\n13,5\n", width=1)
    assert (data.edges[0], data.counts.tolist()) == (10, [[1, 2, 0, 1]])


def test_a_declared_separator_and_packed_files():
    assert_same(table("sep=;\n" + text(wide(), ";")))
    assert_same(table(gzip.compress(text(wide()).encode())))
    assert_same(table(zipped({"catch.csv": text(wide())})))
    assert "'a.csv', 'b.csv'" in refusal(zipped({"a.csv": "", "b.csv": ""}))


@pytest.mark.parametrize("none", ["", "NA", "-", "n/a", "NaN"])
def test_blanks_are_no_fish(none):
    assert_same(table([[none if cell == 0 else cell for cell in row] for row in wide()]))


@pytest.mark.parametrize(
    ("separator", "point", "cell", "value"),
    [
        (",", ".", '"1,234"', 1234),
        (",", ".", '"1,234.5"', 1234.5),
        (",", ".", "1.234", 1.234),
        (",", ".", "1.2e3", 1200),
        (";", ",", "1.234", 1234),
        (";", ",", "1,234", 1.234),
        (";", ",", "1.234.567,5", 1234567.5),
        (";", ",", "1 234", 1234),
        (";", ",", "1\u202f234,5", 1234.5),
        (";", ".", "1'234", 1234),
        ("\t", ".", "1,234", 1234),
    ],
)
def test_thousands_are_settled_by_the_other_cells(separator, point, cell, value):
    content = (
        text(wide(), separator)
        .replace(".", point)
        .replace(f"{separator}9{separator}", separator + cell + separator)
    )
    assert table(content).counts[0, 1] == value


def test_thousands_or_decimals_with_nothing_to_tell():
    content = text(wide(labels=range(10, 15)), ";").replace(";9;", ";1.234;")
    assert "row 3, column 2 ('2020-01-16') holds '1.234'" in refusal(content)
    assert table(content, decimal=",").counts[0, 1] == 1234
    assert table(content, decimal=".").counts[0, 1] == 1.234
    assert "--decimal" in refusal(text(wide(), ";"), decimal=",")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("date,length\n", "no rows of data"),
        ("<html><table>", "HTML"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not plain text"),
        (text(wide()).replace("12.5", '"12.5'), "row 4: a quote"),
        (text([wide()[0], *([mid, 0, 0, 0] for mid in range(5, 9))]), "no fish"),
        ("date,weight\n2020-01-16,3\n2020-01-16,4\n", "which column holds the lengths"),
    ],
)
def test_what_is_no_table(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("seed", range(30))
def test_the_fast_splitter_agrees_with_the_csv_module(seed):
    pick = random.Random(seed)
    cells = [
        "",
        "1",
        " 2.5 ",
        "Aysén",
        "2020-01-16",
        "2020-01-17",
        "x" * 64,
        "é" * 40,
        '"a,b"',
        '"a""b\nc"',
        '""',
    ]
    content = "\n".join(",".join(pick.choices(cells, k=pick.randint(1, 5))) for _ in range(40)) + "\n" * (
        seed % 3
    )
    fast, plain = bytewise.split(content, "f", ","), delimited.split_plainly(content, "f", ",")
    assert [fast.row(i) for i in range(fast.height)] == [plain.row(i) for i in range(plain.height)]
    for j in range(plain.width):
        assert (
            np.array(fast.column(j).texts)[fast.column(j).codes].tolist()
            == np.array(plain.column(j).texts)[plain.column(j).codes].tolist()
        )


def test_the_fast_splitter_survives_equal_hashes(monkeypatch):
    monkeypatch.setattr(bytewise, "_MIXER", np.uint64(0))
    cells = ["2020-01-16", "2021-01-16", "2020-01-17", "short", "other"] * 5000
    texts, codes = bytewise.split("\n".join(cells), "f", ",").column(0)
    assert [texts[code] for code in codes] == cells


@pytest.mark.parametrize("stray", ["", 'a 5" mesh'])
def test_a_large_file_with_or_without_stray_quotes(stray):
    rows = [["date", "length", "remark"], *[[*row, stray] for row in per_fish()[1:]] * 400]
    np.testing.assert_array_equal(table(rows).counts, 400 * COUNTS)


def test_a_large_file_of_unrounded_lengths():
    lengths = np.random.default_rng(0).uniform(10, 60, 12_000)
    rows = [["date", "length"], *(["2020-01-16", f'"{x}"'.replace(".", ",")] for x in lengths.tolist())]
    expected = np.histogram(lengths, np.arange(10, 61))[0]
    np.testing.assert_array_equal(table(rows, width=1).counts[0], expected)
    rows[9000][1] = "3l.5"
    assert "row 9001, column 2 ('length') holds '3l.5'" in refusal(rows)


@pytest.mark.parametrize("mark", ".,")
def test_numbers_in_bulk_agree_with_one_by_one(mark):
    pick = random.Random(0)
    texts = [f"{10 ** pick.uniform(-1, 4):.{pick.randint(0, 4)}f}".replace(".", mark) for _ in range(3000)]
    texts[1200:1204] = ["1_000", "inf", "", "1e3"]
    texts[10:12] = [f"{mark}123", f"012{mark}345"]
    values, forms = zip(*map(numbers.parse, texts), strict=True)
    np.testing.assert_array_equal(numbers.parse_all(texts), [values, forms])


def test_spaces_in_dates_and_commas_in_numbers_are_no_separators():
    spelled = dict(zip(DATES, ["16 Jan 2020", "5 Feb 2020", "17 Mar 2020"], strict=True))
    assert_same(table([[spelled.get(date, date), length] for date, length in per_fish()]))
    classes = [f"{low},0-{low + 1},0" for low in range(10, 15)]
    rows = [[label, count or ""] for label, count, *_ in wide(labels=classes)]
    assert table(text(rows, "\t")).counts.tolist() == COUNTS[:1].tolist()
