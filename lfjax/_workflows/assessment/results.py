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
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._workflows.bootstrap.results import checked_level
from lfjax.mortality._catch_curves import CatchCurve
from lfjax.mortality._recruitment import Recruitment, recruitment
from lfjax.mortality._selection import Selection
from lfjax.mortality._wetherall import PowellWetherall, powell_wetherall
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


class Estimate(NamedTuple):
    """A value and its interval. The ends are NaN if there are no draws, and infinite if they are open."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """A stock's state, from growth to reference points. Each value is an attribute too, as in `result.f01`.

    Attributes:
        values: the quantities that could be had, of those in `LABELS`.
        draws: each of them for every draw. NaN is a draw that failed. Where F is negative, SPR is infinite.
        level: of the intervals in `estimates`.
        catch_curve, selection, yields: the steps, at the estimates. None where one was not made.
        assumptions, missing, warnings: what was assumed, the inputs that were lacking, and what to doubt.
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
    warnings: tuple[str, ...]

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
    def estimates(self) -> dict[str, Estimate]:
        """Each value, with its interval."""
        intervals = self.interval(self.level)
        return {name: Estimate(value, *intervals[name]) for name, value in self.values.items()}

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
            [LABELS[name].format(unit=unit, target=target), _value(name, value), _span(name, low, high)]
            for name, (value, low, high) in self.estimates.items()
        ]
        return ["quantity", "estimate", f"{100 * self.level:g}% interval"], rows

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `lfjax assess --json` prints them. The draws are only counted."""
        names = ("level", "assumptions", "missing", "warnings", "growth", *_STEPS)
        rest = {"unit": self.data.unit, **{name: getattr(self, name) for name in names}}
        return plain({"estimates": self.estimates, "draws": len(self.draws.get("z", ())), **rest})

    def _repr_html_(self) -> str:
        notes = [*(f"Lacking: {text}" for text in self.missing), *self.assumptions]
        return display.card("Assessment", self.table(), notes=notes, warnings=self.warnings)

    def __repr__(self) -> str:
        shown = (
            f"{name}={self.values[name]:.3g}" for name in ("z", "m", "f", "f01", "spr") if name in self.values
        )
        words = f"{len(self.missing)} in .missing, {len(self.warnings)} in .warnings"
        return f"Assessment({', '.join(shown)}; {words})"


def _if_possible(step: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return step(*arguments)
    except InputError:
        return None


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def _value(name: str, value: float) -> str:
    if math.isinf(value):
        return "none"
    return _number(value) + " (impossible)" * (value < 0 or (name == "z" and value == 0))


def _span(name: str, low: float, high: float) -> str:
    if math.isnan(low) or (low == high and math.isfinite(low)):
        return "-"
    endless = "unfished" if name == "spr" else "none"
    ends = [_number(end) if math.isfinite(end) else endless if end > 0 else "below 0" for end in (low, high)]
    return " to ".join(dict.fromkeys(ends) if math.isinf(low) else ends)
