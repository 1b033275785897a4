"""The wide layout: a row for each class, a column for each sample."""

import numpy as np

from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import option
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.dated_columns import sample_columns
from lfjax._io.layouts.matrices import check_totals, keyed_rows, read_matrix
from lfjax._io.values import words
from lfjax._io.values.kinds import is_value
from lfjax._io.values.labels import Labels, Shape


class Wide:
    """A row for each class and a column for each sample."""

    name = "wide"

    def __init__(self, block: Block, lengths: columns.Lengths) -> None:
        self.block, self.lengths = block, lengths
        rest = [j for j in range(len(block.names)) if j not in lengths.columns]
        body.trim(block, body.has_label(block, lengths.column), [lengths.column], rest)
        self.samples, self.times, self.others = sample_columns(block, rest, lengths.column)
        self.used = {*lengths.columns, *self.samples}
        block.log.facts["Columns"] = f"lengths in {some(map(block.title, lengths.columns))}"

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block, j = self.block, self.lengths.column
        found, codes = self.lengths.read(block, rows)
        counts = read_matrix(block, self.samples, rows)
        kept = keyed_rows(block, (found.shapes != Shape.MISSING)[codes], counts, rows, j, "a length", log)
        if kept.size == block.rows.size:
            check_totals(block, self.samples, self.others, counts[kept], rows[kept], log)
        rows, counts = rows[kept], counts[kept]
        found, codes = self.lengths.read(block, rows)
        self._check_order(found.take(codes), rows, log)
        size = len(self.samples)
        return Tally(
            found,
            np.repeat(codes, size),
            np.tile(np.arange(size), rows.size),
            counts.ravel(),
            np.repeat(rows, size),
            self.times,
            [block.names[j] or f"column {j + 1}" for j in self.samples],
            binned=True,
            place=lambda k: block.place(rows[np.argmax(codes == k)], j),
            unit=columns.unit(block, self.lengths.columns, found, rows, log),
            point=words.limit(block.names[j]),
        )

    def _check_order(self, found: Labels, rows: np.ndarray, log: Log) -> None:
        """Refuse a class that comes twice in one group, and point out one that is out of place."""
        block, j = self.block, self.lengths.column
        lengths = found.low + np.select(
            [found.shapes == Shape.UNDER, found.shapes == Shape.OVER], [-1e-9, 1e-9]
        )
        groups = [k for k in range(len(block.names)) if k not in self.used and not block.mostly(k, is_value)]
        groups += [
            k for k, role in enumerate(block.roles) if role in ("group", "species") and k not in self.used
        ]
        keys = np.column_stack([lengths, *(block.grid.column(k).codes[rows] for k in groups)])
        first = np.zeros(rows.size, dtype=bool)
        first[np.unique(keys, axis=0, return_index=True)[1]] = True
        advice = f"each class once. If another table starts here, give {option('last_row')}"
        block.require(first, rows, j, f"{advice}; for raw lengths, give {option('layout')}")
        falls = np.flatnonzero(np.diff(lengths) < 0)
        if np.unique(lengths).size < lengths.size:
            log.notes.append("Rows of the same class, from different groups, were added up.")
        elif 0 < falls.size < 3 and rows.size > 6:
            log.warn(
                "classes_out_of_order",
                f"The classes are out of order at {block.numbered(rows[falls + 1])}; they were sorted.",
            )
