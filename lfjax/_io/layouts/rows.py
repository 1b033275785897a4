"""Layouts with a length in each row: a row for each fish, or for each length and its count."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import samples
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.assembly.tally import Tally, read_counts
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.values import words
from lfjax._io.values.kinds import is_value
from lfjax._io.values.labels import Labels, Shape

MISSING_CODES = (-1, -9, -99, -999, -9999)


def measured(
    block: Block, found: Labels, codes: np.ndarray, rows: np.ndarray, j: int, zero: bool = False
) -> np.ndarray:
    """Which rows have a length. A code such as -9 stands for none, and so does 0 unless `zero` is a class."""
    absent = (found.shapes == Shape.MISSING) | np.isin(found.high, MISSING_CODES)
    absent |= (found.high == 0) & (not zero)
    block.require((absent | ~(found.high < 0))[codes], rows, j, "a length above 0. Mend the cell or blank it")
    return ~absent[codes]


def count_columns(block: Block, skip: set[int]) -> list[int]:
    """The columns that the user or their headers call counts. A running "No." is not one."""
    if block.hints.count is not None:
        return [block.named(name, "count") for name in listed(block.hints.count)]
    free = [j for j in range(len(block.names)) if j not in skip]
    named = [j for j in free if block.roles[j] == "count" and not _runs_on(block, j)]
    filled = [j for j in named if block.mostly(j, is_value)]
    totals = [j for j in free if words.key(block.names[j]) == "total" and block.mostly(j, is_value)]
    return filled or [j for j in named if block.peek(j) and len(words.key(block.names[j])) > 6] or totals


def _runs_on(block: Block, j: int) -> bool:
    """Whether a column numbers the fish: it goes up by one, even if it starts again, or was sorted away."""
    key = words.key(block.names[j])
    values = block.plain(j).values[block.grid.column(j).codes[block.rows]]
    values = values[~np.isnan(values)]
    if key.startswith(("count", "fre")) or values.size < (3 if key == "no" else 8):
        return False
    return bool(max(np.mean(np.diff(each) == 1) for each in (values, np.sort(values))) > 0.75)


class Rows:
    """A length in each row, with a count (long) or without (a row for each fish)."""

    def __init__(self, block: Block, lengths: columns.Lengths, when: samples.Columns) -> None:
        self.block, self.lengths, self.when = block, lengths, when
        layout, j = block.hints.layout, lengths.column
        taken = {*lengths.columns, *when.values()}
        self.counts = [] if layout == "per_fish" else count_columns(block, taken)
        self.name = "long" if self.counts or layout == "long" else "per_fish"
        self.used = taken | set(self.counts)
        self._trim()
        self.samples = samples.read(block, when)
        if block.hints.count is None and layout != "per_fish":
            self._check_counts()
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

    def _check_counts(self) -> None:
        """Ask wherever counts could be taken for single fish, or some other number for counts."""
        block = self.block
        either = f"or {option('layout', 'per_fish')} if each row is one fish"
        if len(self.counts) > 1:
            raise InputError(
                f"{block.name} has counts in {some(map(block.title, self.counts))}. Name one in "
                f"{option('count')}, or several to add them up, {either}."
            )
        rows = block.rows[:20_000]
        sample, length = self.samples.codes[rows], block.grid.column(self.lengths.column).codes[rows]
        once = np.unique(np.column_stack([sample, length]), axis=0).shape[0] == rows.size
        if self.counts:
            counts = block.plain(self.counts[0]).values[block.grid.column(self.counts[0]).codes[rows]]
            sizes = np.mean(np.bincount(sample)[sample] == counts) > 0.5
            within = (
                rows.size > 10 and np.unique(np.column_stack([sample, counts]), axis=0).shape[0] == rows.size
            )
            if not once and np.median(counts) > 1 and (sizes or (within and counts.max() <= rows.size)):
                what = "the size of each sample" if sizes else "each fish's number"
                raise InputError(
                    f"{block.name}: {block.title(self.counts[0])} looks like {what}. Give "
                    f"{option('count')} if it counts the fish of each length, {either}."
                )
            return
        others = [j for j in columns.numeric(block, self.used) if not block.roles[j]]
        others = [j for j in others if not columns.numbers_rows(block, j)]
        classes = once and rows.size >= 4 and self._in_order(rows, sample)
        if self.name == "long" or (classes and others):
            raise InputError(
                f"{block.name} lists each length once for each sample, but no header means a count. Give "
                f"{option('count')} one of {some(map(block.title, others)) or block.listing()}, {either}."
            )
        if classes and rows.size >= 10:
            block.log.warn(
                "no_counts",
                "Each length comes once in each sample, as classes do, but no column holds counts. "
                "Each row was read as one fish.",
            )

    def _in_order(self, rows: np.ndarray, sample: np.ndarray) -> bool:
        """Whether the lengths look like classes: shared by the samples, or evenly stepped."""
        j = self.lengths.column
        lengths = self.block.shapes(j).low[self.block.grid.column(j).codes[rows]]
        steps = np.diff(np.unique(lengths))
        even = steps.size > 1 and np.isclose(steps, np.nanmedian(steps)).mean() > 0.7
        return bool(even and (np.unique(sample).size == 1 or rows.size > 1.5 * steps.size))

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block, j = self.block, self.lengths.column
        found, codes = self.lengths.read(block, rows)
        has_length = measured(block, found, codes, rows, j, zero=bool(self.counts))
        counts = self._counts(rows, has_length, log)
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
            rows, codes, counts = rows[kept], codes[kept], counts[kept]
        if self.counts and np.unique(self.samples.codes[rows] * len(found.low) + codes).size < rows.size:
            log.notes.append("Rows of the same length and sample were added up.")
        return Tally(
            found,
            codes,
            self.samples.codes[rows],
            counts,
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
        counts = np.zeros((len(self.counts), rows.size))
        counts[:, has_length] = [read_counts(self.block, j, rows[has_length]) for j in self.counts]
        if (blank := np.isnan(counts).all(axis=0)).any():
            log.warn(
                "blank_counts", f"A blank count was read as no fish in {self.block.numbered(rows[blank])}."
            )
        return np.nansum(counts, axis=0)
