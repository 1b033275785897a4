"""The model run forwards: the catch, SPR and yield that a fishery would give."""

from dataclasses import dataclass

import numpy as np
from jax import Array
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._numerics.host_calls import on_host
from lfjax.status import kernels
from lfjax.status._grid import length_grid


@dataclass(frozen=True, eq=False)
class Equilibrium(Result):
    """A stock in its steady state.

    Attributes:
        spr: eggs per recruit, over those without fishing.
        ypr: the yield per recruit, in the unit of a L^b.
        relative_recruitment: recruitment as a share of the unfished stock's. It is 0 if the stock collapses.
        equilibrium_yield: the product of those two: the yield for each recruit of the unfished stock.
        composition: the share of the catch in each class.
    """

    spr: float
    ypr: float
    relative_recruitment: float
    equilibrium_yield: float
    composition: np.ndarray


def _forward(
    fishery: kernels.Fishery, stock: kernels.Stock, grid: kernels.LengthGrid, b: float, steepness: float
) -> tuple[Array, ...]:
    spr, ypr = kernels.per_recruit(fishery, stock, grid, b)
    return spr, ypr, kernels.relative_recruitment(spr, steepness), kernels.composition(fishery, stock, grid)


_FORWARD = on_host(_forward)


def equilibrium(
    edges: ArrayLike,
    *,
    linf: float,
    m_over_k: float,
    lm50: float,
    lm95: float,
    sl50: float,
    sl95: float,
    f_over_m: float,
    cv_linf: float = 0.1,
    fecundity_exponent: float = 3.0,
    m_exponent: float = 0.0,
    dome: tuple[float, float] | None = None,
    a: float = 1.0,
    b: float = 3.0,
    steepness: float = 0.7,
) -> Equilibrium:
    r"""The SPR, yield and catch at length of a given fishery, in the model that `lbspr` fits.

    With Beverton and Holt's steepness $s$ and $\kappa = 4s/(1 - s)$, recruitment is
    $\max(0, (\kappa - 1/\mathrm{SPR})/(\kappa - 1))$ of the unfished stock's. The life history is as in
    `lbspr`.

    Args:
        edges: the limits of the classes to divide the catch into.
        sl50: the length at 50% selection.
        sl95: the length at 95% selection.
        f_over_m: F/M for fully selected fish.
        a: weight is a L^b.
        b: see `a`.
        steepness: recruitment at a fifth of the unfished eggs, as a share of the unfished recruitment.

    Returns:
        SPR, the yield, and the share of the catch in each class.

    Example:
        >>> stock = dict(linf=64, m_over_k=1.6, lm50=35, lm95=42)
        >>> found = lfjax.status.equilibrium(np.arange(0, 86, 2), **stock, sl50=27, sl95=33, f_over_m=1.2)
        >>> round(found.spr, 3)
        0.201

    References:
        Hordyk, Ono, Prince and Walters (2016), Can. J. Fish. Aquat. Sci. 73, 1787-1799.
    """
    named = {"linf": linf, "m_over_k": m_over_k, "lm50": lm50, "lm95": lm95, "sl50": sl50, "sl95": sl95}
    given = {name: checks.positive(name, value) for name, value in named.items()}
    for low, high in (("lm50", "lm95"), ("lm50", "linf"), ("sl50", "sl95")):
        if given[low] >= given[high]:
            raise InputError(f"{low} is {given[low]:g}; expected less than {high}, {given[high]:g}.")
    fishery = kernels.Fishery(given.pop("sl50"), given.pop("sl95"), checks.number("f_over_m", f_over_m, 0))
    cv_linf = checks.number("cv_linf", cv_linf, 0.001, 0.33)
    exponents = (
        checks.number("fecundity_exponent", fecundity_exponent, 0, 6),
        checks.number("m_exponent", m_exponent, 0, 2),
    )
    stock: kernels.Stock = kernels.Stock._make([*given.values(), cv_linf, *exponents])
    grid = length_grid(edges, linf, reach=given["linf"] * (1 + 3 * cv_linf), dome=dome)
    a, b = checks.positive("a", a), checks.number("b", b, 1, 5)
    spr, ypr, recruits, shares = _FORWARD(
        fishery, stock, grid, b, checks.number("steepness", steepness, 0.201, 0.999)
    )
    return Equilibrium(spr, a * ypr, recruits, a * ypr * recruits, shares[1:-1])
