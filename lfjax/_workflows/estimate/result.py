"""What `estimate` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from lfjax._core import display
from lfjax._core.text import plain
from lfjax._numerics.intervals import percentile_intervals
from lfjax._search.results import Fit
from lfjax._search.surfaces import Surface

Basis = Literal["data", "mixed", "prior"]

_DECIDED = {
    "data": "The data decide this.",
    "mixed": "The data narrow this, but it also rests on {prior}.",
    "prior": "The data say little about K, so it rests on {prior}.",
}
_SHOWN = ("linf", "k", "phi_prime", "z")


@dataclass(frozen=True, eq=False)
class Estimate(Fit):
    """One growth curve with its uncertainty. It is a `Fit`, and goes wherever one does.

    `params` adds "z", and `se` holds the standard deviations of the draws. `statistics` holds "small" (the
    length of a small fish), "gain" (what it grows in "gain_years"), "width" (the upper end of that gain's
    95% interval over the lower) and "sharpened" (the share of the draws that come from the likelihood's fit).

    Attributes:
        basis: what decided it: "data", "mixed" or "prior".
        draws: joint draws of "linf", "k", "t_anchor", "c", "wp", "phi_prime", "z", "z_over_k" and "gain".
        surface: the log of the posterior density over ln Linf and ln K, which is 0 at its top.
        prior_surface: the prior alone, on the same grid.
        data_surface: the data alone, on the same grid.
        advice: what would narrow the answer, the most useful first.
        prior: what the prior rests on, as a phrase.
        citations: the sources of the prior.
        unit: the table's unit of length, if known.
    """

    basis: Basis = "prior"
    draws: Mapping[str, np.ndarray] = field(default_factory=dict, repr=False)
    surface: Surface = field(kw_only=True, repr=False)
    prior_surface: Surface = field(kw_only=True, repr=False)
    data_surface: Surface = field(kw_only=True, repr=False)
    advice: tuple[str, ...] = ()
    prior: str = ""
    citations: tuple[str, ...] = ()
    unit: str | None = None

    def interval(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """(low, high) for each name in `draws`. For WP and the anchor, low > high spans the new year."""
        return percentile_intervals(self.draws, level)

    def summary(self) -> list[str]:
        """The answer in a few plain sentences."""
        curve, ends, unit = self.growth, self.interval(), f" {self.unit}" if self.unit else ""

        def shown(name: str, value: float, unit: str) -> str:
            return f"{_figures(value)}{unit} ({_figures(ends[name][0])} to {_figures(ends[name][1])})"

        months = round(12 * self.statistics["gain_years"])
        period = {12: "a year", 1: "a month"}.get(months, f"{months} months")
        lines = [
            f"Linf is {shown('linf', curve.linf, unit)} and K is {shown('k', curve.k, ' a year')}, "
            "with 95% intervals.",
            f"An animal of {'length ' * (not unit)}{_figures(self.statistics['small'])}{unit} grows "
            f"{shown('gain', self.statistics['gain'], unit)} in {period}.",
        ]
        if curve.c > 0:
            lines.append(f"Growth is seasonal (C {curve.c:.2f}), and slowest in {_month(curve.wp)}.")
        return [*lines, _DECIDED[self.basis].format(prior=self.prior)]

    def to_dict(self) -> dict[str, Any]:
        """The estimate as plain values, without its draws and surfaces, as `lfjax fit --json` prints it."""
        own = {name: getattr(self, name) for name in ("basis", "advice", "prior", "unit")}
        return super().to_dict() | plain({**own, "interval": self.interval()})

    def _frame(self) -> list[dict[str, Any]]:
        values, ends = {**self.params, "phi_prime": self.phi_prime}, self.interval()
        return [
            {"parameter": name, "estimate": value, "low": ends[name][0], "high": ends[name][1]}
            for name, value in values.items()
        ]

    def _repr_html_(self) -> str:
        rows = [
            [display.label(row["parameter"], self.unit), row["estimate"], (row["low"], row["high"])]
            for row in self._frame()
            if self.growth.c > 0 or row["parameter"] not in ("c", "wp")
        ]
        table = ["Parameter", "Estimate", "95% interval"], rows
        return display.card(
            "Growth", table, notes=[*self.summary()[1:], *self.advice[:2]], warnings=self.warnings
        )

    def __repr__(self) -> str:
        ends = self.interval()
        values = {**self.params, "phi_prime": self.phi_prime}
        shown = (f"{name}={values[name]:.3g} ({ends[name][0]:.3g} to {ends[name][1]:.3g})" for name in _SHOWN)
        return f"Estimate({', '.join(shown)}, basis={self.basis!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Estimate) and self.to_dict() == other.to_dict()


def _figures(value: float) -> str:
    """Three figures from 10 up, and two below 1, without an exponent."""
    return np.format_float_positional(value, 3 if value >= 1 else 2, fractional=False, trim="-", unique=False)


def _month(fraction: float) -> str:
    names = "January February March April May June July August September October November December"
    return names.split()[int(12 * fraction) % 12]
