"""Layouts with a length in each row: a row for each fish, or for each length and its count."""

import numpy as np

from lfjax._io.assembly import samples
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.tally import Tally, read_counts
from lfjax._io.layouts import body, columns, counts
from lfjax._io.layouts.block import Block
from lfjax._io.values import words
from lfjax._io.values.labels import Labels, Shape


def measured(
    block: Block, found: Labels, codes: np.ndarray, rows: np.ndarray, j: int, zero: bool = False
) -> np.ndarray:
    """Which rows have a length. A code such as -9 stands for none, and so does 0 unless `zero` is a class."""
    absent = (found.shapes == Shape.MISSING) | np.isin(found.high, words.MISSING_CODES)
    absent |= (found.high == 0) & (not zero)
    block.require((absent | ~(found.high < 0))[codes], rows, j, "a length above 0. Mend the cell or blank it")
    return ~absent[codes]


class Rows:
    """A length in each row, with a count (long) or without (a row for each fish)."""

    def __init__(self, block: Block, lengths: columns.Lengths, when: samples.Columns) -> None:
        self.block, self.lengths, self.when = block, lengths, when
        layout, j = block.hints.layout, lengths.column
        taken = {*lengths.columns, *when.values()}
        self.counts = [] if layout == "per_fish" else counts.count_columns(block, taken)
        guessed = block.hints.count is None and layout != "per_fish"
        if guessed:
            self.counts = counts.by_sex(block, taken, self.counts)
        self.name = "long" if self.counts or layout == "long" else "per_fish"
        self.used = taken | set(self.counts)
        self._trim()
        self.samples = samples.read(block, when)
        if guessed and self.counts:
            counts.check_named(block, self.counts, self.used, j, self.samples.codes)
        elif guessed:
            counts.check_none(block, self.used, j, self.samples.codes)
        roles = {"lengths": lengths.columns, "samples": when.values(), "counts": self.counts}
        described = [f"{role} in {some(map(block.title, found))}" for role, found in roles.items() if found]
        block.log.facts["Columns"] = "; ".join(described)
        self.point = words.limit(block.names[j])

    def _trim(self) -> None:
        block, j = self.block, self.lengths.column
        dating = [] if "sample" in self.when else list(self.when.values())[:1]
        sound = body.has_label(block, j)
        if dating:
            sound = (sound | body.is_missing(block, j)) & samples.sound(block, self.when)
        body.trim(block, sound, [j, *dating], self.counts)

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block, j = self.block, self.lengths.column
        found, codes = self.lengths.read(block, rows)
        has_length = measured(block, found, codes, rows, j, zero=bool(self.counts))
        fish = self._counts(rows, has_length, log)
        dated = np.ones(rows.size, dtype=bool)
        dated[has_length] = samples.dated_rows(block, self.samples, self.when, rows[has_length])
        if np.count_nonzero(~dated) > max(1, has_length.sum() // 5):
            first = next(iter(self.when.values()))
            block.require(dated, rows, first, "a date in every row. Fill each date down over its fish")
        for lacking, what in ((~has_length, "length"), (~dated, "date")):
            if lacking.any():
                log.skipped_rows += int(lacking.sum())
                log.warn(
                    "skipped_rows",
                    f"Skipped {lacking.sum():,} of {rows.size:,} rows that have no {what}: "
                    f"{block.numbered(rows[lacking])}.",
                )
        if not (kept := has_length & dated).all():
            rows, codes, fish = rows[kept], codes[kept], fish[kept]
        if self.counts and np.unique(self.samples.codes[rows] * len(found.low) + codes).size < rows.size:
            log.notes.append("Rows of the same length and sample were added up.")
        return Tally(
            found,
            codes,
            self.samples.codes[rows],
            fish,
            rows,
            self.samples.times,
            self.samples.names,
            binned=None if self.counts else False,
            place=lambda k: block.place(rows[np.argmax(codes == k)], j),
            unit=columns.unit(block, self.lengths.columns, found, rows, log),
            point=self.point,
        )

    def _counts(self, rows: np.ndarray, has_length: np.ndarray, log: Log) -> np.ndarray:
        if not self.counts:
            return np.ones(rows.size)
        fish = np.zeros((len(self.counts), rows.size))
        fish[:, has_length] = [read_counts(self.block, j, rows[has_length]) for j in self.counts]
        if (blank := np.isnan(fish).all(axis=0)).any():
            log.warn(
                "blank_counts", f"A blank count was read as no fish in {self.block.numbered(rows[blank])}."
            )
        return np.nansum(fish, axis=0)
