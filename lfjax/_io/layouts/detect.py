"""Telling the layouts apart."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import samples
from lfjax._io.assembly.hints import listed, option
from lfjax._io.assembly.tally import Layout
from lfjax._io.exchange import datras, stock_synthesis
from lfjax._io.layouts import body, columns, headers
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.columns import Lengths
from lfjax._io.layouts.counts import count_columns
from lfjax._io.layouts.ragged import Ragged
from lfjax._io.layouts.rows import Rows
from lfjax._io.layouts.sub_headers import header_date
from lfjax._io.layouts.transposed import Transposed, class_columns
from lfjax._io.layouts.wide import Wide
from lfjax._io.values import words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind

_SAMPLE_WORDS = ("sample", "group", "month", "quarter", "year")
_MOST_NUMBERED_CLASSES = 300  # a longer column of 1, 2, 3 ... numbers the rows


def choose(block: Block) -> Layout:
    """The layout that the user named, or else the one that the header and the columns show."""
    layout = block.hints.layout
    if not block.rows.size:
        raise InputError(f"{block.name} has no rows of data under {block.listing()}. Check the file.")
    if layout == "datras" or (layout is None and datras.recognised(block)):
        return datras.Datras(block)
    if layout == "stock_synthesis" or (layout is None and stock_synthesis.recognised(block)):
        return stock_synthesis.StockSynthesis(block)
    if layout in ("transposed", "ragged"):
        return Transposed(block) if layout == "transposed" else Ragged(block)
    if layout in ("long", "per_fish"):
        return _by_rows(block, columns.find_lengths(block))
    dated = {j for j, name in enumerate(block.names) if is_date(header_date(name))}
    classes = set(class_columns(block))
    if len(classes - dated) > len(dated):  # lengths in mm may look like years
        dated -= classes
    rest = [j for j in range(len(block.names)) if j not in dated | classes]
    has_dates = any(_holds_dates(block, j) for j in rest)
    spread = len(classes - dated) > 2 or sum(is_value(block.names[j]) for j in classes - dated) > 1
    if layout is None and spread and block.hints.length is None:
        if has_dates or not any(block.mostly(j, is_value) for j in rest if j < min(classes)):
            return Transposed(block)
        if block.roles[rest[0]] in (*_SAMPLE_WORDS, "id", "date", "weak_date"):
            return Transposed(block)
        if not columns.find_lengths(block, classes):
            raise InputError(
                f"{block.name} has numbers both along its header and down its first column. Give "
                f"{option('layout', 'wide')} if the lengths run down, or {option('layout', 'transposed')}."
            )
    lengths = columns.find_lengths(block, dated)
    if layout == "wide" or (dated and not has_dates):
        return _by_columns(block, lengths, dated)
    return _by_rows(block, lengths)


def _holds_dates(block: Block, j: int) -> bool:
    if block.roles[j] in ("length", "weak_length", "count", "other"):
        return False
    if block.roles[j] in ("date", "year") or j == 0:
        return block.mostly(j, is_date)
    return block.mostly(j, lambda text: kind(text) == Kind.DATE)


def _by_columns(block: Block, lengths: Lengths | None, dated: set[int]) -> Layout:
    """A column for each sample: of counts if some column holds classes, and else of raw lengths."""
    if lengths is not None:
        return Wide(block, lengths)
    forced = block.hints.layout == "wide"
    leading = [j for j in columns.numeric(block, dated) if j < min(dated, default=len(block.names))]
    leading = leading if dated else leading[:1]
    unnumbered = [j for j in leading if not columns.numbers_rows(block, j)]
    if len(unnumbered) > 1:
        raise _no_lengths(block)
    if unnumbered or (leading and (forced or not _padded_below(block, dated))):
        return Wide(block, Lengths((unnumbered or leading)[-1]))
    if forced:
        raise _no_lengths(block)
    first = min(dated)
    unclear = (bool(leading) and block.rows.size <= _MOST_NUMBERED_CLASSES) or _like_counts(block, dated)
    if unclear or (block.rows.size > 5 and _steps_like_classes(block, first)):
        raise InputError(
            f"{block.name}: column {(leading or [first])[-1] + 1} may hold classes, or the columns may be "
            f"raw lengths. Give {option('layout', 'wide')} with {option('length')}, or "
            f"{option('layout', 'ragged')}."
        )
    return Ragged(block)


def _padded_below(block: Block, dated: set[int]) -> bool:
    """Whether the columns hold no zero, and blanks only at their foot, as raw lengths do."""
    for j in dated:
        values = block.plain(j).values[block.grid.column(j).codes[block.rows]]
        if (values == 0).any() or (np.diff(body.is_missing(block, j)[block.rows].astype(int)) < 0).any():
            return False
    return True


def _like_counts(block: Block, dated: set[int]) -> bool:
    """Whether the columns hold too many ones, or zeros above their foot, to be lengths."""
    values = np.array([block.plain(j).values[block.grid.column(j).codes[block.rows]] for j in dated])
    above_foot = np.cumsum((values > 0)[:, ::-1], axis=1)[:, ::-1] > 0
    whole = not (values % 1 > 0).any()
    return bool(whole and np.count_nonzero((values <= 1) & above_foot) > 0.03 * np.count_nonzero(values > 0))


def _steps_like_classes(block: Block, j: int) -> bool:
    cells = [cell for cell in block.peek(j) if is_value(cell)]
    values = block.shapes(j).low[block.grid.column(j).codes[block.rows[: len(cells)]]]
    steps = np.diff(values[~np.isnan(values)])
    return (
        headers.is_series(cells[:8]) and steps.size > 1 and np.isclose(steps, np.median(steps)).mean() > 0.5
    )


def _like_classes(block: Block, j: int) -> bool:
    """Whether a column steps evenly, or only ever rises, which lengths of single fish do not."""
    values = block.shapes(j).low[block.grid.column(j).codes[block.rows]]
    steps = np.diff(values[~np.isnan(values)])
    return _steps_like_classes(block, j) or (steps.size > 0 and bool((steps > 0).all()))


def _by_rows(block: Block, lengths: Lengths | None) -> Layout:
    """A length in each row. Without dates, several columns of counts are the samples of a wide table."""
    hints = block.hints
    when = samples.find(block, set(lengths.columns if lengths else ()))
    lengths = lengths or _unnamed_lengths(block, when)
    if hints.layout is None and not when and hints.date is None and _has_undated_samples(block, lengths):
        return Wide(block, lengths)
    return Rows(block, lengths, when)


def _unnamed_lengths(block: Block, when: samples.Columns) -> Lengths:
    """With no header: the only column of numbers, or the first of several if it steps like classes."""
    spare = columns.numeric(block, set(when.values()))
    if not spare or any(block.names[j] for j in spare):
        raise _no_lengths(block)
    if len(spare) > 1 and (when or not _steps_like_classes(block, spare[0])):
        raise _no_lengths(block)
    block.log.warn(
        "unnamed_lengths", f"No header names the lengths; they were taken from column {spare[0] + 1}."
    )
    return Lengths(spare[0])


def _has_undated_samples(block: Block, lengths: Lengths) -> bool:
    if block.hints.count is not None:
        return len(listed(block.hints.count)) > 1
    counts = count_columns(block, set(lengths.columns))
    following = [j for j in columns.numeric(block, lengths.columns) if j > lengths.column]
    named = [j for j in following if block.roles[j] is None or block.roles[j] in _SAMPLE_WORDS]
    several = len({*counts, *named}) > 1 or (bool(named) and not counts)
    return several and _like_classes(block, lengths.column)


def _no_lengths(block: Block) -> InputError:
    row = block.header.row
    number = f" ({block.numbered([row])})" if row is not None and block.grid.first_row > 0 else ""
    where = "It has no header" if row is None else f"Its header{number} has {block.listing()}"
    weights = any(map(words.is_weight, block.names)) and block.hints.weight_ab is None
    return InputError(
        f"{block.name}: cannot tell which column holds the lengths. {where}. Give {option('length')} "
        f"a name or number; or {option('layout', 'ragged')} if every column holds lengths; or check "
        f"{option('header_row')} and {option('separator')}."
        + (f" To turn weights into lengths, give {option('weight_ab')}." if weights else "")
    )
