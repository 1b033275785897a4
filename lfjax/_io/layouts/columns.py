"""Which columns hold the lengths and the counts, and in what unit."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import option
from lfjax._io.layouts.block import Block
from lfjax._io.values import words
from lfjax._io.values.kinds import is_value
from lfjax._io.values.labels import NO_LIMITS, Labels, Shape

_NO_LIMIT = ("inf", "+inf", "infinity", "∞", "+", "plus", ">")


class Lengths(NamedTuple):
    """The column of lengths, or the two columns of class limits."""

    column: int
    upper: int | None = None

    @property
    def columns(self) -> list[int]:
        """Both, or the one."""
        return [j for j in self if j is not None]

    def read(self, block: Block, rows: np.ndarray) -> tuple[Labels, np.ndarray]:
        """The distinct labels, and which of them each row has."""
        found, codes = block.labels(self.column, rows)
        if self.upper is None:
            return found, codes
        texts, cells = block.grid.column(self.upper)
        closed = ~np.array([text.lower() in _NO_LIMIT for text in texts])[cells[rows]]
        uppers, closed_codes = block.labels(self.upper, rows[closed])
        limits, upper_codes = np.append(uppers.low, np.nan), np.full(rows.size, uppers.low.size)
        upper_codes[closed] = closed_codes
        _, first, pairs = np.unique(codes * limits.size + upper_codes, True, True)
        found, high = found.take(codes[first]), limits[upper_codes[first]]
        high = np.where(np.isin(high, NO_LIMITS) & (high > 3 * found.low), np.nan, high)
        block.require(~(high <= found.low)[pairs], rows, self.upper, "more than the lower limit")
        shapes = np.where(np.isnan(high), Shape.OVER, Shape.RANGE) * (found.shapes != Shape.MISSING)
        return found._replace(shapes=shapes, high=np.where(np.isnan(high), found.low, high)), pairs


def numeric(block: Block, skip: Collection[int] = ()) -> list[int]:
    """The columns that mostly hold numbers or classes."""
    return [j for j in range(len(block.names)) if j not in skip and block.mostly(j, is_value)]


def numbers_rows(block: Block, j: int) -> bool:
    """Whether a column counts the rows off, from 0 or 1."""
    cells = block.peek(j)[:30]
    start = 0 if cells[:1] == ["0"] else 1
    following = sum(cell == str(start + k) for k, cell in enumerate(cells))
    return len(cells) > 1 and following >= max(len(cells) - 2, min(len(cells), 3))


def find_lengths(block: Block, skip: Collection[int] = ()) -> Lengths | None:
    """The lengths, by the user's word or by their header. If several columns will do, ask."""
    if block.hints.length is not None:
        return Lengths(block.named(block.hints.length, "length"))
    named = [j for j, role in enumerate(block.roles) if role in ("length", "weak_length") and j not in skip]
    if any(words.key(name).startswith("lat") for name in block.names):  # then these are coordinates
        named = [j for j in named if words.key(block.names[j]) not in ("long", "longitud")]
    filled = [j for j in named if block.mostly(j, is_value)]
    parts = {words.limit(block.names[j]): j for j in filled}
    if "lower" in parts and "upper" in parts and _are_limits(block, parts["lower"], parts["upper"]):
        return Lengths(parts["lower"], parts["upper"])
    strong = [j for j in filled if block.roles[j] == "length"]
    found = strong or filled or [j for j in named if block.roles[j] == "length"][:1]
    if len(filled) > 1 and "mid" in parts and all(_same_classes(block, parts["mid"], j) for j in found):
        found = [parts["mid"]]
    if len(found) > 1 and len({block.names[j] for j in found}) == 1:  # tables side by side
        if not skip:
            raise InputError(
                f"{block.name} has {block.title(found[0])} in several columns. Give "
                f"{option('length', found[0] + 1)} for the first, and so on."
            )
        found = found[:1]
    if len(found) > 1:
        raise InputError(
            f"{block.name} has lengths in {some(map(block.title, found))}. Say which to use, as with "
            f"{option('length', block.names[found[0]])}."
        )
    return Lengths(found[0]) if found else None


def _are_limits(block: Block, lower: int, upper: int) -> bool:
    low, high = (block.plain(j).values[block.grid.column(j).codes[block.rows]] for j in (lower, upper))
    return bool(np.count_nonzero(high > low) > np.count_nonzero(high <= low))


def _same_classes(block: Block, mid: int, other: int) -> bool:
    """Whether a column only names the classes of `mid` again: it is at one distance from them."""
    mids, others = (block.shapes(j).low[block.grid.column(j).codes[block.rows]] for j in (mid, other))
    gaps = (mids - others)[~np.isnan(mids - others)]
    return bool(gaps.size) and np.isclose(gaps, np.median(gaps)).mean() > 0.8


def unit(block: Block, columns: list[int], found: Labels, rows: np.ndarray, log: Log) -> str | None:
    """The unit that the cells, a column of units, the header, or the lines around the table give."""
    if block.hints.weight_ab is not None:
        return block.hints.unit
    for j in (j for j in columns if block.hints.length is None and block.roles[j] == "other"):
        if words.is_weight(block.names[j]):
            text = f"The classes are headed {block.title(j)}, but were read as lengths."
            log.warn("not_lengths", f"{text} {option('weight_ab')} turns weights into lengths.", "serious")
    in_cells = set(np.unique(found.units[found.units != ""]).tolist())
    for j, role in enumerate(block.roles):
        unnamed = role is None and block.mostly(j, lambda text: text.lower() in ("mm", "cm"))
        if (role == "unit" or unnamed) and not words.is_weight(block.names[j]):
            in_cells |= set(
                filter(None, (words.unit(block.grid.column(j).texts[k]) for k in block.used(j, rows)))
            )
    if len(in_cells) > 1:
        raise InputError(
            f"{block.name} has lengths in {' and '.join(sorted(in_cells))}; expected one unit. Convert them, "
            f"or keep some rows with {option('where')}."
        )
    in_header = set(filter(None, (words.unit(block.names[j]) for j in columns)))
    if len(in_cells | in_header) > 1 and block.hints.unit is None:
        units = " and ".join(sorted(in_cells | in_header))
        raise InputError(
            f"{block.name} gives its lengths in both {units}. Mend that, or give {option('unit')}."
        )
    stated = next(iter(in_cells or in_header or _units_around(block)), None)
    given = block.hints.unit
    if given and stated and given != stated:
        log.warn(
            "unit_overridden",
            f"The file says {stated}; its numbers were taken to be in {given}, unconverted.",
        )
    return given or stated


def _units_around(block: Block) -> set[str]:
    above = np.flatnonzero(~block.grid.blank[: block.header.start])[-20:]
    cells = [cell for row in above if row != block.header.row for cell in block.grid.row(row) if cell]
    about = [
        cell for cell in cells + block.footer if words.is_unit(cell) or words.role(cell) in ("length", "unit")
    ]
    units = {unit for unit in map(words.unit, about) if unit in ("mm", "cm")}
    return units if len(units) == 1 else set()
