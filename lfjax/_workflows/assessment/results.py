"""What an assessment returns, and how it reads as a table."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import display
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json
from lfjax._workflows.assessment.kernel import POINTS
from lfjax._workflows.bootstrap.results import checked_level
from lfjax.mortality._catch_curves import CatchCurve
from lfjax.mortality._recruitment import Recruitment, recruitment
from lfjax.mortality._selection import Selection
from lfjax.mortality._wetherall import PowellWetherall, powell_wetherall
from lfjax.status._fitting import MOST_F_OVER_M
from lfjax.yields._selective import SelectiveYield

LABELS = {
    "linf": "Linf{unit}",
    "k": "K (per year)",
    "z": "Z, total mortality",
    "m": "M, natural mortality",
    "l50": "L50 of capture{unit}",
    "l75": "L75 of capture{unit}",
    "f": "F, fishing mortality",
    "e": "E = F/Z",
    "f01": "F0.1",
    "fmax": "Fmax",
    "f_over_f01": "F/F0.1",
    "f_spr": "F at SPR {target:g}",
    "spr": "SPR",
}


_STEPS = ("catch_curve", "selection", "yields", "powell_wetherall", "recruitment")
_FROM_F = ("f", "e", "f_over_f01", "spr")


class Quantity(NamedTuple):
    """A value and its interval. The ends are NaN if there are no draws, and infinite if they are open."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """A stock's state, from growth to reference points. Each value is an attribute too, as in `result.f01`.

    Attributes:
        values: the quantities that could be had: linf, k, z, m, l50, l75, f, e, f01, fmax, f_over_f01, f_spr
            and spr. An impossible one keeps its value and its sign here; see `f_problem`.
        draws: each of them for every draw. NaN is a draw that failed. Where F is negative, SPR is infinite.
        level: of the intervals in `estimates`.
        catch_curve, selection, yields: the steps, at the estimates. None where one was not made.
        assumptions, missing, warnings: what was assumed, the inputs that were lacking, and what to doubt.
        m_error: the standard deviation of ln M in the draws, apart from what M inherits from growth.
        m_follows_growth: whether M is from a formula of Linf and K.
        maturity: the lengths at 50% and 75% maturity, if they were given.
        z_from: where Z came from: "catch_curve", or "fit" for the growth fit's own.
    """

    values: Mapping[str, float]
    draws: Mapping[str, np.ndarray]
    level: float
    data: LengthFrequency
    growth: Growth
    catch_curve: CatchCurve
    selection: Selection | None
    yields: SelectiveYield | None
    assumptions: tuple[str, ...]
    missing: tuple[str, ...]
    warnings: tuple[Caution, ...]
    m_error: float = 0.0
    m_follows_growth: bool = False
    maturity: tuple[float, float] | None = None
    z_from: str = "catch_curve"

    def __post_init__(self) -> None:
        for values in self.draws.values():
            values.flags.writeable = False

    def __getattr__(self, name: str) -> float:
        if name not in LABELS:
            raise AttributeError(f"An assessment has no attribute {name!r}.")
        if name not in self.values:
            raise AttributeError(f"This assessment has no {name}. Its .missing and .warnings say why.")
        return self.values[name]

    @property
    def estimates(self) -> dict[str, Quantity]:
        """Each value, with its interval."""
        intervals = self.interval(self.level)
        return {name: Quantity(value, *intervals[name]) for name, value in self.values.items()}

    @property
    def f_problem(self) -> Caution | None:
        """Why there is no F to report, in words; or None if F is possible, or only lacks M."""
        return impossible_f(self.values)

    @property
    def reported(self) -> dict[str, Quantity]:
        """`estimates` as they are printed. What is impossible is NaN, and intervals end where F is 0.

        A reference point that no stock could bear, or such an end of its interval, is infinite.
        """
        withheld = (*_FROM_F, *["z"] * (self.values["z"] <= 0)) if self.f_problem else ()
        found = {}
        for name, (value, *ends) in self.estimates.items():
            low, high = map(float, np.clip(ends, 0, 1 if name == "spr" else np.inf))
            if name in POINTS:
                most = MOST_F_OVER_M * self.values["m"]
                value, low, high = (x if not x > most else np.inf for x in (value, low, high))
            if name in withheld:  # an F just below zero still has an upper limit
                value, low, high = (np.nan, low, high) if value < 0 < high else (np.nan,) * 3
            found[name] = Quantity(value, low, high)
        return found

    @cached_property
    def powell_wetherall(self) -> PowellWetherall | None:
        """A check on Linf and Z/K, which the chain does not use. None if the table gives no such line."""
        return _if_possible(powell_wetherall, self.data)

    @cached_property
    def recruitment(self) -> Recruitment | None:
        """The recruitment pattern, which the chain does not use. None without dates."""
        return _if_possible(recruitment, self.data, self.growth)

    def interval(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Percentile intervals. Impossible draws keep their rank, so they widen an interval."""
        tail, intervals = (1 - checked_level(level)) / 2, {}
        for name in self.values:
            draws = self.draws.get(name, np.array([]))
            ranked = np.sort(draws[~np.isnan(draws)])
            outside = max(round(tail * (ranked.size + 1)) - 1, 0)
            intervals[name] = (
                (float(ranked[outside]), float(ranked[-1 - outside])) if ranked.size else (np.nan, np.nan)
            )
        return intervals

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text, as `lfjax assess` prints them."""
        unit, target = (
            f" ({self.data.unit})" if self.data.unit else "",
            self.yields.target_spr if self.yields else 0,
        )
        rows = [
            [LABELS[name].format(unit=unit, target=target), *cells(quantity)]
            for name, quantity in self.reported.items()
        ]
        return ["quantity", "estimate", f"{100 * self.level:g}% interval"], rows

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `lfjax assess --json` prints them. The draws are only counted."""
        names = ("level", "f_problem", "m_error", "z_from", "assumptions", "missing", "growth", *_STEPS)
        rest = {
            "unit": self.data.unit,
            **{name: getattr(self, name) for name in names},
            **as_json(self.warnings),
        }
        found = plain({"estimates": self.reported, "draws": len(self.draws.get("z", ())), **rest})
        if self.f_problem:
            found["catch_curve"] |= {"f": None, "e": None}
        return found

    def _frame(self) -> list[dict[str, Any]]:
        return [{"quantity": name, **quantity._asdict()} for name, quantity in self.reported.items()]

    def _repr_html_(self) -> str:
        notes = [
            *filter(None, [self.f_problem]),
            *(f"Lacking: {text}" for text in self.missing),
            *self.assumptions,
        ]
        return display.card("Assessment", self.table(), notes=notes, warnings=self.warnings)

    def __repr__(self) -> str:
        values = {
            name: found.value
            for name, found in self.reported.items()
            if name in ("z", "m", "f", "f01", "spr")
        }
        shown = (f"{name} impossible" if np.isnan(x) else f"{name}={x:.3g}" for name, x in values.items())
        counts = f"{len(self.missing)} in .missing, {len(self.warnings)} in .warnings"
        return f"Assessment({', '.join(shown)}; {counts})"


def impossible_f(values: Mapping[str, float]) -> Caution | None:
    """Why Z and M leave no F that a stock could have, if they do."""
    z, m = values["z"], values.get("m", np.nan)
    if z <= 0:
        code, reason = "impossible_f", "the catch curve does not fall with age, and so gives no Z."
    elif z < m:
        code = "negative_f"
        reason = (
            f"M ({m:.3g}) exceeds Z ({z:.3g}), and F cannot be below zero. Either the stock is hardly "
            "fished, or M is too high, or Z is too low, as it is when K or Linf is too low."
        )
    elif z - m > MOST_F_OVER_M * m:
        code = "impossible_f"
        reason = (
            f"F would be {z / m - 1:.0f} times M, which no stock could bear. Check Linf, K and M, and "
            "whether the gear misses large fish."
        )
    else:
        return None
    return Caution(f"There is no estimate of F or SPR, because {reason}", code, "serious")


def _if_possible(step: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return step(*arguments)
    except InputError:
        return None


def cells(quantity: Quantity) -> list[str]:
    """A value and its interval, as text."""
    return [_value(quantity.value), _span(quantity.low, quantity.high)]


def _number(value: float) -> str:
    return f"{value:.0f}" if value >= 99.95 or value == 0 else f"{value:#.3g}"


def _value(value: float) -> str:
    return "(impossible)" if math.isnan(value) else "none" if math.isinf(value) else _number(value)


def _span(low: float, high: float) -> str:
    if math.isnan(low) or (low == high and math.isfinite(low)):
        return "-"
    if math.isinf(high):
        return "none" if math.isinf(low) else f"{_number(low)} or more"
    return f"{_number(low)} to {_number(high)}"
