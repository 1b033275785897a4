"""Who is alive at each sample: the numbers of each cohort, and the moments of their ages.

Births are normal about the anchor, and deaths exponential. The living are then a normal that is
shifted by -Z sd² and cut off at age zero. The youngest `TRACKED` cohorts are followed one by one.
Older ones no longer form modes, and are treated as if born evenly through the year.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np

TRACKED = 16  # the first of them is the cohort whose mean date of birth is still to come
OLD = TRACKED - 1.5  # the age at which the untracked fish begin
YOUNG = 5  # groups whose lengths are described in more detail
SLOTS = np.append(np.arange(YOUNG), np.arange(YOUNG - 1, TRACKED))  # the cohort of each group
_GAP = 0.25
_KNOTS = np.arange(-16, 7 + _GAP, _GAP)


class Ages(NamedTuple):
    """Groups of fish: the log of their number, their mean age, and central moments of age/mean."""

    log_number: Any
    mean: Any
    second: Any
    third: Any


def cohorts(since: Any, z: Any, sd: Any) -> tuple[Ages, Any]:
    """The tracked cohorts `[sample, group]`, and each one's year, `since[sample]` years after a birth."""
    whole = jnp.floor(since)
    phase = (since - whole)[:, None]
    slot, group = SLOTS, np.arange(SLOTS.size)
    age = phase + (slot - 1)
    log_born, mean, variance, third = _cut_normal(age / sd - z * sd)
    # Cohorts fade in, from the young groups to the rest, and out, so that nothing jumps as the anchor
    # passes a sample.
    fade = jnp.where(slot == 0, _smooth_step(jnp.minimum(phase / 0.3, 1)), 1)
    fade = jnp.where((group == YOUNG - 1) | (slot == TRACKED - 1), _smooth_step(1 - phase), fade)
    fade = jnp.where(group == YOUNG, _smooth_step(phase), fade)
    log_number = log_born - z * age + (z * sd) ** 2 / 2 + jnp.log(fade + 1e-12)
    years = whole.astype(jnp.int32)[:, None] + 1 - slot.astype(np.int32)
    return Ages(log_number, sd * mean, variance / mean**2, third / mean**3), years


def old_fish(z: Any, groups: int) -> Ages:
    """The fish beyond `OLD`, in groups that widen with age."""
    limits = 12 * np.linspace(0, 1, groups + 1) ** 2  # of Z (age - OLD)
    start, width = limits[:-1], np.diff(limits)
    mean = OLD + (start + 1 - width / np.expm1(width)) / z
    spread = (1 - (width / 2 / np.sinh(width / 2)) ** 2) / (z * mean) ** 2
    return Ages(np.log(-np.diff(np.exp(-limits))) - z * OLD - jnp.log(z), mean, spread, 0 * spread)


def _smooth_step(x: Any) -> Any:
    return x * x * (3 - 2 * x)


def _cut_normal(d: Any) -> tuple[Any, Any, Any, Any]:
    """For y ~ N(d, 1) cut off below zero: ln P(y > 0), and the first three cumulants of y.

    They are read from a cubic spline, since the formulas cancel badly far below zero and compile slowly.
    """
    inside = jnp.clip(d, _KNOTS[0], _KNOTS[-1])
    place = (inside - _KNOTS[0]) / _GAP
    knot = jnp.minimum(jnp.floor(place), len(_KNOTS) - 2)
    cubic = jnp.asarray(_SPLINE.astype(d.dtype)).at[knot.astype(jnp.int32)].get(mode="promise_in_bounds")
    u = place - knot
    log_born, mean, variance, third = (
        cubic[..., i] + u * (cubic[..., i + 1] + u * (cubic[..., i + 2] + u * cubic[..., i + 3]))
        for i in (0, 4, 8, 12)
    )
    below, above = jnp.minimum(d - inside, 0), jnp.maximum(d - inside, 0)
    return log_born - below * (_KNOTS[0] + below / 2), mean + above, variance, third


def _spline() -> np.ndarray:
    """Hermite cubics `[knot, 4 functions × 4 powers]`. Each cumulant is the slope of the one before."""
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
    return np.stack(powers, axis=2).reshape(-1, 16)


_SPLINE = _spline()
