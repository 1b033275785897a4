"""Padding to a few sizes, so that tables of similar shape share one compilation."""

from typing import Any

import numpy as np


def bucket(size: int, least: int = 4) -> int:
    """The next size in 4, 6, 8, 12, 16, 24, ..., and at least `least`."""
    size = max(size, least, 2)
    power = 1 << (size - 1).bit_length()
    return power * 3 // 4 if size <= power * 3 // 4 else power


def pad(array: Any, *sizes: int, repeat: bool = False) -> np.ndarray:
    """Extend the leading axes to `sizes`, with zeros or by repeating the last entry."""
    array = np.asarray(array)
    widths = [(0, size - have) for size, have in zip(sizes, array.shape, strict=False)]
    widths += [(0, 0)] * (array.ndim - len(sizes))
    return np.pad(array, widths, mode="edge") if repeat else np.pad(array, widths)
