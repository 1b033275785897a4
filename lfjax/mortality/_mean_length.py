"""Total mortality from the lengths of fully selected fish, when growth is known."""

import math
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.types import GrowthLike
from lfjax.mortality import length_kernels
from lfjax.mortality._selected import RAW_CUTOFFS, Cutoff, Lengths, Selected, fully_selected
from lfjax.mortality._units import checks_unit
from lfjax.mortality.curve_kernels import LEAST_FISH

_with_errors = on_host(length_kernels.with_errors, 0)
_jones = on_host(length_kernels.jones)


@dataclass(frozen=True)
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
    warnings: tuple[Caution, ...]


@checks_unit
def beverton_holt(
    data: Lengths, growth: GrowthLike, cutoff: Cutoff = None, *, unbiased: bool = False
) -> TotalMortality:
    """Estimate total mortality from the mean length of the fully selected fish.

        Z = K (Linf - Lbar) / (Lbar - Lc)

    Fish in an open top class are given the mean length that the estimate itself implies for them.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        unbiased: subtract the bias of a sample of n fish, θ (θ + 1) / (n (θ + 2)), from θ = Z/K.

    Returns:
        A `TotalMortality`, with `z` per year and its standard error.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> round(lfjax.mortality.beverton_holt(data, growth, cutoff=20).z, 2)
        1.18

    References:
        Beverton and Holt (1956); Wetherall, Polovina and Ralston (1987), equations 8 to 10.
    """
    fish, growth = fully_selected(data, cutoff, "the mean length"), checked_growth(growth)
    # Z/K is a ratio of means: of the length still to grow, and of the length gained since the cutoff.
    lengths, known = _censored(fish)
    to_grow, gained, number = known * (growth.linf - lengths), lengths - fish.cutoff, fish.weights.sum()
    theta = (fish.weights @ to_grow) / (fish.weights @ gained)
    if theta <= 0:
        raise InputError(
            f"The mean length from {fish.cutoff:g} up is {fish.mean:.4g}, which is not below Linf "
            f"({growth.linf:.4g}), so Z would not be positive. Check Linf and its unit."
        )
    error = (theta + 1) * math.sqrt(theta / (number * (theta + 2)))
    if fish.open_fish:
        error = math.sqrt(fish.weights @ (to_grow - theta * gained) ** 2) / (fish.weights @ gained)
    if unbiased:
        theta -= theta * (theta + 1) / (_counted(fish) * (theta + 2))
    return _result("beverton_holt", fish, growth, theta, error)


@checks_unit
def ault_ehrhardt(
    data: Lengths, growth: GrowthLike, cutoff: Cutoff = None, upper: float | None = None
) -> TotalMortality:
    """Estimate total mortality from the mean length of a catch that stops short of Linf.

    With θ = Z/K and ρ = (Linf - Lu)/(Linf - Lc), it solves

        Lbar = Linf - (Linf - Lc) θ (1 - ρ^(θ + 1)) / ((θ + 1) (1 - ρ^θ))

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        upper: Lu, where the catch stops; larger fish are left out, and so is an open top class. For a table,
            the upper limit of a class. By default the largest fish, or the upper limit of its class.

    Returns:
        A `TotalMortality`, with `z` per year and its standard error.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> round(lfjax.mortality.ault_ehrhardt(data, growth, cutoff=20, upper=45).z, 2)
        1.21

    References:
        Ehrhardt and Ault (1992).
    """
    fish, growth = fully_selected(data, cutoff, "the mean length"), checked_growth(growth)
    if upper is None:
        upper = fish.largest if fish.edges is None else fish.edges[fish.edges > fish.largest][0]
    upper = checks.positive("upper", upper)
    if fish.limit is not None and upper > fish.limit:
        left_out = without_open_top(cast(LengthFrequency, data), "Ault and Ehrhardt's Z")[1]
        upper, fish = float(fish.limit), replace(fish, warnings=fish.warnings + left_out)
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
    theta, error = _with_errors(length_kernels.ault_ehrhardt, *fish.arrays, growth.linf, upper)
    return _result("ault_ehrhardt", fish, growth, theta, error)


@checks_unit
def ssentongo_larkin(
    data: Lengths, growth: GrowthLike, cutoff: Cutoff = None, *, unbiased: bool = False
) -> TotalMortality:
    """Estimate total mortality by maximum likelihood, when Linf is known and no fish has reached it.

        Z = K / mean(ln((Linf - Lc) / (Linf - L)))

    Fish in an open top class count as alive at its lower limit, as censored lifetimes do.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        unbiased: multiply by (n - 1)/n, which removes the bias of a sample of n fish.

    Returns:
        A `TotalMortality`, with `z` per year and its standard error.

    Example:
        >>> lengths = [21, 22, 24, 25, 28, 31, 33, 39]
        >>> round(lfjax.mortality.ssentongo_larkin(lengths, lfjax.Growth(50, 0.5), cutoff=20).z, 2)
        1.45

    References:
        Ssentongo and Larkin (1973); Wetherall, Polovina and Ralston (1987), equations 11 to 13.
    """
    fish, growth = fully_selected(data, cutoff, "Ssentongo and Larkin's Z"), checked_growth(growth)
    lengths, known = _censored(fish)
    if (largest := lengths[fish.weights > 0][-1]) >= growth.linf:
        raise InputError(
            f"A length of {largest:g} is not below Linf ({growth.linf:.4g}), and Ssentongo and Larkin's "
            "Z needs an age for every fish. Use beverton_holt or catch_curve."
        )
    ages = -np.log1p(-(np.minimum(lengths, largest) - fish.cutoff) / (growth.linf - fish.cutoff))
    number = fish.weights @ known
    theta = number / (fish.weights @ ages) * (1 - 1 / _counted(fish) if unbiased else 1)
    return _result("ssentongo_larkin", fish, growth, theta, theta / math.sqrt(number))


@checks_unit
def jones_regression(
    data: Lengths, growth: GrowthLike, cutoff: Cutoff = None, *, cutoffs: int = RAW_CUTOFFS
) -> TotalMortality:
    """Estimate total mortality from the share p of the fish that are longer than each length w.

        ln p = (Z/K) ln((Linf - w) / (Linf - Lc))

    This is the cumulative catch curve with a valid error: generalised least squares allows for the fish
    that the shares have in common. It uses each w that lies below Linf and has five fish above it.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        cutoffs: for single lengths, the number of even steps in w. A table uses its class limits.

    Returns:
        A `TotalMortality`, with `z` per year and its standard error.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> round(lfjax.mortality.jones_regression(data, growth, cutoff=20).z, 1)
        1.2

    References:
        Jones (1981); Wetherall, Polovina and Ralston (1987), equation 27.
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


def _censored(fish: Selected) -> tuple[np.ndarray, np.ndarray]:
    """The lengths, with an open class at its lower limit, and which of them are known."""
    known = fish.lengths < (fish.limit or np.inf)
    if not fish.weights @ known:
        raise InputError(f"Every fish from {fish.cutoff:g} up is in the open class. Lower the cutoff.")
    return np.minimum(fish.lengths, fish.limit or np.inf), known


def _counted(fish: Selected) -> float:
    if not fish.fish > 1:
        raise InputError("unbiased=True needs a known number of fish above 1. Give sample_size.")
    return fish.fish


def _result(method: str, fish: Selected, growth: Growth, theta: float, error: float) -> TotalMortality:
    warnings, (lengths, _) = list(fish.warnings), _censored(fish)
    if (beyond := np.average(lengths >= growth.linf, weights=fish.weights)) > 0.01:
        past = f"{beyond:.0%} of these fish are past Linf ({growth.linf:.4g}), so Z may be too low."
        warnings.append(Caution(past, "fish_beyond_linf"))
    mean = fish.mean
    if fish.open_fish:  # its fish have the mean length that this Z gives them
        lengths[-1] = (growth.linf + theta * lengths[-1]) / (1 + theta)
        mean = float(np.average(lengths, weights=fish.weights))
    z, z_se = float(theta * growth.k), fish.error(float(error * growth.k))
    return TotalMortality(method, z, z_se, float(theta), fish.cutoff, mean, fish.fish, ranked(warnings))
