"""One length sample, as the methods that split it need it."""

from dataclasses import dataclass

import numpy as np

from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.table_checks import without_open_top
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.pooling import ASK_FOR_SIZE, NOMINAL_FISH, pool

_BLURRED = 0.25  # years between pooled samples


@dataclass(frozen=True)
class Sample:
    """Counts by class, and the number of independent fish that they are worth.

    Attributes:
        fish: the effective sample size; `NOMINAL_FISH` where it is not `known`.
        time: the decimal year, or None without dates.
    """

    edges: np.ndarray
    counts: np.ndarray
    fish: float
    known: bool
    time: float | None
    label: str
    warnings: tuple[Caution, ...]
    open_top: bool = False

    def closed(self) -> "Sample":
        """The sample without an open top class, for Bhattacharya's method, which needs mid-lengths."""
        if not self.open_top:
            return self
        table = LengthFrequency(self.edges, None, self.counts, open_top=True)
        table, left_out = without_open_top(table, "Bhattacharya's method")
        kept = table.edges, table.counts[0], table.counts.sum() / self.raising
        return Sample(*kept, self.known, self.time, self.label, self.warnings + left_out)

    @property
    def midlengths(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def width(self) -> float:
        """The usual width of a class."""
        return float(np.median(np.diff(self.edges)))

    @property
    def raising(self) -> float:
        """The count that stands for one fish."""
        return float(self.counts.sum() / self.fish)


def pooled(data: LengthFrequency) -> Sample:
    """A table's samples, added up."""
    data = checked_table(data)
    size, filled = pool(data).size, np.flatnonzero(data.totals)
    warnings = []
    if np.isnan(size):
        warnings.append(
            Caution(
                f"The counts are not whole numbers. They are judged as if {NOMINAL_FISH} fish had been "
                f"measured, and give no standard errors or tests; {ASK_FOR_SIZE}.",
                "unknown_sample_size",
            )
        )
    seasons = np.sort(data.times[filled] % 1)
    if 1 - np.diff(seasons, append=seasons[0] + 1).max() > _BLURRED:
        warnings.append(
            Caution(
                f"{filled.size} samples from different times of year were pooled, so growth blurs the "
                "groups. Use modes.by_sample, or data.select(samples=...).",
                "samples_pooled",
            )
        )
    return Sample(
        data.edges,
        data.counts.sum(axis=0),
        NOMINAL_FISH if np.isnan(size) else round(size, 6),
        not np.isnan(size),
        float(np.average(data.times[filled], weights=data.totals[filled])) if data.dated else None,
        data.labels[filled[0]] if filled.size == 1 else "pooled",
        ranked(warnings),
        data.open_top,
    )
