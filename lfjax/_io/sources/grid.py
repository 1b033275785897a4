"""A sheet of text cells, whatever it came from."""

import datetime as dt
import functools
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from lfjax._io.sources import limits


class Packed(Sequence[str]):
    """Cells kept as the file's bytes, for a column so varied that making strings would be slow."""

    def __init__(self, cells: np.ndarray) -> None:
        self.cells = cells

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, index: Any) -> Any:
        return (
            list(Packed(self.cells[index]))
            if isinstance(index, slice)
            else unquoted(self.cells[index].decode())
        )

    def __iter__(self) -> Iterator[str]:
        joined = b"\0".join(self.cells.tolist()).decode()
        return map(unquoted if '"' in joined else str.strip, joined.split("\0")[: len(self)])


def unquoted(text: str) -> str:
    """A CSV cell without its quotes and padding."""
    return (text[1:-1].replace('""', '"') if text[:1] == '"' else text).strip()


class Column(NamedTuple):
    """Row `i` holds `texts[codes[i]]`. Rows share texts, so that few need parsing."""

    texts: Sequence[str]
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Column":
        """The column with these cells."""
        index = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return cls(list(index), np.fromiter(map(index.__getitem__, cells), np.intp, len(cells)))


@dataclass
class Grid:
    """Cells by row and by column, stripped of padding.

    Attributes:
        name: what to call it in a message.
        sizes: the cells in each row.
        blank: rows known to be empty.
        row: the cells of a row.
        column: a column, made when it is first asked for.
        separator: what parted the cells, or None if they came with types of their own.
        first_row: the number that the user knows row 0 by.
    """

    name: str
    sizes: np.ndarray
    blank: np.ndarray
    row: Callable[[int], list[str]]
    column: Callable[[int], Column]
    separator: str | None = None
    first_row: int = 1

    def __post_init__(self) -> None:
        self.height, self.width = len(self.sizes), int(self.sizes.max(initial=0))
        limits.check_area(self.name, self.height, self.width)
        self.column = functools.cache(self.column)

    @classmethod
    def of(cls, name: str, rows: list[list[str]], separator: str | None = None) -> "Grid":
        """The grid with these rows, which may differ in length."""
        return cls(
            name,
            np.fromiter(map(len, rows), np.intp, len(rows)),
            ~np.fromiter(map(any, rows), bool, len(rows)),
            rows.__getitem__,
            lambda j: Column.of([row[j] if j < len(row) else "" for row in rows]),
            separator,
        )

    def without(self, columns: Collection[int]) -> "Grid":
        """The grid with these columns emptied. Rows and columns keep their numbers."""
        kept = [j for j in range(self.width) if j not in columns]
        empty, filled = Column([""], np.zeros(self.height, np.intp)), np.zeros(self.height, dtype=bool)
        for texts, codes in map(self.column, kept):
            filled |= np.array([bool(text) for text in texts])[codes]
        return replace(
            self,
            blank=~filled,
            row=lambda i: ["" if j in columns else cell for j, cell in enumerate(self.row(i))],
            column=lambda j: empty if j in columns else self.column(j),
        )


def cell_text(value: Any) -> str:
    """A typed cell as text that reads back as the same value."""
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        text = "" if value != value else str(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 may look like thousands
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return str(value).strip()


def distinct(codes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The codes in use, of `size` possible ones, and the place of each of `codes` among them."""
    if size > 8 * codes.size:
        return np.unique(codes, return_inverse=True)
    used = np.zeros(size, dtype=bool)
    used[codes] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1)[codes]
