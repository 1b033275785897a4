"""Intervals from draws."""

from collections.abc import Mapping

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import mean_season

CIRCULAR = ("t_anchor", "wp")


def unwrapped(name: str, values: np.ndarray) -> np.ndarray:
    """The draws of a parameter, with times of year moved to within half a year of their circular mean."""
    return values - np.round(values - mean_season(values)) if name in CIRCULAR else values


def percentile_intervals(draws: Mapping[str, np.ndarray], level: float) -> dict[str, tuple[float, float]]:
    """(low, high) for each parameter. For WP and the anchor, low > high means that it spans the new year."""
    if not 0 < checks.number("level", level) < 1:
        raise InputError(f"level is {level:g}; expected a share between 0 and 1, such as 0.95.")
    tail, intervals = (1 - level) / 2, {}
    for name, values in draws.items():
        # Order statistic (n + 1) p, which on average leaves a share p outside, even for small n.
        ends = np.quantile(unwrapped(name, values), [tail, 1 - tail], method="weibull")
        low, high = ends % 1 if name in CIRCULAR else ends
        intervals[name] = (float(low), float(high))
    return intervals
