"""The fully selected fish: those at or above a cutoff, from a table or from a list of lengths."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.regroup import ordinary_lengths
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.pooling import ASK_FOR_SIZE, NOMINAL_FISH, corrected_warnings, pool, stray_warnings
from lfjax._numerics.rates import nonnegative
from lfjax.mortality._catch_curves import CatchCurve
from lfjax.mortality._selection import Selection

RAW_CUTOFFS = 10

Lengths: TypeAlias = LengthFrequency | ArrayLike
"""A table, or a list of single lengths."""
Cutoff: TypeAlias = float | CatchCurve | Selection | None
"""The length from which fish are fully selected, a step that gives it, or None to choose it."""


@dataclass(frozen=True)
class Selected:
    """Ascending lengths and the fish at each. For a table these are mid-lengths, and `edges` their limits.

    Attributes:
        weights: numbers of fish, on the scale of those measured.
        sized: whether that scale is known. If not, nothing has a standard error.
        limit: the lower limit of an open top class, whose mid-length is nominal; otherwise None.
    """

    lengths: np.ndarray
    weights: np.ndarray
    edges: np.ndarray | None
    cutoff: float
    sized: bool
    warnings: tuple[Caution, ...]
    limit: float | None = None

    @property
    def open_fish(self) -> float:
        """The fish in an open top class."""
        return 0.0 if self.limit is None else float(self.weights[-1])

    @property
    def fish(self) -> float:
        return float(self.weights.sum()) if self.sized else np.nan

    @property
    def mean(self) -> float:
        return float(np.average(self.lengths, weights=self.weights))

    @property
    def largest(self) -> float:
        return float(self.lengths[self.weights > 0][-1])

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, float]:
        """Padded lengths and weights, and the cutoff: the first arguments of the kernels."""
        room = bucket(self.lengths.size, 64)
        return pad(self.lengths, room, repeat=True), pad(self.weights, room), self.cutoff

    def cutoffs(self, count: int = RAW_CUTOFFS) -> np.ndarray:
        """The lower class limits or, for single lengths, `count` even steps toward the largest."""
        if self.edges is not None:
            return self.edges[:-1]
        return np.linspace(self.cutoff, self.largest, checks.whole("cutoffs", count, 3, 1000), endpoint=False)

    def above(self, cutoffs: np.ndarray) -> np.ndarray:
        """The fish at or above each cutoff."""
        return np.append(np.cumsum(self.weights[::-1])[::-1], 0)[np.searchsorted(self.lengths, cutoffs)]

    def error(self, value: float) -> float:
        """A standard error, or NaN if the number of fish is unknown."""
        return value if self.sized else np.nan


def fully_selected(data: Any, cutoff: Any, method: str) -> Selected:
    """The fish from `cutoff` up: a length, a catch curve, a selection, or None to choose it."""
    every = all_fish(data, method)
    if cutoff is None:
        cutoff = after_the_mode(every)
    elif isinstance(cutoff, Selection):
        later = every.cutoffs()[every.cutoffs() >= cutoff.l95]
        cutoff = later[0] if every.edges is not None and later.size else cutoff.l95
    elif hasattr(cutoff, "length_range"):
        cutoff = cutoff.length_range[0]
        if every.edges is not None:
            cutoff = every.edges[max(np.searchsorted(every.edges, cutoff, side="right") - 1, 0)]
    return from_cutoff(every, checks.number("cutoff", cutoff, 0))


def from_cutoff(every: Selected, cutoff: float) -> Selected:
    """Leave out the fish below `cutoff`, which for a table must be a class limit."""
    edges = every.edges
    if cutoff >= (largest := min(every.largest, every.limit or np.inf)):
        raise InputError(
            f"The cutoff is {cutoff:g}, and the largest fish is {largest:g}; expected fish beyond the "
            "cutoff. Give a lower one, in the unit of the lengths."
        )
    if edges is not None:
        nearest = np.argsort(np.abs(edges[:-1] - cutoff))[:2]
        if abs(edges[nearest[0]] - cutoff) > 1e-6 * np.diff(edges)[nearest[0]]:
            near = " or ".join(f"{edge:g}" for edge in np.sort(edges[nearest]))
            raise InputError(f"cutoff is {cutoff:g}; expected the lower limit of a class, such as {near}.")
        edges = edges[nearest[0] :]
        cutoff = float(edges[0])
    kept = every.lengths >= cutoff
    return replace(
        every, lengths=every.lengths[kept], weights=every.weights[kept], edges=edges, cutoff=cutoff
    )


def all_fish(data: Any, method: str) -> Selected:
    """A table's pooled samples, or single lengths, with no cutoff yet."""
    if isinstance(data, LengthFrequency):
        pooled = pool(data)
        sized = not np.isnan(pooled.size)
        weights = pooled.counts[: pooled.classes] / pooled.counts.sum()
        warnings = corrected_warnings(data, method) + stray_warnings(data, method)
        if not sized:
            warnings.append(
                Caution(
                    "The counts are not whole numbers, so there are no standard errors, and the rules that "
                    f"count fish assume {NOMINAL_FISH}; {ASK_FOR_SIZE}.",
                    "unknown_sample_size",
                )
            )
        weights = weights * (pooled.size if sized else NOMINAL_FISH)
        lowest, limit = float(data.edges[0]), float(data.edges[-2]) if data.open_top else None
        return Selected(data.midlengths, weights, data.edges, lowest, sized, ranked(warnings), limit)
    lengths = nonnegative("lengths", data)
    if lengths.ndim != 1 or lengths.size < 2:
        raise InputError(
            f"data has shape {lengths.shape}; expected a table, or a list of two or more lengths."
        )
    lengths = np.sort(lengths)
    values, fish = np.unique(lengths, return_counts=True)
    end = ordinary_lengths(values, fish)
    stray = f"The lengths above {values[end - 1]:g} lie far beyond the rest, and distort {method}."
    warnings = [Caution(f"{stray} Check them.", "stray_lengths")] * (end < values.size)
    return Selected(lengths, np.ones(lengths.size), None, float(lengths[0]), True, ranked(warnings))


def after_the_mode(every: Selected) -> float:
    """The lower limit of the class after the fullest. Single lengths are grouped by Sturges' rule."""
    if every.edges is None:
        weights, edges = np.histogram(every.lengths, "sturges")
    else:
        weights, edges = every.weights * (every.lengths < (every.limit or np.inf)), every.edges
    cutoff = float(edges[np.argmax(weights / np.diff(edges)) + 1])
    if cutoff >= every.largest:
        raise InputError(
            f"The commonest fish are the largest ({every.largest:g}), so none is known to be fully selected. "
            "Give a cutoff or a length range yourself."
        )
    return cutoff
