"""The spread of length at age, from linked groups (after Sainsbury 1980)."""

from dataclasses import dataclass, field

import numpy as np

from lfjax._core.result import Result
from lfjax.increments._results import Line


@dataclass(frozen=True, eq=False)
class Spread(Result):
    """How the CV of length changes with the rate of growth.

    Attributes:
        cv: the mean CV over the links.
        correlation, p_value: of each link's CV with its dL/dt.
        changing: whether the line is preferred to a constant CV. That needs a p-value below 0.05 and a
            positive intercept.
        cv_linf: the CV at zero growth: the intercept if `changing`, and otherwise `cv`.
        line: the regression of CV on dL/dt.
    """

    cv: float
    correlation: float
    p_value: float
    changing: bool
    cv_linf: float
    line: Line = field(repr=False)


def regress(rate: np.ndarray, cv: np.ndarray) -> Spread:
    """Ordinary least squares of three or more links' CVs on their growth rates."""
    from scipy import special

    slope, r, p_value = 0.0, np.nan, np.nan
    if np.ptp(cv) > 1e-9 * cv.max() and np.ptp(rate) > 1e-9 * np.abs(rate).max():
        r = float(np.corrcoef(rate, cv)[0, 1])
        slope = float(r * cv.std() / rate.std())
        p_value = float(special.betainc(cv.size / 2 - 1, 0.5, 1 - r**2))
    mean, intercept = float(cv.mean()), float(cv.mean() - slope * rate.mean())
    changing = p_value < 0.05 and intercept > 0
    return Spread(
        mean, r, p_value, changing, intercept if changing else mean, Line(rate, cv, intercept, slope)
    )
