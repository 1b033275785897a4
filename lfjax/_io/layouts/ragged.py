"""The ragged layout: a column of raw lengths for each sample."""

import numpy as np

from lfjax._io.assembly.account import Log
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.dated_columns import sample_columns
from lfjax._io.layouts.rows import measured
from lfjax._io.values.labels import Labels, Shape


class Ragged:
    """A column of raw lengths for each sample."""

    name = "ragged"

    def __init__(self, block: Block) -> None:
        self.block = block
        unnamed = [j for j, name in enumerate(block.names) if not name or block.roles[j] in ("id", "count")]
        numbering = {j for j in unnamed if columns.numbers_rows(block, j)}
        rest = [j for j in range(len(block.names)) if j not in numbering]
        self.samples, self.times, _ = sample_columns(block, rest, -1)
        body.trim(block, body.all_numbers(block, self.samples), self.samples[:1], self.samples)
        self.used = set(self.samples)

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block, parts, entries, size = self.block, [], [], 0
        for number, j in enumerate(self.samples):
            found, codes = block.labels(j, rows)
            real = measured(block, found, codes, rows, j)
            padding = rows[~real & (found.shapes != Shape.MISSING)[codes]]
            if padding.size:
                log.warn("skipped_rows", f"{block.title(j)} has no real length in {block.numbered(padding)}.")
            entries.append((codes[real] + size, np.full(real.sum(), number), rows[real]))
            parts.append(found)
            size += len(found.low)
        label, sample, origin = map(np.concatenate, zip(*entries, strict=True))
        found = Labels(*map(np.concatenate, zip(*parts, strict=True)))
        counts = np.ones(label.size)
        if label.size:  # an entry of no fish keeps a column with no lengths in the table
            empty = np.setdiff1d(np.arange(len(self.samples)), sample)
            label, origin = (np.append(each, np.full(empty.size, each[0])) for each in (label, origin))
            sample, counts = np.append(sample, empty), np.append(counts, np.zeros(empty.size))

        def place(k: int) -> str:
            entry = np.argmax(label == k)
            return block.place(origin[entry], self.samples[sample[entry]])

        names = [block.names[j] or f"column {j + 1}" for j in self.samples]
        unit = columns.unit(block, self.samples, found, rows, log)
        return Tally(found, label, sample, counts, origin, self.times, names, False, place, unit)
