"""Total mortality from the lengths of fully selected fish, when growth is known.

Each estimator takes a table or a list of single lengths, and a `Growth` or a fit. Its `cutoff` is the length
from which fish are fully selected: for a table, the lower limit of a class. A catch curve or a selection
may stand for it, and by default it is the lower limit of the class after the mode.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax.mortality import length_kernels as kernels
from lfjax.mortality._selected import RAW_CUTOFFS, Selected, fully_selected
from lfjax.mortality.curve_kernels import LEAST_FISH

_with_errors = on_host(kernels.with_errors, 0)
_ssentongo_larkin = on_host(kernels.ssentongo_larkin)
_jones = on_host(kernels.jones)


@dataclass(frozen=True, repr=False)
class TotalMortality(Result):
    """Z from the fish at or above `cutoff`. Its error takes growth as exact.

    Attributes:
        mean_length, fish: the mean and number of those fish.
    """

    method: str
    z: float
    z_se: float
    z_over_k: float
    cutoff: float
    mean_length: float
    fish: float
    warnings: tuple[str, ...]


def beverton_holt(data: Any, growth: Any, cutoff: Any = None) -> TotalMortality:
    """Z = K (Linf - Lbar)/(Lbar - Lc), from the mean length (Beverton and Holt 1956)."""
    fish, growth = fully_selected(data, cutoff, "the mean length"), checked_growth(growth)
    if fish.mean >= growth.linf:
        raise InputError(
            f"The mean length from {fish.cutoff:g} up is {fish.mean:.4g}, which is not below Linf "
            f"({growth.linf:.4g}), so Z would not be positive. Check Linf and its unit."
        )
    theta = kernels.beverton_holt(fish.mean, fish.cutoff, growth.linf)
    error = (theta + 1) * math.sqrt(theta / (fish.weights.sum() * (theta + 2)))
    return _result("beverton_holt", fish, growth, theta, error)


def ault_ehrhardt(data: Any, growth: Any, cutoff: Any = None, upper: float | None = None) -> TotalMortality:
    """Z from the arithmetic mean length of a catch that stops short of Linf (Ehrhardt and Ault 1992).

    Args:
        upper: where the catch stops; larger fish are left out. For a table, the upper limit of a class.
            By default the largest fish, or the upper limit of its class.
    """
    fish, growth = fully_selected(data, cutoff, "the mean length"), checked_growth(growth)
    if upper is None:
        upper = fish.largest if fish.edges is None else fish.edges[fish.edges > fish.largest][0]
    upper = checks.positive("upper", upper)
    if not fish.cutoff < upper < growth.linf:
        raise InputError(
            f"The catch stops at {upper:g}; expected a length between the cutoff ({fish.cutoff:g}) and Linf "
            f"({growth.linf:.4g}). Give upper=, or use beverton_holt."
        )
    if fish.edges is not None and upper < fish.edges[-1]:
        nearest = fish.edges[np.argmin(np.abs(fish.edges - upper))]
        if abs(nearest - upper) > 1e-6 * np.diff(fish.edges).min():
            raise InputError(f"upper is {upper:g}; expected the limit of a class, such as {nearest:g}.")
    fish = replace(fish, weights=np.where(fish.lengths <= upper, fish.weights, 0))
    if not fish.weights[fish.lengths > fish.cutoff].any():
        raise InputError(f"No fish lies between {fish.cutoff:g} and {upper:g}. Widen that range.")
    undying = growth.linf + (upper - fish.cutoff) / math.log(
        (growth.linf - upper) / (growth.linf - fish.cutoff)
    )
    if fish.mean >= undying:
        raise InputError(
            f"The mean length from {fish.cutoff:g} to {upper:g} is {fish.mean:.4g}, and would be "
            f"{undying:.4g} if no fish died, so Z would not be positive. The cutoff may be below full "
            "selection."
        )
    theta, error = _with_errors(kernels.ault_ehrhardt, *fish.arrays, growth.linf, upper)
    return _result("ault_ehrhardt", fish, growth, theta, error)


def ssentongo_larkin(data: Any, growth: Any, cutoff: Any = None, *, unbiased: bool = False) -> TotalMortality:
    """Z = K/mean(ln((Linf - Lc)/(Linf - L))) (Ssentongo and Larkin 1973), times (n - 1)/n if `unbiased`."""
    fish, growth = fully_selected(data, cutoff, "Ssentongo and Larkin's Z"), checked_growth(growth)
    if fish.largest >= growth.linf:
        raise InputError(
            f"A length of {fish.largest:g} is not below Linf ({growth.linf:.4g}), and Ssentongo and Larkin's "
            "Z needs an age for every fish. Use beverton_holt or catch_curve."
        )
    number = fish.weights.sum()
    if unbiased and not fish.fish > 1:
        raise InputError(
            "unbiased=True needs a known number of fish above 1. Give sample_size, or leave it out."
        )
    theta = _ssentongo_larkin(*fish.arrays, growth.linf) * ((number - 1) / number if unbiased else 1)
    return _result("ssentongo_larkin", fish, growth, theta, theta / math.sqrt(number))


def jones_regression(
    data: Any, growth: Any, cutoff: Any = None, *, cutoffs: int = RAW_CUTOFFS
) -> TotalMortality:
    """Z from the log share of fish above each length, weighted for the fish that the shares have in common.

    This is the cumulative catch curve with a valid error. It uses the class limits, or `cutoffs` even steps
    for single lengths, that lie below Linf and have five fish above them.
    """
    fish, growth = fully_selected(data, cutoff, "Jones' regression"), checked_growth(growth)
    lengths = fish.cutoffs(cutoffs)
    above = fish.above(lengths)
    use = (lengths > fish.cutoff) & (above >= LEAST_FISH - 1e-6) & (lengths < growth.linf)
    if not np.any(above[use] < above[0]):
        raise InputError(
            f"No length between the cutoff ({fish.cutoff:g}) and Linf ({growth.linf:.4g}) has {LEAST_FISH} "
            "fish above it and some below. Lower the cutoff, or check Linf."
        )
    room = bucket(lengths.size, 64)
    theta, error = _jones(pad(lengths, room), pad(above, room), pad(use, room), growth.linf)
    return _result("jones_regression", fish, growth, theta, error)


def _result(method: str, fish: Selected, growth: Growth, theta: float, error: float) -> TotalMortality:
    warnings = list(fish.warnings)
    beyond = fish.weights[fish.lengths >= growth.linf].sum() / fish.weights.sum()
    if beyond > 0.01:
        warnings.append(f"{beyond:.0%} of these fish are past Linf ({growth.linf:.4g}), so Z may be too low.")
    z, z_se = float(theta * growth.k), fish.error(float(error * growth.k))
    return TotalMortality(method, z, z_se, float(theta), fish.cutoff, fish.mean, fish.fish, tuple(warnings))
