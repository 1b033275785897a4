"""The maturity ogive, by logistic regression."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.table import UNITS
from lfjax._core.warnings import Caution
from lfjax.life_history._fish import Specimens, measurements
from lfjax.life_history._natural_mortality import Unit


@dataclass(frozen=True)
class Maturity(Result):
    """A maturity ogive. Give it to `status.lbspr` as `lm50`, and its error goes with it.

    Attributes:
        lm50, lm75, lm95: the lengths at which 50%, 75% and 95% of fish are mature.
        lm50_se, lm95_se: standard errors, by the delta method.
        fish: the number examined.
    """

    lm50: float
    lm75: float
    lm95: float
    lm50_se: float
    lm95_se: float
    fish: int
    unit: str | None
    warnings: tuple[Caution, ...]

    def share(self, lengths: ArrayLike) -> np.ndarray:
        """The share of fish that are mature at each length."""
        return special.expit(
            np.log(19) * (checks.numbers("lengths", lengths) - self.lm50) / (self.lm95 - self.lm50)
        )


def maturity(
    lengths: Specimens | ArrayLike,
    mature: ArrayLike | None = None,
    examined: ArrayLike | None = None,
    *,
    unit: Unit | None = None,
) -> Maturity:
    r"""Fit $\operatorname{logit} P = c + d L$ to fish of known maturity, by binomial maximum likelihood.

    The length at which a share $q$ is mature is $(\operatorname{logit} q - c)/d$.

    Args:
        lengths: the fish of `read_fish`; or each fish's length, or each class's middle.
        mature: 1 or 0 for each fish, or the number that were mature in each class.
        examined: the number of fish in each class. Leave it out for single fish.
        unit: of the lengths, if known.

    Returns:
        Lm50, Lm75 and Lm95, with standard errors.

    Example:
        >>> ogive = lfjax.life_history.maturity([20, 25, 30, 35], mature=[1, 6, 14, 19], examined=20)
        >>> round(ogive.lm50, 1)
        27.5

    References:
        McCullagh and Nelder (1989), Generalized Linear Models, chapter 4.
    """
    unit = checks.choice("unit", unit, UNITS) if unit else getattr(lengths, "unit", None)
    if isinstance(lengths, Specimens) and examined is None:
        examined = lengths.examined
    x, yes, kept = measurements(lengths, "mature", mature)
    total = checks.numbers("examined", 1 if examined is None else examined)
    if total.shape not in ((), kept.shape):
        raise InputError(
            f"examined has shape {total.shape}; expected one number, or {kept.size}: one a length."
        )
    total = np.broadcast_to(total, kept.shape)[kept]
    expected = (
        "0 or 1. For classes, give examined= too" if examined is None else "from 0 to the number examined"
    )
    checks.require(
        "mature", yes, (yes >= 0) & (yes <= total) & ((yes % 1 == 0) | (examined is not None)), expected
    )
    _require_overlap(x[yes > 0], x[yes < total])

    centre = np.average(x, weights=total)
    scale = np.sqrt(np.average((x - centre) ** 2, weights=total))
    design, line = np.stack([np.ones(x.size), (x - centre) / scale], axis=1), np.zeros(2)
    for _ in range(100):  # Newton's method: the log-likelihood is concave
        p = special.expit(design @ line)
        covariance = np.linalg.inv(design.T * (total * p * (1 - p)) @ design)
        step = covariance @ design.T @ (yes - total * p)
        line += step / max(1, np.abs(step).max() / (1 + np.abs(line).max()))
        if np.abs(step).max() < 1e-10:
            break
    if line[1] <= 1e-9:
        raise InputError(_FALLING)
    at = (special.logit([0.5, 0.75, 0.95]) - line[0]) / line[1]
    errors = (
        scale * np.sqrt(covariance[0, 0] + 2 * at * covariance[0, 1] + at**2 * covariance[1, 1]) / line[1]
    )
    lm50, lm75, lm95 = map(float, centre + scale * at)
    sampled = x[total > 0]
    outside = Caution(
        f"Lm50 is {lm50:.4g}, outside the lengths examined ({sampled.min():g} to {sampled.max():g}), so it "
        "is an extrapolation.",
        "lm50_extrapolated",
    )
    warnings = () if sampled.min() <= lm50 <= sampled.max() else (outside,)
    return Maturity(lm50, lm75, lm95, float(errors[0]), float(errors[2]), round(total.sum()), unit, warnings)


_FALLING = "The share of mature fish does not rise with length. Check which value means mature."


def _require_overlap(mature: np.ndarray, immature: np.ndarray) -> None:
    if not (mature.size and immature.size):
        raise InputError(f"Every fish is {'mature' if mature.size else 'immature'}; expected some of each.")
    if mature.min() >= immature.max():
        raise InputError(
            "Mature and immature fish do not overlap in length, so no ogive can be fitted. Lm50 lies "
            f"between {immature.max():g} and {mature.min():g}: examine more fish of those lengths."
        )
    if mature.max() <= immature.min():
        raise InputError(_FALLING)
