"""The ways of writing one date. Which of them holds in a file is settled in `dates`."""

import datetime as dt
import functools
import re

from lfjax._io.values import words

# A year, month and day. The last two are None for a whole year or month; a quarter is a negative month.
Parts = tuple[int | None, int | None, int | None]

_MONTH_NAMES = (
    "january enero janeiro janvier januari januar gennaio janner",
    "february febrero fevereiro fevrier februari pebruari februar febbraio",
    "march marzo marco mars maret mrt marz maerz maart mrz",
    "april abril avril aprile",
    "may mayo maio mai mei maggio",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout agustus agt ags agst augustus augusti",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre nopember",
    "december diciembre dezembro decembre desember dezember dicembre",
)
_MONTHS = {
    name[:size]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for size in (3, 4, 5, len(name))
    if name[:size] != "jui"
}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "tues", "thurs"}
_FILLERS |= {day[:size] for day in _WEEKDAYS.split() for size in (3, 9)}
_FILLERS |= set(
    words.split("lunes martes miercoles jueves viernes sabado domingo lundi mardi mercredi jeudi")
)
_FILLERS |= set(words.split("vendredi samedi dimanche senin selasa rabu kamis jumat sabtu minggu"))
CLOCK = re.compile(r"[T _]\d\d?:\d\d[^\0]*")
_QUARTER = re.compile(r"(\d{4})[ _./-]?[qt]([1-4])|[qt]([1-4])[ _./-]?(\d{4})")
_ORDERS = {"ymd": (0, 1, 2), "ydm": (0, 2, 1), "dmy": (2, 1, 0), "mdy": (2, 0, 1)}
FIRST_YEAR, LAST_YEAR = 1800, 2200


def month_number(text: str) -> int | None:
    """The month with this name or abbreviation."""
    return _MONTHS.get(words.fold(text).rstrip("."))


def full_year(year: int) -> int:
    """Two-digit years run from 1950 to 2049."""
    return year if year > 99 else year + (1900 if year >= 50 else 2000)


@functools.lru_cache(maxsize=65536)
def readings(text: str) -> dict[str, Parts]:
    """The valid readings of a text, by order ("dmy", "mdy", "ymd", "ydm", or "any" if it has only one)."""
    text = words.fold(CLOCK.sub("", text)) if len(text) < 80 else ""
    text = re.sub(r"^['x](?=\d)", "", text)
    if quarter := _QUARTER.fullmatch(text):
        return _valid({"any": (int(quarter[1] or quarter[4]), -int(quarter[2] or quarter[3]), None)})
    if not re.fullmatch(r"[a-z0-9 _./,'’–‐-]+", text) or text[0] in "-.,":
        return {}
    pieces = [piece for piece in re.findall(r"[a-z]+|\d+", text) if piece not in _FILLERS]
    digits = [piece for piece in pieces if piece.isdigit()]
    names = [piece for piece in pieces if not piece.isdigit()]
    if not names:
        return {} if "," in text else _valid(_numeric(digits))
    return _valid(_named(_MONTHS[names[0]], digits)) if len(names) == 1 and names[0] in _MONTHS else {}


def day_and_month(text: str) -> Parts | None:
    """The reading of "16-Jan" or "Jan-20" as a day with no year, if it has one."""
    found = re.fullmatch(r"(\d\d?)?\W*([^\W\d]{3,12})\W*(\d\d?)?", text[:30])
    if not found or bool(found[1]) == bool(found[3]) or not (month := month_number(found[2])):
        return None
    return _valid({"any": (None, month, int(found[1] or found[3]))}).get("any")


def looks_like_date(text: str) -> bool:
    """Whether a text is meant as a date, valid or not."""
    return bool(readings(text) or re.fullmatch(r"X?\d{1,4}([-/._])\d{1,2}\1\d{1,4}|\d\d?/\d\d", text))


def _numeric(digits: list[str]) -> dict[str, Parts]:
    sizes = [len(piece) for piece in digits]
    if sizes == [8]:
        whole = digits[0]
        first = _valid({"any": (int(whole[:4]), int(whole[4:6]), int(whole[6:]))})
        return first or _numeric([whole[:2], whole[2:4], whole[4:]])
    values = [int(piece) for piece in digits]
    if sizes == [6]:
        return {"any": (values[0] // 100, values[0] % 100, None)}
    if sizes == [4]:
        return {"any": (values[0], None, None)}
    if (
        sizes == [4, 4] and values[1] == values[0] + 1
    ):  # a season such as 2019/2020 has New Year in its middle
        return {"any": (values[1], 1, 1)}
    if len(sizes) == 2 and max(sizes) == 4 and min(sizes) <= 2:
        return {"any": (values[sizes.index(4)], values[1 - sizes.index(4)], None)}
    if len(sizes) == 4 and sizes[3] == 1 and 4 in sizes:  # R and pandas number a repeated header
        return _numeric(digits[:3])
    if len(sizes) != 3:
        return {}
    return {
        order: (full_year(values[y]), values[m], values[d])
        for order, (y, m, d) in _ORDERS.items()
        if sizes[y] in ((4,) if order == "ydm" else (2, 4)) and max(sizes[m], sizes[d]) <= 2
    }


def _named(month: int, digits: list[str]) -> dict[str, Parts]:
    sizes, values = [len(piece) for piece in digits], [int(piece) for piece in digits]
    if not digits:
        return {"any": (None, month, None)}
    if sizes == [1]:
        return {"any": (None, month, values[0])}
    if sizes in ([4], [2]):
        return {"any": (full_year(values[0]), month, None)}
    if len(sizes) != 2 or not {2, 4} & set(sizes) or min(sizes) > 2:
        return {}
    day, year = values[::-1] if sizes[0] == 4 else values
    return {"any": (full_year(year), month, day)}


def _valid(found: dict[str, Parts]) -> dict[str, Parts]:
    return {order: parts for order, parts in found.items() if decimal_year(parts, 2000) is not None}


def decimal_year(parts: Parts, default_year: int | None = None) -> float | None:
    """The time of a day, or of the middle of a month, quarter or year. None if there is no such date."""
    year, month, day = parts
    year = default_year if year is None else year
    if year is None or not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    if month is None:
        return year + 0.5
    first, months = (-3 * month - 2, 3) if month < 0 else (month, 1)
    try:
        date = dt.date(year, first, 1 if day is None else day)
    except (ValueError, OverflowError):
        return None
    if day is None:
        later, index = divmod(first - 1 + months, 12)
        date += dt.timedelta((dt.date(year + later, index + 1, 1) - date).days // 2)
    new_year = dt.date(year, 1, 1)
    return year + (date - new_year).days / (dt.date(year + 1, 1, 1) - new_year).days
