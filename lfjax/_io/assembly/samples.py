"""Which sample each row belongs to: by a column of dates, or of years, months and days, or of names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lfjax._core import calendar
from lfjax._core.errors import InputError
from lfjax._io.assembly import new_year
from lfjax._io.assembly.account import some
from lfjax._io.assembly.hints import option
from lfjax._io.layouts.block import Block
from lfjax._io.values import dates, numbers, spellings, words
from lfjax._io.values.kinds import Kind, is_date, kind

_PARTS = ("year", "month", "day", "quarter")
_SPANS = {"year": (0, spellings.LAST_YEAR), "month": (1, 12), "day": (1, 31), "quarter": (1, 4)}
_ROMAN = words.split("I II III IV V VI VII VIII IX X XI XII")
Columns = dict[str, int]  # by what they hold: "date", "sample", or some of _PARTS


@dataclass(frozen=True)
class Samples:
    """Row `i` of the grid is in sample `codes[i]`, which has a time or else a name."""

    codes: np.ndarray
    times: np.ndarray | None
    names: Sequence[str] | None = None


def find(block: Block, skip: set[int]) -> Columns:
    """The columns that date the rows. A full date beats its parts, which are often a season's."""
    hints = block.hints
    if hints.date is not None:
        return {} if given_date(block) else {"date": block.named(hints.date, "date")}
    given = {part: getattr(hints, part) for part in _PARTS if part != "year" or not dates.given_year(hints)}
    chosen = {part: block.named(name, part) for part, name in given.items() if name is not None}
    free = [j for j in range(len(block.names)) if j not in skip and j not in chosen.values()]
    parts = _parts(block, free, chosen)
    if not chosen and (whole := _whole_dates(block, free, parts)):
        return {"date": _only(block, whole, "date")}
    if list(parts) == ["year"] and not _holds(block, parts["year"], "year"):
        return {"date": parts["year"]}  # decimal years
    if chosen or set(parts) - {"day"}:
        dropped = "quarter" if "month" in parts else "day"
        return {part: parts[part] for part in _PARTS if part in parts and part != dropped}
    loose = [j for j in free if block.roles[j] in ("weak_date", "sample")]
    if dated := [j for j in loose if hints.date_format or block.mostly(j, is_date)]:
        return {"date": dated[0]}
    if 0 in free and block.roles[0] in (None, "length", "weak_length", "count") and _leads_with_dates(block):
        return {"date": 0}
    names = [j for j in loose if block.mostly(j, lambda text: ":" not in text)]
    return {"sample": names[0]} if names else {}


def _parts(block: Block, free: list[int], chosen: Columns) -> Columns:
    """The columns of years, months, days and quarters."""
    parts = dict(chosen)
    for part in _PARTS:
        found = [j for j in free if block.roles[j] == part and block.peek(j)]
        if part == "month" and not found:
            found = [j for j in free if _shows_months(block, j)]
        if found and part not in parts:
            parts[part] = _only(block, [j for j in found if _holds(block, j, part)] or found[:1], part)
    for j in (j for j in free if block.roles[j] == "date"):  # it may hold only the day, the month or the year
        held = next((part for part in ("day", "month", "year") if _holds(block, j, part)), None)
        if held and held not in parts and {"year", "month"} & set(parts):
            parts[held] = j
    return parts


def _whole_dates(block: Block, free: list[int], parts: Columns) -> list[int]:
    """The columns that may hold whole dates: by their header and cells, or else by either."""
    named = [j for j in free if block.roles[j] == "date" and j not in parts.values() and block.peek(j)]
    unnamed = [j for j in free if block.roles[j] not in ("length", "id", "count")]
    spelled = [j for j in unnamed if block.mostly(j, _is_full)]
    return (
        [j for j in named if block.mostly(j, is_date)]
        or [j for j in spelled if j in parts.values()][:1]
        or [j for j in named if words.key(block.names[j]) != "data" or not parts]  # "data" is English too
        or spelled
    )


def given_date(block: Block) -> str | None:
    """The date of the one sample, if the `date` option is a date and not a column."""
    text = str(block.hints.date)
    return text if is_date(text) and text not in block.names else None


def sound(block: Block, columns: Columns) -> np.ndarray:
    """For each row of the grid, whether it has something like a date."""
    if not columns or "sample" in columns:
        return np.ones(block.grid.height, dtype=bool)
    part, j = next(iter(columns.items()))
    texts, codes = block.days(j)
    return np.array([kind(text) > Kind.TEXT or bool(_part(text, part)) for text in texts])[codes]


def read(block: Block, columns: Columns) -> Samples:
    """The sample of every row. Its time is NaN where the date is missing or bad."""
    if "date" in columns:
        samples = Samples(block.days(columns["date"]).codes, block.dates(columns["date"])[0])
        if dates.given_year(block.hints) and _lack_years(block, columns["date"]):
            return Samples(*new_year.rolled_over(block, samples.codes, block.dates(columns["date"])[0]))
        _compare_parts(block, samples, columns["date"])
        return samples
    if "sample" in columns:
        texts, codes = block.grid.column(columns["sample"])
        return Samples(codes, None, texts)
    if columns:
        return _composed(block, columns)
    text = given_date(block) or str(dates.given_year(block.hints) or "")
    times = dates.parse([text], block.hints, block.log, lambda _: f"date is {text!r}") if text else None
    if times is not None and np.isnan(times[0]):
        raise InputError(f"date is {text!r}; expected a column, or a date such as 2020-01-16.")
    return Samples(np.zeros(block.grid.height, np.intp), times)


def dated_rows(block: Block, samples: Samples, columns: Columns, rows: np.ndarray) -> np.ndarray:
    """Which of the rows have a date. A date that is there but makes no sense is an error."""
    if samples.times is None:
        return np.ones(rows.size, dtype=bool)
    dated = ~np.isnan(samples.times)[samples.codes[rows]]
    lacking = rows[~dated]
    for row in lacking[np.sort(np.unique(samples.codes[lacking], return_index=True)[1])]:
        cells = {part: block.cell(row, j) for part, j in columns.items()}
        if not any(_is_missing(cell, part) for part, cell in cells.items() if part != "day"):
            part = next((part for part, cell in cells.items() if _part(cell, part) is None), list(cells)[-1])
            expected = f"a valid {part}. Mend the cell, or blank it to skip the row"
            raise block.error(row, columns[part], dates.EXPECTED if part == "date" else expected)
    return dated


def filled_down(block: Block, samples: Samples, columns: Columns) -> Samples:
    """Give a date that is written once to the rows under it, where they are its sexes or other groups."""
    rows, sexes = block.rows, [j for j, role in enumerate(block.roles) if role == "group"]
    if "date" not in columns or not sexes:
        return samples
    texts, codes = block.grid.column(columns["date"])
    blank = np.array([not text for text in texts])[codes[rows]]
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(rows.size)))
    labels = [block.cell(row, sexes[0]) for row in rows.tolist()] if blank.any() and not blank[0] else []
    if not labels or not all(labels) or len(set(zip(above, labels, strict=True))) < rows.size:
        return samples
    block.log.notes.append(f"Each date was taken to hold for the values of {block.title(sexes[0])} under it.")
    codes = samples.codes.copy()
    codes[rows] = codes[rows[above]]
    return Samples(codes, samples.times)


def _is_missing(text: str, part: str) -> bool:
    """Whether a cell is blank, or holds a code that stands for a missing date or part of one."""
    codes = (*words.MISSING_CODES, 999, 9999, *(() if part == "year" else (0, 99)))
    return (
        kind(text) == Kind.BLANK or numbers.parse(text)[0] in codes or set(text) in ({"0", "-"}, {"0", "/"})
    )


def _shows_months(block: Block, j: int) -> bool:
    """Month names show what they are under any header, and so do numbers up to 12 under "MM" by a date."""
    cells = block.peek(j)
    if block.names[j].lower() == "mm" and {"year", "date"} & set(block.roles):
        return _holds(block, j, "month")
    return block.roles[j] is None and bool(cells) and all(map(spellings.month_number, cells))


def _lack_years(block: Block, j: int) -> bool:
    """Whether a column's dates are such as "Nov" or "16-Jan"."""
    if "%" in (pattern := block.hints.date_format or ""):
        return not re.search("%[YyG]", pattern)
    return block.mostly(j, lambda text: spellings.month_number(text) or spellings.day_and_month(text))


def _leads_with_dates(block: Block) -> bool:
    """Whether the first column has dates, whatever its header. Under a name, 43846 may be a tag's number."""
    if not block.names[0] or block.hints.date_format:
        return bool(block.hints.date_format) or block.mostly(0, is_date)
    return block.mostly(0, lambda text: is_date(text) and not (text.isdigit() and len(text) == 5))


def _is_full(text: str) -> bool:
    return kind(text) == Kind.DATE and any(parts[0] for parts in spellings.readings(text).values())


def _part(text: str, part: str) -> int | None:
    """The number of a year, month, day or quarter."""
    if part not in _SPANS:
        return None
    if part == "month" and (month := spellings.month_number(text.lstrip("0123456789-_. "))):
        return month
    if part == "month" and text in _ROMAN:
        return _ROMAN.index(text) + 1
    value = numbers.parse(text.lstrip({"quarter": "QqTt", "month": "M"}.get(part, "")))[0]
    if not _SPANS[part][0] <= value <= _SPANS[part][1] or value % 1:
        return None
    year = spellings.full_year(int(value))
    return int(value) if part != "year" else year if year >= spellings.FIRST_YEAR else None


def _holds(block: Block, j: int, part: str) -> bool:
    cells = [cell for cell in block.peek(j) if not _is_missing(cell, part)] or block.peek(j)
    return sum(_part(cell, part) is not None for cell in cells) > 0.8 * len(cells)


def _only(block: Block, found: list[int], hint: str) -> int:
    plain = [j for j in found if len(words.tokens(block.names[j])) == 1]
    if len(found) > 1 and len(plain) != 1:
        raise InputError(
            f"{block.name} has a {hint} in {some(map(block.title, found))}. Say which to use, as with "
            f"{option(hint, block.names[found[0]] or found[0] + 1)}."
        )
    return (plain or found)[0]


def _composed(block: Block, columns: Columns) -> Samples:
    year = dates.given_year(block.hints)
    if "year" not in columns and year is None:
        j = next(iter(columns.values()), 0)
        raise InputError(
            f"{block.place(block.rows[0], j)}: the date has no year. Give {option('year', 2020)}."
        )
    key = np.zeros(block.grid.height, np.int64)
    for part, j in columns.items():
        texts, codes = block.grid.column(j)
        # Two codes past the last valid one keep blank cells apart from bad ones.
        last = _SPANS[part][1]
        values = [_part(text, part) or last + 1 + _is_missing(text, part) for text in texts]
        key = key * (last + 3) + np.array(values)[codes]
    used, first = np.unique(key[block.rows], return_index=True)
    found: list[spellings.Parts | None] = []
    for row in block.rows[first]:
        cells = {part: _part(block.cell(row, j), part) for part, j in columns.items()}
        if "day" in cells and _is_missing(block.cell(row, columns["day"]), "day"):
            del cells["day"]
        month = -(cells["quarter"] or 0) if "quarter" in cells else cells.get("month")
        found.append(None if None in cells.values() else (cells.get("year", year), month, cells.get("day")))
    dates.note_middles(found, block.log)
    block.log.facts["Dates"] = f"from the {' and '.join(columns)}"
    times = np.array([spellings.decimal_year(each) if each else None for each in found], dtype=float)
    codes = np.minimum(np.searchsorted(used, key), used.size - 1)
    return Samples(codes, times) if "year" in columns else Samples(*new_year.rolled_over(block, codes, times))


def _compare_parts(block: Block, samples: Samples, date: int) -> None:
    """Say where a column of years, quarters, months or days disagrees with the dates, which win."""
    others = {j: role for j, role in enumerate(block.roles) if role in _PARTS}
    for j in (j for j, role in enumerate(block.roles) if role in (None, "weak_date", "weak_length")):
        periods = block.roles[j] == "weak_date" and block.mostly(j, _is_full)
        others |= {j: "month"} if periods or _shows_months(block, j) else {}
    others.pop(date, None)
    if not others or samples.times is None:
        return
    known = (samples.times >= spellings.FIRST_YEAR) & (samples.times < spellings.LAST_YEAR)
    days = [calendar.to_date(time) for time in np.where(known, samples.times, 2000)]
    rows = block.rows[known[samples.codes[block.rows]]]
    own = np.array([(day.year, day.month, day.day, (day.month + 2) // 3) for day in days])[
        samples.codes[rows]
    ]
    for j, part in others.items():
        texts, codes = block.grid.column(j)
        stated = np.array([_stated(text, part) for text in texts[:5000]] + [0])[np.minimum(codes[rows], 5000)]
        gaps = np.abs(stated - own[:, _PARTS.index(part)]) * (stated > 0)
        differing = rows[gaps > 0]
        if not differing.size or (part == "day" and 2 * differing.size > rows.size):  # the days of a trip
            continue
        amount = f"{differing.size:,} row{'s' * (differing.size > 1)}"
        text = f"{block.title(j)} disagrees with {block.title(date)} in {amount}"
        if part == "quarter" or (part == "year" and gaps.max() == 1):  # that of a season or a survey
            block.log.notes.append(f"{text}; dates were used.")
            continue
        swapped = part == "month" and (stated == own[:, 2])[gaps > 0].all()
        block.log.warn(
            "dates_disagree",
            f"{text} ({block.numbered(differing)}){', as if day and month were swapped' if swapped else ''}. "
            f"The dates were used: mend them, or name the parts with {option('year')} and {option('month')}.",
        )


def _stated(text: str, part: str) -> int:
    """The number of a part, or 0. A month may come with its year, as in "Mar 2021"."""
    whole = spellings.readings(text).get("any") if part == "month" else None
    return _part(text, part) or max((whole and whole[1]) or 0, 0)
