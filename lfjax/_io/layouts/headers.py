"""Finding the header of a table among titles, metadata and unit lines."""

import itertools
import re
from dataclasses import dataclass, replace

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.layouts import sub_headers
from lfjax._io.sources.grid import Grid
from lfjax._io.values import labels, spellings, words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind

_SEARCHED = 300  # rows with something in them
_STACKED = 4  # rows that one header may spread over
_LONG_RUN = 8  # rows of numbers that make a table, whatever is above them
Row = list[str]


@dataclass(frozen=True)
class Header:
    """A name for each column, the header's row (None if there is none), and the first row of data.

    `certain` says that the names are those of a table of lengths. `passed` counts rows of numbers above it.
    """

    names: list[str]
    row: int | None
    start: int
    certain: bool = False
    passed: int = 0


def find(grid: Grid, hints: Hints) -> Header | None:
    """The first header that is plainly one, or else the one over the longest run of numbers."""
    if hints.header_row == 0:
        return Header([""] * grid.width, None, 0)
    top = 0 if hints.header_row is None else hints.header_row - grid.first_row
    if top >= grid.height:
        raise InputError(f"{grid.name} has only {grid.height} rows; check {option('header_row')}.")
    filled = ((i, grid.row(i)) for i in map(int, np.flatnonzero(~grid.blank[top:]) + top))
    head = list(itertools.islice((each for each in filled if not is_blank(each[1])), _SEARCHED))
    if not head:
        return None
    places, rows = zip(*head, strict=True)
    data = _data_rows(list(rows), hints)
    if hints.header_row is not None:
        start = next((k for k in range(1, min(_STACKED, len(rows))) if data[k]), 1)
        return _header(grid, head[:start], head[start:], hints, chosen=0)
    candidates = []
    for start in (k for k in range(len(rows)) if data[k] and not (k and data[k - 1])):
        stack = list(itertools.takewhile(lambda k: not data[k], range(start - 1, -1, -1)))[:_STACKED]
        run = len(list(itertools.takewhile(bool, data[start:])))
        header = _header(grid, [head[k] for k in reversed(stack)], head[start:], hints)
        header = replace(
            header, passed=sum(any(map(is_value, row)) for place, row in head[:start] if place != header.row)
        )
        if header.certain or (run >= _LONG_RUN and header.row is not None and len(_filled(rows[start])) > 2):
            return header
        candidates.append((run, -start, header))
    if not candidates:  # no numbers at all: let the layout name what is wrong with the cells
        k = max(range(len(rows)), key=lambda k: (_score(rows[k], [], hints)[1], -k))
        return Header(_padded(rows[k], grid.width), places[k], places[k] + 1)
    return max(candidates, key=lambda each: each[:2])[2]


def is_blank(row: Row) -> bool:
    """Whether a row is empty, or is only a ruled line."""
    return not "".join(row).strip("-=_*+|: \u200b")


def names_length(text: str, hints: Hints) -> bool:
    """Whether a cell may be the header of the lengths."""
    chosen = (
        isinstance(hints.length, str) and not is_value(text) and words.key(text) == words.key(hints.length)
    )
    return chosen or role(text, hints) in ("length", "weak_length")


def role(text: str, hints: Hints) -> str | None:
    """What a column with this header holds. Where weights are to become lengths, they take that role."""
    found = words.role(text)
    if hints.weight_ab is None or not (words.is_weight(text) or found == "length"):
        return found
    return "length" if words.is_weight(text) else "other" if words.unit(text) else "weak_length"


def is_series(cells: list[str]) -> bool:
    """Whether cells are three or more lengths that step like classes."""
    values = np.array([labels.parse(cell)[1] for cell in cells])
    if len(values) < 3 or np.isnan(values).any():
        return False
    steps, ordered = np.diff(values), np.diff(np.sort(values))
    even = np.isclose(ordered, np.median(ordered), rtol=0.05).mean()
    return bool((steps > 0).all() or (steps < 0).all() or (len(values) > 5 and ordered.all() and even > 0.7))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if kind(cell) != Kind.BLANK]


def _padded(row: Row, width: int) -> Row:
    return [*row, *[""] * (width - len(row))]


def _data_rows(rows: list[Row], hints: Hints) -> list[bool]:
    """Which rows hold data. Years and class labels are numbers too, but may be a header."""
    data = [any(kind(cell) >= Kind.NUMBER for cell in row) for row in rows]
    _add_long_fish(rows, data, hints)
    for k in range(len(rows) - 1):
        if data[k] and not (k > 1 and data[k - 1] and data[k - 2] and len(rows[k]) <= len(rows[k - 1])):
            data[k] = not _heads_classes(rows[k - 1] if k else [], rows[k], rows[k + 1], hints)
    for k in range(len(rows) - 2, -1, -1):  # a dated row with no length, or an empty sample
        dated = [j for j, cell in enumerate(rows[k]) if is_date(cell)]
        if (
            data[k + 1]
            and not data[k]
            and 0 < len(dated) < len(rows[k])
            and not is_series(_filled(rows[k])[1:])
        ):
            below = _padded(rows[k + 1], len(rows[k]))
            named = any(names_length(cell, hints) and is_value(below[j]) for j, cell in enumerate(rows[k]))
            data[k] = not named and len(dated) < 3 and all(kind(below[j]) == kind(rows[k][j]) for j in dated)
    return data


def _add_long_fish(rows: list[Row], data: list[bool], hints: Hints) -> None:
    """Mark the rows whose lengths look like years: under a header of lengths, or under dates or numbers."""
    lengths: list[int] = []
    for k, row in enumerate(rows):
        cells, above = _filled(row), _filled(rows[k - 1]) if k else []
        named = [j for j, cell in enumerate(row) if names_length(cell, hints)]
        under = not named and any(j < len(row) and is_value(row[j]) for j in lengths)
        wordless = not any(kind(cell) == Kind.TEXT or spellings.month_number(cell) for cell in above)
        if 0 < len(cells) <= len(above) and (under or (wordless and all(map(is_value, cells)))):
            data[k] = True
        lengths = lengths if data[k] and under else named


def _heads_classes(above: Row, row: Row, below: Row, hints: Hints) -> bool:
    """Whether a row with numbers in it is a header: of classes, or of numbered samples."""
    cells, below = _filled(row), _padded(below, len(row))
    first = next(j for j, cell in enumerate(row) if is_value(cell))
    lead = list(zip(row[:first], below, strict=False))
    if any(names_length(cell, hints) and is_value(under) for cell, under in lead):
        return True
    if any(words.role(cell) in ("date", "year") and is_date(below[j]) for j, cell in enumerate(row)):
        return True
    spanned = len(set(_filled(above))) >= 0.6 * len(cells) and not any(map(words.is_unit, above))
    if spanned or any(is_date(cell) or (cell and cell == under) for cell, under in lead):
        return False
    return bool(first or is_date(below[0]) != is_date(row[0])) and is_series(list(filter(is_value, cells)))


def _score(row: Row, body: list[Row], hints: Hints) -> tuple[bool, int, int]:
    """How like a header a row is: whether it is certain, its recognised cells, and all its cells."""
    body = [_padded(each, len(row)) for each in body]
    cells = [cell for cell in _filled(row) if not words.is_unit(cell) or len(cell) > 4]
    length = any(
        names_length(cell, hints) and not words.is_unit(cell) and any(is_value(each[j]) for each in body)
        for j, cell in enumerate(row)
    )
    length &= len(cells) > 1 or all(len(_filled(each)) <= 2 for each in body)
    keys = [cell for cell in cells if labels.parse(cell, header=True)[0] > labels.Shape.BAD or is_date(cell)]
    spread = len(keys) > 1 and max((len(_filled(each)) for each in body), default=0) >= 2
    spread &= len(keys) > 2 or not any(kind(each[0]) == Kind.TEXT for each in body)
    return length or spread, len(keys) + sum(bool(words.role(cell)) for cell in cells), len(set(cells))


def _header(
    grid: Grid, stack: list[tuple[int, Row]], below: list[tuple[int, Row]], hints: Hints, chosen: int = -1
) -> Header:
    start, body = below[0][0] if below else grid.height, [row for _, row in below[:5]]
    scores = [(*_score(row, body, hints), k) for k, (_, row) in enumerate(stack)]
    if not scores:
        return Header([""] * grid.width, None, start)
    certain, _, size, main = scores[chosen] if chosen >= 0 else max(scores)
    place, row = stack[main]
    if chosen < 0 and not certain and size < 2 and len(_filled(body[0])) > 2:
        return Header([""] * grid.width, None, start)  # only a title
    if _has_row_names(row, [each for _, each in below[:50]]):
        return Header(_padded(["", *row], grid.width), place, start, certain)
    rows = [_padded(each, grid.width) for _, each in stack]
    return Header(_merged(rows, main, main > 0 and stack[main - 1][0] == place - 1), place, start, certain)


def _has_row_names(header: Row, body: list[Row]) -> bool:
    """R's write.table leaves out the header of its first column."""
    if not body or any(len(row) != len(header) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    first = [row[0] for row in body]
    return len(set(first)) == len(first) and (all(map(is_value, first)) or is_value(header[0]))


def _merged(rows: list[Row], main: int, joined_above: bool) -> list[str]:
    """One name for each column of a header that spreads over several rows."""
    if len(rows) > 1 and (joined := sub_headers.joined(_with_years(rows))):
        rest = [["" if j in joined else cell for j, cell in enumerate(row)] for row in rows]
        main = max(
            range(len(rows)), key=lambda k: (any(names_length(c, Hints()) for c in rest[k]), k == main)
        )
        return [joined.get(j, name) for j, name in enumerate(_merged_plainly(rest, main, joined_above))]
    return _merged_plainly(rows, main, joined_above)


def _with_years(rows: list[Row]) -> list[Row]:
    """The rows, with each month given the year that a row above holds."""
    dated = [list(row) for row in rows]
    for above, row in itertools.combinations(dated, 2):
        _add_years(row, above)
    return dated


def _merged_plainly(rows: list[Row], main: int, joined_above: bool) -> list[str]:
    names = list(rows[main])
    for row in rows[main + 1 :]:
        if len(_filled(row)) == 1 and row[0] and names[0] and not words.is_unit(row[0]):
            continue  # a subtitle
        for j, cell in enumerate(row):
            if kind(cell) == Kind.DATE or (cell and not names[j] and not words.is_unit(cell)):
                names[j] = cell
            elif cell and cell != names[j] and not is_date(names[j]) and not is_value(names[j]):
                names[j] = (
                    f"{names[j]} ({cell.strip('()[]')})" if words.is_unit(cell) else f"{names[j]} {cell}"
                )
    if (
        joined_above
        and main
        and (len(_filled(rows[main - 1])) > 1 or names_length(rows[main - 1][0], Hints()))
    ):
        names = [
            name or (cell if words.role(cell) else "")
            for name, cell in zip(names, rows[main - 1], strict=True)
        ]
    for row in rows:
        _add_years(names, row)
    return [name.removeprefix("#").strip() or name for name in names]


def _add_years(names: list[str], row: Row) -> None:
    """Give months the year that is written once, above the first of them."""
    year, last = None, 0
    for j, cell in enumerate(row):
        found = re.fullmatch(r"(\D*?) ?((?:19|20)\d\d)", cell)
        if found and (not found[1] or words.role(found[1]) == "year"):
            year, last = int(found[2]), 0
        if year and (month := spellings.month_number(names[j])):
            year, last = year + (month < last), month
            names[j] = f"{names[j]} {year}"
