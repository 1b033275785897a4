"""The ranges that a fit searches, and the trial points that cover them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_parameter
from lfjax._core.table import LengthFrequency

Range = tuple[float, float]

SEASONS = 32  # trial values of (C, WP) at a time
_SPREAD = np.array([0.7548776662466927, 0.5698402909980532])  # steps that fill a square evenly (R2)
_MOST_STEPS = (96, 256)
_SAME_SEASON = 7 / 365


@dataclass(frozen=True)
class Space:
    """The (low, high) of each parameter. WP's may pass 1, as in (0.9, 1.1)."""

    linf: Range
    k: Range
    c: Range = (0.0, 0.0)
    wp: Range = (0.0, 0.0)

    @property
    def seasons(self) -> int:
        """How many values of (C, WP) to try at a time."""
        return SEASONS if self.c[0] < self.c[1] or self.wp[0] < self.wp[1] else 1

    def axes(self, steps: tuple[float, float]) -> tuple[np.ndarray, ...]:
        """Values of Linf and of K, whose logarithms are at most `steps` apart unless the range is vast."""
        return tuple(
            np.geomspace(low, high, min(most, 1 + int(np.ceil(np.log(high / low) / step))))
            for (low, high), step, most in zip((self.linf, self.k), steps, _MOST_STEPS, strict=True)
        )

    def all_seasons(self) -> tuple[np.ndarray, np.ndarray]:
        """Values of (C, WP) that cover their ranges evenly, as points of a disc."""
        turn = np.arange(self.seasons)
        c = self.c[0] + (self.c[1] - self.c[0]) * np.sqrt(turn / max(self.seasons - 1, 1))
        return c, self.wp[0] + (self.wp[1] - self.wp[0]) * (turn * 0.6180339887498949 % 1)

    def pairs_near(
        self, linf: np.ndarray, k: np.ndarray, moves: np.ndarray, length: float
    ) -> tuple[Any, Any]:
        """Move log Linf, along the ridge of equal growth at `length`, and log K, across it."""
        slope = 1 / np.clip(1 - length / linf, 0.25, 1)
        moved = np.clip(linf * np.exp(moves[..., 0]), *self.linf)
        return moved, np.clip(k * (linf / moved) ** slope * np.exp(moves[..., 1]), *self.k)

    def seasons_near(self, c: np.ndarray, wp: np.ndarray, moves: np.ndarray) -> tuple[Any, Any]:
        """Move within the disc whose radius is C and whose angle is WP, which is regular at C = 0."""
        point = c + moves[..., 0] + 1j * moves[..., 1]
        return np.clip(np.abs(point), *self.c), self.nearest_wp(wp + np.angle(point) / (2 * np.pi))

    def nearest_wp(self, wp: np.ndarray) -> np.ndarray:
        """The nearest WP within range, going round the year either way."""
        return np.clip(wp - np.round(wp - sum(self.wp) / 2), *self.wp)


def scatter(count: int, turn: int) -> np.ndarray:
    """Moves `[count, 2]` in a square of half-width 1: none at all, then others that differ with `turn`."""
    moves = 2 * ((turn * count + np.arange(count))[:, None] * _SPREAD % 1) - 1
    moves[0] = 0
    return moves


def checked_range(name: str, value: Any) -> Range | None:
    """(low, high) from a pair, or from one number that fixes the parameter."""
    if value is None:
        return None
    values = checked_parameter(name, value)
    return checks.interval(name, [float(values)] * 2 if values.ndim == 0 else value)


def season_ranges(data: LengthFrequency, seasonal: bool, c: Any, wp: Any) -> dict[str, Range]:
    """The ranges of C and WP. To fit either, the samples must differ in their time of year."""
    c = checked_range("c", c) or (0.0, 1.0 if seasonal else 0.0)
    if c[1] == 0 and wp is not None:
        raise InputError("wp is given, but C is 0, so it has no effect. Add seasonal=True, or give c.")
    wp = checked_range("wp", wp) or (0.0, 1.0 if c[1] else 0.0)
    if c[0] < c[1] or wp[0] < wp[1]:
        check_seasons(data)
    return {"c": c, "wp": (0.0, 1.0) if wp[1] - wp[0] >= 1 else wp}


def check_seasons(data: LengthFrequency) -> None:
    """Refuse to fit seasonal growth to samples that all fall within a week of the year."""
    if year_covered(data) < _SAME_SEASON:
        count = np.count_nonzero(data.totals)
        what = "one sample with fish" if count == 1 else f"{count} samples, all at one time of year"
        raise InputError(
            f"The table has {what}; seasonal growth needs samples from different seasons. "
            "Fit without seasonal, or add samples."
        )


def year_covered(data: LengthFrequency) -> float:
    """The shortest part of the year that holds every sample with fish."""
    phases = np.sort(data.times[data.totals > 0] % 1)
    return float(1 - np.diff(phases, append=phases[0] + 1).max())
