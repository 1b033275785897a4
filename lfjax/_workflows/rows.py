"""A tidy table of results: a row for each run, a column for each figure."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TextIO

import numpy as np

from lfjax._core import display
from lfjax._core.files import write_csv
from lfjax._core.result import Result
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, ranked

WARNING_COLUMNS = ("warnings", "warning_codes", "warning_severities")
_BETWEEN = " | "


def warning_cells(warnings: Iterable[str]) -> dict[str, str | None]:
    """A row's warnings as three cells of text, in one order, the most serious first."""
    found = [(warning, warning.code, warning.severity) for warning in ranked(warnings)]
    return {
        name: _BETWEEN.join(texts[place].replace("|", "/") for texts in found) or None
        for place, name in enumerate(WARNING_COLUMNS)
    }


def row_warnings(row: Mapping[str, Any]) -> tuple[Caution, ...]:
    """The warnings that `warning_cells` put in a row."""
    if not row.get("warning_codes"):
        return ()
    return tuple(map(Caution, *(row[name].split(_BETWEEN) for name in WARNING_COLUMNS)))


class Rows(Result):
    """A table of results.

    `table["k"]` is a column, as an array, and `table[0]` is a row, as a dict. Missing values are None.

    Args:
        rows: mappings of column names to numbers, text, booleans or None.
        last: columns to put after all the others.
    """

    def __init__(self, rows: Iterable[Mapping[str, Any]], last: Iterable[str] = ()) -> None:
        given, last = list(rows), tuple(last)
        names = dict.fromkeys(name for row in given for name in row if name not in last)
        self.columns: tuple[str, ...] = (*names, *last)
        self._cells = tuple(tuple(row.get(name) for name in self.columns) for row in given)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A copy of every row."""
        return list(self)

    def __len__(self) -> int:
        return len(self._cells)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, cells, strict=True)) for cells in self._cells)

    def __getitem__(self, key: str | int | slice) -> Any:
        if isinstance(key, slice):
            return Rows(self.rows[key], self.columns)
        if not isinstance(key, str):
            return dict(zip(self.columns, self._cells[key], strict=True))
        if key not in self.columns:
            raise KeyError(f"There is no column {key!r}; expected one of: {', '.join(self.columns)}.")
        position = self.columns.index(key)
        values = [cells[position] for cells in self._cells]
        kinds = {type(value) for value in values}
        if kinds & {int, float} and kinds <= {int, float, type(None)}:
            return np.array([np.nan if value is None else value for value in values])
        return np.array(values, dtype=bool if kinds == {bool} else object)

    def to_dict(self) -> dict[str, Any]:
        """The table as plain values, as `--json` prints it. Rows that can warn gain "warning_details"."""
        rows = self.rows
        for row in rows if "warning_codes" in self.columns else ():
            row["warning_details"] = [warning.to_dict() for warning in row_warnings(row)]
        return plain({"rows": rows})

    def _frame(self) -> dict[str, np.ndarray]:
        return {name: self[name] for name in self.columns}

    def to_csv(self, target: str | os.PathLike[str] | TextIO) -> None:
        """Write unrounded CSV to a path or an open file. Text that a spreadsheet would run gains a `'`."""
        write_csv(target, (self.columns, *self._cells))

    def _repr_html_(self) -> str:
        title = f"{type(self).__name__}: {len(self):,} rows"
        return display.card(title, (self.columns, self._cells), warnings=getattr(self, "warnings", ()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self)} rows; columns: {', '.join(self.columns)})"
