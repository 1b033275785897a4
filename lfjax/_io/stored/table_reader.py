"""The CSV that `lfjax.write` makes, which keeps everything about a table.

    # lfjax table,version 2
    # unit,cm
    # open_top
    # note,Any number of these
    # warning,Or of these,its_code,moderate
    # sample_size,,120,98
    lower,upper,2020-01-16,2020-02-15
    10,12,3,0

Samples without dates are headed "sample 1" and so on, after a line "# undated" and perhaps "# names".
Version 1 had no "# open_top" and no "# warning".
"""

import re

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.warnings import SEVERITIES, Caution
from lfjax._io.assembly.account import quoted
from lfjax._io.assembly.tally import read_counts
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.headers import Header
from lfjax._io.sources import limits
from lfjax._io.sources.grid import Grid
from lfjax._io.values import dates, numbers
from lfjax._io.values.kinds import LIKELY_SERIALS

MARK, VERSION = "# lfjax table", 2


def is_stored(grid: Grid) -> bool:
    """Whether the grid begins with the mark."""
    return grid.height > 0 and grid.row(0)[:1] == [MARK]


def find_header(grid: Grid) -> Header | None:
    """The header of a stored table, or None for any other grid."""
    if not is_stored(grid):
        return None
    version = "".join(grid.row(0)[1:])
    if version not in (f"version {known}" for known in range(1, VERSION + 1)):
        raise InputError(
            f"{grid.name} is a table of {quoted(version)}; this lfjax reads versions 1 to {VERSION}. "
            "Upgrade it."
        )
    for row in range(1, grid.height):
        names = grid.row(row)
        if names[:2] == ["lower", "upper"]:
            return Header([*names, *[""] * (grid.width - len(names))], row, row + 1, True)
    raise InputError(f"{grid.name} has lost the header that starts with lower,upper. Write the table again.")


def read(block: Block) -> LengthFrequency:
    """The table as it was written."""
    top, rows = block.header.row or 0, block.rows
    block.log.facts["Layout"] = f"an lfjax table, {''.join(block.grid.row(0)[1:])}"
    samples = list(range(2, max(j + 1 for j, name in enumerate(block.names) if name)))
    cut = rows[block.grid.sizes[rows] < len(samples) + 2]
    if cut.size or not rows.size or not samples:
        raise InputError(
            f"{block.name} is cut short at {block.numbered(cut[:1] if cut.size else [top])}. Write it again."
        )
    for what, amount in (
        ("classes", rows.size),
        ("samples", len(samples)),
        ("counts", rows.size * len(samples)),
    ):
        limits.check(block.name, what, amount)
    lower, upper = block.numbers(0, rows), block.numbers(1, rows)
    block.require(upper > lower, rows, 1, "more than the lower limit")
    block.require(lower[1:] == upper[:-1], rows[1:], 0, "the upper limit of the row before")
    lines = [block.grid.row(row) for row in range(1, top)]
    about = {line[0]: [*line, *[""] * len(block.names)] for line in lines if line}
    names = sizes = None
    if "# names" in about:
        names = [_text(about["# names"][j]) for j in samples]
    if "# sample_size" in about:
        sizes = [numbers.parse(about["# sample_size"][j])[0] for j in samples]
    try:
        return LengthFrequency(
            np.append(lower, upper[-1]),
            None if "# undated" in about else _times(block, samples),
            np.nan_to_num([read_counts(block, j, rows) for j in samples]),
            unit=checks.choice("unit", about["# unit"][1], UNITS) if "# unit" in about else None,
            sample_size=sizes,
            names=names,
            notes=[_note(line) for line in lines if line[1:] and line[0] in ("# note", "# warning")],
            open_top="# open_top" in about,
        )
    except InputError as error:
        raise InputError(
            str(error) if str(error).startswith(block.name) else f"{block.name}: {error}"
        ) from None


def _note(line: list[str]) -> str:
    mark, text, code, severity = [*line, "", ""][:4]
    if mark == "# note":
        return _text(text)
    return Caution(
        _text(text), _text(code) or "other", next((s for s in SEVERITIES if s == severity), "moderate")
    )


def _text(cell: str) -> str:
    return cell.removeprefix("'")


def _times(block: Block, samples: list[int]) -> np.ndarray:
    """A number is a decimal year. A spreadsheet may have respelled the dates, or left its day numbers."""
    top, texts = block.header.row or 0, [block.names[j] for j in samples]
    times = numbers.parse_all(texts).values
    if ((times >= LIKELY_SERIALS[0]) & (times <= LIKELY_SERIALS[1]) & (times % 1 == 0)).all():
        return dates.parse(texts, block.hints, block.log, lambda k: block.place(top, samples[k]))
    rest = [text if re.search(r"\d[-/. ]\w+[-/. ]\d", text) else "" for text in texts]
    spelled = dates.parse(rest, block.hints, block.log, lambda k: block.place(top, samples[k]))
    times = np.where(np.isnan(times), spelled, times)
    if np.isnan(times).any():
        raise block.error(top, samples[int(np.argmax(np.isnan(times)))], dates.EXPECTED)
    return times
