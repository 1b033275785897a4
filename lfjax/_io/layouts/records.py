"""Plain records: named columns of numbers, dates and text, such as tag returns or ages."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import groups, mixtures
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import Hints, Name, option
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.opening import open_block
from lfjax._io.values import dates, words


class Records:
    """The rows of data in a file. Every error names the file, row, column and value.

    Attributes:
        name: the file's name.
        names: the headers, as written.
        rows: each record's row number in the file.
    """

    def __init__(self, block: Block) -> None:
        self._block, self.name, self.names = block, block.name, block.names
        numeric = columns.numeric(block)
        if not numeric:
            raise InputError(f"{self.name} has no column of numbers among {block.listing()}. Check the file.")
        body.trim(block, body.all_numbers(block, numeric), numeric, numeric)
        self._rows = groups.select(block)
        self.rows = self._rows + block.grid.first_row

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def notes(self) -> list[str]:
        """What has been assumed or left out so far."""
        return list(dict.fromkeys(self._block.log.notes + self._block.log.warnings))

    def check_pooling(self, used: Collection[int]) -> None:
        """Refuse several species or kinds of length in the columns that are not `used`."""
        log = Log()
        mixtures.check(self._block, used, self._rows, log)
        self._block.log.warnings += log.warnings

    def find(self, aliases: Iterable[str], chosen: Name | None = None, keyword: str = "column") -> int | None:
        """The column that the user chose, or the one with one of these names, or None."""
        if chosen is not None:
            return self._block.named(chosen, keyword)
        keys = set(map(words.key, aliases))
        found = [j for j, name in enumerate(self.names) if name and words.key(name) in keys]
        if len(found) > 1:
            raise InputError(
                f"{self.name} has {some(map(self._block.title, found))}. Give {option(keyword)} one."
            )
        return found[0] if found else None

    def numbers(self, j: int) -> np.ndarray:
        """A column's numbers, with NaN where they are missing."""
        return self._block.numbers(j, self._rows)

    def dates(self, *chosen: int) -> list[np.ndarray]:
        """Columns of decimal years, with NaN where they are missing. One order holds for them all."""
        block, rows = self._block, self._rows
        found = [
            times[block.days(j).codes[rows]] for j, times in zip(chosen, block.dates(*chosen), strict=True)
        ]
        for j, times in zip(chosen, found, strict=True):
            block.require(~np.isnan(times) | body.is_missing(block, j)[rows], rows, j, dates.EXPECTED)
        return found

    def texts(self, j: int) -> np.ndarray:
        """A column as it is written."""
        texts, codes = self._block.grid.column(j)
        return np.array([text[:200] for text in texts])[codes[self._rows]]

    def heading(self, j: int) -> str:
        """A column's header, with any unit on the line below it: "age (days)"."""
        return self.names[j]

    def unit(self, j: int) -> str | None:
        """The unit of length in a column's header."""
        return words.unit(self.names[j])

    def error(self, i: int, j: int, expected: str) -> InputError:
        """The error for a bad value in record `i`."""
        return self._block.error(self._rows[i], j, expected)


def read_records(source: Any, **hints: Any) -> Records:
    """The records in a file or frame. It takes the hints of `lfjax.read` that concern the file's form."""
    return Records(open_block(source, Hints.of(hints), lengths=False))
