"""What wide and transposed tables share: a matrix of counts, and the totals around it."""

import numpy as np

from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import option
from lfjax._io.assembly.tally import read_counts
from lfjax._io.layouts.block import Block
from lfjax._io.sources import limits
from lfjax._io.values import names, words


def read_matrix(block: Block, chosen: list[int], rows: np.ndarray) -> np.ndarray:
    """Counts by row and column. A blank is no fish."""
    limits.check(block.name, "counts", rows.size * len(chosen))
    return np.nan_to_num(np.column_stack([read_counts(block, j, rows) for j in chosen]))


def sum_of_others(series: np.ndarray) -> int | None:
    """Which of three or more series, if any, is the sum of the rest. Two of those must have fish."""
    filled = series.any(axis=1)
    if np.count_nonzero(filled) < 3:
        return None
    largest = int(np.argmax(series.sum(axis=1)))
    shown = np.count_nonzero(series[largest]) >= 3
    return largest if shown and np.allclose(2 * series[largest], series.sum(axis=0), rtol=1e-3) else None


def keyed_rows(
    block: Block, has_key: np.ndarray, counts: np.ndarray, rows: np.ndarray, j: int, what: str, log: Log
) -> np.ndarray:
    """The positions of rows with a length or date. Any other row must be empty, or the sum of the rest."""
    sums = np.isclose(counts, counts[has_key].sum(axis=0), rtol=1e-3).all(axis=1) & counts.any(axis=1)
    advice = f"{what} for the counts in this row. Fill it in, or end the table with {option('last_row')}"
    block.require(has_key | sums | ~counts.any(axis=1), rows, j, advice)
    if (sums & ~has_key).any():
        log.notes.append(f"Left out as totals: {block.numbered(rows[sums & ~has_key])}.")
    return np.flatnonzero(has_key)


def check_totals(
    block: Block, chosen: list[int], others: list[int], counts: np.ndarray, rows: np.ndarray, log: Log
) -> None:
    """Say which columns of numbers were left out, and where a total is not the sum of the counts."""

    def values(j: int, at: np.ndarray | int) -> np.ndarray:
        return block.plain(j).values[block.grid.column(j).codes[at]]

    def agree(stated: np.ndarray, sums: np.ndarray) -> bool:
        return bool(
            (np.isclose(stated, sums, 1e-3) | np.isclose(1000 * stated, sums) | np.isnan(stated)).all()
        )

    stale = []
    for j in others:
        matches = agree(values(j, rows), counts.sum(axis=1))
        if matches or (words.is_total(block.names[j]) and block.roles[j] != "other"):
            log.notes.append(f"Left out as totals: {block.title(j)}.")
            whole = "tot" in block.names[j].lower() and not names.sex(block.names[j])
            stale += [block.title(j)] if whole and not matches else []
        elif block.hints.count is None and (block.roles[j] in (None, "count") or _like_a_sample(block, j)):
            log.warn(
                "unused_counts",
                f"{block.title(j)} holds numbers, but is no sample or class; it was left out. "
                f"{option('count')} can list the columns to read.",
            )
    for row in block.totals[-1:]:
        stated = np.array([values(j, row) for j in chosen])
        if "tot" in "".join(block.grid.row(row)).lower() and not agree(stated, counts.sum(axis=0)):
            stale.append(block.numbered([row]))
    if stale:
        log.warn(
            "totals_differ", f"The totals in {' and '.join(stale)} differ from the counts, which were used."
        )


def _like_a_sample(block: Block, j: int) -> bool:
    """Whether a column headed as a site, a gear or a sample holds counts, and not a few codes."""
    values = block.values([j])[:, 0]
    varied = np.unique(values).size > 3 and bool(np.count_nonzero(np.diff(values)) > values.size / 2)
    return (
        block.roles[j] in ("group", "sample", "species", "id") and varied and not (np.diff(values) > 0).all()
    )
