"""A check for seasons in the residuals of a Gulland-Holt line."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish, mean_season
from lfjax._core.growth import Growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.types import Times
from lfjax.increments._lines import gulland_holt
from lfjax.increments._results import TagsLike

_TRIALS = 48
_FEWEST = 3  # increments in each half of the year


@dataclass(frozen=True, eq=False)
class Seasonality(Result):
    """The half of the year in which fish grew slowest, and whether chance could explain it.

    Attributes:
        c: the amplitude. It is a lower bound, since long intervals blur the seasons.
        wp: the middle of the slow half year.
        t: Student's statistic for the two halves. It ignores the search, so do not look it up.
        p_value: from permutations, each searched as the data were.
        growth: the line's curve, with this C (at most 1) and WP.
        season, residuals: each increment's middle as a year fraction, and its relative residual.
    """

    c: float
    wp: float
    t: float
    p_value: float
    growth: Growth = field(repr=False)
    season: np.ndarray = field(repr=False)
    residuals: np.ndarray = field(repr=False)
    warnings: tuple[Caution, ...] = ()


def seasonality(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: float | None = None,
    k: float | None = None,
    permutations: int = 999,
    seed: int = 0,
) -> Seasonality:
    """Test tagged fish for seasonal growth, by the residuals of their Gulland-Holt line.

    It finds the half year whose relative residuals lie furthest, d, below the rest. Then C = d π/4, because
    the half-year means of the growth rate lie 2C/π either side of its average.

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: fixes the line's Linf.
        k: fixes its K, per year.
        permutations: the number of shuffles of the residuals behind the p-value.
        seed: fixes them.

    Returns:
        A `Seasonality`, with a lower bound `c`, the winter point `wp`, and `p_value`.

    Example:
        >>> tags = lfjax.simulate.stock(c=0.8, wp=0.1).tagging(60, liberty=(0.1, 0.25))
        >>> lfjax.increments.seasonality(tags).p_value < 0.05
        True

    References:
        FiSAT II user's guide, "Gulland and Holt plot".
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    require_dates(tags)
    line = gulland_holt(tags, linf=linf, k=k)
    growing = line.fitted > 0
    residuals = line.residuals[growing] / line.fitted[growing]
    season = ((tags.time1 + tags.time2) / 2 % 1)[growing]

    trials = np.arange(_TRIALS) / _TRIALS
    winter = np.abs((season - trials[:, None] + 0.5) % 1 - 0.5) <= 0.25
    usable = np.minimum(winter.sum(axis=1), (~winter).sum(axis=1)) >= _FEWEST
    if not usable.any():
        raise InputError(
            f"No two halves of the year each hold {_FEWEST} of the {season.size} increments. "
            "The check needs increments from all round the year."
        )
    trials, winter = trials[usable], winter[usable]
    contrast = ~winter / (~winter).sum(axis=1, keepdims=True) - winter / winter.sum(axis=1, keepdims=True)
    gaps = contrast @ residuals
    best, gap = gaps.argmax(), gaps.max()
    same_split = (winter == winter[best]).all(axis=1)
    wp = mean_season(trials[same_split])

    shuffled = np.random.default_rng(checks.whole("seed", seed)).permutation
    permutations = checks.whole("permutations", permutations, 1)
    beaten = sum((contrast @ shuffled(residuals)).max() >= gap - 1e-12 for _ in range(permutations))
    halves = residuals[winter[best]], residuals[~winter[best]]
    pooled = sum(half.var() * half.size for half in halves) / (residuals.size - 2)
    t = gap / np.sqrt(max(pooled * sum(1 / half.size for half in halves), 1e-300))

    c, p_value = max(float(gap * np.pi / 4), 0.0), float((1 + beaten) / (1 + permutations))
    chance = Caution(f"Chance could explain these seasons (p = {p_value:.2f}).", "weak_seasons")
    blurred = "Most intervals exceed three months, so C is understated. Appeldoorn's fit is not."
    warnings = [chance] * (p_value > 0.05) + [Caution(blurred, "long_intervals")] * int(
        np.median(tags.dt) > 0.25
    )
    growth = Growth(line.linf, line.k, 0.0, min(c, 1.0), wp)
    return Seasonality(c, wp, float(t), p_value, growth, season, residuals, ranked(warnings))


def require_dates(tags: Tags) -> None:
    """Refuse increments whose time of year is unknown."""
    if not tags.dated:
        raise InputError("The increments have times at liberty but no dates; seasons need dates. Add them.")
