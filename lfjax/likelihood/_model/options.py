"""The likelihood's options, checked on the host."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, checked_fish
from lfjax._search.options import Bound, LikelihoodOptions
from lfjax.likelihood._model.parameters import NAMES

EFFECT_SPREADS = ("cohort_sd", "timing_sd", "age_share_sd")  # in the order of the random effects
SPREADS = (*EFFECT_SPREADS, "dispersion")  # estimated between climbs, and not by them
_ABOVE_ZERO = ("linf", "k", "z", "l95", "length_sd", "dome_sd", "dispersion")
_LIMITS = {
    "c": (0, 1),
    "cv_linf": (0, 0.5),
    "cv_k": (0, 1),
    "recruit_sd": (0, 0.5),
    "pooled": (0, 1),
    "l50": (0, math.inf),
    "outliers": (0, 0.9),
    "second_share": (0, 1),
    "second_lag": (0, 1),
    "year_round_share": (0, 1),
    "dome_start": (0, math.inf),
    "cohort_sd": (0, 5),
    "timing_sd": (0, 0.3),
    "age_share_sd": (0, 5),
}
_NEEDS = {
    ("c", "wp", "pooled"): "seasonal=True",
    ("l50", "l95"): "selection=True",
    ("second_share", "second_lag"): "pulses=2",
    ("t0",): "ages",
    ("length_sd",): "tags or ages",
    ("dome_start", "dome_sd"): "dome=True",
    ("year_round_share",): "year_round=True",
}


class FitOptions(LikelihoodOptions, total=False):
    """The keywords of `fit`, as editors and type checkers see them."""

    seasonal: bool
    linf: Bound | None
    k: Bound | None
    c: Bound | None
    wp: Bound | None


@dataclass(frozen=True)
class Options:
    """Which model to fit. `fit` describes each field."""

    seasonal: bool
    pulses: int
    selection: bool
    fixed: dict[str, float]
    ranges: dict[str, tuple[float, float]]
    priors: dict[str, tuple[float, float]]
    tags: Tags | None
    ages: Ages | None
    dome: bool
    year_round: bool
    cohort_timing: bool
    age_shares: bool
    max_sample_size: float | None

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters that this model reports. C and WP are always among them."""
        fish = self.tags is not None or self.ages is not None
        present = (
            True,
            self.selection,
            self.pulses == 2,
            self.ages is not None,
            fish,
            self.dome,
            self.year_round,
        )
        absent = [name for names, has in zip(_NEEDS, present, strict=True) if not has for name in names]
        absent += ["pooled"] * (not self.seasonal)
        return tuple(name for name in NAMES if name not in absent)

    @property
    def held(self) -> dict[str, float]:
        """The values that are not estimated."""
        still = not self.seasonal or self.fixed.get("c") == 0
        return {"c": 0.0, "wp": 0.0, "pooled": 0.0, **self.fixed} if still else self.fixed

    @property
    def free(self) -> tuple[str, ...]:
        """The parameters that a climb estimates."""
        return tuple(name for name in self.names if name not in self.held)

    @property
    def spreads(self) -> tuple[str, ...]:
        """The spreads of this model's random effects."""
        present = (True, self.cohort_timing, self.age_shares)
        return tuple(name for name, has in zip(EFFECT_SPREADS, present, strict=True) if has)

    def keywords(self) -> dict[str, Any]:
        """What `checked` would turn back into these options."""
        return {name: value for name, value in vars(self).items() if value is not None}


KEYWORDS = (*NAMES, *SPREADS, *Options.__annotations__)


def checked(
    *,
    seasonal: bool = False,
    pulses: int = 1,
    selection: bool = True,
    fixed: Mapping[str, float] | None = None,
    ranges: Mapping[str, Any] | None = None,
    priors: Mapping[str, Any] | None = None,
    tags: Any = None,
    ages: Any = None,
    dome: bool = False,
    year_round: bool = False,
    cohort_timing: bool = False,
    age_shares: bool = False,
    max_sample_size: float | None = None,
    **values: Any,
) -> Options:
    """Check the options. A parameter's name as a keyword fixes it, or with a pair gives its range."""
    given = {name: checks.number(name, value) for name, value in _mapping("fixed", fixed).items()}
    for name, value in [*_mapping("ranges", ranges).items(), *_mapping("options", values).items()]:
        if name in given:
            raise InputError(f"{name} is given twice, as {given[name]!r} and as {value!r}. Keep one of them.")
        given[name] = value
    spans = {name: _span(name, value) for name, value in given.items()}
    held = {name: low for name, (low, high) in spans.items() if low == high}
    beliefs = {name: _prior(name, value) for name, value in _mapping("priors", priors).items()}
    options = Options(
        seasonal=bool(seasonal) or spans.get("c", (0, 0))[1] > 0,
        pulses=checks.whole("pulses", pulses, 1, 2),
        selection=bool(selection),
        fixed=held,
        ranges={name: span for name, span in spans.items() if name not in held},
        priors=beliefs,
        tags=None if tags is None else checked_fish(Tags, tags),
        ages=None if ages is None else checked_fish(Ages, ages),
        dome=bool(dome),
        year_round=bool(year_round),
        cohort_timing=bool(cohort_timing) or "timing_sd" in held,
        age_shares=bool(age_shares) or "age_share_sd" in held,
        max_sample_size=None
        if max_sample_size is None
        else checks.number("max_sample_size", max_sample_size, 1),
    )
    _check_together(options)
    return options


def _mapping(argument: str, given: Any) -> dict[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{argument} is {given!r}; expected a dict with parameters' names as keys.")
    known = KEYWORDS if argument == "options" else (*NAMES, *SPREADS)
    for name in given or ():
        if name not in known:
            near = difflib.get_close_matches(str(name), known) or known
            raise InputError(f"The likelihood has no parameter or option {name!r}. Try: {', '.join(near)}.")
    return {name: value for name, value in (given or {}).items() if value is not None}


def _value(name: str, value: Any) -> float:
    if name in _ABOVE_ZERO:
        return checks.positive(name, value)
    return checks.number(name, value, *_LIMITS.get(name, ()))


def _span(name: str, value: Any) -> tuple[float, float]:
    low, high = checks.interval(name, value) if checks.numbers(name, value).ndim else (value, value)
    low, high = _value(name, low), _value(name, high)
    if low < high and name in ("l95", *SPREADS):
        raise InputError(f"{name} is {value!r}; expected one number, since it takes no range.")
    return low, high


def _prior(name: str, value: Any) -> tuple[float, float]:
    if name in SPREADS:
        raise InputError(f"{name} takes no prior. Fix it, or leave it to be estimated.")
    pair = checks.numbers(f"The prior for {name}", value)
    if np.shape(pair) != (2,) or pair[1] <= 0:
        raise InputError(f"The prior for {name} is {value!r}; expected (mean, sd), with sd above 0.")
    return _value(name, pair[0]), float(pair[1])


def _check_together(options: Options) -> None:
    fixed = options.fixed
    for names, need in _NEEDS.items():
        for name in names:
            unused = name in fixed and (
                name not in options.names or (name == "wp" and not options.seasonal and fixed[name] != 0)
            )
            if unused or (
                name not in options.free
                and name not in fixed
                and name in {**options.ranges, **options.priors}
            ):
                raise InputError(f"{name} is given, but this model does not use it. It needs {need}.")
    for name in options.priors.keys() & fixed.keys():
        raise InputError(f"{name} is fixed and has a prior. Keep one of them.")
    least_l50 = fixed.get("l50", options.ranges.get("l50", (0, 0))[0])
    if fixed.get("l95", math.inf) <= least_l50:
        raise InputError(f"l95 is {fixed['l95']:g}; expected more than l50, which is {least_l50:g}.")
