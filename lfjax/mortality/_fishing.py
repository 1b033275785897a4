"""Fishing mortality and the exploitation rate, from Z and M."""

from dataclasses import dataclass

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.warnings import Caution
from lfjax._numerics.types import HasZ
from lfjax._search.results import Fit


@dataclass(frozen=True)
class Fishing(Result):
    """Z split into M and F = Z - M, with E = F/Z. A negative F stays negative, with a warning."""

    z: float
    m: float
    f: float
    e: float
    warnings: tuple[Caution, ...]


def fishing(z: float | HasZ | Fit | None = None, m: float | None = None) -> Fishing:
    """Split total mortality into its parts: F = Z - M, and the exploitation rate E = F/Z.

    Args:
        z: total mortality per year, or a result that has one, such as a catch curve or a likelihood fit.
        m: natural mortality per year.

    Returns:
        A `Fishing`. A negative F keeps its sign, and has the warning "negative_f".

    Example:
        >>> lfjax.mortality.fishing(1.2, 0.3)
        Fishing(z=1.2, m=0.3, f=0.9, e=0.75)

    References:
        Beverton and Holt (1957).
    """
    total = getattr(z, "params", {}).get("z", getattr(z, "z", z))
    if total is None or any(hasattr(total, name) for name in ("warnings", "linf", "counts")):
        raise InputError(
            "F and E need Z, which is missing. Estimate it first, with mortality.catch_curve(data, growth), "
            "and pass the result. An estimate of Z/K must be multiplied by K."
        )
    if m is None:
        raise InputError("F and E need M, which is missing. Give m=, such as from mortality.natural(...).")
    total, m = checks.number("z", total), checks.positive("m", m)
    if total <= 0:
        raise InputError(f"Z is {total:.3g}, which is impossible, so there is no F or E. Estimate Z again.")
    impossible = (
        f"F is {total - m:.3g}, below zero, which is impossible: M ({m:.3g}) exceeds Z ({total:.3g}). "
        "Either M is too high or Z is too low, as it is when K or Linf is too low."
    )
    return Fishing(
        total,
        m,
        total - m,
        (total - m) / total,
        (Caution(impossible, "negative_f", "serious"),) * (total < m),
    )
