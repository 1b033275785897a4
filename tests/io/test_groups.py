"""Groups, raising, DATRAS and plain records."""

import io

import numpy as np
import pytest

import lfjax
from lfjax._io.layouts.records import read_records
from tests.io.samples import (
    COUNTS,
    DATES,
    TABLE,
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


def stacked(rows, groups, column="Species"):
    return [[column, *rows[0]], *([group, *row] for group in groups for row in rows[1:])]


def groups(rows, *by, **hints):
    return lfjax.read_groups(io.StringIO(text(rows)), *by, **hints)


@pytest.mark.parametrize("rows", [wide(), transposed(), long(), per_fish()])
def test_species_are_never_pooled_unasked(rows):
    rows = stacked(rows, ["Cod", "Hake"])
    assert "2 species in 'Species': 'Cod', 'Hake'" in refusal(rows)
    assert_same(table(rows, where={"species": "cod"}))
    for wanted in ("*", ["Cod", "Hake"]):
        assert_same(table(rows, where={"Species": wanted}), TABLE.replace(counts=2 * COUNTS))
    tables = groups(rows)
    assert list(tables) == ["Cod", "Hake"]
    assert_same(tables["Hake"])


def test_other_groups_are_pooled_with_a_note():
    found = reading(stacked(long(), ["F", "M", "m "], "Sexo"))
    assert found.data.counts.sum() == 3 * COUNTS.sum()
    assert found.notes[0] == "Pooled over 'Sexo': 'F', 'M'."


def test_splitting_by_two_columns_after_a_filter():
    rows = stacked(stacked(stacked(long(), ["F", ""], "sex"), [1, 2], "site"), ["Cod", "Hake"])
    tables = groups(rows, ["site", "sex"], where={"species": "Hake"})
    assert list(tables) == ["1 / (blank)", "1 / F", "2 / (blank)", "2 / F"]
    assert_same(tables["2 / F"])
    assert list(groups(long())) == ["all"]
    assert "one of: 'Cod', 'Hake'" in refusal(rows, where={"species": "Ling"})
    assert "no column 'gear'" in refusal(rows, where={"gear": "net"})


def test_one_bad_group_does_not_sink_the_rest():
    rows = [*stacked(long(), ["Cod"]), ["Hake", DATES[0], "12..5", 3], ["Ling", "2020-02-31", 12, 3]]
    tables = groups(rows, errors="keep")
    assert_same(tables["Cod"])
    assert "row 17" in str(tables["Hake"])
    assert "row 18" in str(tables["Ling"])
    with pytest.raises(lfjax.InputError, match="group 'Hake'"):
        groups(rows)


def test_one_group_settles_the_date_order_of_another():
    rows = [["species", "date", "length"], ["a", "1/2/2020", 10], ["b", "25/2/2020", 10]]
    assert groups(rows)["a"].labels == ("2020-02-01",)


def test_raising_keeps_the_number_measured():
    factors = np.array([2, 5, 10])
    rows = [["date", "length", "count", "factor", "catch", "weighed"]]
    rows += [[*row, (f := factors[DATES.index(row[0])]), 4 * f, 4] for row in long()[1:]]
    for hints in (
        {"raising": "factor"},
        {"catch_weight": "catch", "sample_weight": "weighed"},
        {"catch_weight": "catch", "sample_weight": 4},
        {"catch_weight": factors, "sample_weight": 1},
    ):
        data = table(rows, **hints)
        assert_same(data, TABLE.replace(counts=COUNTS * factors[:, None]))
        assert data.sample_size.tolist() == [17, 19, 22]
    weighed = table(rows, catch_weight="catch", sample_ab=(1e-5, 3), pool="all")
    assert (weighed.counts @ (1e-5 * weighed.midlengths**3))[0] == pytest.approx(4 * factors.sum())
    assert weighed.sample_size.tolist() == [58]
    assert "--sample-weight" in refusal(rows, catch_weight=3)
    assert "--catch-weight" in refusal(rows, sample_weight=3)


def test_shares_ask_for_the_sample_size():
    rows = [long()[0], *([date, length, count / 7] for date, length, count in long()[1:])]
    assert "--sample-size" in reading(rows).warnings[0]
    assert reading(rows, sample_size=200).warnings == ()


EXCHANGE = """RecordType,Quarter,Country,Year,Month,Day
HH,1,IRL,2012,2,14
RecordType,Quarter,Year,SpecCodeType,SpecCode,Sex,SubFactor,LngtCode,LngtClass,HLNoAtLngt,DateofCalculation
HL,1,2012,W,126438,-9,2,1,12,5,20190301
HL,1,2012,W,126438,-9,2,1,14,1,20190301
HL,1,2012,W,126438,-9,1,1,-9,-9,20190301
HL,4,2012,W,126438,-9,1,.,127,3,20190301
HL,4,2012,W,126417,-9,1,0,125,7,20190301
HL,4,2012,W,126417,-9,1,0,130,2,20190301
RecordType,Quarter,Year,SpecCode,LngtClass,Age
CA,1,2012,126438,12,1
"""


def test_datras_exchange_files():
    tables = lfjax.read_groups(io.StringIO(EXCHANGE), raising="SubFactor")
    whiting, herring = tables["126438"], tables["126417"]
    assert (whiting.edges.tolist(), whiting.unit) == ([120, 130, 140, 150], "mm")
    assert whiting.counts.tolist() == [[10, 0, 2], [3, 0, 0]]
    assert whiting.sample_size.tolist() == [6, 3]
    assert whiting.labels == ("2012-02-15", "2012-11-16")
    assert herring.edges.tolist() == [125, 130, 135]
    first = table(EXCHANGE, where={"Quarter": 1})
    assert (first.edges.tolist(), first.unit) == ([12, 13, 14, 15], "cm")


def test_plain_records():
    content = (
        "Tag returns\n\nTag;Released;Recaptured;L1 (mm);Age\n;;;;days\n"
        "A;1/2/2020;25/6/2020;120,5;30\nB;3/2/2020;;NA;41\nTotal;;;120,5;71\n"
    )
    records = read_records(io.StringIO(content))
    assert (len(records), records.rows.tolist()) == (2, [5, 6])
    length, age = records.find(["length1", "l1"]), records.find(["age"])
    assert (records.unit(length), records.heading(age), records.find(["sex"])) == ("mm", "Age (days)", None)
    np.testing.assert_array_equal(records.numbers(length), [120.5, np.nan])
    released, recaptured = records.dates(1, 2)
    assert released[0] == 2020 + 31 / 366
    assert np.isnan(recaptured[1])
    assert records.texts(0).tolist() == ["A", "B"]
    assert "row 6, column 5 ('Age (days)') holds '41'; expected less" in str(records.error(1, age, "less"))
    with pytest.raises(lfjax.InputError, match="row 5, column 1"):
        records.numbers(0)


@pytest.mark.parametrize("column", ["Especie", "espèce", "Nombre común", "Jenis", "Fish", "Scientific name"])
def test_species_in_other_words(column):
    assert "2 species" in refusal(stacked(per_fish(), ["Cod", "Hake"], column))
