"""The relation of weight to length, by regression of their logarithms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.table import UNITS
from lfjax._core.warnings import Caution
from lfjax.life_history._fish import Specimens, measurements
from lfjax.life_history._natural_mortality import Unit

_STRAY = 6  # robust standard deviations from the line


@dataclass(frozen=True)
class LengthWeight(Result):
    """W = a L^b, in the units of the fish that were given.

    Attributes:
        a_median: the a that predicts the median weight at a length.
        a_mean: the a that predicts the mean weight. Use it for biomass.
        b, b_se: the exponent, and its standard error.
        sigma: the standard deviation of ln W about the line.
        fish: the number weighed.
        unit: of length.
    """

    a_median: float
    a_mean: float
    b: float
    b_se: float
    sigma: float
    fish: int
    unit: str | None
    warnings: tuple[Caution, ...]

    def weight(self, lengths: ArrayLike) -> np.ndarray:
        """The mean weight at each length."""
        return self.a_mean * checks.numbers("lengths", lengths) ** self.b


def length_weight(
    lengths: Specimens | ArrayLike, weights: ArrayLike | None = None, *, unit: Unit | None = None
) -> LengthWeight:
    r"""Fit $\ln W = \ln a + b \ln L$ by least squares.

    The line gives the median weight. The mean weight is $e^{\sigma^2/2}$ times as much.

    Args:
        lengths: the fish of `read_fish`, or each fish's length.
        weights: each fish's weight, in any one unit.
        unit: of the lengths, if known.

    Returns:
        a and b, with b's standard error.

    Example:
        >>> fit = lfjax.life_history.length_weight([10, 20, 30, 40], [10, 82, 268, 645])
        >>> round(fit.b, 2)
        3.0

    References:
        Sprugel (1983), Ecology 64, 209-210. Froese (2006), J. Appl. Ichthyol. 22, 241-253.
    """
    unit = checks.choice("unit", unit, UNITS) if unit else getattr(lengths, "unit", None)
    length, weight, _ = measurements(lengths, "weights", weights)
    checks.require("weights", weight, weight > 0, "a weight above 0")
    if length.size < 3 or np.ptp(length) == 0:
        raise InputError(
            f"There are {length.size} fish, of {np.unique(length).size} lengths; expected at least three "
            "fish, of two lengths or more."
        )
    x, y = np.log(length), np.log(weight)
    b, intercept = map(float, np.polyfit(x, y, 1))
    residuals = y - intercept - b * x
    sigma = float(np.sqrt(residuals @ residuals / (x.size - 2)))
    warnings = []
    if not 2.5 <= b <= 3.5:
        message = (
            f"b is {b:.3g}, outside the usual 2.5 to 3.5. Look for errors, or a narrow range of lengths."
        )
        warnings.append(Caution(message, "unusual_exponent"))
    distance = np.abs(residuals - np.median(residuals))
    if (strays := distance > max(_STRAY * 1.4826 * np.median(distance), np.log(2))).any():
        worst = distance.argmax()
        message = (
            f"{strays.sum()} of the weights lie far from the line, such as {weight[worst]:g} at a length of "
            f"{length[worst]:g}. They were kept: check them."
        )
        warnings.append(Caution(message, "outliers"))
    a, b_se = float(np.exp(intercept)), float(sigma / (x.std() * np.sqrt(x.size)))
    return LengthWeight(a, a * float(np.exp(sigma**2 / 2)), b, b_se, sigma, x.size, unit, tuple(warnings))
