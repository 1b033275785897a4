"""Linf and Z/K from the Powell-Wetherall plot."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import within
from lfjax.mortality import length_kernels as kernels
from lfjax.mortality._selected import RAW_CUTOFFS, Selected, after_the_mode, all_fish, from_cutoff

LEAST_FISH = 20  # above the last automatic cutoff

_regression = on_host(kernels.powell_wetherall, 4)


@dataclass(frozen=True, eq=False, repr=False)
class PowellWetherall(Result):
    """The line `intercept + slope * cutoffs`, which meets zero at Linf.

    Attributes:
        linf_se, z_over_k_se: errors that allow for the fish that the points have in common.
        length_range: the first and last cutoffs that were used.
        weighting: "none", "numbers" or "full".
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
    warnings: tuple[str, ...]


def powell_wetherall(
    data: Any,
    length_range: tuple[float, float] | None = None,
    weighted: bool | str = False,
    *,
    cutoffs: int = RAW_CUTOFFS,
) -> PowellWetherall:
    """Linf = -a/b and Z/K = -(1 + b)/b, from the line Lbar - L' = a + b L' (Wetherall et al. 1987).

    Differences in growth between fish inflate both estimates (Isaac 1990), so treat Linf as a start.

    Args:
        data: a table, or a list of single lengths.
        length_range: (low, high): the cutoffs L' are the lower class limits that lie there. By default, from
            the class after the mode to the last with 20 fish and three occupied classes at or above it.
        weighted: True or "numbers" weights each point by its fish, and "full" by the inverse covariance.
        cutoffs: for single lengths, how many even steps to take from the range's start to the largest fish.
    """
    if isinstance(weighted, bool | np.bool_):
        weighted = "numbers" if weighted else "none"
    weighting = checks.choice("weighted", weighted, kernels.WEIGHTINGS)
    fish = all_fish(data, "the Powell-Wetherall plot")
    span = (
        (after_the_mode(fish), np.inf)
        if length_range is None
        else checks.interval("length_range", length_range)
    )
    fish = fish if fish.edges is not None else from_cutoff(fish, span[0])
    lengths = fish.cutoffs(cutoffs)
    above = fish.above(lengths)
    use = within(lengths, span, np.diff(lengths, append=fish.lengths[-1])) & (above > 0)
    if length_range is None:
        use &= (above >= LEAST_FISH - 1e-6) & (_occupied(fish, lengths) >= 3)
    if weighting == "full":
        use &= (np.diff(above, append=0) < 0) & (_occupied(fish, lengths) >= 2)
    if use.sum() < 3:
        raise InputError(
            f"The Powell-Wetherall plot has {use.sum()} usable cutoffs from {span[0]:g} up, and needs three. "
            f"The largest fish is {fish.largest:g}. Give a wider length range, or use narrower classes."
        )
    room = bucket(lengths.size, 64)
    line = _regression(*fish.arrays[:2], pad(lengths, room), pad(use, room), weighting)
    if not -1 < line.slope < 0:
        raise InputError(
            f"The Powell-Wetherall line has a slope of {line.slope:.3g}; expected one between -1 and 0, or "
            "else Linf or Z/K is impossible. The range may hold separate cohorts, or fish not fully "
            "selected."
        )
    (linf, theta), errors, shown = line.estimates.tolist(), line.errors.tolist(), above > 0
    warnings = list(fish.warnings)
    if weighting == "full" and np.min(-np.diff(above, append=0)[use]) < 10:
        warnings.append(
            "Full weights from classes of under 10 fish bias both estimates low. Use wider classes."
        )
    if linf > 2 * fish.largest:
        warnings.append(
            "The Powell-Wetherall line is nearly flat, so its Linf and Z/K are poorly determined."
        )
    return PowellWetherall(
        linf=linf,
        linf_se=fish.error(errors[0]),
        z_over_k=theta,
        z_over_k_se=fish.error(errors[1]),
        length_range=(float(lengths[use][0]), float(lengths[use][-1])),
        automatic=length_range is None,
        weighting=weighting,
        intercept=line.intercept,
        slope=line.slope,
        cutoffs=lengths[shown],
        excess=line.excess[: lengths.size][shown],
        used=use[shown],
        warnings=tuple(warnings),
    )


def _occupied(fish: Selected, cutoffs: np.ndarray) -> np.ndarray:
    """How many different lengths have fish, at or above each cutoff."""
    filled = np.unique(fish.lengths[fish.weights > 0])
    return filled.size - np.searchsorted(filled, cutoffs)
