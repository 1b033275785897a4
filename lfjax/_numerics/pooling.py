"""A table's samples added up and padded, and the warnings that methods which pool them share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.regroup import ordinary_classes
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution
from lfjax._jax.padding import bucket, pad

NOMINAL_FISH = 1000  # stands in for an unknown sample size, in choosing ranges only
CORRECTED = "Counts were divided by the probability of capture."
ASK_FOR_SIZE = "give the number of fish measured (sample_size=, or --sample-size)"
UNBOUNDED = 1e9  # where an open class ends: beyond any Linf, yet finite for the sake of gradients


def within(values: np.ndarray, span: tuple[float, float], width: Any) -> np.ndarray:
    """Which values lie in a range of lengths, both ends included."""
    return (values >= span[0] - 1e-6 * width) & (values <= span[1] + 1e-6 * width)


@dataclass(frozen=True)
class Pooled:
    """A table's samples added up, with empty classes of no width after them to fill a common shape.

    Attributes:
        edges: the class limits. An open top class ends at `UNBOUNDED`, so kernels give it no age.
        classes: how many classes are real.
        measured: the fish measured in each class; a share of `NOMINAL_FISH` if that is unknown.
        size: the simple random sample that the pooled counts are worth, or NaN if that is unknown.
    """

    edges: np.ndarray
    counts: np.ndarray
    measured: np.ndarray
    classes: int
    size: float

    @property
    def midlengths(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def size_warnings(self) -> list[Caution]:
        """What to say of a range that was chosen without knowing the number of fish."""
        message = (
            f"The counts are not whole numbers, so the range was chosen as if {NOMINAL_FISH} fish had been "
            f"measured; {ASK_FOR_SIZE}."
        )
        return [Caution(message, "unknown_sample_size")] if np.isnan(self.size) else []

    def between(self, length_range: Any, lengths: np.ndarray) -> np.ndarray:
        """The real classes for which `lengths` (middles or lower limits) lie in the range."""
        widths = np.diff(self.edges)
        return within(lengths, checks.interval("length_range", length_range), widths) & (widths > 0)


def pool(data: LengthFrequency) -> Pooled:
    """Add up a table's samples."""
    data = checked_table(data)
    counts, sizes = data.counts.sum(axis=0), data.measured()
    if sizes is None:
        measured, size = counts * NOMINAL_FISH / counts.sum(), np.nan
    else:
        filled = data.totals > 0
        raising = data.totals[filled] / sizes[filled]
        measured = (data.counts[filled] / raising[:, None]).sum(axis=0)
        size = counts.sum() ** 2 / np.sum(raising * data.totals[filled])  # Kish's effective size
    room = bucket(counts.size, 64)
    edges = pad(np.append(data.edges[:-1], UNBOUNDED) if data.open_top else data.edges, room + 1, repeat=True)
    return Pooled(edges, pad(counts, room), pad(measured, room), counts.size, float(size))


def by_sample(data: LengthFrequency, purpose: str) -> tuple[np.ndarray, np.ndarray]:
    """Padded counts[sample, class] and fractions of the year, for a method that needs dates."""
    if not data.dated:
        raise InputError(f"The samples have no dates, which {purpose} needs. Give a date for each sample.")
    rows = bucket(len(data.times), 12)
    return pad(data.counts, rows, bucket(data.counts.shape[1], 64)), pad(data.times % 1, rows)


def corrected_warnings(data: Any, method: str) -> list[Caution]:
    """A warning if a method that needs the catch as taken was given counts corrected for selection."""
    message = f"These counts were corrected for selection, which biases {method}. Use the original table."
    return (
        [Caution(message, "corrected_counts", "serious")] if CORRECTED in getattr(data, "notes", ()) else []
    )


def stray_warnings(data: LengthFrequency, method: str) -> list[Caution]:
    """A warning if a few fish lie far beyond the rest, for a method that leans on the largest fish."""
    counts = data.counts.sum(axis=0)
    end = ordinary_classes(data.edges, data.counts)
    message = (
        f"{counts[end:].sum():g} fish lie far beyond the rest, which end at {data.edges[end]:g}. They "
        f"distort {method}. If they are errors, drop them with data.select(lengths=...)."
    )
    return [Caution(message, "stray_lengths")] if counts[end:].any() else []
