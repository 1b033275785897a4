"""Everything that describes a simulated stock and how it is sampled."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core import calendar, checks
from lfjax._core.errors import InputError

FIRST_YEAR = 2020
MOST_FISH = 1_000_000  # in one sample

_POSITIVE = ("linf", "k", "m", "recruits", "interval", "width", "max_age")
_BETWEEN = {
    "t_anchor": (-math.inf, math.inf),
    "c": (0, 1),
    "wp": (-math.inf, math.inf),
    "cv_linf": (0, 0.5),
    "cv_k": (0, 1),
    "correlation": (-1, 1),
    "f": (0, math.inf),
    "cohort_cv": (0, 1),
    "cohort_log_sd": (0, 5),
    "recruit_age": (0, 100),
    "recruit_age_sd": (0, 10),
    "spawning_sd": (0, 1),
    "spawning_shift_sd": (0, 1),
    "year_round_share": (0, 1),
    "cohort_growth_sd": (0, 0.3),
    "age_share_sd": (0, 5),
    "size_bias_sd": (0, 20),
    "raising": (1, 1e6),
    "second_share": (0, 1),
    "second_lag": (-1, 1),
    "second_age": (0, 100),
    "second_age_sd": (0, 10),
    "l50": (0, math.inf),
    "l95": (0, math.inf),
    "dome_l50": (0, math.inf),
    "dome_l05": (0, math.inf),
    "span": (0, 10),
    "length_sd": (0, math.inf),
    "outliers": (0, 1),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A stock and its sampling. The defaults are Isaac's control stock. Times and ages are in years.

    Attributes:
        linf, k: the means of the fish's own Linf (normal) and K (gamma).
        t_anchor: the year fraction at which the average fish of the first pulse has length zero.
        c, wp: the amplitude of seasonal growth, and the year fraction at which growth is slowest.
        cv_linf, cv_k: the coefficients of variation between fish.
        correlation: between the normal scores of a fish's Linf and K.
        m: natural mortality. By default 1.6 K.
        f: the rate of meeting the gear, so the fishing mortality of fish that it keeps. By default M.
        max_age: no fish is older. By default mortality alone sets the limit.
        recruits: the mean size of a cohort.
        cohort_cv: the coefficient of variation of cohort size, which is normal.
        cohort_log_sd: the standard deviation of a further, lognormal, factor on cohort size.
        recruit_age, recruit_age_sd: a pulse enters the stock together, at gamma-distributed ages.
            Nothing dies or is caught before that.
        spawning_sd: the normal spread between fish in the dates of both birth and entry.
        spawning_shift_sd: the normal spread between years in those dates.
        year_round_share: the share of each cohort that is born evenly through the year.
        cohort_growth_sd: the lognormal spread between cohorts in their mean Linf.
        second_share: the share of each cohort that is in a second pulse.
        second_lag: how long after the first pulse the second enters.
        second_age, second_age_sd: its ages on entering. By default those of the first.
        l50, l95: the lengths at which the gear keeps 50% and 95% of fish. By default it keeps all.
        dome_l50, dome_l05: the lengths at which it keeps only 50% and 5% of large fish.
        age_share_sd: the lognormal spread in how readily each cohort is caught, afresh for each sample.
        size_bias_sd: each sample favours large or small fish by exp(b L/Linf). This is the spread of b.
        times: sampling dates or decimal years. By default `samples` of them, `interval` apart.
        span: the time over which each sample is caught, centred on its date. By default the
            whole `interval`, or 0 if `times` are given.
        sample_size: the fish in each sample, one number or a list. By default the whole catch.
        width: of the length classes. By default a round number near Linf/50.
        length_sd: the normal error in measuring a fish.
        outliers: the share of records replaced by a length uniform from 0 to 1.5 Linf.
        raising: the mean factor by which counts are raised. A sample is then five hauls, each with a
            factor of its own, and the table is not told how many fish were measured.
        unit: the table's unit of length.
    """

    linf: float = 50.0
    k: float = 0.5
    t_anchor: float = 0.0
    c: float = 0.0
    wp: float = 0.0
    cv_linf: float = 0.0
    cv_k: float = 0.0
    correlation: float = 0.0

    m: float | None = None
    f: float | None = None
    max_age: float | None = None

    recruits: float = 10_000.0
    cohort_cv: float = 0.1
    cohort_log_sd: float = 0.0
    recruit_age: float = 0.0
    recruit_age_sd: float = 0.0
    spawning_sd: float = 0.0
    spawning_shift_sd: float = 0.0
    year_round_share: float = 0.0
    cohort_growth_sd: float = 0.0
    second_share: float = 0.0
    second_lag: float = 0.0
    second_age: float | None = None
    second_age_sd: float | None = None

    l50: float | None = None
    l95: float | None = None
    dome_l50: float | None = None
    dome_l05: float | None = None
    age_share_sd: float = 0.0
    size_bias_sd: float = 0.0

    times: Sequence[float | str | datetime.date] | np.ndarray | None = None
    samples: int = 12
    interval: float = 1 / 12
    span: float | None = None
    sample_size: int | Sequence[int] | np.ndarray | None = None
    width: float | None = None
    length_sd: float = 0.0
    outliers: float = 0.0
    raising: float = 1.0
    unit: str | None = "cm"

    def __post_init__(self) -> None:
        values = vars(self)
        for name in (*_POSITIVE, *_BETWEEN):
            if values[name] is not None or getattr(Settings, name) is not None:
                check = checks.positive if name in _POSITIVE else checks.number
                values[name] = check(name, values[name], *_BETWEEN.get(name, ()))
        values["samples"] = checks.whole("samples", self.samples, 1, 10_000)
        if self.times is not None:
            values["times"] = tuple(calendar.decimal_years(self.times).ravel().tolist())
            values["samples"] = checks.whole("The number of times", len(self.times), 1, 10_000)
        if self.sample_size is not None:
            values["sample_size"] = _checked_sizes(self.sample_size, self.samples)
        self._check_together()

    def _check_together(self) -> None:
        for low, high in (("l50", "l95"), ("dome_l50", "dome_l05")):
            first, second = getattr(self, low), getattr(self, high)
            if (first is None) != (second is None) or (first is not None and second <= first):
                raise InputError(
                    f"{low} is {first} and {high} is {second}; expected both or neither, "
                    f"with {high} above {low}."
                )
        for age, sd in self.entry_ages:
            if sd > 0 and age == 0:
                raise InputError(
                    f"The age at recruitment is 0 with a spread of {sd:g}; expected an age above 0. "
                    "To spread the dates of birth, use spawning_sd."
                )
            if self.max_age is not None and self.max_age <= age:
                raise InputError(f"max_age is {self.max_age:g}; expected more than the age at recruitment.")
        if self.fishing == 0 and self.sample_size is None:
            raise InputError("f is 0, so nothing is caught. Give a sample_size, as for a survey.")
        if self.linf / self.class_width > 100_000:
            raise InputError(f"width is {self.width:g}; expected at least a 100,000th of Linf.")

    @property
    def natural(self) -> float:
        """M, as given or by default."""
        return 1.6 * self.k if self.m is None else self.m

    @property
    def fishing(self) -> float:
        """F, as given or by default."""
        return self.natural if self.f is None else self.f

    @property
    def entry_ages(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The mean and standard deviation of age at recruitment, for each of the two pulses."""
        age = self.recruit_age if self.second_age is None else self.second_age
        sd = self.recruit_age_sd if self.second_age_sd is None else self.second_age_sd
        return (self.recruit_age, self.recruit_age_sd), (age, sd)

    @property
    def class_width(self) -> float:
        """The width of the classes, as given or by default."""
        if self.width is not None:
            return self.width
        power = 10.0 ** math.floor(math.log10(self.linf / 50))
        return min((step * power for step in (1, 2, 5, 10)), key=lambda w: abs(math.log(50 * w / self.linf)))

    @property
    def sample_span(self) -> float:
        """The time over which each sample is caught, as given or by default."""
        if self.span is not None:
            return self.span
        return self.interval if self.times is None else 0.0

    @property
    def sample_times(self) -> np.ndarray:
        """The decimal year of each sample. Those chosen by default fall on whole days."""
        if self.times is not None:
            return np.array(self.times, float)
        middles = FIRST_YEAR + (np.arange(self.samples) + 0.5) * self.interval
        checks.number("The last sample's year", middles[-1], FIRST_YEAR, 9000)
        return calendar.decimal_years([calendar.to_date(time + 0.5 / 366) for time in middles])


def _checked_sizes(values: Any, samples: int) -> int | tuple[int, ...]:
    sizes = checks.numbers("sample_size", values)
    if sizes.shape not in ((), (samples,)):
        raise InputError(f"sample_size has shape {sizes.shape}; expected one number, or {samples}.")
    whole = tuple(checks.whole("sample_size", size, 0, MOST_FISH) for size in sizes.flat)
    return whole if sizes.ndim else whole[0]
