"""From text to cells: finding the separator, and splitting at it."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import SEPARATORS, option
from lfjax._io.sources import bytewise, limits
from lfjax._io.sources.grid import Grid
from lfjax._io.values import words
from lfjax._io.values.kinds import Kind, kind

_LARGE = 50_000  # characters, from which arrays are quicker than the csv module
_CANDIDATES = ("\t", ";", "|", ",", " ")  # the first wins a tie
_DECIMAL = re.compile(r"\d+(,\d+)?")
_ATTACHED = re.compile(r"\(.*\)|\[[a-zA-Z]+\]|mm|cm|\d\d?:\d\d(:\d\d)?")  # belongs to the word before it


def split(text: str, name: str, separator: str | None, log: Log) -> Grid:
    """The cells of a text."""
    if re.match(
        r'(?i)\s*(<(\?xml|!doctype|html|head|meta|style|table|div)|\{\s*"|\[\s*[{\[]|%PDF)', text[:200]
    ):
        raise InputError(f"{name} holds HTML, XML, JSON or PDF; expected a table. Save it as CSV or xlsx.")
    if separator is None:
        separator = _separator(text)
    called = next((word for word, mark in SEPARATORS.items() if mark == separator), repr(separator))
    log.facts["Format"] += f", separator: {called}"
    limits.check(name, "rows", text.count("\n"))
    if len(text) > 10**7 and separator:
        limits.check(name, "cells", text.count(separator) if separator != " " else text.count(" ") // 4)
    if len(text) < _LARGE or (separator == " " and not _singly_spaced(text)):
        return split_plainly(text, name, separator)
    return bytewise.split(text, name, separator) or split_plainly(text, name, separator)


def split_plainly(text: str, name: str, separator: str) -> Grid:
    """The cells of a text, by the csv module."""
    rows: list[list[str]] = []
    reader = _reader(text + "\n\n", separator)
    try:
        rows.extend([cell.strip() for cell in row] or [""] for row in reader)
    except csv.Error:
        rows.append(["?"])
    if rows[-1] != [""]:  # the line ends that were added have been swallowed
        raise InputError(
            f'{name}, row {len(rows)}: a quote (") is never closed, or a cell is far too long. Mend that row.'
        )
    del rows[-1 - text.endswith("\n") :]
    return Grid.of(name, [_joined(row) for row in rows] if separator == " " else rows, separator)


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    if separator == " ":
        spaced = (line.replace("\t", " ").strip() for line in lines)
        return csv.reader(spaced, delimiter=" ", skipinitialspace=True)
    return csv.reader(lines, delimiter=separator or "\0", skipinitialspace=True)


def _singly_spaced(text: str) -> bool:
    """Whether every space in the text parts two cells."""
    marks = ("  ", " \n", "\n ", "\t", "(", "[", ":", " cm", " mm")
    return text[0] != " " and text[-1] != " " and not any(mark in text for mark in marks)


def _joined(row: list[str]) -> list[str]:
    """Put back together what spaces parted: "Length (cm)", or a date and its time."""
    cells = row[:1]
    for cell in row[1:]:
        if _ATTACHED.fullmatch(cell) and not (words.unit(cells[-1]) or kind(cell) == Kind.RANGE):
            cells[-1] += " " + cell
        else:
            cells.append(cell)
    return cells


def _separator(text: str) -> str:
    """The mark that yields the most cells that are numbers or dates."""
    if declared := re.match(r'"?sep=([ -~\t])"?[,;\t]*\n', text):
        return declared[1].replace('"', ",")
    lines = [line for line in text[:60_000].split("\n")[:120] if line.strip()]
    if _one_column(lines):
        return ""
    if any("\t" in line for line in lines) and _is_aligned(lines):
        return " "
    scores = {mark: _score(lines, mark) for mark in (*_CANDIDATES, "")}
    return max(scores, key=scores.__getitem__)


def _is_aligned(lines: list[str]) -> bool:
    """Whether tabs only pad a table: its rows are of one size when any run of white space parts the cells."""
    spaced, tabbed = ([len(line.split(mark)) for line in lines] for mark in (None, "\t"))
    alike = max(map(spaced.count, spaced))
    plain = not any(re.search(r'[;,|"]', line) for line in lines[-alike:])
    return plain and alike > max(0.8 * len(lines), *map(tabbed.count, tabbed))


def _one_column(lines: list[str]) -> bool:
    """Whether these are lengths with decimal commas, under a header of one cell."""
    first = next((i for i, line in enumerate(lines) if _DECIMAL.fullmatch(line.strip())), 0)
    numbers = sum(bool(_DECIMAL.fullmatch(line.strip())) for line in lines[first:])
    if not first:
        return False
    whole = kind(lines[first - 1].strip()) == Kind.DATE or not re.search("[,;\t]", lines[first - 1])
    return whole and numbers > 0.8 * len(lines[first:])


def _score(lines: list[str], mark: str) -> float:
    try:
        rows = list(_reader("\n".join(lines), mark))
    except csv.Error:
        return -float("inf")
    if mark and sum(len(row) > 1 for row in rows) < max(len(rows) / 4, 1):
        return -float("inf")
    cells = [cell.strip() for cell in itertools.chain.from_iterable(rows)]
    values = sum(kind(cell) > Kind.TEXT and not cell.isalpha() for cell in cells)
    if mark == " ":  # spaces also stand inside cells, so they need rows of one size and no other mark
        sizes = [len(_joined(row)) for row in rows]
        alike = max(map(sizes.count, set(sizes))) / len(sizes)
        dates = sum(kind(line.strip()) > Kind.TEXT for line in lines)
        others = sum(bool(re.search("[;|\t]", line)) for line in lines)
        others += sum("," in cell and kind(cell) == Kind.TEXT for cell in cells)
        return values * alike - 3 * dates - others * max(sizes) * (others > len(lines) / 2) - 0.5
    if mark in ("\t", ";", "|"):  # unlike commas and spaces, these never stand inside a number
        values *= 2
    return values - sum(cell.count(";") + cell.count("\t") for cell in cells) / 2


def mismatch_advice(separator: str | None) -> str:
    """What to try when a row has the wrong number of cells."""
    cause = {
        ",": "Quote decimal commas and text with commas",
        " ": "Fill blanks with 0, and quote text with spaces",
    }
    return f"{cause.get(separator or '', 'Mend the row')}, or give {option('separator')}."
