"""The part of a grid that is the table, and its columns as numbers, labels and dates."""

import dataclasses
import functools
import re
from collections.abc import Callable, Sequence

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, quoted, some
from lfjax._io.assembly.hints import Hints, Name, option
from lfjax._io.layouts.headers import Header, role
from lfjax._io.sources.grid import Column, Grid, distinct
from lfjax._io.values import dates, labels, numbers, spellings, words
from lfjax._io.values.kinds import Kind, kind
from lfjax._io.values.numbers import Form

_PEEKED = 60


class Block:
    """Named columns over some rows of a grid. `body.trim` cuts `rows` down to the rows of data.

    Rows are always positions in the grid. What holds for the whole file, such as the decimal mark and
    the order of dates, is settled over all of `rows`; a bad cell is an error only when it is asked for.
    """

    def __init__(self, grid: Grid, header: Header, hints: Hints, log: Log) -> None:
        self.grid, self.header, self.hints, self.log = grid, header, hints, log
        self.name, self.names = grid.name, header.names
        self.roles = [role(name, hints) for name in self.names]
        stop = grid.height if hints.last_row is None else hints.last_row - grid.first_row + 1
        self.rows = np.flatnonzero(~grid.blank[header.start : max(stop, 0)]) + header.start
        self.totals: list[int] = []  # rows that sum the others up
        self.footer: list[str] = []
        self._head = [grid.row(i) for i in self.rows[:_PEEKED]]
        self.plain = functools.cache(lambda j: numbers.parse_all(grid.column(j).texts))
        self.shapes = functools.cache(lambda j: labels.parse_all(grid.column(j).texts, self.plain(j)))
        self.days = functools.cache(self._days)
        self._settled = functools.cache(self._settle)
        self._shown_marks = functools.cache(self._find_marks)

    def peek(self, j: int) -> list[str]:
        """Some of a column's first cells that are not blank."""
        cells = [row[j] for row in self._head if j < len(row) and kind(row[j]) != Kind.BLANK]
        if cells or len(self.rows) <= _PEEKED:
            return cells
        texts = self.grid.column(j).texts
        return [texts[k] for k in self.used(j)[: 2 * _PEEKED] if kind(texts[k]) != Kind.BLANK]

    def mostly(self, j: int, test: Callable[[str], object]) -> bool:
        """Whether at least half of a column's first cells pass a test."""
        cells = self.peek(j)
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def used(self, j: int, rows: np.ndarray | None = None) -> np.ndarray:
        """Which of a column's texts occur in the rows."""
        texts, codes = self.grid.column(j)
        return distinct(codes[self.rows if rows is None else rows], len(texts))[0]

    def values(self, columns: Sequence[int], rows: np.ndarray | None = None) -> np.ndarray:
        """A first look at some columns' numbers, by row and column. Any other cell is 0, and no error."""
        rows = self.rows if rows is None else rows
        found = [self.plain(j).values[self.grid.column(j).codes[rows]] for j in columns]
        return np.nan_to_num(np.column_stack(found)) if found else np.zeros((rows.size, 0))

    def cell(self, row: int, j: int) -> str:
        """One cell."""
        texts, codes = self.grid.column(j)
        return texts[codes[row]]

    def title(self, j: int) -> str:
        """What to call a column in a message."""
        return quoted(self.names[j]) if self.names[j] else f"column {j + 1}"

    def numbered(self, rows: np.ndarray | list[int]) -> str:
        """Rows as the user knows them."""
        if len(rows) and rows[0] + self.grid.first_row < 0:
            return "the header"  # of a frame, where it has no number
        return f"row{'s' * (len(rows) > 1)} {some(np.asarray(rows) + self.grid.first_row)}"

    def place(self, row: int, j: int) -> str:
        """The file, row, column and value of a cell."""
        is_header = row == self.header.row
        name = f" ({quoted(self.names[j])})" if self.names[j] and not is_header else ""
        value = self.names[j] if is_header else self.cell(row, j)
        if row + self.grid.first_row < 0:
            return f"{self.name}: the header of column {j + 1} holds {quoted(value)}"
        return f"{self.name}, {self.numbered([row])}, column {j + 1}{name} holds {quoted(value)}"

    def error(self, row: int, j: int, expected: str) -> InputError:
        """The error for a bad cell."""
        return InputError(f"{self.place(row, j)}; expected {expected}.")

    def require(self, ok: np.ndarray, rows: np.ndarray, j: int, expected: str) -> None:
        """Name the first of `rows` that is not `ok`."""
        if not ok.all():
            more = np.count_nonzero(~ok) - 1
            raise self.error(rows[np.argmin(ok)], j, expected + (f" ({more:,} more like it)" if more else ""))

    def listing(self) -> str:
        """The columns, for a message."""
        return some((self.title(j) for j in range(len(self.names)) if self.names[j] or self.peek(j)), 30)

    def named(self, name: Name, hint: str) -> int:
        """The column that the user means by a header or a number."""
        text = str(name).strip()
        for form in (str, words.fold, words.key):
            found = [j for j, own in enumerate(self.names) if form(own) and form(own) == form(text)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"{self.name} has {quoted(text)} in columns {some(j + 1 for j in found)}. "
                    f"Give {option(hint)} the number of one."
                )
        if text.isdecimal() and 1 <= int(text) <= len(self.names):
            return int(text) - 1
        raise InputError(
            f"{self.name} has no column {quoted(text)}. Give {option(hint)} a number from 1, or one of: "
            f"{self.listing()}."
        )

    def numbers(self, j: int, rows: np.ndarray, expected: str = "a number") -> np.ndarray:
        """A column's numbers, with NaN where they are missing."""
        codes = self.grid.column(j).codes[rows]
        values = self._settled(j)[codes]
        ok = ~np.isnan(values) | (self.plain(j).forms[codes] == Form.MISSING)
        self.require(ok, rows, j, f"{expected}. Mend the cell{self._decimal_advice()}")
        return values

    def labels(self, j: int, rows: np.ndarray) -> tuple[labels.Labels, np.ndarray]:
        """The distinct lengths or classes in a column, and which of them each row has."""
        texts, codes = self.grid.column(j)
        used, codes = distinct(codes[rows], len(texts))
        found, plain = self.shapes(j).take(used), self.plain(j).forms[used] > Form.BAD
        found.low[plain] = found.high[plain] = self._settled(j)[used[plain]]
        bad = (found.shapes != labels.Shape.MISSING) & np.isnan(found.low)
        if bad.any():
            dated = kind(texts[used[np.argmax(bad)]]) == Kind.DATE
            advice = " (spreadsheets turn 10-12 into a date)" if dated else self._decimal_advice()
            self.require(~bad[codes], rows, j, f"a length or a class such as 10-12. Mend the cell{advice}")
        return found, codes

    def dates(self, *columns: int) -> list[np.ndarray]:
        """The time of each of `days(j).texts`, or NaN, with one order for all the columns."""
        days = [self.days(j) for j in columns]
        used = [distinct(codes[self.rows], len(texts))[0] for texts, codes in days]
        owners = [(n, int(k)) for n, each in enumerate(used) for k in each]

        def place(index: int) -> str:
            n, k = owners[index]
            return self.place(self.rows[np.argmax(days[n].codes[self.rows] == k)], columns[n])

        hints = self.hints
        if hints.date_format is None and all(words.key(self.names[j]) == "decimalyear" for j in columns):
            hints = dataclasses.replace(hints, date_format="decimal")
        parsed = dates.parse([days[n].texts[k] for n, k in owners], hints, self.log, place)
        times = [np.full(len(each.texts), np.nan) for each in days]
        for (n, k), time in zip(owners, parsed, strict=True):
            times[n][k] = time
        return times

    def _days(self, j: int) -> Column:
        """A column without times of day, which would make every row's date a different text."""
        texts, codes = self.grid.column(j)
        joined = "\0".join(texts)
        if ":" not in joined or re.search("%[HIMX]", self.hints.date_format or ""):
            return Column(texts, codes)
        days = Column.of(spellings.CLOCK.sub("", joined).split("\0"))
        return (
            Column(days.texts, days.codes[codes]) if len(days.codes) == len(texts) else Column(texts, codes)
        )

    def _decimal_advice(self) -> str:
        return f", or check {option('decimal')}" if self.hints.decimal else ""

    def _settle(self, j: int) -> np.ndarray:
        """The values of a column's texts, once 1.234 and 1,234 are decided. NaN for the wrong mark."""
        values, forms = self.plain(j)
        present = set(np.flatnonzero(np.bincount(forms[self.used(j)])).tolist())
        mark = self.hints.decimal
        if mark is not None:
            wrong = forms == (Form.COMMA if mark == "." else Form.POINT)
            values = np.where(wrong & (self.grid.separator is not None or mark == "."), np.nan, values)
        elif {Form.POINT, Form.COMMA} <= present:
            self.log.warn(
                "mixed_decimal_marks", f"{self.title(j)} has both decimal points and decimal commas."
            )
        elif Form.COMMA in present:
            self.log.facts["Decimal mark"] = "comma"
        for form, own in ((Form.EITHER_POINT, "."), (Form.EITHER_COMMA, ",")):
            if form in present and own != (mark or self._mark(j, form, present)):
                values = np.where(forms == form, np.round(values * 1000), values)
                self.log.facts["Thousands"] = f"marked by {own!r}"
        return values

    def _mark(self, j: int, form: Form, present: set[int]) -> str:
        """The decimal mark, from the cells that show it: in this column, or else in any."""
        shown = present & {Form.POINT, Form.COMMA} or self._shown_marks()
        if len(shown) == 1:
            return "." if Form.POINT in shown else ","
        if self.grid.separator == "," and not (shown and form == Form.EITHER_COMMA):
            return "."
        if not shown and form == Form.EITHER_POINT and Form.WHOLE not in present:
            return "."  # counts in thousands would have smaller ones among them
        row = self.rows[np.argmax(self.plain(j).forms[self.grid.column(j).codes[self.rows]] == form)]
        raise InputError(
            f"{self.place(row, j)}, which may have decimals or thousands. "
            f"Give the decimal mark: {option('decimal', '.')} or {option('decimal', ',')}."
        )

    def _find_marks(self) -> set[int]:
        shown: set[int] = {numbers.parse(name)[1] for name in self.names if kind(name) == Kind.NUMBER}
        for j in range(len(self.names)):
            if self.roles[j] not in ("date", "id", "group", "month") and self.mostly(j, _is_number):
                shown.update(np.unique(self.plain(j).forms[self.used(j)]).tolist())
        return shown & {Form.POINT, Form.COMMA}


def _is_number(text: str) -> bool:
    return kind(text) in (Kind.NUMBER, Kind.DATE_NUMBER)
