"""Finding the table in a source."""

from typing import Any

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.exchange import datras
from lfjax._io.layouts import headers, side_blocks
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.headers import Header
from lfjax._io.sources import load as sources
from lfjax._io.sources.grid import Grid
from lfjax._io.stored import table_reader as stored

_METADATA_ROWS = 4  # more rows of numbers than this, above a header, may be a table themselves


def open_block(source: Any, hints: Hints, lengths: bool = True) -> Block:
    """The rows under the header, on the first sheet that plainly has a table, or else on the largest.

    With `lengths`, it is a table of length frequencies, and any such table beside it is left out.
    """
    log = Log()
    best: tuple[Grid, Header] | None = None
    name, others = "The workbook", []
    for grid in sources.grids(source, hints, log):
        beside = Log()
        grid = grid if stored.is_stored(grid) else side_blocks.without_notes(grid, beside)
        name, header = grid.name, _header(grid, hints)
        if header is None:
            continue
        if best is not None and best[1].certain:
            others += [grid.name.rpartition(", sheet ")[2]] if header.certain else []
        elif best is None or header.certain or grid.height > best[0].height:
            best, facts = (grid, header), beside.facts
    if best is None:
        raise InputError(f"{name} is empty; expected a table of lengths.")
    log.facts |= facts
    if lengths and not stored.is_stored(best[0]) and not datras.fields(best[1].names):
        best = side_blocks.one_table(*best, hints, log)
    if others:
        log.warn(
            "another_table", f"Only the first table was read. Give {option('sheet')} for {some(others)}."
        )
    if best[1].passed > _METADATA_ROWS:
        log.warn(
            "rows_above",
            f"{best[1].passed} rows with numbers, above row {best[1].start + best[0].first_row}, were left "
            f"out. If they are data, give {option('header_row')}.",
        )
    return Block(*best, hints, log)


def _header(grid: Grid, hints: Hints) -> Header | None:
    if hints.header_row is not None:
        return headers.find(grid, hints)
    return stored.find_header(grid) or datras.find_header(grid) or headers.find(grid, hints)
