"""Read a clean wide CSV: a row for each class, a column for each date."""

import csv
from typing import Any

import numpy as np

from lfjax.core.table import LengthFrequency


def read(source: Any, *, unit: str | None = None) -> LengthFrequency:
    """Read a table of mid-lengths and dated counts."""
    with open(source, newline="") as file:
        header, *rows = csv.reader(file)
    cells = np.array(rows, dtype=float)
    mid = cells[:, 0]
    half = (mid[1] - mid[0]) / 2
    return LengthFrequency(np.append(mid - half, mid[-1] + half), header[1:], cells[:, 1:].T, unit=unit)
