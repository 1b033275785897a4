"""A quick simulator of untidy tables. It works with groups of fish, where `lfjax.simulate` follows each one.

Lengths are in units of the population's Linf. Every fault is drawn afresh for each table, and one table
in eight has none. The truth is the curve that ageing the sampled fish would give, since that is what the
priors and studies of real stocks describe.
"""

from typing import NamedTuple

import numpy as np

_GROUPS = 44  # of fish born at about the same time, in each sample
_K_FACTORS = np.exp(np.linspace(-1.3, 1.0, 24))
_TURN = 2 * np.pi


class Table(NamedTuple):
    """Class limits, sample times and `counts[sample, class]`, with the true Linf, K and Z."""

    edges: np.ndarray
    times: np.ndarray
    counts: np.ndarray
    linf: float
    k: float
    z: float


class Dice:
    """Random settings. `rough` scales the faults of one table, and is 0 for a clean one.

    Arrays come from `noise`, so that a stock keeps its settings when it is sampled in another way.
    """

    def __init__(self, seed: int) -> None:
        self.rng, self.noise = np.random.default_rng([seed, 0]), np.random.default_rng([seed, 1])
        self.rough = 0.0 if self.chance(0.125) else self.around(0.9, 0.4)

    def around(self, median: float, log_sd: float) -> float:
        return float(median * np.exp(log_sd * self.rng.standard_normal()))

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.rng.random()

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def fault(self, probability: float, median: float, log_sd: float = 0.5) -> float:
        """The size of a fault, or 0 if this table is free of it."""
        return self.rough * self.around(median, log_sd) * self.chance(probability)

    def normal(self, *shape: int) -> np.ndarray:
        return self.noise.standard_normal(shape)

    def wiggles(self, rows: int, at: np.ndarray, reach: float) -> np.ndarray:
        """Smooth random functions with a spread of 1, which change over about `reach`."""
        angles = self.normal(8, 1) / reach * at + _TURN * self.noise.random((8, 1))
        return self.normal(rows, 8) @ np.cos(angles) / 2


class Groups(NamedTuple):
    """By `[sample, group]`: age in years and in growth time, log number born, and year class.

    `distinct` scales every difference between year classes, which hardly exist where spawning never stops.
    """

    age: np.ndarray
    growth_age: np.ndarray
    log_born: np.ndarray
    cohort: np.ndarray
    birth_sd: float
    years: float
    distinct: float


@np.errstate(all="ignore")
def table(seed: int, change: str | None = None) -> Table | None:
    """One table, or None if it has too few classes. `change` improves its sampling in one of four ways."""
    d = Dice(seed)
    k = d.around(0.4, 0.9) if d.chance(0.7) else float(np.exp(d.between(np.log(0.04), np.log(14))))
    if not 0.03 < k < 16:
        return None
    m = k * min(d.around(1.3, 0.65), 6)
    f = min(m * d.around(0.7, 0.7), 5 * k) * d.chance(0.8)
    l50 = d.between(0.0, 0.45) if d.chance(0.3 if d.rough else 0.7) else d.between(0.3, 0.92)
    fished_from = -np.log1p(-(l50 if d.chance(0.6) else d.between(0.4, 0.85))) / k
    seen_from = -np.log1p(-l50) / k
    times = _times(d)
    if change == "months":
        times = np.union1d(times, times[-1] + np.arange(1, 13) / 12)
    if change == "years":
        times = np.union1d(times, times[times > times[-1] - 0.95] + np.arange(1, 4)[:, None])
    smallest = 0.25 if change == "smaller" else 1
    groups = _groups(d, times, k, min(seen_from + min(8 / (m + f), 4.5 / k) + 1, _GROUPS - 1))
    age = np.maximum(groups.age, 0)
    log_number = groups.log_born - m * age - f * np.maximum(age - fished_from, 0)
    log_number -= d.fault(0.3, 0.7) * np.log(0.1 - np.expm1(-k * age))  # the small die sooner
    log_number[:, -1] -= np.log(-np.expm1(-(m + f) * groups.years / _GROUPS))  # and all who are older
    by_age = d.rough > 0 and d.chance(0.5)  # the young live elsewhere, whatever their size
    log_number += _availability(d, groups, times, k, smallest * seen_from * by_age)
    number = np.exp(log_number - log_number.max(axis=1, keepdims=True)) * (groups.age > 0)

    width = 1 / np.clip(d.around(38, 0.5), 10, 130)
    edges = width * (np.arange(int(1.65 / width)) + d.rng.random())
    middles = edges[1:] - width / 2
    gear = _gear(d, middles, smallest * l50 * (d.between(0.3, 1) if by_age else 1), times)
    by_group = _lengths(d, groups, k, edges, number) * gear[:, None].astype(np.float32)
    by_group /= by_group.sum(axis=(1, 2), keepdims=True) + 1e-30
    counts = _counts(d, by_group.sum(axis=1, dtype=float) * (4 if change == "fish" else 1), middles)
    used, filled = np.flatnonzero(counts.any(axis=0)), counts.any(axis=1)
    if used.size < 5 or not np.isfinite(counts).all():
        return None
    linf, k = _aged_curve(by_group, middles, groups.growth_age, k)
    kept = counts[filled, used[0] : used[-1] + 1]
    return Table(edges[used[0] : used[-1] + 2], times[filled], kept, linf, k, m + f) if linf > 0 else None


def _times(d: Dice) -> np.ndarray:
    """Fortnightly, monthly, two-monthly, quarterly, twice a year, yearly, or once."""
    gap, fewest, most = [
        (1 / 26, 8, 40),
        (1 / 12, 10, 13),
        (1 / 12, 4, 56),
        (1 / 6, 4, 20),
        (1 / 4, 3, 5),
        (1 / 4, 5, 24),
        (1 / 2, 2, 3),
        (1 / 2, 3, 22),
        (1, 2, 14),
        (1, 1, 1.5),
    ][d.rng.choice(10, p=[0.03, 0.17, 0.24, 0.09, 0.09, 0.06, 0.09, 0.06, 0.14, 0.03])]
    steps = np.arange(int(np.exp(d.between(np.log(fewest), np.log(most + 0.9)))))
    times = steps * gap * (2 if gap == 1 and d.chance(0.2) else 1)
    if gap == 1 / 2:
        times = times + steps % 2 * d.between(-0.25, 0.25)
    if gap < 1 / 4 and d.chance(0.3):  # a closed season
        times = times[times % 1 < d.between(0.4, 0.85)]
    if times.size > 4 and d.chance(0.3):
        times = times[np.append(True, d.noise.random(times.size - 1) > 0.25)]
    return np.sort(times + d.chance(0.5) * min(gap, 0.3) * 0.15 * d.normal(times.size)) + d.rng.random()


def _groups(d: Dice, times: np.ndarray, k: float, oldest: float) -> Groups:
    """Who was born when. The shorter the life, the more finely each year's births are divided."""
    each_year = max(int(_GROUPS / oldest), 1)
    slot = np.floor(times * each_year).astype(int)[:, None] + 1 - np.arange(_GROUPS)
    cohort = (slot + each_year // 2) // each_year
    cohort -= cohort.min()
    cohorts = cohort.max() + 1
    all_year = d.rough > 0 and d.chance(0.06 + 0.5 * k / (k + 0.7))
    distinct = d.between(0, 1) ** 2 if all_year else 1.0
    spread = d.around(0.55, 0.55) if all_year else min(d.around(0.07 if d.rough else 0.03, 0.6), 0.25)
    birth_sd = min(spread, 0.5 / each_year)
    sharp = 1 / (_TURN**2 * max(spread**2 - birth_sd**2, 1e-5))
    born = slot / each_year
    second = min(d.fault(0.1 + 0.3 * k / (k + 1), 0.4), 1)
    lag = round(d.between(0.3, 0.7) * each_year) / each_year
    pulses = np.exp(sharp * (np.cos(_TURN * born) - 1)) + second * np.exp(
        sharp * (np.cos(_TURN * (born - lag)) - 1)
    )
    strengths = distinct * (d.fault(1, 0.6) or d.between(0, 0.5)) * d.normal(cohorts + 1)
    memory = d.between(0, 0.6)
    log_born = np.log(pulses + 1e-12) + (strengths[1:] + memory * strengths[:-1])[cohort] / np.hypot(
        1, memory
    )
    if each_year > 3:  # good and bad months
        first = slot.min()
        months = np.arange(first, slot.max() + 1) / each_year
        log_born += (
            distinct**0.5 * d.fault(0.65, 0.4) * d.wiggles(1, months, d.around(0.1, 0.5))[0, slot - first]
        )
    born = born + (distinct * d.fault(0.8, 0.04) * d.normal(cohorts))[cohort] / max(k, 1) ** 0.5
    c, wp = d.between(0, 1) * d.chance(0.3 if all_year else 0.8 if d.rough else 0.4), d.rng.random()
    age = times[:, None] - born
    seasons = np.sin(_TURN * (times[:, None] - wp)) - np.sin(_TURN * (born - wp))
    return Groups(
        age,
        np.maximum(age - c / _TURN * seasons, 0),
        log_born,
        cohort,
        birth_sd,
        _GROUPS / each_year,
        distinct,
    )


def _availability(d: Dice, groups: Groups, times: np.ndarray, k: float, seen_from: float) -> np.ndarray:
    """The log of each group's chance to meet the gear: by its age, the season, and the luck of the haul."""
    age, cohorts = groups.age, groups.cohort.max() + 1
    young = np.exp(-k * np.maximum(age - seen_from, 0))
    luck = d.normal(times.size, cohorts)[np.arange(times.size)[:, None], groups.cohort]
    log_chance = groups.distinct * d.fault(0.85, 0.45, 0.75) * luck * (0.4 + young)
    log_chance += (
        groups.distinct**0.5
        * d.fault(0.5, 0.9)
        * np.cos(_TURN * (times[:, None] + d.rng.random()))
        * 2
        * young
    )
    if seen_from:
        log_chance -= np.logaddexp(0, (seen_from - age) / (seen_from * d.around(0.17, 0.5) + 0.02))
    return log_chance


def _lengths(d: Dice, groups: Groups, k: float, edges: np.ndarray, number: np.ndarray) -> np.ndarray:
    """Numbers by `[sample, group, class]`. The sexes may differ, and growth may stray from the curve."""
    samples, cohorts = len(number), groups.cohort.max() + 1
    cv_linf = d.around(0.09, 0.33) if d.rough else d.around(0.09, 0.6)
    cv_k = d.around(0.1, 0.5) * (d.rough > 0 or d.chance(0.8))
    if d.rough and d.chance(0.15):  # pooled over a wide area, or growth that depends on rank
        cv_linf, cv_k = 1.5 * cv_linf, 2.2 * cv_k
    shape = np.exp(d.fault(0.7, 0.15) * (d.normal(1) - 0.5))  # the first year is often the fastest by far
    onward = d.fault(0.35, 0.03)
    by_cohort = (groups.distinct * d.fault(0.85, 0.03) * d.normal(cohorts))[groups.cohort]
    by_haul = groups.distinct * d.normal(samples, cohorts)[
        np.arange(samples)[:, None], groups.cohort
    ] + d.normal(samples, 1)
    by_haul *= d.fault(0.9, 0.016)
    sexes = [(1.0, 1.0)]
    if d.rough and d.chance(0.3):
        smaller = d.between(0.68, 0.95)
        sexes = [(2 / (1 + smaller), 1.0), (2 * smaller / (1 + smaller), d.around(1, 0.4))]
    elif d.rough and d.chance(0.25):  # a few grow far larger, as cannibals and migrants do
        sexes.append((d.between(1.15, 1.45), d.around(0.04, 0.7)))
    skew = min(cv_linf * d.between(0.01, 2.5 if d.rough else 0.1), 0.3)
    blur = groups.birth_sd**2 + d.chance(0.6) / 12**3  # a sample may be caught over a month
    total = np.zeros((), np.float32)
    for linf, share in sexes:
        x = k / linf * groups.growth_age
        left = np.exp(-x)
        mean = linf * ((1 - left) ** shape + onward * np.minimum(x, 5))
        mean *= 1 + (by_cohort + by_haul) * (0.5 + left)
        sd = np.sqrt((min(cv_linf, 0.32) * mean) ** 2 + left**2 * ((cv_k * x) ** 2 + k**2 * blur) + 0.004**2)
        score = (edges.astype(np.float32) - mean.astype(np.float32)[..., None]) / sd.astype(np.float32)[
            ..., None
        ]
        score = np.log(np.maximum(1 + skew * score, 1e-3)) / skew + skew / 2
        below = np.tanh(score * (0.7988 + 0.0353 * score * score))  # twice the normal CDF, less 1
        total = total + (below[..., 1:] - below[..., :-1]) * (share * number).astype(np.float32)[..., None]
    return np.maximum(total, 0)


def _gear(d: Dice, lengths: np.ndarray, l50: float, times: np.ndarray) -> np.ndarray:
    """The chance of being kept, by `[sample, class]`: an ogive, a dome, bumps, and each sample's bias."""
    samples = times.size
    knife = d.rough > 0 and d.chance(0.15)
    width = 0.004 if knife else (0.02 + 0.06 * l50) * d.around(0.9, 0.5)
    middle = l50 * (1 + d.fault(0.5, 0.06) * (not knife) * d.normal(samples, 1))
    log_kept = -np.logaddexp(0, (middle - lengths) / width)
    log_kept += (
        d.fault(0.4, 1.5) * (l50 > 0.1) * np.log(np.minimum(lengths / d.between(0.5, 1), 1))
    )  # a slow rise
    if d.chance(0.22 if d.rough else 0.1):
        log_kept = log_kept - np.logaddexp(0, (lengths - l50 - d.between(0.2, 0.7)) / d.around(0.09, 0.5))
    log_kept += d.fault(0.3, 0.25) * d.wiggles(1, lengths, d.around(0.05, 0.4))
    tilt = d.normal(samples, 1) + d.between(0, 1) * d.wiggles(1, times, 0.5).T
    log_kept += d.fault(0.8, 1.3, 0.6) * tilt * lengths
    log_kept += d.fault(0.7, 0.22, 0.6) * d.wiggles(samples, lengths, d.around(0.09, 0.6))
    return np.exp(log_kept - log_kept.max(axis=1, keepdims=True))


def _counts(d: Dice, shares: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Fish counted, with strays, heaping on round numbers, and lumps where a few fish stand for many."""
    samples = len(shares)
    usual = np.clip(d.around(350 * (12 / samples) ** 0.6, 1.4), max(8, 60 / samples), 1e5)
    sizes = usual * np.exp(d.between(0, 0.9) * d.chance(0.8) * d.normal(samples, 1))
    shares = shares + d.chance(0.15) * min(d.around(0.002, 1.3), 0.03) * (lengths < 1.5) * shares.mean()
    if d.rough and d.chance(0.08):
        shares = shares * (1 + d.around(0.4, 0.6) * (np.arange(lengths.size) % d.rng.choice([2, 5]) == 0))
    shares = shares * np.exp(d.fault(0.5, 0.08, 0.7) * d.normal(*shares.shape))
    expected = np.nan_to_num(sizes * shares)
    if not (d.rough and d.chance(0.3)):
        return d.noise.poisson(expected).astype(float)
    return d.noise.poisson(expected / 2) + round(d.around(8, 1) + 1.0) * d.noise.poisson(expected / 2).astype(
        float
    )


def _aged_curve(by_group: np.ndarray, lengths: np.ndarray, age: np.ndarray, k: float) -> tuple[float, float]:
    """Linf and K by least squares on the sampled fish's ages, held to the population's where ages are few."""
    share = by_group.sum(axis=2)
    used = share > 1e-4
    mean = (by_group @ lengths.astype(np.float32))[used] / share[used]
    weight = share[used] ** 0.75  # rare sizes are aged more often than they are caught
    x = np.append(k * age[used], [0.4, 1.0, 2.0, 3.5])
    y, weight = np.append(mean, 1 - np.exp(-x[-4:])), np.append(weight / weight.sum(), [0.002] * 4)
    weight /= weight.sum()
    left = np.exp(-_K_FACTORS[:, None] * x)
    centre = left @ weight
    left -= centre[:, None]
    slope = left @ (weight * y) / (left**2 @ weight)
    gain = slope * (left @ (weight * y)) - 2e-5 * np.log(_K_FACTORS) ** 2
    best = int(np.clip(gain.argmax(), 1, gain.size - 2))
    low, top, high = gain[best - 1 : best + 2]
    place = best + np.clip(np.nan_to_num((high - low) / (2 * (2 * top - low - high))), -1, 1)
    at = np.arange(gain.size)
    return float(np.interp(place, at, y @ weight - slope * centre)), k * float(
        np.interp(place, at, _K_FACTORS)
    )
