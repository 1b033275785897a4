"""One year's likelihood over F/M and SL50."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax.status._fitting import F_OVER_M, Model, bounds, fishery, spread
from lfjax.status.kernels import Stock

_POINTS, _MOST_POINTS = 33, 250_000


@dataclass(frozen=True, eq=False)
class StatusSurface(Result):
    """How well each F/M and SL50 explain one year's catch, with the life history held.

    Attributes:
        year: NaN if the samples have no dates.
        f_over_m, sl50: the axes.
        log_likelihood: `log_likelihood[f_over_m, sl50]`, less that of a perfect fit, for the year's
            `effective_fish`.
        sl95, spr: the best SL95 at each point, and the SPR there.
    """

    year: float
    unit: str | None
    f_over_m: np.ndarray
    sl50: np.ndarray
    log_likelihood: np.ndarray
    sl95: np.ndarray
    spr: np.ndarray

    def _frame(self) -> dict[str, np.ndarray]:
        f_over_m, sl50 = np.meshgrid(self.f_over_m, self.sl50, indexing="ij")
        rest = {name: getattr(self, name).ravel() for name in ("log_likelihood", "sl95", "spr")}
        return {"f_over_m": f_over_m.ravel(), "sl50": sl50.ravel(), **rest}


def surface(
    model: Model,
    stock: Stock,
    observed: np.ndarray,
    fish: float,
    best: dict[str, tuple[float, float]],
    f_over_m: ArrayLike | None,
    sl50: ArrayLike | None,
    year: float,
    unit: str | None,
) -> StatusSurface:
    """The surface of one year's shares. `best` holds each estimate and its standard error."""
    rates = _axis("f_over_m", f_over_m, *best["f_over_m"], usual=0.4, limits=(0, F_OVER_M[1]))
    lengths = _axis(
        "sl50", sl50, *best["sl50"], usual=0.04 * stock.linf, limits=(stock.linf / 100, stock.linf)
    )
    if rates.size * lengths.size > _MOST_POINTS:
        raise InputError(
            f"The surface has {rates.size * lengths.size:,} points; expected at most {_MOST_POINTS:,}."
        )
    width = max(best["sl95"][0] - best["sl50"][0], stock.linf / 50)
    f, length = (axis.ravel() for axis in np.meshgrid(rates, lengths, indexing="ij"))
    start = np.log(np.stack([length, np.full(f.size, width), 1 + f], axis=1))
    stocks, shares = spread(stock, f.size), np.tile(np.pad(observed, 1), (f.size, 1))
    low, high = (np.where([False, True, False], end, start) for end in bounds(stock.linf))
    fits = model.fit(start, stocks, shares, 1e-8, (low, high))
    values = -fits.objective * fish, fishery(fits.x).sl95, model.spr(fits.x, stocks)
    return StatusSurface(
        float(year), unit, rates, lengths, *(np.reshape(x, (rates.size, -1)) for x in values)
    )


def _axis(
    name: str, given: ArrayLike | None, best: float, se: float, usual: float, limits: tuple[float, float]
) -> np.ndarray:
    if given is None:
        reach = 6 * se if 0 < se < best else max(usual, 0.2 * best)
        return np.linspace(max(best - reach, limits[0]), min(best + reach, limits[1]), _POINTS)
    values = checks.numbers(name, given).ravel()
    inside = (values >= limits[0]) & (values <= limits[1])
    checks.require(name, values, inside, f"a number from {limits[0]:.3g} to {limits[1]:.3g}")
    if not values.size:
        raise InputError(f"{name} is empty; expected the values to try.")
    return values
