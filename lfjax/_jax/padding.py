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
    if repeat:
        for axis, size in enumerate(sizes):
            array = array.take(np.arange(size), axis, mode="clip")
        return array
    padded = np.zeros((*sizes, *array.shape[len(sizes) :]), array.dtype)
    padded[tuple(map(slice, array.shape))] = array
    return padded
