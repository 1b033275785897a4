"""Yield over a grid of fishing and size at first capture: the isopleth diagram."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.rates import nonnegative

STEPS = 96


@dataclass(frozen=True, eq=False)
class YieldSurface(Result):
    """`yields[capture, rate]` and `biomass[capture, rate]`, as the model's `yield_at` and `biomass_at` give.

    Attributes:
        rate_name: "f" or "e".
        capture_name: "t_capture", "lc_over_linf" or "l50".
    """

    rate_name: str
    capture_name: str
    rates: np.ndarray
    captures: np.ndarray
    yields: np.ndarray
    biomass: np.ndarray

    @property
    def best_capture(self) -> np.ndarray:
        """For each rate, the size or age on the grid that yields most (eumetric fishing); NaN at zero."""
        return np.where(self.rates > 0, self.captures[np.argmax(self.yields, axis=0)], np.nan)

    def _frame(self) -> dict[str, np.ndarray]:
        rates, captures = np.meshgrid(self.rates, self.captures)
        grids = {self.capture_name: captures, self.rate_name: rates, "yields": self.yields}
        return {name: grid.ravel() for name, grid in (grids | {"biomass": self.biomass}).items()}


def axis(
    name: str, values: Any, default: tuple[float, float], low: float = 0, high: float = np.inf
) -> np.ndarray:
    """The values given for one axis, from `low` to below `high`; or even steps over `default`."""
    if values is None:
        return np.linspace(*default, STEPS)
    array = np.atleast_1d(checks.numbers(name, values) if low else nonnegative(name, values))
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} has shape {array.shape}; expected a list of values.")
    checks.require(name, array, (array >= low) & (array < high), f"a number from {low:g} to below {high:g}")
    return array


def over_grid(function: Callable[..., Any], axes: dict[str, np.ndarray], *model: Any) -> YieldSurface:
    """Call `function(rates, captures, *model)` once, on padded axes."""
    (rate_name, rates), (capture_name, captures) = axes.items()
    grids = function(*(pad(x, bucket(x.size, STEPS), repeat=True) for x in (rates, captures)), *model)
    yields, biomass = (grid[: captures.size, : rates.size] for grid in grids)
    return YieldSurface(rate_name, capture_name, rates, captures, yields, biomass)
