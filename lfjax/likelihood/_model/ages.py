"""Who is alive at each sample: the numbers of each cohort, and the moments of their ages.

Births are normal about the anchor, and deaths exponential. The living are then a normal that is
shifted by -Z sd² and cut off at age zero. The youngest `TRACKED` cohorts are followed one by one.
Older ones no longer form modes, and are treated as if born evenly through the year.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from lfjax.likelihood._model.arrays import constant

TRACKED = 16  # the first of them is the cohort whose mean date of birth is still to come
OLD = TRACKED - 1.5  # the age at which the untracked fish begin
YOUNG = 5  # groups whose lengths are described in more detail
SLOTS = np.append(np.arange(YOUNG), np.arange(YOUNG - 1, TRACKED))  # the cohort of each group
_LOWEST, _HIGHEST, _GAP = -16.0, 7.0, 0.25
_KNOTS = np.arange(_LOWEST, _HIGHEST + _GAP, _GAP)


class Ages(NamedTuple):
    """Groups of fish: the log of their number, their mean age, and central moments of age/mean."""

    log_number: Any
    mean: Any
    second: Any
    third: Any


@functools.cache
def slots(pulses: int) -> np.ndarray:
    """The cohort of each group of all the pulses, counted back from the one that is still to come."""
    return np.tile(SLOTS, pulses)


def cohorts(phase: Any, delay: Any, z: Any, sd: Any, xp: Any) -> Ages:
    """The tracked cohorts `[..., group]`, at `phase` of a year after the usual date of birth.

    Each was born `delay` years later than usual.
    """
    slot, start, rate = constant(_fading(phase.shape[-1] // SLOTS.size), phase)
    age = phase + (slot - 1) - delay
    log_born, mean, variance, third = _cut_normal(age / sd - z * sd, xp)
    fade = xp.minimum(start + rate * phase, 1)
    log_number = log_born - z * age + (z * sd) ** 2 / 2 + xp.log(fade * fade * (3 - 2 * fade) + 1e-12)
    return Ages(log_number, sd * mean, variance / (mean * mean), third / (mean * mean * mean))


def old_fish(z: Any, groups: int, xp: Any) -> Ages:
    """The fish beyond `OLD`, in groups that widen with age."""
    log_share, centre, variance = constant(_old_groups(groups), z)
    mean = OLD + centre / z
    spread = variance / (z * mean) ** 2
    return Ages(log_share - z * OLD - xp.log(z), mean, spread, 0 * spread)


@functools.cache
def _fading(pulses: int) -> np.ndarray:
    """Each group's cohort, and its weight as a line in the phase.

    Cohorts fade in, from the young groups to the rest, and out, so that nothing jumps as the anchor
    passes a sample.
    """
    start, rate = np.ones(SLOTS.size), np.zeros(SLOTS.size)
    start[[0, YOUNG]] = 0
    rate[[0, YOUNG - 1, YOUNG, -1]] = 1 / 0.3, -1, 1, -1
    return np.tile([SLOTS, start, rate], pulses)


@functools.cache
def _old_groups(groups: int) -> np.ndarray:
    """The log share, the mean and the variance of Z (age - OLD) in each group."""
    limits = 12 * np.linspace(0, 1, groups + 1) ** 2
    start, width = limits[:-1], np.diff(limits)
    variance = 1 - (width / 2 / np.sinh(width / 2)) ** 2
    return np.array([np.log(-np.diff(np.exp(-limits))), start + 1 - width / np.expm1(width), variance])


def _cut_normal(d: Any, xp: Any) -> tuple[Any, Any, Any, Any]:
    """For y ~ N(d, 1) cut off below zero: ln P(y > 0), and the first three cumulants of y.

    They are read from a cubic spline, since the formulas cancel badly far below zero.
    """
    inside = xp.minimum(xp.maximum(d, _LOWEST), _HIGHEST)
    place = (inside - _LOWEST) / _GAP
    knot = xp.minimum(xp.floor(place), len(_KNOTS) - 2)
    cubic = xp.take(constant(_SPLINE, d), knot.astype(np.int32), axis=-1, mode="clip")
    u = place - knot
    log_born, mean, variance, third = cubic[0] + u * (cubic[1] + u * (cubic[2] + u * cubic[3]))
    below, above = xp.minimum(d - inside, 0), xp.maximum(d - inside, 0)
    return log_born - below * (_LOWEST + below / 2), mean + above, variance, third


def _spline() -> np.ndarray:
    """Hermite cubics `[power, function, knot]`. Each cumulant is the slope of the one before."""
    d = _KNOTS[:, None]
    reach = np.maximum(d, 0) + 40 / np.hypot(np.minimum(d, 0), 4)
    node, weight = np.polynomial.legendre.leggauss(48)
    y = reach * (node + 1) / 2
    mass = reach * weight / 2 * np.exp(-((y - d) ** 2) / 2) / (2 * np.pi) ** 0.5
    born = mass.sum(axis=1)
    mean = (mass * y).sum(axis=1) / born
    second, third, fourth = ((mass * (y - mean[:, None]) ** n).sum(axis=1) / born for n in (2, 3, 4))
    value = np.stack([np.log(born), mean, second, third], axis=1)
    slope = _GAP * np.stack([mean - _KNOTS, second, third, fourth - 3 * second**2], axis=1)
    rise, left, right = np.diff(value, axis=0), slope[:-1], slope[1:]
    powers = [value[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise]
    return np.ascontiguousarray(np.transpose(powers, (0, 2, 1)))


_SPLINE = _spline()
