"""Finding where a table ends, and which of its rows are totals, remarks or another table."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import quoted
from lfjax._io.assembly.hints import option
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.headers import is_blank
from lfjax._io.sources import delimited
from lfjax._io.values import words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind
from lfjax._io.values.labels import Shape

_SLIP = re.compile(
    r"[^\w#]?\d\S*|\d\S* \S{1,3}|[oOlI]\d\S*|#[A-Z/0]+[!?]?|=\w.*"
)  # a mistyped number or date
_EXAMINED = 20_000  # odd rows; any later ones stay in the table, to be refused or counted there


def has_label(block: Block, j: int) -> np.ndarray:
    """For each row of the grid, whether column `j` holds a number or a class."""
    return (block.shapes(j).shapes > Shape.BAD)[block.grid.column(j).codes]


def is_missing(block: Block, j: int) -> np.ndarray:
    """For each row of the grid, whether column `j` is blank or NA."""
    return (block.plain(j).forms == 0)[block.grid.column(j).codes]


def all_numbers(block: Block, columns: Sequence[int]) -> np.ndarray:
    """For each row of the grid, whether these columns hold some numbers, and nothing else but blanks."""
    some, clean = np.zeros(block.grid.height, dtype=bool), np.ones(block.grid.height, dtype=bool)
    for j in columns:
        labelled = has_label(block, j)
        some |= labelled
        clean &= labelled | is_missing(block, j)
    return some & clean


def trim(block: Block, sound: np.ndarray, keys: Sequence[int], values: Sequence[int]) -> None:
    """Keep only the rows of data in `block.rows`, and say what else there was.

    Args:
        sound: for each row of the grid, whether it is plainly data. Only the others are looked at.
        keys: the columns that say which length or sample a row is.
        values: the other columns in use. A row with a bad key and good values is data with a mistake.
    """
    rows, grid = block.rows, block.grid
    sound = sound & ~_labelled_totals(block, keys, values)
    keep = np.ones(rows.size, dtype=bool)
    remarks: list[int] = []
    repeats: list[int] = []
    tries = itertools.repeat(True, 50)  # each adds up the rows above it
    header = [] if block.header.row is None else _trimmed(grid.row(block.header.row))
    for k in np.flatnonzero(~sound[rows])[:_EXAMINED].tolist():
        row, cells = int(rows[k]), grid.row(rows[k])
        after_gap = k > 0 and (rows[k - 1] < row - 1 or not keep[k - 1])
        if _trimmed(cells) == header and not after_gap and not any(map(is_date, header)):
            what = "repeat"
        else:
            what = _judge(block, cells, keys, values, after_gap)
        if what == "data" and k and _is_summary(cells, keys) and not sound[rows[k + 1 : k + 4]].any():
            what = "remark"
        if what in ("data", "remark") and _has_word_for_key(cells, keys) and next(tries, None):
            what = "total" if _sums_up(block, row, values) else what
        if what == "table" and k:
            _stop(block, rows[k:])
            keep[k:] = False
            break
        keep[k] = what == "data"
        if what in ("total", "repeat", "remark", "table"):
            {"total": block.totals, "repeat": repeats}.get(what, remarks).append(row)
    block.rows = rows[keep]
    if not block.rows.size:
        raise InputError(f"{block.name} has no rows of data under its header. Check {option('header_row')}.")
    _report(block, remarks, repeats)
    _check_sizes(block)


def _has_word_for_key(cells: list[str], keys: Sequence[int]) -> bool:
    own = [cells[j] for j in keys if j < len(cells) and cells[j]]
    return len(own) == 1 and kind(own[0]) == Kind.TEXT and not re.search(r"\d|^[#=]", own[0])


def _is_summary(cells: list[str], keys: Sequence[int]) -> bool:
    """Whether a row at the foot of a table has a word, such as "% juveniles", for its only key."""
    return _has_word_for_key(cells, keys) and len(keys) == 1 and len(_trimmed(cells)) > 2


def _trimmed(cells: list[str]) -> list[str]:
    return [cell.lstrip("\ufeff") for cell in cells if cell]


def _labelled_totals(block: Block, keys: Sequence[int], values: Sequence[int]) -> np.ndarray:
    """Rows that say "Total" in a column of names, though their length and date may be sound.

    A label that comes once, or in a column that is mostly empty, may be part of a note beside the table. It
    counts only where the row's numbers are the sums of the rows above, or the largest of all.
    """
    found = np.zeros(block.grid.height, dtype=bool)
    named = [j for j, role in enumerate(block.roles) if role in ("group", "species")]
    first = [] if any(block.mostly(j, is_date) for j in keys) else [0]  # a total has no date, so shows anyway
    for j in {*first, *named} - set(keys):
        texts, codes = block.grid.column(j)
        if len(texts) > _EXAMINED or (len(block.peek(j)) > 2 and block.mostly(j, words.is_only_total)):
            continue
        labelled = np.array([text[:1].isalpha() and words.is_only_total(text) for text in texts])[codes]
        own = np.flatnonzero(labelled[block.rows])
        once = np.unique(codes[block.rows[own]]).size == own.size
        if own.size and ((once and values) or is_missing(block, j)[block.rows].mean() > 0.3):
            sizes = block.values(values).sum(axis=1) if values else block.rows  # without counts, the last row
            for k in own[:100]:
                labelled[block.rows[k]] = sizes[k] == sizes.max() or _sums_up(block, block.rows[k], values)
        found |= labelled
    return found


def _sums_up(block: Block, row: int, values: Sequence[int]) -> bool:
    """Whether a row holds the sums of the rows above it, back to the last total or to the header."""
    above = block.rows[block.rows < row][-_EXAMINED:]
    stated = block.values(values, np.array([row]))[0]
    start = max((total for total in block.totals if total < row), default=-1)
    parts = [above[~np.isin(above, block.totals)], above[above > start]]
    sums = [block.values(values, rows).sum(axis=0) for rows in parts if rows.size > 1]
    return bool(stated.any()) and any(
        np.allclose(stated[stated > 0], each[stated > 0], 1e-3) for each in sums
    )


def _judge(
    block: Block, cells: list[str], keys: Sequence[int], values: Sequence[int], after_gap: bool
) -> str:
    """What an odd row is: "blank", "total", "remark", the header of another "table", or "data"."""
    if is_blank(cells) or not (filled := [cell for cell in cells if kind(cell) != Kind.BLANK]):
        return "blank"
    if filled[0].startswith(("#", "//")) and not _SLIP.fullmatch(filled[0]):
        return "remark"
    cells = [*cells, *[""] * (len(block.names) - len(cells))]
    wordy = [cells[j] for j in keys if kind(cells[j]) == Kind.TEXT]
    slipped = any(map(_SLIP.fullmatch, wordy))
    measures = any(kind(cell) >= Kind.NUMBER for cell in filled)
    named = not slipped and any(words.role(cell) in ("length", "date", "year") for cell in wordy)
    # A row with a key of its own is a total only if its label says no more than that.
    keyed = any(kind(cells[j]) > Kind.TEXT for j in keys) or (not keys and len(words.tokens(filled[0])) > 1)
    says_total = words.is_only_total if keyed else words.is_total
    if (says_total(filled[0]) or any(map(words.is_total, wordy))) and (
        measures or (not named and any(map(is_value, filled)))
    ):
        return "total"
    if named and after_gap and len(filled) > 1 and not measures:
        return "table"
    if any(kind(cells[j]) > Kind.TEXT for j in keys):
        return "remark" if after_gap and wordy and not slipped and not measures else "data"
    if slipped:
        return "data"
    if len(filled) > 1 and not measures and (named or after_gap or sum(map(is_date, filled)) > 1):
        return "table"
    if not any(is_value(cells[j]) for j in values):
        return "remark"
    if wordy and after_gap:
        return "table" if len(filled) > 2 else "remark"
    return "data"


def _stop(block: Block, rest: np.ndarray) -> None:
    """End the table above `rest`."""
    head = [block.grid.row(row) for row in rest[:50]]
    block.footer += [cell for cells in head[:3] if len(_trimmed(cells)) < 3 for cell in _trimmed(cells)]
    first, last = rest[0] + block.grid.first_row, rest[-1] + block.grid.first_row
    if any(kind(cell) >= Kind.NUMBER for cells in head for cell in cells):
        block.log.warn(
            "another_table",
            f"Rows {first} to {last} look like another table, and were left out. "
            f"{option('header_row', int(first))} reads that one.",
        )
    else:
        block.log.facts["Footer"] = f"rows {first} to {last}, left out"


def _report(block: Block, remarks: list[int], repeats: list[int]) -> None:
    log, first_row = block.log, block.grid.first_row
    above = "no header" if block.header.row is None else f"header in row {block.header.row + first_row}"
    span = f"data in rows {block.rows[0] + first_row} to {block.rows[-1] + first_row}"
    log.facts["Table"] = f"{above}, {span}" if first_row > 0 else span
    inside = [row for row in remarks if row < block.rows[-1]]
    if below := remarks[len(inside) :]:
        block.footer += [cell for row in below[:10] for cell in _trimmed(block.grid.row(row))]
        log.facts["Footer"] = f"{block.numbered(below)}, left out"
        inside += [row for row in below if any(kind(cell) >= Kind.NUMBER for cell in block.grid.row(row))]
    if inside:
        text = " ".join(_trimmed(block.grid.row(inside[0])))
        log.warn("text_rows", f"Left out as text and not data: {block.numbered(inside)} ({quoted(text)}).")
    if block.totals:
        log.notes.append(f"Left out as totals: {block.numbered(block.totals)}.")
    if repeats:
        log.notes.append(f"The header comes again in {block.numbered(repeats)}; all the parts were read.")


def _check_sizes(block: Block) -> None:
    """Refuse rows whose cells have slid sideways, as an unquoted decimal comma makes them."""
    grid = block.grid
    if grid.separator is None:
        return
    sizes = grid.sizes[block.rows]
    named = max((j + 1 for j, name in enumerate(block.names) if name), default=0)
    expected = int(np.median(sizes)) if block.header.row is None else max(named, grid.sizes[block.header.row])
    odd = (sizes < expected) & (grid.separator == " ")
    for j in range(expected, int(sizes.max())):
        odd |= ~is_missing(block, j)[block.rows]
        if odd.any():
            break
    if odd.any():
        k = int(np.argmax(odd))
        text = quoted(grid.separator.join(grid.row(block.rows[k])))
        raise InputError(
            f"{block.name}, {block.numbered([block.rows[k]])} has {sizes[k]} cells ({text}); expected "
            f"{expected}. {delimited.mismatch_advice(grid.separator)}"
        )
    short = block.rows[sizes < named]
    if 0 < short.size <= block.rows.size // 10 + 1:
        block.log.warn(
            "short_rows", f"Cells are missing from the end of {block.numbered(short)}; read as blank."
        )
