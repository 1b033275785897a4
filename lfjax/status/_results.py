"""What `lbspr` returns, and how it reads as a table and in words."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lfjax._core import checks, display
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json, has_code
from lfjax.status._fitting import MOST_F_OVER_M, NO_FISHING, Model
from lfjax.status._inputs import LABELS
from lfjax.status._surfaces import StatusSurface, surface
from lfjax.status._years import labels
from lfjax.status.kernels import Stock

QUANTITIES = ("spr", "f_over_m", "sl50", "sl95")
_LITTLE = 0.1  # a trend of less than this share of SPR is no news
UNKNOWN = 0.8  # the width from which SPR's interval says next to nothing
_LIKELY = 0.8  # the probability from which a statement is called likely


class InputEffect(NamedTuple):
    """One input's lower and higher value, and each year's SPR at each of them."""

    low: float
    high: float
    spr_at_low: np.ndarray
    spr_at_high: np.ndarray

    @property
    def change(self) -> float:
        """How far SPR moves between the two, on average over the years."""
        moves = np.abs(self.spr_at_high - self.spr_at_low)
        return float(np.nansum(moves) / max(np.isfinite(moves).sum(), 1))


@dataclass(frozen=True, eq=False)
class StockStatus(Result):
    """A stock's status by year. Arrays have one value for each year, which is NaN if it was not fitted.

    Attributes:
        years: the calendar years that have samples, or one NaN if the samples have no dates.
        spr: the spawning potential ratio: eggs per recruit, over those without fishing.
        f_over_m: F/M for fully selected fish.
        sl50, sl95: the lengths at 50% and 95% selection.
        se: the standard errors of those four, for independent fish and exact inputs. They are NaN for an
            estimate on a bound.
        draws: those four again, as `draws[name][draw, year]`. A draw has one life history for all years.
        smoothed: those four, smoothed over the years, if that was asked for.
        inputs, errors: the life history, and the standard deviation of the logarithm of its main parts.
        guessed: the inputs that came from a general rule.
        sensitivity: what each input does to SPR when it moves by its error, or by a tenth if it has none.
            The largest effect comes first.
        fish: the number of fish that each year's samples are worth.
        effective_fish: the same; or, where the catch scatters about the model by more than chance allows,
            the number that would explain that scatter. The surface and redrawn fish use it.
        objective: half the deviance.
        edges, observed, expected: the classes, and each year's shares of the catch in them.
    """

    years: np.ndarray
    spr: np.ndarray
    f_over_m: np.ndarray
    sl50: np.ndarray
    sl95: np.ndarray
    se: Mapping[str, np.ndarray]
    draws: Mapping[str, np.ndarray]
    smoothed: Mapping[str, np.ndarray] | None
    target_spr: float
    limit_spr: float
    level: float
    inputs: Mapping[str, float]
    errors: Mapping[str, float]
    guessed: tuple[str, ...]
    sensitivity: Mapping[str, InputEffect]
    fish: np.ndarray
    effective_fish: np.ndarray
    objective: np.ndarray
    converged: np.ndarray
    unit: str | None
    edges: np.ndarray
    observed: np.ndarray
    expected: np.ndarray
    assumptions: tuple[str, ...]
    warnings: tuple[Caution, ...]
    _model: Model = field(repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        for values in (*self.se.values(), *self.draws.values(), *(self.smoothed or {}).values()):
            values.flags.writeable = False

    @property
    def most_sensitive(self) -> str:
        """The input that moves SPR most: "linf", "m_over_k", "lm50" or "cv_linf"."""
        return next(iter(self.sensitivity))

    @property
    def p_below_target(self) -> np.ndarray:
        """The probability that SPR is below the target, in each year."""
        return self.probability_below(self.target_spr)

    @property
    def p_below_limit(self) -> np.ndarray:
        """The probability that SPR is below the limit, in each year."""
        return self.probability_below(self.limit_spr)

    @property
    def p_rising(self) -> float:
        """The share of draws in which a line through the last five years' SPR rises. NaN for one year."""
        recent = self._recent
        if recent.size < 2 or not self.draws:
            return np.nan
        slopes = self.draws["spr"][:, recent] @ (self.years[recent] - self.years[recent].mean())
        slopes = slopes[np.isfinite(slopes)]
        return float(np.mean((slopes > 1e-4) + 0.5 * (np.abs(slopes) <= 1e-4))) if slopes.size else np.nan

    @property
    def _recent(self) -> np.ndarray:
        return np.flatnonzero(np.isfinite(self.spr))[-5:]

    def probability_below(self, spr: float) -> np.ndarray:
        """The probability that each year's SPR is below a value: the share of the draws in which it is."""
        spr = checks.number("spr", spr, 0, 1)
        if not self.draws:
            return special.ndtr((special.logit(spr) - special.logit(self.spr)) / self._logit_se)
        made = np.isfinite(self.draws["spr"]).sum(axis=0)
        return (self.draws["spr"] < spr).sum(axis=0) / np.where(made, made, np.nan)

    @property
    def _logit_se(self) -> np.ndarray:
        return self.se["spr"] / (self.spr * (1 - self.spr))

    def interval(self, level: float | None = None) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """The (low, high) of each quantity, by year: percentiles of the draws, or else from the errors."""
        level = self.level if level is None else checks.number("level", level, 0.01, 0.9999)
        tails = np.array([1 - level, 1 + level]) / 2
        if self.draws:
            ends = {name: np.apply_along_axis(_quantiles, 0, self.draws[name], tails) for name in QUANTITIES}
        else:
            z, values = special.ndtri(tails)[:, None], {name: getattr(self, name) for name in QUANTITIES}
            ends = {name: x * np.exp(np.minimum(z * self.se[name] / x, 50)) for name, x in values.items()}
            ends["spr"] = special.expit(special.logit(self.spr) + z * self._logit_se)
        return {name: (low, high) for name, (low, high) in ends.items()}

    def position(self, year: float | None = None) -> int:
        """Where a fitted year lies in the arrays. By default it is the last."""
        fitted = np.isfinite(self.spr)
        found = np.flatnonzero(
            fitted if year is None else fitted & (self.years == checks.number("year", year))
        )
        if not found.size:
            raise InputError(f"year is {year}; expected one of: {', '.join(labels(self.years[fitted]))}.")
        return int(found[-1])

    def surface(
        self, year: float | None = None, *, f_over_m: ArrayLike | None = None, sl50: ArrayLike | None = None
    ) -> StatusSurface:
        """The log-likelihood and SPR over F/M and SL50, with the best SL95 at each point.

        Args:
            year: by default the last that was fitted.
            f_over_m: the values to try. By default they surround the estimate.
            sl50: likewise, in the table's unit.
        """
        i = self.position(year)
        fish = self.effective_fish[i]
        widened = np.sqrt(self.fish[i] / fish)
        best = {name: (getattr(self, name)[i], widened * self.se[name][i]) for name in QUANTITIES[1:]}
        return surface(
            self._model,
            Stock(**self.inputs),
            self.observed[i],
            fish,
            best,
            f_over_m,
            sl50,
            self.years[i],
            self.unit,
        )

    def summary(self) -> list[str]:
        """The last year's status, the trend, and the input that matters most, in plain sentences."""
        i = self.position()
        when = _in_year(self.years[i])
        serious = [text for text in self.warnings if text.severity == "serious"]
        lines = [f"Do not rely on this result as it stands. {text}" for text in serious[:1]]
        lines += [*self._state(i, when), *self._trend()]
        effect, name = self.sensitivity[self.most_sensitive], LABELS[self.most_sensitive]
        at_low, at_high = effect.spr_at_low[i], effect.spr_at_high[i]
        if abs(at_high - at_low) >= 0.01:
            lines.append(
                f"The answer is most sensitive to {name}: at {effect.low:.3g} and {effect.high:.3g}, "
                f"SPR{when} would be {at_low:.2f} and {at_high:.2f}."
            )
        return lines

    def _state(self, i: int, when: str) -> Iterator[str]:
        """One year's SPR against the target. Good news is not given where it may be an artefact."""
        (low, high), below = (end[i] for end in self.interval()["spr"]), self.p_below_target[i]
        idle = np.mean(self.draws["f_over_m"][:, i] < NO_FISHING) if self.draws else 0.0
        circular, verdict = has_code(self.warnings, "linf_from_largest_fish"), ""
        if high - low > UNKNOWN and below < _LIKELY:
            yield not_known(self.years[i], low, high)
        else:
            span = f" ({100 * self.level:g}% interval {low:.2f} to {high:.2f})" if np.isfinite(low) else ""
            yield f"SPR{when} is {self.spr[i]:.2f}{span}, and {_fishing(self.f_over_m[i])}."
            if below >= _LIKELY:
                verdict = "The stock is likely to be below its target. "
            elif below > 1 - _LIKELY:
                verdict = "The stock may be above or below its target. "
            elif below <= (1 - _LIKELY) * (1 - idle) and not circular:
                verdict = "The stock is likely to be above its target. "
        if np.isnan(below):
            return
        yield (
            f"{verdict}The probability is {_chance(below)} that SPR is below the target of "
            f"{self.target_spr:g}, and {_chance(self.p_below_limit[i])} that it is below the limit of "
            f"{self.limit_spr:g}."
        )
        reasons = ["Linf was estimated from the same catch"] * circular
        reasons += [f"{idle:.0%} of the draws leave no room for any fishing"] * bool(idle > 1 - _LIKELY)
        if reasons and below < _LIKELY:
            yield f"Those probabilities may be too low, because {', and '.join(reasons)}."
        if not (self.draws and any(self.errors.values())):
            yield "All this takes the life history as exact, so it is less certain than it seems."

    def _trend(self) -> Iterator[str]:
        """The last five years' trend. An SPR that is stuck at 1 shows none."""
        years, spr, rising = self.years[self._recent], self.spr[self._recent], self.p_rising
        if np.isnan(rising) or (self.f_over_m[self._recent] < NO_FISHING).all():
            return
        change = np.polyfit(years - years[0], spr, 1)[0] * np.ptp(years)
        if abs(change) <= max(_LITTLE * spr.mean(), 0.01):
            yield f"Since {years[0]}, SPR has changed little."
        elif (sure := rising if change > 0 else 1 - rising) >= _LIKELY:
            way = "risen" if change > 0 else "fallen"
            agreed = f"It has {way} in {_chance(sure)} of the draws."
            yield f"Since {years[0]}, SPR has {way} by about {abs(change):.2f}. " + agreed
        else:
            yield f"Since {years[0]}, SPR shows no clear trend."

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and a row of text for each year, as `lfjax status` prints them."""
        ends, span, unit = self.interval(), f"{100 * self.level:g}%", f" ({self.unit})" * bool(self.unit)
        columns = {
            "year": labels(self.years),
            "fish": cells(self.fish, ",.0f"),
            "SPR": cells(self.spr, ".2f"),
            f"SPR {span}": _spans(*(cells(end, ".2f") for end in ends["spr"])),
            f"P(SPR<{self.target_spr:g})": cells(self.p_below_target, ".2f"),
            **({"smoothed": cells(self.smoothed["spr"], ".2f")} if self.smoothed else {}),
            "F/M": rate_cells(self.f_over_m),
            f"F/M {span}": _spans(*map(rate_cells, ends["f_over_m"])),
            f"SL50{unit}": cells(self.sl50, ".1f" if self.inputs["linf"] >= 10 else ".3f"),
            f"SL95{unit}": cells(self.sl95, ".1f" if self.inputs["linf"] >= 10 else ".3f"),
        }
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `lfjax status --json` prints them. The draws are only counted."""
        values = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        derived = ("p_below_target", "p_below_limit", "p_rising", "most_sensitive")
        values |= {name: getattr(self, name) for name in derived}
        values |= {
            "interval": self.interval(),
            "draws": len(self.draws.get("spr", ())),
            "summary": self.summary(),
        }
        return plain(values | as_json(self.warnings))

    def _frame(self) -> dict[str, Any]:
        columns = {"year": self.years, "fish": self.fish}
        for name, (low, high) in self.interval().items():
            columns |= {name: getattr(self, name), f"{name}_se": self.se[name]}
            columns |= {f"{name}_low": low, f"{name}_high": high}
        columns |= {f"{name}_smoothed": values for name, values in (self.smoothed or {}).items()}
        return columns | {"p_below_target": self.p_below_target, "p_below_limit": self.p_below_limit}

    def _repr_html_(self) -> str:
        notes = [*self.summary(), *self.assumptions]
        return display.card("Stock status", self.table(), notes=notes, warnings=self.warnings)

    def __repr__(self) -> str:
        i, names = self.position(), labels(self.years)
        span = " to ".join(dict.fromkeys((names[0], names[-1])))
        when = f" in {names[i]}" * (len(names) > 1)
        last = f"spr={self.spr[i]:.3g}, f_over_m={self.f_over_m[i]:.3g}{when}"
        return f"StockStatus({span}; {last}; {len(self.warnings)} in .warnings)"


def cells(values: np.ndarray, form: str) -> list[str]:
    """Numbers as text, with a dash for NaN."""
    return ["-" if np.isnan(value) else format(value, form) for value in values]


def not_known(year: float, low: float, high: float) -> str:
    """What is said of a year whose interval of SPR is wider than `UNKNOWN`."""
    return f"The status is not known: SPR{_in_year(year)} could be anywhere from {low:.2f} to {high:.2f}."


def _in_year(year: float) -> str:
    return "" if np.isnan(year) else f" in {year:.0f}"


def _fishing(f_over_m: float) -> str:
    if f_over_m < NO_FISHING:
        return "no fishing can be seen"
    return "F/M is too high to estimate" if f_over_m > MOST_F_OVER_M else f"F/M is {f_over_m:.2f}"


def rate_cells(values: Iterable[float | None]) -> list[str]:
    """F/M as text. One that no stock could bear is not given as a number."""
    f_over_m = np.array(list(values), float)
    texts = zip(cells(f_over_m, ".2f"), f_over_m > MOST_F_OVER_M, strict=True)
    return [f">{MOST_F_OVER_M}" if absurd else text for text, absurd in texts]


def _spans(low: list[str], high: list[str]) -> list[str]:
    return [a if a == b else f"{a} to {b}" for a, b in zip(low, high, strict=True)]


def _quantiles(draws: np.ndarray, tails: np.ndarray) -> np.ndarray:
    made = draws[np.isfinite(draws)]
    return np.quantile(made, tails, method="weibull") if made.size else np.full(2, np.nan)


def _chance(probability: float) -> str:
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else f"{probability:.0%}"
