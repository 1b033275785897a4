"""ICES DATRAS length records (HL), alone or inside an exchange file.

A label is the lower limit of its class. LngtCode gives the unit and the class width: "." is 1 mm and
"0" is 5 mm, both reported in mm; "1", "2" and "5" are that many cm, reported in cm.
"""

import re
from dataclasses import replace

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import samples
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import option
from lfjax._io.assembly.tally import Tally
from lfjax._io.exchange.hauls import FIELDS, Hauls, columns_of
from lfjax._io.layouts import columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.headers import Header
from lfjax._io.layouts.rows import Rows
from lfjax._io.sources.grid import Grid
from lfjax._io.values import words
from lfjax._io.values.labels import Labels

_CODES = {".": (1, 1), "0": (1, 5), "1": (10, 10), "2": (10, 20), "5": (10, 50)}  # mm in the unit and class


def fields(names: list[str]) -> dict[str, int]:
    """The DATRAS columns among these, or none if they are not HL records."""
    found = columns_of(names)
    marked = {"code", "factor", "type"} & set(found) or {"hlnoatlngt", "cpuenumberperhour"} & set(
        map(words.key, names)
    )
    return found if {"length", "count"} <= set(found) and marked else {}


def recognised(block: Block) -> bool:
    """Whether these are HL records, and the user has not chosen lengths from some other column."""
    found, chosen = fields(block.names), block.hints.length
    return bool(found) and (chosen is None or block.named(chosen, "length") == found["length"])


def find_header(grid: Grid) -> Header | None:
    """The header of the HL section of an exchange file, which follows any number of haul records."""
    if not grid.width or words.key(grid.row(0)[0]) not in FIELDS["type"]:
        return None
    texts, codes = grid.column(0)
    for row in np.flatnonzero(np.isin(codes, [k for k, text in enumerate(texts) if text == grid.row(0)[0]]))[
        :100
    ]:
        if fields(names := grid.row(row)):
            return Header([*names, *[""] * (grid.width - len(names))], int(row), int(row) + 1, True)
    return None


class Datras(Rows):
    """HL records. The hauls of one quarter make one sample, unless the records have fuller dates."""

    def __init__(self, block: Block) -> None:
        self.fields = found = fields(block.names)
        if not found:
            raise InputError(f"{block.name} lacks LngtClass or HLNoAtLngt; it has {block.listing()}.")
        hints = block.hints
        block.hints = replace(hints, count=hints.count or block.names[found["count"]])
        if "type" in found:
            texts, codes = block.grid.column(found["type"])
            other = np.array(
                [text.upper() in ("HH", "CA") or words.key(text) in FIELDS["type"] for text in texts]
            )
            block.rows = block.rows[~other[codes[block.rows]]]
        # DateofCalculation is when ICES processed the record.
        skip = {j for j, name in enumerate(block.names) if "calculation" in words.key(name)}
        skip |= {j for field, j in found.items() if field not in ("year", "quarter")}
        if not block.rows.size:
            raise InputError(f"{block.name} has no HL records under their header. Check the file.")
        super().__init__(block, columns.Lengths(found["length"]), samples.find(block, skip))
        self.name = "datras"
        self.used |= {found[field] for field in ("code", "type") if field in found}
        self.per_hour = "cpue" in words.key(block.names[found["count"]])
        self.hauls = None if self.per_hour or self.counts != [found["count"]] else Hauls(block, found)

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows, in mm unless all of them are in cm."""
        block, tally = self.block, super().tally(rows, log)
        if self.hauls is not None and tally.rows.size:
            counts, raising, scaled = self.hauls.measured(tally.rows, tally.counts, log)
            tally = replace(tally, counts=counts, raising=raising, shared=scaled)
        factor = self.fields.get("factor") if block.hints.raising is None else None
        if factor is not None and (block.numbers(factor, tally.rows) > 1).any():
            keyword = option("raising", block.names[factor])
            log.notes.append(f"Counts are the fish measured; {keyword} raises them to the catch.")
        if "code" not in self.fields or not tally.rows.size:
            return replace(
                tally, binned=True, point="lower", unit=tally.unit or ("mm" if self.per_hour else None)
            )
        texts, codes = block.grid.column(self.fields["code"])
        scale, step = np.array([_CODES.get(re.sub(r"(?<=\d)[.,]0+$", "", text), (0, 0)) for text in texts])[
            codes[tally.rows]
        ].T
        block.require(scale > 0, tally.rows, self.fields["code"], f"a length code: {' '.join(_CODES)}")
        shown = int(scale.min())
        lengths = tally.labels.low[tally.label] * scale / shown
        spacing = np.gcd.reduce(np.round(lengths).astype(np.int64)) if np.unique(lengths).size > 4 else 1
        width = np.lcm.reduce(np.unique(step)) / shown
        width = float(spacing if spacing > width and spacing % width == 0 else width)
        if np.unique(step).size > 1:
            log.notes.append("The records have several length codes; all were put in the widest classes.")
            lengths = lengths // width * width
        values, first, label = np.unique(lengths, True, True)
        return replace(
            tally,
            labels=Labels.of(values),
            label=label,
            binned=True,
            place=lambda k: block.place(tally.rows[first[k]], self.fields["length"]),
            unit="mm" if shown == 1 else "cm",
            point="lower",
            step=width,
        )
