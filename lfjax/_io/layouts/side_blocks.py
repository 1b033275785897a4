"""What stands beside a table: notes in two columns, and other tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lfjax._io.assembly.account import Log, quoted, some
from lfjax._io.assembly.hints import Hints, listed, option
from lfjax._io.layouts import headers
from lfjax._io.layouts.headers import Header
from lfjax._io.layouts.sub_headers import header_date
from lfjax._io.sources.grid import Grid
from lfjax._io.values import labels, words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind
from lfjax._io.values.names import is_species

_SEEN = 60  # rows that show what a column holds
_MOST_NOTES = 40
_DATA_ROLES = ("length", "weak_length", "count", "date", "year", "month")

# What a column is, as one letter, so that a row of them can be matched as text.
_GUTTER, _LENGTHS, _CLASSES, _SAMPLE, _COUNTS, _DATES, _CLASS, _NUMBERS, _REST = " LASNDCn."
_TABLE = re.compile(r"(?=.*[LA])(?=.*[SND])|(?=.*A)(?=.*n)|(?=.*[D.])(?=.*C.*C.*C)")


def without_notes(grid: Grid, log: Log) -> Grid:
    """The grid without the columns that hold labels and their values, such as "Mesh (mm), 40"."""
    if grid.width < 3 or grid.first_row < 0:
        return grid
    columns = _head(grid, 0)
    found = [j for j in range(grid.width - 1) if _are_notes(columns, j) and _end_early(grid, j)]
    apart = [
        span for span in _between_gutters(columns) if _is_summary(columns, span) and _end_early(grid, *span)
    ]
    left_out = {*found, *(j + 1 for j in found), *(j for span in apart for j in span)}
    if not left_out or not any(
        any(map(is_value, cells)) for j, cells in enumerate(columns) if j not in left_out
    ):
        return grid
    log.facts["Beside it"] = f"notes in columns {some(j + 1 for j in sorted(left_out))}, left out"
    return grid.without(left_out)


def one_table(grid: Grid, header: Header, hints: Hints, log: Log) -> tuple[Grid, Header]:
    """Of tables side by side, the one that the options point to, or else the first with dates."""
    if grid.width < 4:
        return grid, header
    columns = _head(grid, header.start)
    names = [name or _lower_header(cells) for name, cells in zip(header.names, columns, strict=False)]
    tags = "".join(_tag(name, cells, hints) for name, cells in zip(names, columns, strict=False))
    if _CLASS in tags:  # lengths in mm may look like years
        tags = "".join(
            _CLASS if t == _SAMPLE and is_value(name) else t for t, name in zip(tags, names, strict=True)
        )
    starts = _starts(tags, names)
    spans = [range(*ends) for ends in zip(starts, [*starts[1:], len(tags)], strict=True)]
    asked = [*listed(hints.length), *listed(hints.count), *listed(hints.date), *(hints.where or ())]
    places = [found for name in asked if (found := _columns_named(name, names))]
    fitting = [span for span in spans if all(set(span) & found for found in places)]
    if len(spans) < 2 or not fitting:
        return grid, header
    chosen = next((span for span in fitting if {_SAMPLE, _DATES} & {tags[j] for j in span}), fitting[0])
    for span in spans:
        if span is not chosen:
            filled = [j for j in span if tags[j] != _GUTTER]
            key = next((j for j in filled if tags[j] in (_LENGTHS, _CLASSES)), None)
            how = option("date", filled[0] + 1) if key is None else option("length", key + 1)
            title = f" ({quoted(names[filled[0]])})" if names[filled[0]] else ""
            text = f"Another table starts in column {filled[0] + 1}{title}; it was left out. {how} reads it."
            log.warn("another_table", text)
    grid = grid.without(set(range(grid.width)) - set(chosen))
    return grid, headers.find(grid, hints) or replace(header, names=[""] * grid.width)


def _head(grid: Grid, start: int) -> list[list[str]]:
    """The first cells of each column, from a row on."""
    rows = [grid.row(i) for i in np.flatnonzero(~grid.blank[start:])[:_SEEN] + start]
    return [[row[j] if j < len(row) else "" for row in rows] for j in range(grid.width)]


def _are_notes(columns: list[list[str]], j: int) -> bool:
    """Whether column `j` holds labels, each once, and the next holds nothing but their values."""
    rows = [k for k, cell in enumerate(columns[j]) if cell]
    texts = [columns[j][k] for k in rows]
    if not 2 <= len(texts) == len(set(texts)) <= _MOST_NOTES or any(kind(t) != Kind.TEXT for t in texts):
        return False
    values = [cell for cell in columns[j + 1] if cell]
    if not values or len(values) > sum(bool(columns[j + 1][k]) for k in rows):
        return False
    if words.role(values[0]) in _DATA_ROLES and all(kind(cell) > Kind.TEXT for cell in values[1:]):
        return False
    before, after = (columns[k] if 0 <= k < len(columns) else [] for k in (j - 1, j + 2))
    shorter = max(sum(map(bool, before)), sum(map(bool, after))) >= len(rows) + 3
    if any(cells[k] for cells in (before, after) if cells for k in rows) and not shorter:
        return False
    if 2 * sum(map(is_species, texts)) >= len(texts):
        return False
    known = {
        words.tokens(t)[:1] for t in texts if words.role(t) or words.is_total(t) or t.endswith((":", ")"))
    }
    mixed = not all(map(is_value, values[0 if known else 1 :])) and any(map(is_value, values))
    return mixed or len(known) >= 2 - is_value(values[0])


def _between_gutters(columns: list[list[str]]) -> list[range]:
    """The runs of columns that empty ones keep apart, if there are several."""
    filled = "".join("x" if any(cells) else " " for cells in columns)
    spans = [range(*run.span()) for run in re.finditer("x+", filled)]
    return spans if len(spans) > 1 else []


def _is_summary(columns: list[list[str]], span: range) -> bool:
    """Whether columns are led by labels, one of them a total or a mean, and hold no table of lengths."""
    texts = [cell for cell in columns[span[0]] if cell]
    labelled = len(texts) == len(set(texts)) and all(kind(text) == Kind.TEXT for text in texts)
    if not labelled or not any(map(words.is_total, texts)) or 2 * sum(map(is_species, texts)) >= len(texts):
        return False
    others = [cells for j, cells in enumerate(columns) if j not in span]
    sizes = [sum(is_value(cell) for cells in part for cell in cells) for part in (columns, others)]
    heads = (next(filter(None, columns[j])) for j in span[1:])
    return 2 * sizes[1] > sizes[0] and not any(
        words.role(head) == "length" or is_date(head) for head in heads
    )


def _end_early(grid: Grid, *chosen: int) -> bool:
    """Whether columns have no more cells than notes would, all the way down."""
    return all(
        len(texts) <= _MOST_NOTES + 1 and np.array([bool(t) for t in texts])[codes].sum() <= _MOST_NOTES
        for texts, codes in map(grid.column, chosen)
    )


def _lower_header(cells: list[str]) -> str:
    """The header of a column whose table starts lower down than its neighbour."""
    filled = [cell for cell in cells if cell][:3]
    named = len(filled) == 3 and not is_value(filled[0]) and kind(filled[0]) != kind(filled[1])
    return filled[0] if named and kind(filled[1]) > Kind.TEXT else ""


def _tag(name: str, cells: list[str], hints: Hints) -> str:
    cells = [cell for cell in cells if cell and cell != name]
    if not cells:
        return _SAMPLE if is_date(header_date(name)) else _REST if name else _GUTTER
    values, role = [cell for cell in cells if is_value(cell)], words.role(name)
    numeric = 2 * len(values) >= len(cells)
    if is_date(header_date(name)) and (numeric or kind(cells[0]) == Kind.BLANK):
        return _SAMPLE
    if labels.parse(name, header=True)[0] > labels.Shape.BAD:
        return _CLASS
    dated = [
        cell for cell in cells if kind(cell) == Kind.DATE or (role in ("date", "year") and is_date(cell))
    ]
    if 2 * len(dated) >= len(cells):
        return _DATES
    if not numeric:
        return _REST
    if headers.names_length(name, hints):
        return _CLASSES if _are_classes(values) else _LENGTHS
    if role == "count" and not words.is_total(name):
        return _COUNTS
    if role is None and _are_classes(values) and values[:3] not in (["1", "2", "3"], ["0", "1", "2"]):
        return _CLASSES
    return _NUMBERS if role in (None, "group", "sample") and not words.is_total(name) else _REST


def _are_classes(cells: list[str]) -> bool:
    """Whether numbers step evenly, or climb a ladder from which a few rungs are missing."""
    steps = np.diff([labels.parse(cell)[1] for cell in cells[:12]])
    rungs = steps / steps.min() if steps.size > 4 and steps.min() > 0 else None
    if rungs is not None and np.allclose(rungs, rungs.round()) and rungs.mean() < 2.5:
        return True
    return steps.size > 1 and bool(np.median(steps)) and np.isclose(steps, np.median(steps)).mean() > 0.75


def _starts(tags: str, names: Sequence[str]) -> list[int]:
    """The first column of each table. A table has lengths of its own, and samples or counts of its own."""
    starts = [0]
    for axis in re.finditer(r"[LA]|(?<!C)C", tags):
        start, j = starts[-1], axis.start()
        own = tags[start:j]
        if not _TABLE.match(own) or (axis[0] == _CLASS) != (_CLASS in own and _DATES + _CLASS in _keys(own)):
            continue
        gutters = [k for k in range(start, j) if tags[k] == _GUTTER and _TABLE.match(tags[start:k])]
        again = [k for k in range(start + 1, j + 1) if names[k] and names[k] in names[start:k]]
        again = [k for k in again if tags[k] in (_DATES, _LENGTHS, _CLASSES) and _TABLE.match(tags[start:k])]
        dated = _SAMPLE in own and _SAMPLE in tags[j:]
        undated = axis[0] == _CLASSES and _DATES not in own and re.search("A.*[nN]$", own)
        cut = next(
            (k for k in (*gutters[::-1], *again, *[j] * bool(dated or undated)) if _TABLE.match(tags[k:])),
            None,
        )
        if cut is not None:
            starts.append(cut)
    return starts


def _keys(tags: str) -> str:
    """The dates, or the names that stand for them, and the classes."""
    return re.sub("[^DC]", "", tags.replace(_REST, _DATES))


def _columns_named(name: object, names: Sequence[str]) -> set[int]:
    text = str(name).strip()
    for form in (str, words.key):
        if found := {j for j, own in enumerate(names) if own and form(own) == form(text)}:
            return found
    return {int(text) - 1} & set(range(len(names))) if text.isdecimal() and len(text) < 9 else set()
