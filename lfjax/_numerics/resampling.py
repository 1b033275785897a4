"""Redrawing each sample's fish with replacement (Efron 1979)."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution

_MOST_FISH = 1e15  # whole numbers above this are not exact in float64
_FEW_CLASSES = 8  # fewer counts than this can share a factor by chance


def with_sample_size(data: Any, sample_size: Any = None) -> LengthFrequency:
    """The table, once it is known how many fish were measured in each sample."""
    data = checked_table(data)
    if sample_size is not None:
        data = data.replace(sample_size=sample_size)
    measured = data.measured()
    if measured is None:
        raise InputError(
            "The counts are not whole numbers, so they are not the fish that were measured, which a "
            "bootstrap redraws. Give sample_size (--sample-size): the number measured in each sample."
        )
    checks.require("sample_size", measured, measured <= _MOST_FISH, "the number of fish that were measured")
    return data


def resample(data: LengthFrequency, seed: int, replicates: Iterable[int]) -> np.ndarray:
    """`counts[replicate, sample, class]`. Replicate i depends on the seed and on i alone.

    Each sample is a multinomial draw of as many fish as were measured, raised to the sample's total.
    """
    totals = data.totals
    measured = np.maximum(np.round(np.asarray(with_sample_size(data).measured())), 1).astype(np.int64)
    shares = data.counts / np.where(totals > 0, totals, 1)[:, None]
    raising = (totals / measured)[:, None]
    streams = (np.random.SeedSequence(seed, spawn_key=(number,)) for number in replicates)
    tables = [np.random.default_rng(stream).multinomial(measured, shares) * raising for stream in streams]
    return np.reshape(tables, (-1, *data.counts.shape))


def raised_warnings(data: LengthFrequency) -> list[Caution]:
    """Signs that whole-number counts are not the fish that were measured."""
    if data.sample_size is not None:
        return []
    filled = [np.round(row[row > 0]).astype(np.int64) for row in data.counts if row.any()]
    long = [row for row in filled if np.unique(row).size > 1 and row.size >= _FEW_CLASSES]
    if any(np.gcd.reduce(row) > 1 and row.min() >= 5 for row in long):
        sign = "In some samples every count is a multiple of one number"
    elif sum(row.size for row in filled) >= 3 * _FEW_CLASSES and min(row.min() for row in filled) >= 20:
        sign = "No class holds just a few fish"
    else:
        return []
    text = (
        f"{sign}, as if the counts had been raised to the catch. If so, the intervals are too narrow: "
        "give sample_size, the number of fish measured."
    )
    return [Caution(text, "raised_counts")]
