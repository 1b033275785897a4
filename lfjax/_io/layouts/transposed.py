"""The transposed layout: a row for each sample, a column for each class."""

import re

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import samples
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import listed
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.matrices import check_totals, keyed_rows, read_matrix, sum_of_others
from lfjax._io.values import labels, numbers, words
from lfjax._io.values.kinds import is_value
from lfjax._io.values.labels import Shape


def class_columns(block: Block) -> list[int]:
    """The columns whose header is a length or a class."""
    return [j for j, name in enumerate(block.names) if labels.parse(name, header=True)[0] > Shape.BAD]


class Transposed:
    """A row for each sample and a column for each class."""

    name = "transposed"

    def __init__(self, block: Block) -> None:
        self.block = block
        self.classes = [block.named(name, "count") for name in listed(block.hints.count)] or class_columns(
            block
        )
        if not self.classes:
            raise InputError(f"{block.name} has no lengths in its header, which holds: {block.listing()}.")
        rest = sorted(set(range(len(block.names))) - set(self.classes))
        self.when = samples.find(block, set(self.classes))
        if not self.when and block.hints.date is None and rest and rest[0] < self.classes[0]:
            self.when = {"sample": rest[0]} if block.peek(rest[0]) else {}
        sound = samples.sound(block, self.when)
        if not self.when or "sample" in self.when:
            sound = np.zeros_like(sound) if self.when else body.has_label(block, self.classes[0])
        keys = [] if "sample" in self.when else list(self.when.values())[:1]
        body.trim(block, sound, keys, self.classes)
        self.samples = samples.filled_down(block, samples.read(block, self.when), self.when)
        spare = [j for j in rest if j not in self.when.values() and block.mostly(j, is_value)]
        self.others = [j for j in spare if not columns.numbers_rows(block, j)]
        names = [block.names[j] for j in self.classes]
        self.labels = labels.parse_all(names, numbers.parse_all(names), header=True)
        self._check_header()
        self.used = {*self.classes, *(j for part, j in self.when.items() if part != "sample")}
        self.lead = [j for j in rest[:1] if block.roles[j] != "other" or j in self.when.values()]

    def _check_header(self) -> None:
        """Refuse a class that comes twice, or counts under a header that is a mistyped class."""
        block, top = self.block, self.block.header.row or 0
        after = min([*self.when.values(), self.classes[0]]) if self.when else -1  # notes may stand before it
        for j in self.others if block.hints.count is None else ():
            name = block.names[j]
            among = j > self.classes[0] and block.roles[j] in ("length", "weak_length")
            unknown = (among or not block.roles[j]) and not words.is_total(name)
            if unknown and (re.search(r"\d", name) or (not name and after < j < self.classes[-1])):
                raise block.error(top, j, "a length or a class such as 10-12")
        seen = set()
        for j, shape, low in zip(self.classes, self.labels.shapes, self.labels.low, strict=True):
            sex = "".join(re.findall(r"(?i)^[fm](?=[ _.]?\d)", block.names[j])).lower()
            if (sex, shape, low) in seen or shape <= Shape.BAD:
                raise block.error(top, j, "a length or a class, and each of them once")
            seen.add((sex, shape, low))
        if {"f", "m"} <= {sex for sex, _, _ in seen}:
            block.log.notes.append("The classes of females and males were added up.")

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block = self.block
        counts = read_matrix(block, self.classes, rows)
        dated = samples.dated_rows(block, self.samples, self.when, rows)
        kept = keyed_rows(block, dated, counts, rows, next(iter(self.when.values()), 0), "a date", log)
        if self.samples.times is None and (total := sum_of_others(counts[kept])) is not None:
            log.notes.append(f"Left out as totals: {block.numbered(rows[kept[[total]]])}.")
            kept = np.delete(kept, total)
        if kept.size == block.rows.size:
            check_totals(block, self.classes, self.others, counts[kept], rows[kept], log)
        rows, counts, size = rows[kept], counts[kept], len(self.classes)
        codes, times, names = self.samples.codes[rows], self.samples.times, self.samples.names
        if times is not None and np.unique(times[codes]).size < rows.size:
            log.notes.append("Rows of the same date were added up.")
        if times is None:
            names = names and [
                names[code] or block.numbered([row]) for code, row in zip(codes, rows, strict=True)
            ]
            codes = np.arange(rows.size)
        return Tally(
            self.labels,
            np.tile(np.arange(size), rows.size),
            np.repeat(codes, size),
            counts.ravel(),
            np.repeat(rows, size),
            times,
            names,
            binned=True,
            place=lambda k: block.place(block.header.row or 0, self.classes[k]),
            unit=columns.unit(block, self.lead, self.labels, rows, log),
        )
