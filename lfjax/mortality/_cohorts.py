"""Fishing mortality and stock size by length, worked back from the largest fish."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import corrected_warnings
from lfjax._numerics.rates import by_class, natural_rate
from lfjax._numerics.types import GrowthLike, HasZ
from lfjax.mortality import cohort_kernels
from lfjax.mortality._catch_curves import catch_curve
from lfjax.mortality._fishing import fishing
from lfjax.mortality._units import checks_unit

_cohorts = on_host(cohort_kernels.cohorts, 7)


@dataclass(frozen=True, eq=False)
class CohortAnalysis(Result):
    """One value for each class between `edges`, smallest first. Numbers are on the scale of `catches`.

    Attributes:
        numbers: the fish that reach the class's lower limit each year.
        mean_numbers: the fish alive in it at any time.
        closed: false if the last class is a plus group that runs to Linf.
    """

    method: str
    terminal_f: float
    closed: bool
    edges: np.ndarray
    lengths: np.ndarray
    catches: np.ndarray
    f: np.ndarray
    m: np.ndarray
    numbers: np.ndarray
    mean_numbers: np.ndarray
    growth: Growth = field(repr=False)
    warnings: tuple[Caution, ...]

    @property
    def z(self) -> np.ndarray:
        """F + M in each class."""
        return self.f + self.m

    def biomass(self, a: float, b: float = 3.0) -> np.ndarray:
        """The mean biomass in each class, for a weight of a L^b. A plus group is weighed halfway to Linf."""
        lengths = self.lengths if self.closed else weighed_at(self.edges, self.growth.linf)
        return self.mean_numbers * checks.positive("a", a) * lengths ** checks.positive("b", b)


@checks_unit
def cohort_analysis(
    data: LengthFrequency,
    growth: GrowthLike,
    m: ArrayLike | None = None,
    terminal_f: float | HasZ | None = None,
    *,
    method: Literal["jones", "vpa"] = "jones",
    plus_group: float | None = None,
    closed: bool = False,
    annual_catch: float | None = None,
) -> CohortAnalysis:
    """Work back from the largest fish to the F and the number of fish in each class.

        Jones:  N_i = (N_(i+1) H + C_i) H,  with H = exp(M dt/2)
        VPA:    C_i = N_(i+1) (F/Z) (exp(Z dt) - 1)

    The last class is a plus group, so an open top class needs nothing more.

    Args:
        data: whole years of the catch of a stock in a steady state.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        m: natural mortality per year: one number, or one for each class of the table.
        terminal_f: F in the last class. Given a catch curve, its Z less M; by default the automatic curve's.
        method: "jones" for Jones' approximation, or "vpa" for the exact catch equation.
        plus_group: pool the classes from the one that holds this length up, to make the last class.
        closed: end the last class at its upper limit, instead of at Linf.
        annual_catch: the fish caught in a year, to scale the numbers. F does not depend on it.

    Returns:
        A `CohortAnalysis`, with `f` per year and `numbers` for each class.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> cohorts = lfjax.mortality.cohort_analysis(data, growth, m=0.6, terminal_f=0.6, plus_group=44)
        >>> print(f"{np.median(cohorts.f):.1f}")
        0.5

    References:
        Jones (1981).
    """
    data, growth = checked_table(data), checked_growth(growth)
    checks.choice("method", method, ("jones", "vpa"))
    if closed and data.open_top:
        raise InputError(f"The last class, {data.edges[-2]:g}+, is open. Leave out closed=True.")
    edges, catches = data.edges, data.counts.sum(axis=0)
    rates = by_class("m", natural_rate(m) if m is None else m, catches.size)
    if plus_group is not None:
        last = int(np.searchsorted(edges[:-1], checks.number("plus_group", plus_group, edges[0]) + 1e-9)) - 1
        edges = np.append(edges[: last + 1], edges[-1])
        catches = np.append(catches[:last], catches[last:].sum())
        rates = rates[: last + 1]
    _check_the_tail(edges, catches, growth.linf, closed)
    if annual_catch is not None:
        catches = catches * checks.positive("annual_catch", annual_catch) / catches.sum()
    warnings = corrected_warnings(data, "cohort analysis")
    if terminal_f is None:
        terminal_f = catch_curve(data, growth)
        warnings += terminal_f.warnings
    if isinstance(terminal_f, Result):
        split = fishing(terminal_f, rates[-1])
        if split.f <= 0:
            raise InputError(
                f"The last class needs an F above 0. {''.join(split.warnings)} Give terminal_f=."
            )
        terminal_f = split.f
    terminal_f, room = checks.positive("terminal_f", terminal_f), bucket(catches.size, 64)
    arrays = pad(edges, room + 1, repeat=True), pad(catches, room)
    closed, natural = bool(closed), pad(rates, room, repeat=True)
    found = _cohorts(*arrays, growth.linf, growth.k, natural, terminal_f, closed, method == "vpa")
    f, numbers, alive = (values[: catches.size] for values in found)
    lengths, coarse = (edges[:-1] + edges[1:]) / 2, rates[:-1] * np.diff(growth.age(edges[:-1]))
    if method == "jones" and np.any(coarse > 0.3):
        rough = (
            f"From {edges[np.argmax(coarse > 0.3)]:g} up, M times the time spent in a class passes 0.3 (it "
            f'reaches {coarse.max():.2g}), where Jones\' approximation makes F too low. Use method="vpa".'
        )
        warnings.append(Caution(rough, "coarse_classes"))
    by_length = edges, lengths, catches, f, rates, numbers, alive
    return CohortAnalysis(method, terminal_f, closed, *by_length, growth, ranked(warnings))


def weighed_at(edges: np.ndarray, linf: float) -> np.ndarray:
    """The mid-lengths, with the last class running to Linf."""
    return (edges[:-1] + np.append(edges[1:-1], linf)) / 2


def _check_the_tail(edges: np.ndarray, catches: np.ndarray, linf: float, closed: bool) -> None:
    usable = edges[:-1][(edges[:-1] < linf) & (np.cumsum(catches[::-1])[::-1] > 0)]
    if usable.size == 0:
        raise InputError(f"Every class starts above Linf ({linf:.4g}). Check Linf and its unit.")
    mend = f"Pool the tail with plus_group={usable[-1]:g} or less, or trim it with data.select(lengths=...)."
    if catches[-1] == 0:
        raise InputError(
            f"The last class, from {edges[-2]:g}, is empty; expected a catch to work back from. {mend}"
        )
    if edges[-2] >= linf:
        raise InputError(
            f"The last class starts at {edges[-2]:g}; expected less than Linf ({linf:.4g}). {mend}"
        )
    if closed and edges[-1] >= linf:
        raise InputError(
            f"The last class ends at {edges[-1]:g}, past Linf ({linf:.4g}), so it cannot be closed."
        )
