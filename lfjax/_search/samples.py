"""What the three classic methods need to know about a table's samples, and how they are padded."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._jax.padding import bucket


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
