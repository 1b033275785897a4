"""Yield, biomass and spawning potential per recruit under a selection curve."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.host_calls import evaluate, on_host
from lfjax._numerics.rates import natural_rate, nonnegative
from lfjax._numerics.types import GrowthLike, SelectionLike
from lfjax.yields import class_kernels
from lfjax.yields._lengths import capture, early_maturity, maturity, spawning_target
from lfjax.yields._per_recruit import NO_MAXIMUM
from lfjax.yields._surfaces import YieldSurface, axis, over_grid
from lfjax.yields.class_kernels import Gear, Totals

NEEDS_MATURITY = "SPR needs the length at which half the fish are mature (lm50=, or --lm50)."
REMOTE = 10  # an Fmax of this many times M is no guide


def _curves(f: jax.Array, gear: Gear, classes: int) -> Totals:
    totals = class_kernels.selective(gear, classes)
    now, unfished = jax.vmap(totals)(f), totals(0 * f[0])
    return Totals(now.yields, *(x / base for x, base in zip(now[1:], unfished[1:], strict=True)))


def _grid(f: jax.Array, l50: jax.Array, linf: Any, gear: Gear, classes: int) -> tuple[jax.Array, jax.Array]:
    def row(middle: jax.Array) -> tuple[jax.Array, jax.Array]:
        found = _curves(f, gear._replace(l50=middle, l75=middle + (gear.l75 - gear.l50)), classes)
        return found.yields, found.exploitable

    return jax.lax.map(row, l50 / linf, batch_size=16)


_on_curves = on_host(_curves, 2)
_points = on_host(class_kernels.selective_points, 2, 3)
_surface = on_host(_grid, 4)


@dataclass(frozen=True)
class SelectiveYield(Result):
    """Y'/R, the yield of one fish of length zero in units of Winf. F and E are those of fully selected fish.

    Attributes:
        f01, fmax: where yield's slope in F falls to a tenth, and to zero.
        f05: where the exploitable biomass is halved.
        f_spr: where SPR falls to `target_spr`; None without a length at maturity.
        e01: where yield's slope against E falls to a tenth. It does not convert to F0.1.
        e05, emax: `f05` and `fmax` as exploitation rates.

    A point that no F reaches is infinite, and its E is 1.
    """

    f01: float
    fmax: float
    f05: float
    f_spr: float | None
    e01: float
    e05: float
    emax: float
    m: float
    l50: float
    l75: float
    lm50: float | None
    lm75: float | None
    b: float
    target_spr: float = field(repr=False)
    classes: int = field(repr=False)
    growth: Growth = field(repr=False)
    warnings: tuple[Caution, ...]

    @property
    def gear(self) -> Gear:
        """The inputs, as the JAX kernels take them."""
        return _gear(self.growth, self.m, (self.l50, self.l75, self.lm50 or 0.0, self.lm75 or 0.0), self.b)

    def yield_at(self, f: ArrayLike) -> Any:
        """Y'/R at one F or an array of them."""
        return self._at(f).yields

    def biomass_at(self, f: ArrayLike, *, total: bool = False) -> Any:
        """The exploitable biomass, or the `total`, as a share of its unfished level."""
        return self._at(f).biomass if total else self._at(f).exploitable

    def spr_at(self, f: ArrayLike) -> Any:
        """The spawning potential ratio: spawning biomass as a share of its unfished level."""
        if self.lm50 is None:
            raise InputError(NEEDS_MATURITY)
        return self._at(f).spawners

    def surface(self, f: ArrayLike | None = None, l50: ArrayLike | None = None) -> YieldSurface:
        """Yield and biomass over F and L50, in one call. The selection curve keeps its width."""
        linf = self.growth.linf
        axes = {
            "f": axis("f", f, (0, 5 * self.m)),
            "l50": axis("l50", l50, (0, max(0.9 * linf, self.l50)), high=linf),
        }
        return over_grid(_surface, axes, linf, self.gear, self.classes)

    def _at(self, f: Any) -> Totals:
        return evaluate(_on_curves, nonnegative("f", f), self.gear, self.classes)


def with_selection(
    growth: GrowthLike,
    m: float | None = None,
    selection: SelectionLike | None = None,
    *,
    lm50: float | None = None,
    lm75: float | None = None,
    b: float = 3.0,
    target_spr: float = 0.4,
    classes: int = class_kernels.CLASSES,
) -> SelectiveYield:
    """Relative yield and spawning potential per recruit, with F at each length in proportion to selection.

        Y'/R = Σ F P(L) B(L),    SPR = Σ maturity(L) B(L), as a share of its value at F = 0

    B is the biomass in each of many narrow classes, from one fish of length zero and in units of Winf.

    Args:
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        m: natural mortality per year.
        selection: the result of `mortality.selection`, a pair (l50, l75), or one length for a knife edge.
        lm50: the length at which half the fish are mature, for SPR, in the unit of Linf.
        lm75: the length at which 75% are. Without it, maturity is a knife edge.
        b: the exponent of length in weight.
        target_spr: the SPR that `f_spr` gives.
        classes: the number of classes from zero to Linf.

    Returns:
        A `SelectiveYield`, with reference points as F per year, and yield, biomass and SPR at any F.

    Example:
        >>> model = lfjax.yields.with_selection(lfjax.Growth(60, 0.35), 0.5, (20, 22), lm50=32)
        >>> print(f"F0.1 {model.f01:.2f}, SPR at F 0.5: {model.spr_at(0.5):.2f}")
        F0.1 0.33, SPR at F 0.5: 0.22

    References:
        Beverton and Holt (1957, 1966).
    """
    growth, m, b = checked_growth(growth), natural_rate(m), checks.number("b", b, 1, 5)
    caught, mature = capture(selection, growth.linf), maturity(lm50, lm75, growth.linf)
    target, classes = spawning_target(target_spr), checks.whole("classes", classes, 20, 10_000)
    gear = _gear(growth, m, (*caught, *(mature or (0.0, 0.0))), b)
    roots = _points(gear, target, class_kernels.POINTS, classes)
    f01, fmax, f05, f_spr, _ = roots.tolist()
    _, emax, e05, _, e01 = (1 - m / (m + roots)).tolist()
    lm50, lm75 = mature or (None, None)
    warnings = ranked(
        [*early_maturity(lm50, growth.linf), *_warnings(fmax, f_spr if mature else 0, m, target)]
    )
    points = f01, fmax, f05, f_spr if mature else None, e01, e05, emax
    return SelectiveYield(*points, m, *caught, lm50, lm75, b, target, classes, growth, warnings)


def _gear(growth: Growth, m: float, sizes: tuple[float, ...], b: float) -> Gear:
    l50, l75, lm50, lm75 = np.divide(sizes, growth.linf).tolist()
    return Gear(growth.k, m, l50, l75, lm50, lm75, b)


def _warnings(fmax: float, f_spr: float, m: float, target: float) -> Iterator[Caution]:
    if math.isinf(fmax):
        yield NO_MAXIMUM
    elif fmax > REMOTE * m:
        yield NO_MAXIMUM.reworded(
            f"There is no Fmax of any use: yield per recruit keeps rising until F is {fmax / m:.0f} times M, "
            "and is nearly flat on the way."
        )
    if math.isinf(f_spr):
        safe = f"No F brings SPR down to {target:g}, since so many fish spawn before they can be caught."
        yield Caution(safe, "spr_target_unreachable", "minor")
