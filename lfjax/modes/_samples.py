"""One length sample, as the methods that split it need it."""

from dataclasses import dataclass

import numpy as np

from lfjax._core.table import LengthFrequency, checked_table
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
    warnings: tuple[str, ...]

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
            f"The counts are not whole numbers. They are judged as if {NOMINAL_FISH} fish had been measured, "
            f"and give no standard errors or tests; {ASK_FOR_SIZE}."
        )
    seasons = np.sort(data.times[filled] % 1)
    if 1 - np.diff(seasons, append=seasons[0] + 1).max() > _BLURRED:
        warnings.append(
            f"{filled.size} samples from different times of year were pooled, so growth blurs the groups. "
            "Use modes.by_sample, or data.select(samples=...)."
        )
    return Sample(
        data.edges,
        data.counts.sum(axis=0),
        NOMINAL_FISH if np.isnan(size) else round(size, 6),
        not np.isnan(size),
        float(np.average(data.times[filled], weights=data.totals[filled])) if data.dated else None,
        data.labels[filled[0]] if filled.size == 1 else "pooled",
        tuple(warnings),
    )
