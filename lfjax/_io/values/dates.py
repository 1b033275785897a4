"""Dates in bulk: one order of day and month holds for all of them."""

import datetime as dt
import re
from collections.abc import Callable, Sequence

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, quoted
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.values import numbers, spellings
from lfjax._io.values.kinds import SERIALS
from lfjax._io.values.spellings import FIRST_YEAR, LAST_YEAR, Parts

ORDERS = {"dmy": "day-month-year", "mdy": "month-day-year", "ymd": "year-month-day", "ydm": "year-day-month"}
_EPOCHS = {"excel": dt.date(1899, 12, 30), "excel1904": dt.date(1904, 1, 1)}
EXPECTED = f"a date such as 2020-01-16. Mend it, or give {option('date_format')} or {option('day_first')}"
Place = Callable[[int], str]  # where in the file a text is, for a message


def parse(texts: Sequence[str], hints: Hints, log: Log, place: Place) -> np.ndarray:
    """Decimal years, with NaN for each text that is missing or is no date."""
    form = hints.date_format
    if form is not None and "%" in form:
        log.facts["Dates"] = form
        return _times([_by_pattern(text, form) for text in texts], hints, log, place)
    if form is not None and form not in (*ORDERS, *_EPOCHS, "decimal"):
        raise InputError(
            f"date_format is {form!r}; expected a pattern such as %d/%m/%Y, or one of: "
            f"{', '.join([*ORDERS, *_EPOCHS])}, decimal."
        )
    values = numbers.parse_all([re.sub(r"^X(?=\d)", "", text) for text in texts]).values
    if form == "decimal":
        log.facts["Dates"] = "decimal years"
        return values
    years = (values >= FIRST_YEAR) & (values < LAST_YEAR) & (form not in _EPOCHS)
    decimal = years & (values[years] % 1 > 0).any()
    if decimal.any() and _are_months([texts[k] for k in np.flatnonzero(decimal).tolist()]):
        raise InputError(
            f"{place(int(np.argmax(decimal)))}: the dates may be months or decimal years. "
            f"Give {option('date_format', '%Y.%m')} or {option('date_format', 'decimal')}."
        )
    serial = (values >= (1 if form in _EPOCHS else SERIALS[0])) & (values < SERIALS[1])
    found = [{} if skip else spellings.readings(t) for t, skip in zip(texts, decimal | serial, strict=True)]
    order = _order(texts, found, hints, log, place)
    parts = [
        each.get("any") or each.get(order) or _iso(text, each)
        for text, each in zip(texts, found, strict=True)
    ]
    for k, day in _yearless_days(texts, hints, log, place).items():
        parts[k] = day
    for k in np.flatnonzero(years & ~decimal).tolist():
        parts[k] = (int(values[k]), None, None)
    for k in np.flatnonzero(serial).tolist():
        date = _EPOCHS.get(form or "", _EPOCHS["excel"]) + dt.timedelta(int(values[k]))
        parts[k] = (date.year, date.month, date.day)
    forms = {"decimal years": decimal.any(), "Excel serial numbers": serial.any(), ORDERS.get(order): order}
    log.facts["Dates"] = ", ".join(name for name, used in forms.items() if name and used) or "as written"
    if serial.any() and form is None:
        log.notes.append(
            "Dates are numbers, read as Excel's days since 1900. For an old Mac workbook, give "
            f"{option('date_format', 'excel1904')}."
        )
    return np.where(decimal, values, _times(parts, hints, log, place))


def given_year(hints: Hints) -> int | None:
    """The year of the samples, if the `year` option is a year and not a column."""
    text = str(hints.year)
    return int(text) if text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR else None


def note_middles(parts: Sequence[Parts | None], log: Log) -> None:
    """Say so if some dates are whole months, quarters or years."""
    months = {each[1] for each in parts if each and each[2] is None}
    periods = sorted({"year" if month is None else "quarter" if month < 0 else "month" for month in months})
    if periods:
        log.notes.append(f"Dates without a day were placed in the middle of their {' or '.join(periods)}.")


def _times(parts: Sequence[Parts | None], hints: Hints, log: Log, place: Place) -> np.ndarray:
    year = given_year(hints)
    yearless = [k for k, each in enumerate(parts) if each and each[0] is None]
    if yearless and year is None and 2 * len(yearless) >= sum(each is not None for each in parts):
        raise InputError(f"{place(yearless[0])}: the date has no year. Give {option('year', 2020)}.")
    note_middles(parts, log)
    return np.array([spellings.decimal_year(each, year) if each else None for each in parts], dtype=float)


def _by_pattern(text: str, pattern: str) -> Parts | None:
    has = set(re.findall("%(.)", pattern))
    for spelling in (text, text.removeprefix("X")):
        try:
            # A leap year stands in for a missing one, so that 29 February parses.
            extra = ("", "") if has & set("YyG") else (" 2000", " %Y")
            date = dt.datetime.strptime(spelling + extra[0], pattern + extra[1])
        except (ValueError, re.error):
            continue
        day = date.day if has & set("djUWV") else None
        return None if extra[0] else date.year, date.month if day or has & set("mbB") else None, day
    return None


def _yearless_days(texts: Sequence[str], hints: Hints, log: Log, place: Place) -> dict[int, Parts]:
    """Settle whether the number in "Jan-20" is a year, as spreadsheets mean it, or a day."""
    days = {k: day for k, text in enumerate(texts) if (day := spellings.day_and_month(text))}
    if not days or given_year(hints):
        return days
    months, numbers = ({day[part] for day in days.values()} for part in (1, 2))
    scattered = len(numbers) > 2 and min(len(months), len(numbers)) > 0.6 * len(days)
    first = next(iter(days))
    if scattered or texts[first][0].isdigit():
        pattern = re.sub(r"\d+", "%y", re.sub(r"[^\W\d]+", "%b", texts[first]))
        raise InputError(
            f"{place(first)}: the number may be a day or a year. Give {option('year', 2020)} for days, or "
            f"{option('date_format', pattern)} for years."
        )
    log.notes.append(f"The number in dates such as {quoted(texts[first])} was read as the year.")
    return {}


def _are_months(texts: list[str]) -> bool:
    """Whether numbers such as 2020.01 and 2020.11 all make sense as months."""
    months = {re.split("[.,]", text)[-1] for text in texts}
    return len(months) > 2 and all(re.fullmatch("0[1-9]|1[0-2]?", month) for month in months)


def _year_first(text: str) -> bool:
    return bool(re.match(r"\D*\d{4}\D", text))


def _iso(text: str, found: dict[str, Parts]) -> Parts | None:
    return found.get("ymd") if _year_first(text) else None


def _order(texts: Sequence[str], found: list[dict[str, Parts]], hints: Hints, log: Log, place: Place) -> str:
    """The order for dates written in numbers alone, or "" if there are none."""
    numeric = [k for k, each in enumerate(found) if each and "any" not in each]
    iso = [k for k in numeric if _year_first(texts[k])]
    rest = [k for k in numeric if not _year_first(texts[k])]
    if not numeric or hints.date_format in ORDERS:
        return hints.date_format or "" if numeric else ""
    if not rest:
        # One slip in ISO dates must not turn all the others round, so year-day-month needs more than one.
        against = sum("ymd" not in found[k] for k in iso)
        if against < min(2, len(iso) / 3) or any("ydm" not in found[k] for k in iso):
            return "ymd"
        log.notes.append(f"Dates are year-day-month: {quoted(texts[_lacking(found, iso, 'ymd')])} shows it.")
        return "ydm"
    if len(iso) > 1 and all(len(found[k]) == 2 for k in iso) and all(len(found[k]) == 1 for k in rest):
        log.warn(
            "swapped_dates",
            "Some dates are text, all after the 12th, and the others all fall on or before it. A spreadsheet "
            "may have swapped the day and month of those others: check them.",
        )
    if any(not re.search(r"\d{4}", texts[k]) for k in rest):
        log.notes.append("Two-digit years were read as 1950 to 2049.")
    if hints.day_first is not None:
        return "dmy" if hints.day_first else "mdy"
    fitting = [order for order in ("dmy", "mdy", "ymd") if all(order in found[k] for k in rest)]
    if fitting[1:] and not all(
        "-" in texts[k] for k in rest
    ):  # 20-01-15 may have its year first; 15/01/20 not
        fitting = [order for order in fitting if order != "ymd"]
    if not fitting:
        days, months = (_lacking(found, rest, order) for order in ("mdy", "dmy"))
        raise InputError(
            f"{place(days)} has its day first, but {place(months)} does not. Write all dates in one order."
        )
    differing = next((k for k in rest if len({found[k][order] for order in fitting}) > 1), None)
    if differing is None:
        return fitting[0]
    options = {"dmy": option("day_first", True), "mdy": option("day_first", False)}
    choices = [
        "{} for {}-{:02}-{:02}".format(
            options.get(order, option("date_format", order)), *found[differing][order]
        )
        for order in fitting
    ]
    raise InputError(
        f"{place(differing)}: every date fits more than one order. Give {', or '.join(choices)}."
    )


def _lacking(found: list[dict[str, Parts]], among: list[int], order: str) -> int:
    return next(k for k in among if order not in found[k])
