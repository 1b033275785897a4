"""Workbooks, frames, streams, and the limits on size."""

import datetime as dt
import gzip
import io
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import lfjax
from lfjax._core.errors import MissingExtraError
from lfjax._io.sources.limits import LIMITS
from tests.io.samples import (
    COUNTS,
    DATES,
    MIDS,
    TABLE,
    assert_same,
    long,
    ods,
    per_fish,
    reading,
    refusal,
    table,
    text,
    transposed,
    wide,
    xlsx,
    zipped,
)

DAYS = [dt.datetime.fromisoformat(date) for date in DATES]


def test_workbooks():
    assert_same(table(xlsx({"Data": [["Title"], [], *wide(DAYS)]})))
    assert_same(table(ods(wide())))
    assert_same(table(zipped({"catch.xlsx": xlsx({"Data": long()})})))


def test_sheets():
    book = xlsx(
        {
            "Notes": [["Sampled by", "the harbour office"], ["Boats", 3]],
            "Cod": wide(),
            "Hake": wide(labels=range(5, 10)),
        }
    )
    found = reading(book)
    assert_same(found.data)
    assert "(--sheet) for 'Hake'" in found.doubts[0]
    assert table(book, sheet="hake").edges[0] == table(book, sheet=3).edges[0] == 4.5
    assert "'Notes', 'Cod', 'Hake'" in refusal(book, sheet="Ling")
    assert "no sheets" in refusal(wide(), sheet="Cod")


def test_a_date_merged_over_its_rows():
    def merge(book):
        for top in (2, 7, 12):
            book["Data"].merge_cells(f"A{top}:A{top + 4}")

    assert_same(table(xlsx({"Data": long()}, merge)))


@pytest.mark.parametrize("value", ["#DIV/0!", "=B2+1"])
def test_errors_and_uncomputed_formulas_are_not_blanks(value):
    rows = wide()
    rows[2][1] = value
    assert f"sheet 'Data', row 3, column 2 ('2020-01-16') holds '{value}'" in refusal(xlsx({"Data": rows}))


def test_numbers_and_text_in_a_workbook():
    rows = wide(labels=[str(mid).replace(".", ",") for mid in MIDS])
    rows[1][1:3] = [1.234, "1.234"]
    rows[2][1:3] = [1, 1]
    assert table(xlsx({"Data": [row[:1] + row[2:] for row in rows]})).counts[0, 0] == 1234
    assert table(xlsx({"Data": [row[:2] for row in rows]})).counts[0, 0] == 1.234


def test_a_workbook_without_the_extra(monkeypatch):
    book = xlsx({"Data": wide()})
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(MissingExtraError, match="excel"):
        table(book)


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("rows", [wide(), transposed(), long(), per_fish()])
def test_frames(library, rows):
    module = pytest.importorskip(library)
    assert_same(lfjax.read(module.read_csv(io.StringIO(text(rows)))))


def test_frames_with_types_and_indexes():
    pd, pl = pytest.importorskip("pandas"), pytest.importorskip("polars")
    frame = pd.read_csv(io.StringIO(text(long())), parse_dates=["date"])
    fish = frame.loc[frame.index.repeat(frame["count"])].drop(columns="count")
    classes = pd.cut(fish["length"], range(10, 16), right=False)
    for form in (
        frame,
        frame[::-1],
        frame.set_index("date"),
        frame.set_index(["date", "length"])["count"],
        frame.pivot(index="length", columns="date", values="count"),
        frame.pivot(index="date", columns="length", values="count"),
        frame.pivot_table(index="length", columns="date"),
        frame.assign(date=frame["date"].dt.tz_localize("Asia/Jakarta"), count=frame["count"].astype("Int64")),
        fish.astype({"length": "float32"}),
        pd.crosstab(classes.to_numpy(), fish["date"].to_numpy()),
        pd.read_csv(io.StringIO(text([["Title", "", ""], *long()]))),
        pd.read_csv(io.StringIO(text(long())), header=None),
        pl.read_csv(io.StringIO(text(long())), try_parse_dates=True),
        frame.to_dict("list"),
        frame.set_index(["date", "length"])["count"].to_xarray(),
    ):
        assert_same(lfjax.read(form))
    assert lfjax.read(pd.DataFrame(COUNTS.T, range(10, 15), DATES)).edges[0] == 9.5
    with pytest.raises(lfjax.InputError, match=r"the frame, row 0, column 3 \('count'\) holds '-1'"):
        lfjax.read(frame.assign(count=-1))


def test_paths_and_streams(tmp_path, monkeypatch):
    (path := tmp_path / "catch.xlsx").write_text(text(wide()))  # content decides, not the name
    assert_same(lfjax.read(str(path)))
    with open(path) as file:
        assert_same(lfjax.read(file))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text(long()).encode("utf-16"))))
    assert_same(lfjax.read("-"))
    assert_same(lfjax.read(TABLE))
    for source, cause in (
        (tmp_path / "none.csv", "Cannot open"),
        (tmp_path, "Cannot open"),
        (COUNTS, "ndarray"),
    ):
        with pytest.raises(lfjax.InputError, match=cause):
            lfjax.read(source)


@pytest.mark.parametrize(
    "hints",
    [
        {"dayfirst": True},
        {"width": 0},
        {"layout": "tall"},
        {"encoding": "rot13"},
        {"separator": ";;"},
        {"where": "cod"},
        {"pool": "week"},
        {"header_row": 99},
        {"date_format": "iso"},
        {"length": "girth"},
    ],
)
def test_bad_options(hints):
    assert next(iter(hints)) in refusal(long(), **hints)


def far_cell(book):
    book["Data"]["XFD1048576"] = 1


@pytest.mark.parametrize(
    ("content", "hints", "what"),
    [
        (lambda: [*per_fish(), [DATES[0], 1e12]], {}, "classes"),
        (lambda: [*wide(), [1e9 + 0.5, 1, 0, 0]], {}, "classes"),
        (lambda: [*wide(), ["1000000000+", 1, 0, 0]], {}, "classes"),
        (per_fish, {"width": 1e-9}, "classes"),
        (wide, {"width": 1e-300}, "classes"),
        (lambda: xlsx({"Data": wide()}, far_cell), {}, "cells"),
        (lambda: ods(wide(), repeats=10**8), {}, "rows"),
    ],
)
def test_limits_are_met_before_memory_is_taken(content, hints, what):
    content = content()
    tracemalloc.start()
    message = refusal(content, **hints)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert f"{what} or more; the limit is {LIMITS[what]:,}" in message
    assert peak < 30e6


def test_limits_on_bytes_and_samples(monkeypatch, tmp_path):
    monkeypatch.setitem(LIMITS, "bytes", 2000)
    content = text(per_fish() * 3).encode()
    for packed in (content, gzip.compress(content), zipped({"a.csv": content})):
        assert "bytes or more" in refusal(packed)
    (path := tmp_path / "big.csv").write_bytes(content)
    with pytest.raises(lfjax.InputError, match=f"{len(content):,} bytes"):
        lfjax.read(path)
    monkeypatch.setitem(LIMITS, "samples", 2)
    assert "3 samples or more" in refusal(long())


def test_many_samples_in_columns():
    days = np.datetime64("2000-01-01") + np.arange(3000)
    assert table([["length", *days], *([mid, *[1] * 3000] for mid in MIDS)]).counts.shape == (3000, 5)


def test_an_old_excel_workbook():
    assert_same(lfjax.read(Path(__file__).with_name("wide.xls")))
