"""Headers in which each date stands over several columns, such as one for each sex.

Each such column is named "date (sub-header)", however the file wrote it.
"""

import re

from lfjax._io.values import names, spellings, words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind

Row = list[str]


def split(name: str) -> tuple[str, str]:
    """A header's date and sub-header, as in "Jan 2020 (F)", "F_2020" or "n_2020". Else the name, and ""."""
    if (found := re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", name[:200])) and is_date(found[1]):
        return found[1], found[2]
    if is_date(name):
        return name, ""
    bare = found[1] if found else name[:100]
    found = re.fullmatch(r"([^\W\d_]+|[♀♂])[ _.:-]*(.*(?:19|20)\d\d.*|[34]\d{4})", bare)
    if found and is_date(found[2]) and (words.role(found[1]) or len(found[1]) < 3 or _is_part(found[1])):
        return found[2], found[1]
    found = re.fullmatch(r"(.*?(?:\d|[^\W\d_](?=[ _.:-])))[ _.:-]*([^\W\d_]+|[♀♂%])", bare)
    if found and is_date(found[1]) and _is_part(found[2]):
        return found[1], found[2]
    return name, ""


def header_date(name: str) -> str:
    """A header without the words that may surround its date."""
    return split(name)[0]


def joined(rows: list[Row]) -> dict[int, str]:
    """The name of each column that has a date in one row of a header, and a sub-header in another."""
    dated = max(range(len(rows)), key=lambda k: (_dating(rows[k]), k))
    dates = {j: cell for j, cell in enumerate(rows[dated]) if _is_date(cell)}
    if not dates:
        return {}
    for row in rows[dated + 1 :]:
        if found := _under_dates(dates, rows[dated], row):
            return found
    return _over_dates(dates, rows[dated - 1]) if dated else {}


def _is_part(text: str) -> bool:
    return bool(names.sex(text)) or words.is_total(text) or text == "%"


def _is_date(text: str) -> bool:
    return is_date(text) or bool(spellings.month_number(text))


def _dating(row: Row) -> int:
    return sum(map(_is_date, row))


def _under_dates(dates: dict[int, str], dated: Row, row: Row) -> dict[int, str]:
    """Sub-headers that come again under each date, which may stand over any one of them."""
    subs = {j: cell for j, cell in enumerate(row) if cell and not _is_date(cell)}
    subs = {j: cell for j, cell in subs.items() if j in dates or not dated[j]}
    first, cells = min(dates), list(subs.values())
    while (
        first - 1 in subs and cells.count(subs[first - 1]) > 1 and cells.count(subs[first - 1]) >= len(dates)
    ):
        first -= 1
    columns = [j for j in subs if j >= first]
    if not set(dates) <= set(columns) or len({subs[j] for j in columns}) < 2:
        return {}
    groups: list[list[int]] = []
    for j in columns:
        if first < min(dates):
            fresh = subs[j] == subs[first]
        else:
            fresh = j in dates and (j == first or dates[j] != dates.get(j - 1))
        if fresh:
            groups.append([j])
        elif groups and groups[-1][-1] == j - 1 and subs[j] not in (subs[k] for k in groups[-1]):
            groups[-1].append(j)
    if len(groups) > 1:  # a column after the last date, such as "Total", is not one of its sub-headers
        usual = {subs[j] for group in groups[:-1] for j in group}
        if subs[groups[-1][0]] in usual:
            groups[-1] = [j for j in groups[-1] if j in dates or subs[j] in usual or names.sex(subs[j])]
        else:
            groups[-1] = [j for j in groups[-1] if j in dates or not words.is_total(subs[j])]
    own = [{dates[j] for j in group if j in dates} for group in groups]
    if max(map(len, groups)) < 2 or any(len(found) != 1 for found in own):
        return {}
    numbers = [subs[j] for group in groups for j in group if is_value(subs[j])]
    months = all(text.isdecimal() and 1 <= int(text) <= 12 for text in numbers) and len(set(numbers)) > 4
    named = {
        j: _name(min(found), subs[j], months) for group, found in zip(groups, own, strict=True) for j in group
    }
    if {"length", "count"} <= {words.role(subs[j]) for j in groups[0]}:  # a table for each date
        named = {j: subs[j] if words.role(subs[j]) == "length" else name for j, name in named.items()}
    total = next((j for j in range(max(named) + 1, len(row)) if words.is_only_total(dated[j])), len(row))
    named |= {j: f"{dated[total]} ({row[j]})" for j in range(total, len(row)) if names.sex(row[j])}
    return named if all(named.values()) else {}


def _name(date: str, sub: str, months: bool) -> str:
    """The sub-header may be the rest of the date: the quarter or month of a year. "" if that is unclear."""
    if re.fullmatch(r"\d{4}", date) and (is_value(sub) or re.fullmatch("[QqTt][1-4]", sub)):
        return f"{date}-{sub}" if months or not is_value(sub) else ""
    whole = all(day for _, _, day in spellings.readings(date).values())
    return "" if is_value(sub) and not whole else f"{date} ({sub.strip('()[]')})"


def _over_dates(dates: dict[int, str], row: Row) -> dict[int, str]:
    """Labels such as "Males" and "Females", each over a run of dates."""
    labels = {j: cell for j, cell in enumerate(row) if j in dates and kind(cell) == Kind.TEXT}
    if min(dates) not in labels or not 1 < len(set(labels.values())) < len(dates):
        return {}
    return {j: f"{date} ({labels[max(k for k in labels if k <= j)]})" for j, date in dates.items()}
