"""Increments made from aged fish, so that they can be scored as tags are and t0 drops out."""

from itertools import pairwise

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, mean_season

_FEWEST_GROUPS = 4  # for three increments


def age_groups(age: np.ndarray, width: float | None = None) -> np.ndarray:
    """The number of each fish's age group, from 0 for the youngest.

    By default, ages half a year or more apart are groups as they stand. Closer ages would give
    increments that are mostly noise, so they are gathered by year, or by the largest half, quarter,
    ... of a year that makes four groups. A `width` of 0 leaves every distinct age apart.
    """
    distinct, member = np.unique(age.round(9), return_inverse=True)
    if width is None:
        if distinct.size <= _FEWEST_GROUPS or np.diff(distinct).min() >= 0.5 - 1e-9:
            return member
        width = 1.0
        while np.unique(np.floor(distinct / width + 1e-9)).size < _FEWEST_GROUPS:
            width /= 2
    if checks.number("age_width", width, 0) == 0:
        return member
    return np.unique(np.floor(distinct / width + 1e-9), return_inverse=True)[1][member]


def from_ages(ages: Ages, pairs: str = "means", seed: int = 0, width: float | None = None) -> Tags:
    """Increments between neighbouring age groups.

    Args:
        pairs: "means" joins the groups' mean lengths. "random" joins single fish, each at most once as
            the younger and once as the older (Isaac 1990); noise in the first length then inflates K.
        seed: fixes the random pairs.
        width: of an age group, in years; see `age_groups`.
    """
    member = age_groups(ages.age, width)
    groups = [np.flatnonzero(member == group) for group in range(member.max() + 1)]
    if len(groups) < 2:
        raise InputError(f"ages has one age group, at {ages.age.mean():g}; expected fish of several ages.")
    age, length, birth = ages.age, ages.length, ages.births()
    if checks.choice("pairs", pairs, ["means", "random"]) == "means":
        age, length = (np.array([x[rows].mean() for rows in groups]) for x in (age, length))
        birth = np.array([mean_season(birth[rows]) for rows in groups])
        young, old = np.arange(len(groups) - 1), np.arange(1, len(groups))
    else:
        shuffled = np.random.default_rng(checks.whole("seed", seed)).permutation
        neighbours = pairwise(groups)
        young, old = np.transpose(
            [pair for a, b in neighbours for pair in zip(shuffled(a), shuffled(b), strict=False)]
        )
    return Tags(length[young], length[old], birth[young] + age[young], birth[young] + age[old])
