"""What the three classic methods need to know about a table's samples, and how they are padded."""

from collections.abc import Sequence
from typing import TypeVar

import jax
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._jax.padding import bucket

_Table = TypeVar("_Table")


def year_fractions(data: LengthFrequency, method: str) -> np.ndarray:
    """Each sample's time of year. Whole years are dropped here, because float32 cannot hold them."""
    checked_table(data)
    if not data.dated and np.count_nonzero(data.totals) > 1:
        raise InputError(
            f"The table has {len(data.times)} samples without dates; {method} needs a date for each. "
            "Give the dates, or use one sample: select it, or pool them if they were taken together."
        )
    return data.times % 1.0


def padded_samples(samples: int) -> int:
    """Whole dozens, so that most surveys share one of a few compilations."""
    dozens = -(-samples // 12)
    return 12 * (dozens if dozens <= 12 else bucket(dozens))


def padded_edges(edges: int) -> int:
    """32, 64, 128, and from there the usual sizes."""
    return 32 if edges <= 32 else 64 if edges <= 64 else bucket(edges, 128)


def common_width(edges: np.ndarray) -> np.float64 | None:
    """The width of the classes, or None if they differ. Classes of no width at the end are padding."""
    widths = np.diff(edges[: np.argmax(edges) + 1])
    return widths.mean() if np.ptp(widths) < 1e-12 * edges[-1] else None


def checked_tables(tables: Sequence[_Table], kind: type[_Table]) -> list[_Table]:
    """One or more prepared tables of one method."""
    if isinstance(tables, kind) or not len(tables) or not all(isinstance(table, kind) for table in tables):
        raise InputError(
            f"stack needs a list of one or more results of {kind.__module__.split('._')[0]}.prepare."
        )
    return list(tables)


def stacked(tables: Sequence[_Table]) -> _Table:
    """Prepared tables of one size, with a first axis added."""
    shapes = {(jax.tree.structure(table), *map(np.shape, jax.tree.leaves(table))) for table in tables}
    if len(shapes) > 1:
        raise InputError(
            "The tables were prepared with different options; expected a starting point in all or none, and "
            "about as many tags and ages in each. Stack each kind apart."
        )
    return jax.tree.map(lambda *leaves: np.stack(leaves), *tables)
