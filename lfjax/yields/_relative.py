"""Relative yield and biomass per recruit, against the exploitation rate, with knife-edge capture."""

from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.host_calls import evaluate, on_host
from lfjax._numerics.rates import natural_rate, nonnegative
from lfjax._numerics.types import GrowthLike, SelectionLike
from lfjax.yields import kernels
from lfjax.yields._lengths import capture
from lfjax.yields._per_recruit import NO_MAXIMUM
from lfjax.yields._surfaces import YieldSurface, axis, over_grid


def _grid(e: jax.Array, c: jax.Array, m_over_k: Any) -> tuple[jax.Array, jax.Array]:
    return kernels.relative(e, m_over_k, c[:, None])


_curves = on_host(kernels.relative)
_points = on_host(kernels.relative_points)
_surface = on_host(_grid)


@dataclass(frozen=True)
class RelativeYield(Result):
    """Y'/R, the yield of one fish of length zero in units of Winf.

    Attributes:
        e01: where yield's slope against E is a tenth of its slope at zero. It does not convert to F0.1.
        e05: where the exploitable biomass is halved.
        emax: where yield is greatest; 1 if it rises to the end. F = M E/(1 - E) converts this and `e05`.
    """

    e01: float
    e05: float
    emax: float
    m_over_k: float
    lc_over_linf: float
    warnings: tuple[Caution, ...]

    def yield_at(self, e: ArrayLike) -> Any:
        """Y'/R at one exploitation rate or an array of them."""
        return evaluate(_curves, _rates(e), self.m_over_k, self.lc_over_linf)[0]

    def biomass_at(self, e: ArrayLike) -> Any:
        """The exploitable biomass, as a share of its unfished level."""
        return evaluate(_curves, _rates(e), self.m_over_k, self.lc_over_linf)[1]

    def surface(self, e: ArrayLike | None = None, lc_over_linf: ArrayLike | None = None) -> YieldSurface:
        """Yield and biomass over E and Lc/Linf, in one call."""
        axes = {
            "e": _rates(axis("e", e, (0, 1))),
            "lc_over_linf": axis("lc_over_linf", lc_over_linf, (0, 0.95), high=1),
        }
        return over_grid(_surface, axes, self.m_over_k)


def relative(
    growth: GrowthLike | None = None,
    m: float | None = None,
    selection: SelectionLike | None = None,
    *,
    m_over_k: float | None = None,
    lc_over_linf: float | None = None,
) -> RelativeYield:
    """Relative yield per recruit against the exploitation rate E, with knife-edge capture at c = Lc/Linf.

        Y'/R = E (1 - c)^(M/K) Σ U_n (1 - c)^n / (1 + n (1 - E)/(M/K)),  U = 1, -3, 3, -1

    Give either the first three arguments or the two ratios. `with_selection` uses a whole selection curve.

    Args:
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        m: natural mortality per year.
        selection: a selection or a length. Lc is its L50.
        m_over_k: M/K.
        lc_over_linf: Lc/Linf.

    Returns:
        A `RelativeYield`, with `e01`, `e05` and `emax`, and yield at any E.

    Example:
        >>> round(lfjax.yields.relative(m_over_k=1.5, lc_over_linf=0.4).emax, 2)
        0.6

    References:
        Beverton and Holt (1966).
    """
    ratios, steps = (m_over_k, lc_over_linf), (growth, m, selection)
    if any(x is not None for x in ratios) == any(x is not None for x in steps):
        raise InputError("relative takes either growth, m and selection, or m_over_k and lc_over_linf.")
    if any(x is not None for x in steps):
        curve = checked_growth(growth)
        m_over_k, lc_over_linf = natural_rate(m) / curve.k, capture(selection, curve.linf)[0] / curve.linf
    ratio, c = checks.positive("m_over_k", m_over_k), checks.number("lc_over_linf", lc_over_linf, 0, 1 - 1e-9)
    e01, e05, emax = _points(ratio, c).tolist()
    steep = Caution("There is no E0.1: yield's slope against E never falls to a tenth.", "no_e01", "minor")
    warnings = [NO_MAXIMUM] * (emax == 1) + [steep] * (e01 == 1)
    return RelativeYield(e01, e05, emax, ratio, c, ranked(warnings))


def _rates(e: Any) -> np.ndarray:
    array = nonnegative("e", e)
    checks.require("e", array, array <= 1, "an exploitation rate from 0 to 1")
    return array
