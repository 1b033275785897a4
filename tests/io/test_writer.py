"""What is written or converted comes back the same."""

import csv
import io

import numpy as np
import pytest

import lfjax
from lfjax._core.warnings import Caution
from lfjax._io.stored.table_writer import csv_text
from tests.io.samples import COUNTS, DATES, TABLE, assert_same, refusal, table, xlsx
from tests.support import ROOT

TABLES = {
    "plain": TABLE,
    "uneven": TABLE.replace(edges=[0, 0.1 + 0.2, 1.234, 2, 5, 1000 / 3], unit="in"),
    "raised": TABLE.replace(counts=COUNTS / 7, sample_size=[100, 1.125, 30], notes=["=1+1", 'a, "b"']),
    "decimal": TABLE.replace(times=[2020, 2020.123, 2021.5]),
    "fractions": TABLE.replace(times=[0.2, 0.45, 1]),
    "undated": TABLE.replace(times=None),
    "named": TABLE.replace(times=None, names=["Río", "@net", "Net 3"]),
    "empty sample": TABLE.replace(counts=COUNTS * [[1], [0], [1]], sample_size=50),
    "one class": lfjax.LengthFrequency([3, 4], DATES[0], [5]),
    "open": TABLE.replace(open_top=True, notes=["Plain.", Caution("=Look; again.", "some_code", "minor")]),
    "from zero": TABLE.replace(edges=np.arange(-1, 10, 2)),
}


def assert_identical(data, expected):
    assert_same(data, expected)
    assert (data.unit, data.labels, data.open_top) == (expected.unit, expected.labels, expected.open_top)
    np.testing.assert_array_equal(data.sample_size, expected.sample_size)


@pytest.mark.parametrize("name", TABLES)
def test_a_written_table_reads_back_exactly(name, tmp_path):
    lfjax.write(TABLES[name], tmp_path / "table.csv")
    data = lfjax.read(tmp_path / "table.csv")
    assert_identical(data, TABLES[name])
    assert (data.edges.tolist(), data.times.tolist()) == (
        TABLES[name].edges.tolist(),
        TABLES[name].times.tolist(),
    )
    assert data.notes == TABLES[name].notes


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.filterwarnings("ignore:.*The open class")
@pytest.mark.parametrize("library", ["pandas", "xarray"])
def test_conversions_come_back(name, library):
    pytest.importorskip(library)
    assert_identical(lfjax.read(getattr(TABLES[name], f"to_{library}")()), TABLES[name])


def test_samples_of_one_date_and_awkward_names_stay_apart():
    for data in (
        TABLE.replace(times=[DATES[0]] * 3),
        TABLE.replace(times=None, names=["2020", "Total", "Total"]),
    ):
        assert_identical(table(csv_text(data)), data)


def test_the_stored_version_1_still_reads():
    data = lfjax.read(ROOT / "tests" / "formats" / "table-v1.csv")
    assert_identical(data, TABLE.replace(unit="cm", counts=COUNTS * 2.5, sample_size=[17, 19, 22]))
    assert data.notes == ("Counts were raised, by 2.5.",)


def test_the_stored_version_2_still_reads():
    data = lfjax.read(ROOT / "tests" / "formats" / "table-v2.csv")
    assert_identical(data, TABLES["open"].replace(unit="cm"))
    assert data.notes == ("Plain.", "=Look; again.")
    assert [(warning.code, warning.severity) for warning in data.warnings] == [("some_code", "minor")]


def test_an_array_keeps_the_codes_of_warnings():
    pytest.importorskip("xarray")
    (warning,) = lfjax.read(TABLES["open"].to_xarray()).warnings
    assert warning.to_dict() == TABLES["open"].warnings[0].to_dict()


def test_no_cell_runs_in_a_spreadsheet():
    cells = [
        cell
        for name in ("raised", "named")
        for row in csv.reader(io.StringIO(csv_text(TABLES[name])))
        for cell in row
    ]
    assert {"'=1+1", "'@net"} <= set(cells)


def test_a_table_saved_again_by_a_spreadsheet():
    content = csv_text(TABLE.replace(unit="cm"))
    assert_same(table(content.replace(",".join(DATES), "16/01/2020,05/02/2020,17/03/2020").replace(",", ";")))
    assert table(xlsx({"Sheet": list(csv.reader(io.StringIO(content)))})).unit == "cm"
    assert table(content, width=5, pool="all").counts.tolist() == [[58]]


def test_damage_and_later_versions_are_refused(tmp_path):
    content = csv_text(TABLE)
    assert "reads versions 1 to 2" in refusal(content.replace("version 2", "version 3"))
    assert "cut short at row 7" in refusal(content[:-4])
    assert "upper limit of the row before" in refusal(content.replace("11,12,9,5,0\n", ""))
    assert "Leave out labels=" in refusal(content, labels="lower")
    with pytest.raises(lfjax.InputError, match="written as CSV"):
        lfjax.write(TABLE, tmp_path / "table.xlsx")


def test_a_saved_table_whose_dates_a_spreadsheet_left_as_day_numbers():
    assert_same(table(csv_text(TABLE).replace(",".join(DATES), "43846,43866,43907")))
