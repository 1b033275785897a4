import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lfjax import InputError, modes
from lfjax.increments import read_ages, read_tags

HEADER = "length1,length2,time1,time2\n"


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "fish.csv"
        path.write_text(text, encoding=encoding)
        return path

    return write


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "20.5,30,2021-01-01,2021-03-15\n31,30.5,2021-03-15,2022-01-01\n",
        "Returns\n\nTag;Release date;Length at release (cm);Recapture date;Recapture length (mm)\n"
        "A1;01/01/2021;20,5;15/03/2021;300\nA2;15/03/2021;31;01/01/2022;305\n",
        "talla_inicial\ttalla_final\tfecha_inicial\tfecha_final\n20.5\t30\t2021.0\t2021.2\n31\t30.5\t2021.2\t2022.0\n",
        "L1,gain,date1,days at liberty\n20.5,9.5,2021-01-01,73\n31,-0.5,2021-03-15,292\n",
        "L1,L2,date2,dt (months)\n20.5,30,2021-03-15,2.4\n31,30.5,2022-01-01,9.6\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_forms_of_tags(file, text, encoding):
    tags = read_tags(file(text, encoding))
    assert_allclose([tags.length1, tags.length2], [[20.5, 31], [30, 30.5]])
    assert_allclose([tags.time1, tags.time2], [[2021, 2021.2], [2021.2, 2022]], rtol=0, atol=1e-3)


def test_named_columns_and_times_without_dates():
    frame = pd.DataFrame({"a": [20, 25], "b": [30, 28], "out": [730.5, 100]})
    tags = read_tags(frame, length1="a", length2=2, liberty="out", time_unit="days")
    assert tags.dt[0] == 2 and tags.dl.tolist() == [10, 3] and not tags.dated


def test_incomplete_rows_and_strays_are_listed(file):
    rows = ["20,25,2020-01-01,2020-06-01"] * 12
    rows[1], rows[4] = "20,,2020-01-01,", "20,250,2020-01-01,2020-06-01"
    tags = read_tags(file(HEADER + "\n".join(rows)))
    assert len(tags) == 11
    assert "'length2' is blank: 3." in tags.notes[0] and tags.notes[1].startswith("Row 6 has a length of 250")


@pytest.mark.parametrize("header", ["age (weeks),length", "Age_weeks,TL", "age,length\nweeks,cm"])
def test_ages_become_years(file, header):
    assert_allclose(read_ages(file(f"{header}\n26,10\n52,15\n")).age, np.array([26, 52]) * 7 / 365.25)


def test_ages_with_dates_and_individuals(file):
    ages = read_ages(
        file("fish,date,age,length (mm),sex\na,2020-01-01,1,90,F\nb,2021-01-01,2,150,M\n"), where={"sex": "M"}
    )
    assert (ages.individual.tolist(), ages.time.tolist(), ages.unit) == (["b"], [2021], "mm")


def test_means_with_and_without_a_cohort(file):
    means = modes.read_means(
        file("date,mean,sd,cohort\n2020-01-01,10,1,a\n2020-01-01,20,2,\n2021-01-01,19,2,NA\n")
    )
    assert (means.mean.tolist(), means.cohort.tolist()) == ([10, 20, 19], ["a", "", ""])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("0,30,2020-01-01,2020-06-01", ["length1", "above 0"]),
        ("20,3O,2020-01-01,2020-06-01", ["length2", "3O"]),
        ("20,30,2020-06-01,2020-06-01", ["time2", "after"]),
        ("20,30,2020-01-41,2020-06-01", ["time1", "2020-01-41"]),
    ],
)
def test_a_bad_value_is_named_with_its_row(file, row, words):
    good = "20,25,2020-01-01,2020-06-01\n"
    with pytest.raises(InputError) as error:
        read_tags(file(HEADER + good * 2 + row + "\n" + good * 3))
    assert all(word in str(error.value) for word in ["fish.csv", "row 4", *words])


@pytest.mark.parametrize(
    ("reader", "text", "options", "message"),
    [
        (read_tags, "length1,length2\n20,30\n21,31\n", {}, "no column for time1"),
        (read_tags, "l1,l2,dt\n20,30,200\n21,31,90\n", {}, "time_unit"),
        (read_tags, HEADER + "20,30,01/02/2020,03/04/2020\n21,31,01/02/2020,05/06/2020\n", {}, "day_first"),
        (read_ages, "age,length\n1,10\n400,20\n", {}, "time_unit"),
        (read_ages, "age,length\n1,10\n-2,20\n", {}, "row 3"),
        (read_ages, "age,length (mm)\n1,10\n2,20\n", {"unit": "cm"}, "says 'mm'"),
        (read_ages, "age,length\n1,10\n2,20\n", {"width": 2}, "not an option"),
    ],
)
def test_ambiguous_files_are_refused(file, reader, text, options, message):
    with pytest.raises(InputError, match=message):
        reader(file(text), **options)


def test_an_aged_fish_without_a_date_is_kept(file):
    ages = read_ages(file("age,length,date\n1,10,2020-01-01\n2,20,\n3,25,2020-01-01\n"))
    assert len(ages) == 3 and ages.time is None and "first in row 3" in ages.notes[-1]
