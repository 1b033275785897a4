"""One small table, and ways to write files for it."""

import io
import zipfile

import numpy as np
import pytest

import lfjax
from lfjax._io.reader import explain

DATES = ["2020-01-16", "2020-02-05", "2020-03-17"]
MIDS = [10.5, 11.5, 12.5, 13.5, 14.5]
COUNTS = np.array([[3, 9, 4, 0, 1], [0, 5, 12, 2, 0], [1, 0, 6, 8, 7]])
TABLE = lfjax.LengthFrequency(np.arange(10, 16), DATES, COUNTS)


def wide(dates=DATES, labels=MIDS, corner="length"):
    return [[corner, *dates], *([label, *row] for label, row in zip(labels, COUNTS.T.tolist(), strict=True))]


def transposed(labels=MIDS, corner="date"):
    return [[corner, *labels], *([date, *row] for date, row in zip(DATES, COUNTS.tolist(), strict=True))]


def long(header=("date", "length", "count")):
    return [list(header), *([DATES[s], MIDS[c], int(n)] for (s, c), n in np.ndenumerate(COUNTS))]


def per_fish(header=("date", "length")):
    return [list(header), *([date, length] for date, length, count in long()[1:] for _ in range(count))]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def reading(content, **hints):
    """The account of a file with this content: bytes, text or rows."""
    content = text(content) if isinstance(content, list) else content
    return explain(io.BytesIO(content.encode() if isinstance(content, str) else content), **hints)


def table(content, **hints):
    return reading(content, **hints).data


def codes(found):
    return [warning.code for warning in found.doubts]


def refusal(content, **hints):
    with pytest.raises(lfjax.InputError) as caught:
        reading(content, **hints)
    return str(caught.value)


def assert_same(data, expected=TABLE):
    np.testing.assert_allclose(data.edges, expected.edges, rtol=0, atol=1e-9)
    np.testing.assert_allclose(data.times, expected.times, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(data.counts, expected.counts)
    assert data.dated == expected.dated


def xlsx(sheets, change=lambda book: None):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows, repeats=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(start + "".join(map(cell, row)) + "</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def beside(left, right, gap=1):
    size = max(map(len, left))
    left, right = ([*rows, *[[]] * (max(len(left), len(right)) - len(rows))] for rows in (left, right))
    return [[*a, *[""] * (size - len(a) + gap), *b] for a, b in zip(left, right, strict=True)]
