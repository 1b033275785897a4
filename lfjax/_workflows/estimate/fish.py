"""The likelihood of Linf and K that tags and aged fish give, at any curve.

For one K both are linear least squares, so their sums are tabulated over K once. The variance about the
curve is integrated out. However many fish there are, they count for at most `_MOST_FISH`, since mean
growth is never exactly a von Bertalanffy curve.
"""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from lfjax._core.fish import Ages, Tags

LogDensity = Callable[[np.ndarray, np.ndarray], np.ndarray]

_LOG_K = np.linspace(np.log(0.002), np.log(80), 240)
_MOST_FISH = 150
CV_AT_AGE = 0.1
AT_AGE_ZERO = 0.03, 0.15  # the mean and sd of length at age 0, over Linf
_SURE_OF_SPREAD = 4  # the usual scatter counts for this many fish


def gain_sd(length: np.ndarray, years: np.ndarray, largest: float) -> np.ndarray:
    """The usual scatter of a tagged fish's gain: some from measuring, and more the longer it was free."""
    return np.hypot(0.02 * length + 0.005 * largest, 0.05 * largest * np.sqrt(np.minimum(years, 2)))


def of_tags(tags: Tags) -> LogDensity:
    """gain = (Linf - length at release) (1 - exp(-K years))."""
    sd = gain_sd(tags.length1, tags.dt, float(tags.length2.max()))
    grown = -np.expm1(-np.exp(_LOG_K)[:, None] * tags.dt)
    return _squares((tags.dl + tags.length1 * grown) / sd, grown / sd, len(tags))


def of_ages(ages: Ages) -> LogDensity:
    """length = Linf - (Linf - L0) exp(-K age), where L0 is fitted, and is expected to be near 0."""
    group = np.unique(np.round(ages.age / (ages.age.max() + 1e-9) * 20), return_inverse=True)[1]
    sd = CV_AT_AGE * (np.bincount(group, ages.length) / np.bincount(group))[group] + 0.01 * ages.length.max()
    left = np.exp(-np.exp(_LOG_K)[:, None] * ages.age)
    usual, spread = AT_AGE_ZERO[0], AT_AGE_ZERO[1] * ages.length.max()

    def with_birth(columns: np.ndarray, value: float) -> np.ndarray:
        return np.column_stack(
            [np.broadcast_to(columns / sd, left.shape), np.full(_LOG_K.size, value / spread)]
        )

    known, slope, birth = with_birth(ages.length, 0), with_birth(1 - left, -usual), with_birth(left, 1)
    birth /= np.linalg.norm(birth, axis=1, keepdims=True)
    known, slope = (x - birth * np.sum(birth * x, axis=1, keepdims=True) for x in (known, slope))
    return _squares(known, slope, len(ages))


def _squares(known: np.ndarray, slope: np.ndarray, fish: int) -> LogDensity:
    """From the scaled residuals `known - Linf slope`, as `[K, fish]`."""
    curvature = np.sum(slope**2, axis=1) + 1e-300
    best = np.sum(known * slope, axis=1) / curvature
    least = np.sum((known - best[:, None] * slope) ** 2, axis=1)
    read = CubicSpline(_LOG_K, [np.log(curvature), best * np.sqrt(curvature), least], axis=1)
    counted = fish / (1 + fish / _MOST_FISH)

    def log_likelihood(linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        log_curvature, target, floor = read(np.clip(np.log(k), _LOG_K[0], _LOG_K[-1]))
        total = np.maximum(floor, 0) + (target - linf * np.exp(log_curvature / 2)) ** 2
        return -(counted + _SURE_OF_SPREAD) / 2 * np.log(total * counted / fish + _SURE_OF_SPREAD)

    return log_likelihood
