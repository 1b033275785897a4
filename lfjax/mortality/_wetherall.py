"""Linf and Z/K from the Powell-Wetherall plot."""

from dataclasses import dataclass, field

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import within
from lfjax._numerics.types import Span
from lfjax.mortality import length_kernels
from lfjax.mortality._selected import RAW_CUTOFFS, Lengths, Selected, after_the_mode, all_fish, from_cutoff

LEAST_FISH = 20  # above the last automatic cutoff

_regression = on_host(length_kernels.wetherall_line, 4)


@dataclass(frozen=True, eq=False)
class PowellWetherall(Result):
    """The line `intercept + slope * cutoffs`, which meets zero at Linf.

    Attributes:
        linf_se, z_over_k_se: errors that allow for the fish that the points have in common.
        covariance: of Linf with Z/K. The two err together, so anything computed from both needs it.
        length_range: the first and last cutoffs that were used.
        weighting: "none", "numbers", "variance" or "full".
        cutoffs, excess, used: every cutoff with fish above it, their mean length less the cutoff, and
            which were regressed.
    """

    linf: float
    linf_se: float
    z_over_k: float
    z_over_k_se: float
    length_range: tuple[float, float]
    automatic: bool
    weighting: str
    intercept: float = field(repr=False)
    slope: float = field(repr=False)
    cutoffs: np.ndarray
    excess: np.ndarray
    used: np.ndarray
    warnings: tuple[Caution, ...]
    covariance: float = field(default=np.nan, repr=False)


def powell_wetherall(
    data: Lengths,
    length_range: Span | None = None,
    weighted: bool | length_kernels.Weighting = False,
    *,
    cutoffs: int = RAW_CUTOFFS,
) -> PowellWetherall:
    """Estimate Linf and Z/K from lengths alone, by the mean length Lbar of the fish above each cutoff L'.

        Lbar - L' = a + b L',    Linf = -a/b,    Z/K = -(1 + b)/b

    Differences in growth between fish inflate both estimates, so treat Linf as a start. Fish in an open top
    class are given the mean length that the line itself implies for them.

    Args:
        data: a table, whose samples are pooled, or a list of single lengths.
        length_range: (low, high): the cutoffs L' are the lower class limits that lie there. By default, from
            the class after the mode to the last with 20 fish and three occupied classes at or above it.
        weighted: True or "numbers" weights each mean by its fish, "variance" by the inverse of its variance,
            and "full" by the inverse of the covariance of all the means.
        cutoffs: for single lengths, how many even steps to take from the range's start to the largest fish.

    Returns:
        A `PowellWetherall`, with `linf` in the unit of the lengths, `z_over_k`, and their errors.

    Example:
        >>> line = lfjax.mortality.powell_wetherall(lfjax.example("simulated"))
        >>> print(f"Linf {line.linf:.0f}, Z/K {line.z_over_k:.1f}")
        Linf 54, Z/K 2.9

    References:
        Powell (1979); Wetherall, Polovina and Ralston (1987), equations 18 to 26; Isaac (1990).
    """
    if isinstance(weighted, bool | np.bool_):
        weighted = "numbers" if weighted else "none"
    weighting = checks.choice("weighted", weighted, length_kernels.WEIGHTINGS)
    fish = all_fish(data, "the Powell-Wetherall plot")
    automatic = length_range is None
    span = (after_the_mode(fish), np.inf) if automatic else checks.interval("length_range", length_range)
    fish = fish if fish.edges is not None else from_cutoff(fish, span[0])
    lengths = fish.cutoffs(cutoffs)
    above = fish.above(lengths)
    shown = above > fish.open_fish * (1 + 1e-9)
    use = within(lengths, span, np.diff(lengths, append=fish.lengths[-1])) & shown
    if automatic:
        use &= (above >= LEAST_FISH - 1e-6) & (_occupied(fish, lengths) >= 3)
    in_class = -np.diff(above, append=0)
    if weighting in ("variance", "full"):
        use &= (_occupied(fish, lengths) >= 2) & ((in_class > 0) | (weighting == "variance"))
    if use.sum() < 3:
        raise InputError(
            f"The Powell-Wetherall plot has {use.sum()} usable cutoffs from {span[0]:g} up, and needs three. "
            f"The largest fish is {fish.largest:g}. Give a wider length range, or use narrower classes."
        )
    room = bucket(lengths.size, 64)
    limit = fish.limit if fish.open_fish else None
    line, covariance = _regression(*fish.arrays[:2], pad(lengths, room), pad(use, room), weighting, limit)
    if not -1 < line.slope < 0:
        raise InputError(
            f"The Powell-Wetherall line has a slope of {line.slope:.3g}; expected one between -1 and 0, or "
            "else Linf or Z/K is impossible. The range may hold separate cohorts, or fish not fully "
            "selected."
        )
    (linf, theta), errors, warnings = line.estimates.tolist(), line.errors.tolist(), list(fish.warnings)
    if weighting == "full" and in_class[use].min() < 10:
        sparse = "Full weights from classes of under 10 fish bias both estimates low. Use wider classes."
        warnings.append(Caution(sparse, "sparse_weights"))
    if linf > 2 * fish.largest:
        flat = "The Powell-Wetherall line is nearly flat, so its Linf and Z/K are poorly determined."
        warnings.append(Caution(flat, "linf_extrapolated"))
    return PowellWetherall(
        linf=linf,
        linf_se=fish.error(errors[0]),
        z_over_k=theta,
        z_over_k_se=fish.error(errors[1]),
        length_range=(float(lengths[use][0]), float(lengths[use][-1])),
        automatic=automatic,
        weighting=weighting,
        intercept=line.intercept,
        slope=line.slope,
        cutoffs=lengths[shown],
        excess=line.excess[: lengths.size][shown],
        used=use[shown],
        warnings=ranked(warnings),
        covariance=fish.error(covariance),
    )


def _occupied(fish: Selected, cutoffs: np.ndarray) -> np.ndarray:
    """How many different lengths have fish, at or above each cutoff."""
    filled = np.unique(fish.lengths[fish.weights > 0])
    return filled.size - np.searchsorted(filled, cutoffs)
