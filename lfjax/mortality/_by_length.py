"""Fishing or natural mortality as a smooth or stepped function of length."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.rates import natural_rate
from lfjax._numerics.types import GrowthLike
from lfjax.mortality._class_fit import TERMS, ChiSquare, fit_classes
from lfjax.mortality._selected import Cutoff, Selected, all_fish, fully_selected
from lfjax.mortality._units import checks_unit

Shape = Literal["logistic", "quadratic", "steps"]
SHAPES = get_args(Shape)


@dataclass(frozen=True, eq=False)
class MortalityByLength(Result):
    """Rates for each class between `edges`. Their errors take K as exact, and are NaN where a rate was fixed.

    Attributes:
        growth: the curve that was given, with the fitted Linf.
        l50, l75: where F reaches 50% and 75% of its full value, if its shape is logistic.
        catches, expected: the table's pooled counts, and the model's.
        test: the chi-square test of the fit, where the number of fish is known.
    """

    shape: str
    linf: float
    linf_se: float
    l50: float | None
    l75: float | None
    converged: bool
    edges: np.ndarray
    lengths: np.ndarray
    f: np.ndarray
    f_se: np.ndarray
    m: np.ndarray
    m_se: np.ndarray
    catches: np.ndarray
    expected: np.ndarray
    test: ChiSquare | None
    growth: Growth = field(repr=False)
    warnings: tuple[Caution, ...]


@checks_unit
def f_by_length(
    data: LengthFrequency,
    growth: GrowthLike,
    m: float | None = None,
    *,
    shape: Shape = "logistic",
    breaks: ArrayLike | None = None,
    fit_linf: bool = True,
    fit_m: bool = False,
) -> MortalityByLength:
    """Fit fishing mortality as a function of length, by the multinomial likelihood of a steady-state catch.

        catch in class i ∝ (F_i/Z_i) (1 - s_i) s_1 s_2 ... s_(i-1),  s = ((Linf - upper)/(Linf - lower))^(Z/K)

    Lengths determine only Linf, M/K and F/K, so K is always taken from `growth`. An open top class holds
    all the fish above its lower limit.

    Args:
        data: whole years of the catch.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        m: natural mortality per year.
        shape: "logistic", "quadratic" (in ln F, which keeps F positive), or "steps".
        breaks: the lengths at which "steps" change.
        fit_linf: False keeps the Linf of `growth`, which every class with fish must then start below.
        fit_m: fit M too, starting from `m`. It is weakly determined.

    Returns:
        A `MortalityByLength`, with `f` per year and its error for each class.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> round(lfjax.mortality.f_by_length(data, growth, m=0.6).l50)
        13

    References:
        Wetherall, Polovina and Ralston (1987), equations 44 to 47.
    """
    fish = all_fish(checked_table(data), "mortality by length")
    return _fit(data, fish, checked_growth(growth), natural_rate(m), shape, breaks, fit_linf, fit_m)


@checks_unit
def m_by_length(
    data: LengthFrequency,
    growth: GrowthLike,
    cutoff: Cutoff = None,
    *,
    shape: Literal["quadratic", "steps"] = "quadratic",
    breaks: ArrayLike | None = None,
    fit_linf: bool = True,
) -> MortalityByLength:
    """Fit natural mortality as a function of length, to a sample of an unfished stock.

    The model is that of `f_by_length`, with Z = M, and 1/M in place of F/Z.

    Args:
        data: the sample.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        shape: "quadratic" (in ln M) or "steps".
        breaks: the lengths at which "steps" change.
        fit_linf: False keeps the Linf of `growth`.

    Returns:
        A `MortalityByLength`, with `m` per year and its error for each class.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> found = lfjax.mortality.m_by_length(data, growth, cutoff=15, shape="steps", breaks=[30])
        >>> np.unique(found.m).size
        2

    References:
        Wetherall, Polovina and Ralston (1987), equation 48.
    """
    fish = fully_selected(checked_table(data), cutoff, "mortality by length")
    checks.choice("shape", shape, SHAPES[1:])
    return _fit(data, fish, checked_growth(growth), None, shape, breaks, fit_linf, False)


def _fit(
    data: LengthFrequency,
    fish: Selected,
    growth: Growth,
    m: float | None,
    shape: str,
    breaks: Any,
    fit_linf: bool,
    fit_m: bool,
) -> MortalityByLength:
    k, basis = growth.k, _basis(fish, checks.choice("shape", shape, SHAPES), breaks)
    last = data.edges[data.edges < fish.largest][-1]
    if not fit_linf and last >= growth.linf:
        raise InputError(
            f"There are fish from {last:g} up, which a Linf of {growth.linf:.4g} cannot give. Let Linf be "
            "fitted, or leave them out with data.select(lengths=...)."
        )
    logistic, natural, linf = shape == "logistic", m and m / k, None if fit_linf else growth.linf
    found = fit_classes(fish, basis, logistic=logistic, natural=natural, fit_natural=fit_m, linf=linf)
    rate, error, same = k * found.rates, k * found.rates_se, np.ones(fish.lengths.size)
    fishing = (0 * same, np.nan * same) if m is None else (rate, error)
    dying = (rate, error) if m is None else (k * found.natural * same, k * found.natural_se * same)
    warnings = [*fish.warnings, *found.warnings]
    if found.lowest or found.highest:
        stuck = "Linf ended on a bound, so these lengths do not determine it. Try fit_linf=False."
        warnings.append(Caution(stuck, "on_bound", "serious"))
    elif abs(found.linf / growth.linf - 1) > 0.1:
        warnings.append(
            Caution(
                f"The fitted Linf ({found.linf:.4g}) is far from the one given ({growth.linf:.4g}), so the K "
                "that came with it may not suit it. Every rate is proportional to K.",
                "linf_disagrees",
            )
        )
    if np.median((error / rate)[fish.weights > 0]) > 0.5 or found.natural_se > 0.5 * found.natural:
        rough = "The rates are poorly determined: their errors are over half their size."
        warnings.append(Caution(rough, "rates_undetermined"))
    catches = data.counts.sum(axis=0)[-fish.lengths.size :]
    return MortalityByLength(
        shape=shape,
        linf=found.linf,
        linf_se=found.linf_se,
        l50=found.l50 if logistic else None,
        l75=found.l75 if logistic else None,
        converged=found.converged,
        edges=data.edges[-fish.lengths.size - 1 :],
        lengths=fish.lengths,
        f=fishing[0],
        f_se=fishing[1],
        m=dying[0],
        m_se=dying[1],
        catches=catches,
        expected=found.shares * catches.sum(),
        test=found.test,
        growth=replace(growth, linf=found.linf),
        warnings=ranked(warnings),
    )


def _basis(fish: Selected, shape: str, breaks: Any) -> np.ndarray:
    if (shape == "steps") != (breaks is not None):
        raise InputError('shape="steps" and breaks= go together: give both, or neither.')
    if shape != "steps":
        x = 2 * np.minimum((fish.lengths - fish.cutoff) / (fish.largest - fish.cutoff), 1) - 1
        return np.vander(x, 3 if shape == "quadratic" else 1, increasing=True)
    breaks = np.sort(checks.numbers("breaks", breaks).ravel())
    basis = np.eye(breaks.size + 1)[np.searchsorted(breaks, fish.lengths, side="right")]
    if not 0 < breaks.size < TERMS or not np.all(fish.weights @ basis > 0):
        raise InputError(
            f"breaks is {breaks.tolist()}; expected 1 to {TERMS - 1} lengths between {fish.cutoff:g} and "
            f"{fish.largest:g}, with fish in every step."
        )
    return basis
