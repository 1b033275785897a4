import pytest

from tests.io.samples import DATES, assert_same, long, reading, refusal, table, wide

MIDDLES = ("2020-01-16", "2020-02-15", "2020-08-16")


def in_rows(dates):
    return [long()[0], *([dates[DATES.index(date)], *rest] for date, *rest in long()[1:])]


def quoted(dates):
    return [f'"{date}"' for date in dates.split("|")]


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize(
    "dates",
    [
        "2020_1_16|2020_2_5|2020_3_17",
        "2020/01/16|2020/02/05|2020/03/17",
        "16.1.2020|5.2.2020|17.3.2020",
        "16/01/20|05/02/20|17/03/20",
        "1/16/20|2/5/20|3/17/20",
        "01-16-2020|02-05-2020|03-17-2020",
        "X2020.01.16|X2020.02.05|X2020.03.17",
        "X16.01.2020|X05.02.2020|X17.03.2020",
        "X2020-16-01|X2020-05-02|X2020-17-03",
        "20200116|20200205|20200317",
        "43846|43866|43907",
        "43846.5|43866.25|43907",
        "2020-01-16T23:30:00-05:00|2020-02-05 00:00:00|2020-03-17 8:15 PM",
        "16-Jan-20|05-Feb-20|17-Mar-20",
        "January 16, 2020|Wed, Feb 5th 2020|17MAR2020",
        "16 de enero de 2020|5 fevereiro 2020|17 Maret 2020",
        "16 janv. 2020|5 févr. 2020|17 mars 2020",
        "2020-01-16|05/02/2020|17/03/2020",
    ],
)
def test_spellings_of_a_day(layout, dates):
    assert_same(table(layout(quoted(dates))))


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize(
    "dates",
    [
        "Jan-2020|Feb-2020|Aug-2020",
        "ene-20|fev-20|août-20",
        "Januari 2020|Pebruari 2020|Agustus 2020",
        "2020-01|2020-02|2020-08",
        "1/2020|2/2020|8/2020",
        "01.2020|02.2020|08.2020",
        "202001|202002|202008",
    ],
)
def test_a_month_means_its_middle(layout, dates):
    found = reading(layout(quoted(dates)))
    assert found.data.labels == MIDDLES
    assert "middle of their month" in " ".join(found.notes)


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize(
    ("dates", "times"),
    [
        ("2018|2019|2020", [2018.5, 2019.5, 2020.5]),
        ("X2018|X2019|X2020", [2018.5, 2019.5, 2020.5]),
        ("2020|2020.25|2020.5", [2020, 2020.25, 2020.5]),
        ("2019-Q1|Q2 2019|2019Q4", [2019 + 45 / 365, 2019 + 135 / 365, 2019 + 319 / 365]),
    ],
)
def test_years_quarters_and_decimal_years(layout, dates, times):
    assert table(layout(quoted(dates))).times.tolist() == pytest.approx(times, abs=1e-9)


@pytest.mark.parametrize("layout", [wide, in_rows])
def test_dates_that_fit_both_orders(layout):
    rows = layout(["1/6/2021", "1/7/2021", "1/8/2021"])
    assert "--day-first) for 2021-06-01, or day_first=False (--month-first) for 2021-01-06" in refusal(rows)
    assert table(rows, day_first=True).labels[0] == "2021-06-01"
    assert table(rows, day_first=False).labels[0] == "2021-01-06"
    assert table(layout(["1/1/2019", "1/1/2020", "2/2/2020"])).labels[2] == "2020-02-02"


@pytest.mark.parametrize("layout", [wide, in_rows])
def test_one_order_holds_for_the_file(layout):
    message = refusal(layout(["16/01/2020", "05/02/2020", "03/17/2020"]))
    assert "'16/01/2020' has its day first" in message
    assert "'03/17/2020' does not" in message
    assert "'16/01/2020'; expected a date" in refusal(
        layout(["16/01/2020", "5/2/2020", "5/3/2020"]), day_first=False
    )
    assert_same(table(layout(DATES), day_first=True))


def test_one_slip_does_not_turn_iso_dates_round():
    dates = [f"2020-{month:02}-01" for month in range(1, 14)]
    assert "'2020-13-01'" in refusal([["date", "length"], *([date, 10] for date in dates)])


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize(
    ("dates", "form", "labels"),
    [
        ("20-01-16|20-02-05|20-03-17", "ymd", tuple(DATES)),
        ("2020.01|2020.02|2020.08", "%Y.%m", MIDDLES),
    ],
)
def test_a_format_settles_what_is_asked(layout, dates, form, labels):
    assert f"--date-format {form}" in refusal(layout(quoted(dates)))
    assert table(layout(quoted(dates)), date_format=form).labels == labels


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize(
    ("dates", "form", "labels"),
    [
        ("42384|42404|42445", "excel1904", tuple(DATES)),
        ("01/20|02/20|08/20", "%m/%y", MIDDLES),
        ("2020 d016|2020 d036|2020 d077", "%Y d%j", tuple(DATES)),
        ("0.2|0.45|0.8", "decimal", ("0.2", "0.45", "0.8")),
    ],
)
def test_other_formats(layout, dates, form, labels):
    assert table(layout(quoted(dates)), date_format=form).labels == labels


def test_months_without_a_year():
    assert "--year 2020" in refusal(wide(["Nov", "Dec", "Jan"]))
    for months in (["Nov", "Dec", "Jan"], [11, 12, 1]):
        assert table(wide(months), year=2019).labels == ("2019-11-16", "2019-12-16", "2020-01-16")
    rows = [["month", "length", "count"], *in_rows([1, 2, 8])[1:]]
    assert "--year 2020" in refusal(rows)
    assert table(rows, year=2020).labels == MIDDLES


@pytest.mark.parametrize(
    ("header", "dates", "labels"),
    [
        ("Year,Month,Day", "2020,1,16|2020,2,5|2020,3,17", tuple(DATES)),
        ("Tanggal,Bulan,Tahun", "16,Januari,2020|5,Februari,2020|17,Maret,2020", tuple(DATES)),
        ("Año,Mes", "2020,ene|2020,02|20,8", MIDDLES),
        ("year,month", "2020,Jan-2020|2020,Feb-2020|2020,Aug-2020", MIDDLES),
        ("year,quarter", "2020,1|2020,Q2|2020,3", ("2020-02-15", "2020-05-16", "2020-08-16")),
        ("year,date", "2019,2020-01-16|2020,2020-02-05|2020,2020-03-17", tuple(DATES)),
    ],
)
def test_parts_of_a_date_in_columns(header, dates, labels):
    assert table([[header, "length", "count"], *in_rows(dates.split("|"))[1:]]).labels == labels


def test_a_bad_part_is_named():
    rows = [["year,month,day", "length", "count"], *in_rows(["2020,1,16", "2020,2,30", "2020,3,17"])[1:]]
    assert "row 7, column 3 ('day') holds '30'" in refusal(rows)


def test_two_columns_of_dates():
    rows = [["date caught", "length", "count", "date entered"], *([*row, "2021-01-01"] for row in long()[1:])]
    assert "--date date caught" in refusal(rows).replace("'", "")
    assert_same(table(rows, date="Date Caught"))


def test_unsorted_and_repeated_dates():
    found = reading(wide([DATES[2], DATES[0], DATES[2]]))
    assert found.data.labels == (DATES[0], DATES[2])
    assert found.data.totals.tolist() == [19, 39]
    assert "same date were added" in found.doubts[0]


def test_pooling():
    data = table(in_rows(["2020-01-01", "2020-01-31", "2020-04-01"]), pool="month")
    assert data.totals.tolist() == [36, 22]
    assert data.times[0] == pytest.approx(2020 + 30 / 366 * 19 / 36)


@pytest.mark.parametrize("layout", [wide, in_rows])
@pytest.mark.parametrize("dates", ["16-Jan|05-Feb|17-Mar", "Jan 16|Feb 5|Mar 17"])
def test_days_with_no_year_are_not_taken_for_years(layout, dates):
    assert "--year 2020" in refusal(layout(quoted(dates)))
    assert_same(table(layout(quoted(dates)), year=2020))


def test_short_dates_do_not_pass_as_names():
    assert "--date-format" in refusal(wide(["01/20", "02/20", "03/20"]))
    assert table([["time", "length", "count"], *in_rows([0.2, 0.45, 0.8])[1:]]).labels == (
        "0.2",
        "0.45",
        "0.8",
    )
