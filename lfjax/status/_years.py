"""A table's samples added up by calendar year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lfjax._core import regroup
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution

_ONE_SEASON = 1.25  # years: samples that span less than this are one round of sampling


class Years(NamedTuple):
    """The catch by year. Samples without dates make one year, which is NaN.

    Attributes:
        member: the position of each sample's year.
        counts: `counts[year, class]`.
        fish: the simple random sample that each year is worth (Kish's size), or NaN if that is unknown.
    """

    years: np.ndarray
    member: np.ndarray
    counts: np.ndarray
    fish: np.ndarray
    warnings: list[Caution]

    @property
    def filled(self) -> np.ndarray:
        """Which years have fish."""
        return self.counts.sum(axis=1) > 0


def by_year(data: LengthFrequency) -> Years:
    """Add up the samples of each calendar year."""
    years, member = np.unique(np.floor(data.times + 1e-9).astype(int), return_inverse=True)
    counts, measured = regroup.add_up(data.counts, member), data.measured()
    fish = np.full(years.size, np.nan)
    if measured is not None:
        squares = regroup.add_up(data.totals**2 / np.where(measured > 0, measured, 1), member)
        fish = counts.sum(axis=1) ** 2 / np.where(squares > 0, squares, 1)
    warnings = []
    if (empty := counts.sum(axis=1) == 0).any():
        warnings.append(Caution(f"There are no fish{during(years, empty)}.", "empty_year", "minor"))
    if years.size > 1 and member.size > years.size and np.ptp(data.times) < _ONE_SEASON:
        message = (
            f"The samples span {12 * np.ptp(data.times):.0f} months, but are split between calendar years, "
            "so a change between them may only be the seasons. Pool them: data.pool(), or --pool all."
        )
        warnings.append(Caution(message, "part_of_year"))
    return Years(years if data.dated else np.array([np.nan]), member, counts, fish, warnings)


def labels(years: np.ndarray) -> list[str]:
    """What to call each year."""
    return ["undated" if np.isnan(year) else f"{year:.0f}" for year in years]


def during(years: np.ndarray, which: np.ndarray | Sequence[bool]) -> str:
    """The years that a sentence concerns, as in " in 2019 and 2021". It is empty if there is only one."""
    names = labels(years[np.asarray(which)])
    if years.size == 1:
        return ""
    if len(names) == years.size:
        return " in every year"
    if len(names) > 6:
        return f" in {len(names)} of {years.size} years"
    return f" in {listed(names)}"


def listed(names: Sequence[str]) -> str:
    """Names as a sentence lists them: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def smoothed(years: np.ndarray, values: np.ndarray, step_variance: float = 0.1) -> np.ndarray:
    """A random-walk smoother, with an observation variance of 1. A year that is NaN has no weight."""
    known = np.isfinite(values)
    if years.size == 1 or not known.any():
        return values
    steps = np.diff(np.eye(years.size), axis=0)
    penalty = steps.T @ (steps / (step_variance * np.diff(years))[:, None])
    return np.linalg.solve(np.diag(known * 1.0) + penalty, np.where(known, values, 0))
