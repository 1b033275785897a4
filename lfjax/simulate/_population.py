"""The lives of individual fish, and which of them the gear takes.

Following every recruit of every cohort to its death would spend nearly all the time on fish that
die outside the sampled months. So fish are drawn for one sample at a time, each with its own growth
and dates, and kept in proportion to the chance that it is alive then and that the gear retains it.
The fish that are kept have the distribution of those caught in the full simulation.
"""

import math
from typing import NamedTuple

import numpy as np

from lfjax._core.errors import InputError
from lfjax.simulate._settings import MOST_FISH, Settings

_FIRST_POOL = 1_000
_LARGEST_POOL = 300_000
_STEPS = 12  # at which a fish's past exposure to selective gear is evaluated


class Fish(NamedTuple):
    """Individuals: their own growth, and the decimal years of their birth and capture."""

    linf: np.ndarray
    k: np.ndarray
    born: np.ndarray
    caught: np.ndarray

    def take(self, which: np.ndarray) -> "Fish":
        return Fish(*(values[which] for values in self))

    @staticmethod
    def join(groups: "list[Fish]") -> "Fish":
        return Fish(*(np.concatenate(values) for values in zip(*groups, strict=True)))


class Haul(NamedTuple):
    """One sample's date, the cohorts' sizes as it meets them, and its bias toward large fish."""

    time: float
    sizes: np.ndarray
    size_bias: float


class Population:
    """The cohorts of one stock, from which samples are caught."""

    def __init__(self, settings: Settings, rng: np.random.Generator) -> None:
        self.settings = s = settings
        self.selective = s.l50 is not None or s.dome_l50 is not None
        self.least_mortality = s.natural + (0.0 if self.selective else s.fishing)
        oldest_entry = max(age + 6 * sd for age, sd in s.entry_ages)
        self.lifespan = min(oldest_entry + 16 / self.least_mortality + 4 / s.k, s.max_age or 1000)
        self.margin = s.sample_span / 2 + 5 * s.spawning_sd + abs(s.second_lag) + (s.year_round_share > 0) / 2
        times = s.sample_times - s.t_anchor % 1
        reach = self.margin + 5 * s.spawning_shift_sd + oldest_entry + 1
        self.years = np.arange(math.floor(times.min() - self.lifespan - reach), times.max() + reach)
        count = self.years.size
        sizes = s.recruits * np.maximum(1 + s.cohort_cv * rng.standard_normal(count), 0)
        self.sizes = sizes * rng.lognormal(-(s.cohort_log_sd**2) / 2, s.cohort_log_sd, count)
        self.births = self.years + s.t_anchor % 1 + s.spawning_shift_sd * rng.standard_normal(count)
        self.size_factors = rng.lognormal(-(s.cohort_growth_sd**2) / 2, s.cohort_growth_sd, count)

    def length(self, fish: Fish, time: np.ndarray) -> np.ndarray:
        """Each fish's true length at `time`, on Somers' curve."""
        age = time - fish.born
        if self.settings.c:
            fastest = self.settings.wp - 0.5
            swing = np.sin(2 * np.pi * (time - fastest)) - np.sin(2 * np.pi * (fish.born - fastest))
            age = age + self.settings.c / (2 * np.pi) * swing
        return -fish.linf * np.expm1(-fish.k * np.maximum(age, 0))

    def retained(self, length: np.ndarray) -> np.ndarray:
        """The chance that the gear keeps a fish that it meets."""
        s, chance = self.settings, np.ones_like(length)
        for sign, middle, end in ((-1, s.l50, s.l95), (1, s.dome_l50, s.dome_l05)):
            if middle is not None and end is not None:
                chance /= 1 + np.exp(
                    np.minimum(sign * math.log(19) * (length - middle) / (end - middle), 300)
                )
        return chance

    def catch(self, time: float, size: int | None, rng: np.random.Generator) -> Fish:
        """One sample of `size` fish, or the whole catch. It is empty if no fish can be caught."""
        s = self.settings
        # A fault that is absent takes no random numbers, so that it leaves a seed's fish as they are.
        luck = (
            rng.lognormal(-(s.age_share_sd**2) / 2, s.age_share_sd, self.sizes.size)
            if s.age_share_sd
            else 1.0
        )
        haul = Haul(time, self.sizes * luck, rng.normal(0, s.size_bias_sd) if s.size_bias_sd else 0.0)
        fish, weight = self._candidates(haul, max(_FIRST_POOL, 3 * (size or 0)), rng)
        if size is None:
            expected = weight.mean() * s.fishing * (s.sample_span or 1 / 12)
            if expected > MOST_FISH:
                raise InputError(
                    f"A sample would hold {expected:,.0f} fish; expected at most {MOST_FISH:,}. "
                    "Lower recruits, or give a sample_size."
                )
            size = int(rng.poisson(expected))
        largest = max(_LARGEST_POOL, 4 * size)
        while size and weight.any():
            kept = np.flatnonzero(rng.random(weight.size) * weight.max() < weight)
            if kept.size >= size:
                return fish.take(kept[:size])
            if weight.size >= largest:  # so few can be caught that some are drawn twice
                return fish.take(rng.choice(weight.size, size, p=weight / weight.sum()))
            wanted = min(math.ceil(weight.size * 1.3 * size / kept.size), largest)
            more, more_weight = self._candidates(haul, wanted - weight.size, rng)
            fish, weight = Fish.join([fish, more]), np.concatenate([weight, more_weight])
        return fish.take(np.arange(0))

    def _candidates(self, haul: Haul, count: int, rng: np.random.Generator) -> tuple[Fish, np.ndarray]:
        """Fish, and weights whose mean is the number of fish alive then that the gear would keep."""
        s, time = self.settings, haul.time
        entries = self.births + s.recruit_age
        # Cohorts are proposed about as often as they are caught, and the weights undo the guess.
        guess = haul.sizes * np.exp(-min(self.least_mortality, 3) * np.maximum(time - entries, 0))
        guess *= entries <= time + self.margin
        guess = guess / guess.sum() if guess.any() else np.eye(guess.size)[-1]
        cohort = rng.choice(guess.size, count, p=guess)

        second = rng.random(count) < s.second_share
        entry = entries[cohort] + second * s.second_lag + s.spawning_sd * rng.standard_normal(count)
        if s.year_round_share:
            entry = entry + (rng.random(count) < s.year_round_share) * (rng.random(count) - 0.5)
        first_ages, second_ages = (_gamma(age, sd, count, rng) for age, sd in s.entry_ages)
        born = entry - np.where(second, second_ages, first_ages)
        linf, k = self._growth(count, rng)
        fish = Fish(
            linf * self.size_factors[cohort], k, born, time + s.sample_span * (rng.random(count) - 0.5)
        )

        at_large = np.maximum(fish.caught - entry, 0)
        weight = haul.sizes[cohort] / guess[cohort] * (fish.caught >= entry)
        weight *= fish.caught - born <= (s.max_age or math.inf)
        if haul.size_bias:
            weight *= np.exp(haul.size_bias * (self.length(fish, fish.caught) / s.linf - 0.5))
        exposure: float | np.ndarray = 1.0
        if self.selective:
            start = rng.random(count)
            past = (entry + at_large * (step + start) / _STEPS for step in range(_STEPS))
            exposure = sum(self.retained(self.length(fish, moment)) for moment in past) / _STEPS
            weight *= self.retained(self.length(fish, fish.caught))
        return fish, weight * np.exp(-(s.natural + s.fishing * exposure) * at_large)

    def _growth(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        s = self.settings
        score = rng.standard_normal(count)
        k = _gamma(s.k, s.cv_k * s.k, count, rng)
        if s.correlation:  # hand the same values of K out in the order of a correlated normal
            other = s.correlation * score + math.sqrt(1 - s.correlation**2) * rng.standard_normal(count)
            k[np.argsort(other)] = np.sort(k)
        return s.linf * np.maximum(1 + s.cv_linf * score, 0.01), k


def _gamma(mean: float, sd: float, count: int, rng: np.random.Generator) -> np.ndarray:
    if sd <= 1e-9 * mean:
        return np.full(count, mean)
    return rng.gamma((mean / sd) ** 2, sd**2 / mean, count)
