"""Random tables in random forms, and mangled bytes."""

import csv
import datetime as dt
import io
import itertools
import os
import random

import numpy as np
import pytest

import lfjax
from lfjax._io.stored.table_writer import csv_text
from tests.io.samples import TABLE, assert_same, beside, ods, table, wide, xlsx

SEEDS = range(int(os.environ.get("LFJAX_TEST_SEEDS", "8")))
DATE_FORMS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "X%Y.%m.%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "serial",
]
HEADERS = [
    ("date", "length", "count"),
    ("FECHA", "Talla (cm)", "Número"),
    ("Tanggal", "Panjang", "Frekuensi"),
]


def random_table(pick):
    """Dates with a day past the 12th, and fish in the first two classes and the last."""
    first = dt.date(pick.randint(1955, 2035), pick.randint(1, 12), pick.randint(13, 28))
    dates = [
        first + dt.timedelta(days) for days in [0, *sorted(pick.sample(range(1, 900), pick.randint(0, 7)))]
    ]
    width, start, classes = (
        pick.choice([0.1, 0.3, 0.5, 1, 2, 2.95, 5, 10, 50]),
        pick.randint(1, 40),
        pick.randint(4, 25),
    )
    counts = np.array([[pick.choice([0, 0, 1, 2, 3, 7]) for _ in range(classes)] for _ in dates])
    counts[:, [0, 1, -1]] += 2
    return lfjax.LengthFrequency(width * (start + np.arange(classes + 1)), dates, counts), dates, width


def random_file(pick, data, dates, width, clutter=lambda pick, layout, rows: rows):
    layout = pick.choice(["wide", "transposed", "long", "per_fish", "ragged"])
    form, separator = pick.choice(DATE_FORMS), pick.choice(",;\t|")
    point = "." if separator == "," else pick.choice(".,")
    dates = [
        (date - dt.date(1899, 12, 30)).days if form == "serial" else date.strftime(form) for date in dates
    ]
    edges = [f"{edge:.2f}".replace(".", point) for edge in data.edges]
    labels = [f"{mid:.4f}".rstrip("0").rstrip(".").replace(".", point) for mid in data.midlengths]
    hints = {"decimal": point} if width == 2.95 else {}  # 10.325 may be a number of thousands
    if layout in ("per_fish", "ragged"):
        hints["width"] = width
    elif pick.random() < 0.3:
        labels = [f"{low}-{high}" for low, high in itertools.pairwise(edges)]
    (date, length, count), counts = pick.choice(HEADERS), data.counts.astype(int).tolist()
    none = pick.choice([0, "", "NA", "-"])
    triples = [(dates[s], labels[c], counts[s][c]) for s, c in np.ndindex(data.counts.shape)]
    raw = [[label for label, n in zip(labels, row, strict=True) for _ in range(n)] for row in counts]
    matrix = [
        [length, *labels],
        *([day, *(n or none for n in row)] for day, row in zip(dates, counts, strict=True)),
    ]
    header, *rows = {
        "wide": list(zip(*matrix, strict=True)),
        "transposed": [[date, *labels], *matrix[1:]],
        "long": [(date, length, count), *triples],
        "per_fish": [(date, length), *((day, label) for day, label, n in triples for _ in range(n))],
        "ragged": [
            dates,
            *([each[i] if i < len(each) else "" for each in raw] for i in range(max(map(len, raw)))),
        ],
    }[layout]
    if layout != "ragged":
        rows = pick.choice([rows, rows[::-1], pick.sample(rows, len(rows))])
    header, *rows = clutter(pick, layout, [list(row) for row in (header, *rows)])
    above = pick.choice([[], [["Muestreo biológico, año 2020"], []], [["Survey", 7], ["Gear", "trawl"]]])
    below = pick.choice([[], [[], ["Source: harbour office"]]])
    margin, file = [""] * pick.choice([0, 0, 2]), io.StringIO()
    quoting, ending = pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), pick.choice(["\n", "\r\n", "\r"])
    writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator=ending)
    writer.writerows([*above, *([*margin, *row] for row in (header, *rows)), *below])
    return file.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850"])), hints


@pytest.mark.parametrize("seed", SEEDS)
def test_random_tables_in_random_forms_read_back(seed):
    pick = random.Random(seed)
    for _ in range(40):
        data, dates, width = random_table(pick)
        content, hints = random_file(pick, data, dates, width)
        try:
            assert_same(table(content, **hints), data)
        except (AssertionError, lfjax.InputError) as error:
            pytest.fail(f"{str(error)[:300]}\n{hints} {content.replace(bytes(1), b'')[:300]!r}")


SIDE_NOTES = [
    ["Vessel", "Boat A"],
    ["Total weight (kg)", 12],
    ["Mesh (mm)", 40],
    ["Total", 310],
    ["Especie:", "merluza"],
    ["Mean", 23],
    ["Fecha", "sin dato"],
    ["Hols", 3],
    ["Min length", 10],
    ["n", 77],
]
SPARE_COLUMNS = {
    "Sex": "FMU",
    "Remarks": ["", "", "wet", "total loss"],
    "Depth (m)": [12, 30, 45],
    "Gear": ["Gill net", "Trap"],
    "Species": ["Gadus morhua"],
    "Weight (g)": range(5, 400),
    "Site": ["Punta Media", "North"],
    "zq": "abc",
}


def clutter(pick, layout, rows):
    """The same table with some of: spare columns, a row of totals, notes beside it, and a second table."""
    size = len(rows[0])
    for name in pick.sample(sorted(SPARE_COLUMNS), pick.choice([0, 1, 3]) * (layout != "ragged")):
        at = pick.choice([0, len(rows[0])])
        cells = [name, *(pick.choice(SPARE_COLUMNS[name]) for _ in rows[1:])]
        rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]
    if layout in ("wide", "transposed") and len(rows[0]) == size and pick.random() < 0.4:
        sums = [
            sum(cell for cell in column if isinstance(cell, int)) for column in zip(*rows[1:], strict=True)
        ]
        rows = [*rows, [pick.choice(["Total", "Gesamt", "Kokku", ""]), *sums[1:]]]
    if layout != "ragged" and pick.random() < 0.3:
        rows = beside(rows, rows[: pick.randint(4, len(rows) + 3)], pick.choice([1, 2]))
    if pick.random() < 0.6:
        notes = [*[[]] * pick.choice([0, 0, 1, 3]), *pick.sample(SIDE_NOTES, pick.randint(2, 6))]
        rows = pick.choice([beside(notes, rows), beside(rows, notes)])
    return rows


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cluttered_table_reads_back_or_gives_a_message(seed):
    pick, right = random.Random(seed), 0
    for _ in range(40):
        data, dates, width = random_table(pick)
        content, hints = random_file(pick, data, dates, width, clutter)
        try:
            assert_same(table(content, **hints), data)
            right += 1
        except lfjax.InputError:
            continue
        except AssertionError as error:
            pytest.fail(f"{str(error)[:300]}\n{hints} {content.replace(bytes(1), b'')[:600]!r}")
    assert right >= 36  # refusing everything would not do


def mangled(pick, content):
    content = bytearray(content)
    for _ in range(pick.randint(1, 6)):
        at, size = pick.randrange(len(content) + 1), pick.choice([0, 1, 1, 2, 10, 200, 10**6])
        bits = [
            b"",
            b",",
            b";",
            b"\n",
            b'"',
            b"-",
            b"+",
            b"0",
            b"e99",
            b"9" * 30,
            b" ",
            b"<",
            b"NA",
            b"Total",
        ]
        content[at : at + size] = pick.choice(
            [*bits, pick.randbytes(pick.randint(1, 4)), content[: pick.randint(0, 50)]]
        )
    return bytes(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", SEEDS)
def test_mangled_bytes_give_a_table_or_an_input_error(seed):
    pick, outcomes = random.Random(seed), set()
    fixed = [xlsx({"Data": wide()}), ods(wide()), csv_text(TABLE.replace(sample_size=9, unit="cm")).encode()]
    for _ in range(30):
        content, hints = random_file(pick, *random_table(pick))
        for original in (content, content, content[:200], pick.choice(fixed)):
            try:
                data = table(mangled(pick, original), **hints)
                outcomes.add(bool(np.isfinite(data.counts).all() and (np.diff(data.edges) > 0).all()))
            except lfjax.InputError:
                outcomes.add("refused")
    assert outcomes == {True, "refused"}
