"""Linf and Z/K together, from lengths alone: the other estimators of Wetherall et al. (1987)."""

import math
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.rates import nonnegative
from lfjax.mortality import length_kernels
from lfjax.mortality._class_fit import ChiSquare, fit_classes
from lfjax.mortality._selected import Cutoff, Lengths, Selected, fully_selected


def _many_corrected(means: jax.Array, largest: jax.Array, fish: Any, cutoff: Any) -> jax.Array:
    return jax.vmap(length_kernels.lmax_corrected, (0, 0, None, None))(means, largest, fish, cutoff)


_with_errors = on_host(length_kernels.with_errors, 0)
_likelihood = on_host(length_kernels.maximum_likelihood)
_corrected = on_host(_many_corrected)
_shortfall = on_host(length_kernels.lmax_shortfall)


@dataclass(frozen=True)
class JointEstimate(Result):
    """Linf and Z/K from the `fish` at or above `cutoff`. Errors that cannot be had are NaN.

    Attributes:
        on_bound: whether the likelihood ended at the largest fish, or ran on without a maximum.
        test: for the likelihood of a table, the chi-square test of its fit.
    """

    method: str
    linf: float
    linf_se: float
    z_over_k: float
    z_over_k_se: float
    cutoff: float
    fish: float
    warnings: tuple[Caution, ...]
    on_bound: bool | None = None
    test: ChiSquare | None = None


def beverton_holt_lmax(data: Lengths, cutoff: Cutoff = None) -> JointEstimate:
    """Take the largest fish as Linf, so that Z/K = (Lmax - Lbar)/(Lbar - Lc).

    This is a baseline, which is precise but biased low. It refuses a table with fish in an open top class.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.

    Returns:
        A `JointEstimate`, without errors.

    Example:
        >>> lfjax.mortality.beverton_holt_lmax([21, 23, 26, 30, 40], cutoff=20).z_over_k
        1.5

    References:
        Wetherall, Polovina and Ralston (1987).
    """
    fish = _varied(data, cutoff, "the largest length")
    theta = length_kernels.beverton_holt(fish.mean, fish.cutoff, fish.largest)
    short = "The largest fish falls short of Linf, so both estimates are too low. See lmax_corrected."
    bias = Caution(short, "lmax_bias")
    return _result("beverton_holt_lmax", fish, (fish.largest, theta), (np.nan, np.nan), [bias])


def powell_moments(data: Lengths, cutoff: Cutoff = None) -> JointEstimate:
    """Estimate Linf and Z/K from the mean Lbar and the variance s² of the fully selected lengths.

        Z/K = 2 s² / ((Lbar - Lc)² - s²),    Linf = Lbar + (Z/K) (Lbar - Lc)

    It refuses a table with fish in an open top class, whose variance is unknown.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.

    Returns:
        A `JointEstimate`, with `linf` in the unit of the lengths, `z_over_k`, and their errors.

    Example:
        >>> round(lfjax.mortality.powell_moments(lfjax.example("simulated"), cutoff=20).linf)
        56

    References:
        Powell (1979); Wetherall, Polovina and Ralston (1987), equations 16 and 17.
    """
    fish = _varied(data, cutoff, "Powell's moments")
    estimates, errors = _with_errors(length_kernels.powell_moments, *fish.arrays)
    if not estimates[1] > 0:
        raise InputError(
            f"The lengths from {fish.cutoff:g} up are too spread out for Powell's moments: their standard "
            f"deviation must be below their mean less the cutoff ({fish.mean - fish.cutoff:.3g}). Try "
            "another cutoff, or powell_wetherall."
        )
    return _result("powell_moments", fish, estimates, errors, [])


def maximum_likelihood(data: Lengths, cutoff: Cutoff = None) -> JointEstimate:
    """Estimate Linf and Z/K by maximum likelihood: of single lengths, or multinomial over a table's classes.

        share longer than L = ((Linf - L) / (Linf - Lc))^(Z/K)

    One oversized fish forces Linf up. An open top class holds all the fish above its lower limit.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.

    Returns:
        A `JointEstimate`. Where the likelihood has no maximum, both estimates are infinite.

    Example:
        >>> lengths = 50 - 30 * np.linspace(0.01, 1, 60) ** (1 / 3)  # Linf is 50, and Z/K is 3
        >>> round(lfjax.mortality.maximum_likelihood(lengths, cutoff=20).linf)
        47

    References:
        Wetherall, Polovina and Ralston (1987), equations 28 to 33.
    """
    fish = _varied(data, cutoff, "the likelihood", takes_open_top=True)
    test, warnings = None, []
    if fish.edges is None:
        estimates, errors, gap = _likelihood(*fish.arrays)
        low, high = gap <= length_kernels.GAPS[0], math.isinf(gap)
    else:
        found = fit_classes(fish, np.ones((fish.lengths.size, 1)))
        estimates, errors = (found.linf, found.rates[0]), (found.linf_se, found.rates_se[0])
        low, high, test, warnings = found.lowest, found.highest, found.test, list(found.warnings)
    if high:
        estimates, errors = (np.inf, np.inf), (np.nan, np.nan)
        endless = "The likelihood rises without end as Linf grows: these lengths do not determine it."
        warnings.append(Caution(endless, "on_bound", "serious"))
    elif low:
        errors = (np.nan, np.nan)
        lowest = "The likelihood is highest with Linf at the largest fish, as it is when Z/K is below 1."
        warnings.append(Caution(lowest, "on_bound"))
    elif estimates[1] <= 2 and fish.edges is None:
        rough = "Z/K is at most 2, where the likelihood's standard errors are unreliable."
        warnings.append(Caution(rough, "errors_unreliable", "minor"))
    return _result(
        "maximum_likelihood", fish, estimates, errors, warnings, on_bound=bool(low or high), test=test
    )


def lmax_corrected(data: Lengths, cutoff: Cutoff = None, *, draws: int = 500, seed: int = 0) -> JointEstimate:
    """Estimate Linf and Z/K from the mean and the largest length, allowing for the largest's shortfall.

        Lbar = Linf - (Linf - Lc) θ/(θ + 1),    Lmax = Linf - (Linf - Lc) Π i θ/(i θ + 1),  i = 1..n

    Here θ is Z/K. The errors are from a parametric bootstrap, since no resample of the fish can pass the
    largest of them. It refuses a table with fish in an open top class.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        cutoff: Lc, the length from which fish are fully selected; for a table, the lower limit of a class.
            A catch curve or a selection may stand for it. By default, the class after the mode.
        draws: the number of bootstrap samples.
        seed: fixes them.

    Returns:
        A `JointEstimate`, with `linf` in the unit of the lengths, `z_over_k`, and their errors.

    Example:
        >>> lengths = 50 - 30 * np.linspace(0.01, 1, 60) ** (1 / 3)  # Linf is 50, and Z/K is 3
        >>> round(lfjax.mortality.lmax_corrected(lengths, cutoff=20).linf)
        52

    References:
        Wetherall, Polovina and Ralston (1987), equations 39 and 40.
    """
    fish = _varied(data, cutoff, "the largest length")
    draws, rng = checks.whole("draws", draws, 10, 100_000), np.random.default_rng(checks.whole("seed", seed))
    if not fish.sized:
        raise InputError(
            "The shortfall of the largest fish depends on how many were measured. Give sample_size."
        )

    def solve(means: np.ndarray, largest: np.ndarray) -> np.ndarray:
        padded = (pad(values, bucket(draws), repeat=True) for values in (means, largest))
        return _corrected(*padded, fish.fish, fish.cutoff)[: means.size]

    linf, theta = solve(np.array([fish.mean]), np.array([fish.largest]))[0]
    if math.isinf(theta):
        raise InputError(
            f"The largest fish ({fish.largest:g}) is too far beyond the mean ({fish.mean:.4g}) of "
            f"{fish.fish:.0f} fish for any Linf. Check it, or use powell_wetherall."
        )
    again = solve(*(linf - (linf - fish.cutoff) * left for left in _samples(theta, fish.fish, draws, rng)))
    solved = np.isfinite(again[:, 1])
    lost = f"{np.mean(~solved):.0%} of the bootstrap samples have no finite Linf, so the errors are too small"
    warnings = [Caution(f"{lost}.", "draws_lost")] * bool(solved.mean() < 0.99)
    errors = again[solved].std(axis=0, ddof=1) if solved.sum() > 1 else (np.nan, np.nan)
    return _result("lmax_corrected", fish, (linf, theta), errors, warnings)


def lmax_shortfall(z_over_k: ArrayLike, n: ArrayLike, lc_over_linf: ArrayLike = 0.0) -> Any:
    """The share of Linf by which the largest of `n` fish is expected to fall short of it.

        (1 - Lc/Linf) Π i θ/(i θ + 1),  i = 1..n

    Args:
        z_over_k: θ, total mortality over the growth coefficient.
        n: the number of fully selected fish that were measured.
        lc_over_linf: the length at full selection, as a share of Linf.

    Returns:
        A share, or an array of them if an argument is an array.

    Example:
        >>> print(f"{lfjax.mortality.lmax_shortfall(3, 200, 0.5):.1%}")
        7.6%

    References:
        Wetherall, Polovina and Ralston (1987), equation 40 and Table 1.
    """
    theta, n, cutoff = _together(z_over_k=z_over_k, n=n, lc_over_linf=lc_over_linf)
    return (1 - cutoff) * _shortfall(theta, n)


def lmax_sample_size(
    z_over_k: ArrayLike, delta: ArrayLike, probability: ArrayLike = 0.95, lc_over_linf: ArrayLike = 0.0
) -> Any:
    """The number of fish to measure for the largest to come close to Linf.

        n > ln(1 - probability) / ln(1 - (delta / (1 - Lc/Linf))^(Z/K))

    Args:
        z_over_k: total mortality over the growth coefficient.
        delta: how close, as a share of Linf.
        probability: the chance of success that is wanted.
        lc_over_linf: the length at full selection, as a share of Linf.

    Returns:
        A number of fully selected fish, or an array of them if an argument is an array.

    Example:
        >>> int(lfjax.mortality.lmax_sample_size(3, 0.1, lc_over_linf=0.3))
        1027

    References:
        Wetherall, Polovina and Ralston (1987), equation 38.
    """
    theta, delta, q, cutoff = _together(
        z_over_k=z_over_k, delta=delta, probability=probability, lc_over_linf=lc_over_linf
    )
    with np.errstate(divide="ignore"):
        return np.floor(np.log1p(-q) / np.log1p(-(np.minimum(delta / (1 - cutoff), 1) ** theta))) + 1


def _samples(theta: float, n: float, draws: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The mean and least of n values of U^(1/theta). Given the least, the others' mean is near normal."""
    least = -np.expm1(np.log1p(-rng.random(draws)) / n)
    first, second = ((1 - least ** (1 + a)) / ((1 + a) * (1 - least)) for a in (1 / theta, 2 / theta))
    sd = np.sqrt((n - 1) * np.maximum(second - first**2, 0))
    others = (n - 1) * first + sd * rng.standard_normal(draws)
    return (others + least ** (1 / theta)) / n, least ** (1 / theta)


def _together(**values: Any) -> tuple[np.ndarray, ...]:
    arrays = {name: nonnegative(name, value) for name, value in values.items()}
    for name, array in arrays.items():
        checks.require(name, array, (array > 0) | (name == "lc_over_linf"), "a number above 0")
        checks.require(name, array, (array < 1) | (name in ("z_over_k", "n")), "a share below 1")
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        raise InputError(
            f"{', '.join(values)} differ in shape; expected numbers, or arrays of one shape."
        ) from None


def _varied(data: Any, cutoff: Any, method: str, takes_open_top: bool = False) -> Selected:
    fish = fully_selected(data, cutoff, method)
    if fish.open_fish and not takes_open_top:
        raise InputError(
            f"The open class {fish.limit:g}+ hides the largest fish, and leaving it out would bias {method}. "
            "Use powell_wetherall or maximum_likelihood, which allow for it."
        )
    if (found := np.unique(fish.lengths[fish.weights > 0]).size) < 3 or fish.weights.sum() < 3 - 1e-6:
        raise InputError(
            f"From {fish.cutoff:g} up there are {fish.weights.sum():.3g} fish of {found} lengths; Linf and "
            "Z/K need at least three. Lower the cutoff."
        )
    return fish


def _result(
    method: str, fish: Selected, values: Any, errors: Any, own: list[Caution], **rest: Any
) -> JointEstimate:
    (linf, theta), (linf_se, theta_se) = map(float, values), (fish.error(float(error)) for error in errors)
    remote = Caution("Linf is over twice the largest fish: it and Z/K are poorly known.", "linf_extrapolated")
    warnings = ranked([*fish.warnings, *own, *[remote] * (2 * fish.largest < linf < np.inf)])
    return JointEstimate(method, linf, linf_se, theta, theta_se, fish.cutoff, fish.fish, warnings, **rest)
