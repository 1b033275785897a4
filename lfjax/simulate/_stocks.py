"""A simulated stock: its table, its truth, and aged or tagged fish from it."""

import dataclasses
import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json
from lfjax.simulate._keywords import Keywords
from lfjax.simulate._population import Fish, Population
from lfjax.simulate._settings import MOST_FISH, Settings

_HAULS = 5  # in a raised sample
_COHORTS, _TABLE, _AGES, _TAGS = range(4)  # separate streams of random numbers


class AgedFish(NamedTuple):
    """Ages in years since length zero, with measured lengths and decimal years of capture."""

    age: np.ndarray
    length: np.ndarray
    time: np.ndarray


class TaggedFish(NamedTuple):
    """Lengths and decimal years at release and recapture, in the order that `increments` takes."""

    length1: np.ndarray
    length2: np.ndarray
    time1: np.ndarray
    time2: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Stock(Result):
    """Simulated samples, with the truth behind them.

    Attributes:
        data: the table of length frequencies.
        truth: the true parameters, under the names that fits use. "z" is M + F.
        cohorts: the number of recruits born in each year.
        settings, seed: what it was made from.
        warnings: samples that came out empty, in words.
    """

    data: LengthFrequency
    truth: Mapping[str, float]
    cohorts: Mapping[int, float]
    settings: Settings
    seed: int
    warnings: tuple[str, ...]

    @property
    def growth(self) -> Growth:
        """The curve of a fish with the mean Linf and K."""
        return Growth(*(self.truth[name] for name in FIELDS))

    def length_at_age(self, n: int = 120, *, per_age: int | None = None) -> AgedFish:
        """Age `n` more fish from the catch. `per_age` keeps at most so many of each whole age."""
        population, rng = self._start(_AGES)
        fish = _spread_over_samples(population, n, rng)
        if per_age is not None:
            most = checks.whole("per_age", per_age, 1)
            group = np.floor(fish.caught - fish.born)
            kept = [np.flatnonzero(group == age)[:most] for age in np.unique(group)]
            fish = fish.take(np.sort(np.concatenate(kept)))
        return AgedFish(fish.caught - fish.born, _measure(population, fish, fish.caught, rng), fish.caught)

    def tagging(self, n: int = 100, *, liberty: tuple[float, float] | None = None) -> TaggedFish:
        """Tag and recapture `n` fish from the catch.

        Years at liberty are exponential with rate Z, or uniform over `liberty=(low, high)`.
        """
        population, rng = self._start(_TAGS)
        fish = _spread_over_samples(population, n, rng)
        if liberty is None:
            back = fish.caught + rng.exponential(1 / self.truth["z"], fish.caught.size)
        else:
            low, high = checks.interval("liberty", liberty)
            back = fish.caught + rng.uniform(checks.number("liberty", low, 0), high, fish.caught.size)
        first, second = (_measure(population, fish, time, rng) for time in (fish.caught, back))
        return TaggedFish(first, second, fish.caught, back)

    def to_dict(self) -> dict[str, Any]:
        """The table and the truth as plain values, as `lfjax simulate --json` prints them."""
        table = {name: getattr(self.data, name) for name in ("edges", "times", "counts", "unit")}
        return plain({**table, "truth": self.truth, "seed": self.seed}) | as_json(self.warnings)

    def _frame(self) -> list[dict[str, Any]]:
        return [{**self.truth, "seed": self.seed}]

    def _start(self, stream: int) -> tuple[Population, np.random.Generator]:
        return Population(self.settings, _rng(self.seed, _COHORTS)), _rng(self.seed, stream)

    def __repr__(self) -> str:
        truth = ", ".join(f"{name}={self.truth[name]:g}" for name in ("linf", "k", "c", "z"))
        return f"Stock({truth}, seed={self.seed}; {self.data!r})"


def stock(settings: Settings | None = None, *, seed: int = 0, **changes: Unpack[Keywords]) -> Stock:
    """Simulate a stock and sample it, fish by fish (Isaac 1990).

    Each fish grows as L = Linf (1 - exp(-K age)), with a Linf and a K of its own.

    Args:
        settings: the stock and its sampling. By default it is Isaac's control stock.
        seed: the same seed gives the same fish.
        changes: fields of `Settings`, which override `settings`.

    Returns:
        The table, with the truth behind it.

    Example:
        >>> stock(linf=50, k=0.5, cv_linf=0.1, cv_k=0.1, sample_size=400, seed=1).data.counts.shape[0]
        12
    """
    s = _settings(settings, changes)
    seed = checks.whole("seed", seed)
    population, rng = Population(s, _rng(seed, _COHORTS)), _rng(seed, _TABLE)
    times = s.sample_times
    sizes: Any = s.sample_size if isinstance(s.sample_size, tuple) else [s.sample_size] * times.size
    samples = [population.catch(time, size, rng) for time, size in zip(times, sizes, strict=True)]
    data = _table(s, [_measure(population, fish, fish.caught, rng) for fish in samples], rng)
    empty = [label for label, total in zip(data.labels, data.totals, strict=True) if total == 0]
    warnings = (
        (Caution(f"No fish were caught on {', '.join(empty)}.", "empty_samples", "minor"),) if empty else ()
    )
    cohorts = dict(zip(population.years.astype(int).tolist(), population.sizes.tolist(), strict=True))
    return Stock(data, _truth(s), cohorts, s, seed, warnings)


def _settings(settings: Settings | None, changes: Mapping[str, Any]) -> Settings:
    if settings is not None and not isinstance(settings, Settings):
        raise InputError(f"settings is {settings!r}; expected Settings, or keywords such as linf=50.")
    known = [field.name for field in dataclasses.fields(Settings)]
    for name in changes.keys() - known:
        near = difflib.get_close_matches(name, known) or known
        raise InputError(f"The simulator has no setting {name!r}. Try: {', '.join(near)}.")
    return dataclasses.replace(settings or Settings(), **changes)


def _truth(s: Settings) -> dict[str, float]:
    truth = {name: getattr(s, name) for name in (*FIELDS, "cv_linf", "cv_k", "l50", "l95")}
    truth |= {"t_anchor": s.t_anchor % 1, "wp": s.wp % 1, "phi_prime": float(Growth(s.linf, s.k).phi_prime)}
    z = s.natural + s.fishing
    truth |= {"m": s.natural, "f": s.fishing, "z": z, "z_over_k": z / s.k}
    return {name: value for name, value in truth.items() if value is not None}


def _rng(seed: int, stream: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream,)))


def _measure(population: Population, fish: Fish, time: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    s, count = population.settings, time.size
    length = np.abs(population.length(fish, time) + s.length_sd * rng.standard_normal(count))
    return np.where(rng.random(count) < s.outliers, rng.uniform(0, 1.5 * s.linf, count), length)


def _table(s: Settings, lengths: list[np.ndarray], rng: np.random.Generator) -> LengthFrequency:
    classes = [(sample // s.class_width).astype(int) for sample in lengths]
    found = np.concatenate(classes)
    if found.size == 0:
        raise InputError("No fish were caught. Check the selection, the ages and the dates of the samples.")
    first, count = found.min(), np.ptp(found) + 1
    factors = np.ones((len(classes), _HAULS))
    if s.raising > 1:
        factors = np.maximum(s.raising * rng.lognormal(-0.5, 1, factors.shape), 1)
    counts = [
        np.bincount(sample - first, np.resize(hauls, sample.size), count).round()
        for sample, hauls in zip(classes, factors, strict=True)
    ]
    edges = [float(f"{i * s.class_width:.12g}") for i in range(first, first + count + 1)]
    return LengthFrequency(edges, s.sample_times, counts, unit=s.unit)


def _spread_over_samples(population: Population, n: int, rng: np.random.Generator) -> Fish:
    """`n` fish in random order, from the sampling dates on which any can be caught."""
    n = checks.whole("n", n, 1, MOST_FISH)
    times = [time for time in population.settings.sample_times if population.catch(time, 1, rng).k.size]
    if times:
        sizes = rng.multinomial(n, np.full(len(times), 1 / len(times)))
        fish = Fish.join([population.catch(t, size, rng) for t, size in zip(times, sizes, strict=True)])
        if fish.k.size:
            return fish.take(rng.permutation(fish.k.size))
    raise InputError("No fish could be caught. Check the selection, the ages and the dates of the samples.")
