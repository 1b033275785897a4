"""Yield and biomass per recruit by age, with knife-edge capture."""

import math
from dataclasses import dataclass, replace
from typing import Any

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution
from lfjax._numerics.host_calls import evaluate, on_host
from lfjax._numerics.rates import natural_rate, nonnegative
from lfjax._numerics.types import GrowthLike, SelectionLike
from lfjax.increments._results import AgeFit
from lfjax.yields import kernels
from lfjax.yields._lengths import capture
from lfjax.yields._surfaces import YieldSurface, axis, over_grid
from lfjax.yields.kernels import AgeModel

NO_MAXIMUM = Caution(
    "There is no Fmax: yield per recruit rises with F without end, so it sets no limit to fishing.",
    "no_fmax",
    "minor",
)


def _grid(f: jax.Array, ages: jax.Array, model: AgeModel) -> tuple[jax.Array, jax.Array]:
    biomass = kernels.biomass_per_recruit(f, model._replace(t_capture=ages[:, None]))
    return f * biomass, biomass


_points = on_host(kernels.reference_points)
_biomass = on_host(kernels.biomass_per_recruit)
_surface = on_host(_grid)


@dataclass(frozen=True)
class PerRecruit(Result):
    """Yield per fish alive at `t_recruit`, in the unit of `winf`.

    Attributes:
        f01, y01: the F at which yield's slope is a tenth of its slope at zero, and the yield there.
        fmax, ymax: the F of greatest yield, and that yield. If there is none: infinity, and yield's limit.
    """

    f01: float
    fmax: float
    y01: float
    ymax: float
    winf: float
    k: float
    t0: float
    m: float
    t_recruit: float
    t_capture: float
    t_max: float
    warnings: tuple[Caution, ...]

    @property
    def model(self) -> AgeModel:
        """The inputs, as the JAX kernels take them."""
        return AgeModel(*(getattr(self, name) for name in AgeModel._fields))

    def biomass_at(self, f: ArrayLike) -> Any:
        """The exploitable biomass per recruit, at one F or an array of them."""
        return evaluate(_biomass, nonnegative("f", f), self.model)

    def yield_at(self, f: ArrayLike) -> Any:
        """The yield per recruit, at one F or an array of them."""
        return self.biomass_at(f) * nonnegative("f", f)

    def survival(self, age: float, f: float = 0.0) -> float:
        """The share of the recruits that reach an age, under a fishing mortality `f`."""
        age, f = checks.number("age", age, self.t_recruit), checks.number("f", f, 0)
        return math.exp(-self.m * (age - self.t_recruit) - f * max(age - self.t_capture, 0))

    def surface(self, f: ArrayLike | None = None, t_capture: ArrayLike | None = None) -> YieldSurface:
        """Yield and biomass over F and the age at first capture, in one call."""
        youngest = max(self.t_recruit, self.t0)
        oldest = max(youngest + min(2.3 / self.k, 0.9 * (self.t_max - youngest)), self.t_capture)
        axes = {
            "f": axis("f", f, (0, 4 * self.f01)),
            "t_capture": axis("t_capture", t_capture, (youngest, oldest), youngest, self.t_max),
        }
        return over_grid(_surface, axes, self.model)


def per_recruit(
    growth: GrowthLike | None = None,
    *,
    winf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    m: float | None = None,
    t_recruit: float | None = None,
    t_capture: float | None = None,
    t_max: float | None = None,
    a: float | None = None,
    selection: SelectionLike | None = None,
    oldest: float | None = None,
) -> PerRecruit:
    """Yield and biomass per recruit by age, when every fish from one age up is equally likely to be caught.

        Y/R = F Winf exp(-M (tc - tr)) Σ U_n S^n / (F + M + n K),  S = exp(-K (tc - t0)),  U = 1, -3, 3, -1

    Args:
        growth: a `Growth` or a fit, in place of `k`. Winf is then `a` Linf³, or `winf`, or else 1.
        winf: the asymptotic weight. Yield and biomass are in its unit.
        k: the growth coefficient, per year.
        t0: the age at length zero, in years. By default the fit's, if it has one, or else 0.
        m: natural mortality per year.
        t_recruit: the age at which recruits are counted. By default `t_capture`.
        t_capture: the age at first capture.
        t_max: the greatest age, if there is one.
        a: the factor in weight = a L³.
        selection: with `growth`, in place of `t_capture`, which is then the age at L50.
        oldest: the oldest age in the data behind the growth curve; by default that of a fit to ages. There
            is a warning, "growth_extrapolated", if over 1% of the recruits outlive it at F0.1.

    Returns:
        A `PerRecruit`, with `f01` and `fmax` per year, and yield at any F.

    Example:
        >>> model = lfjax.yields.per_recruit(winf=2160, k=0.35, t0=-0.2, m=0.5, t_recruit=0.4, t_capture=1.1)
        >>> print(f"F0.1 {model.f01:.2f}, Fmax {model.fmax:.2f}")
        F0.1 0.35, Fmax 0.66

    References:
        Beverton and Holt (1957); Prager and Jones (1990) for the check of 1%.
    """
    fit: Any = getattr(growth, "fit", growth)
    t0 = checks.number("t0", getattr(fit, "params", {}).get("t0", 0.0) if t0 is None else t0)
    rivals: dict[str, tuple] = {"growth and k": (growth, k), "winf and a": (winf, a)}
    for names, both in (rivals | {"t_capture and selection": (t_capture, selection)}).items():
        if both[0] is not None and both[1] is not None:
            raise InputError(f"Both {names} were given, and they set the same thing. Leave one out.")
    if growth is not None:
        curve = checked_growth(growth)
        k = curve.k
        winf = checks.positive("a", a) * curve.linf**3 if a is not None else 1.0 if winf is None else winf
        if t_capture is None:
            t_capture = t0 + float(curve.age(capture(selection, curve.linf)[0]))
    elif a is not None or selection is not None:
        raise InputError("a and selection need Linf. Give growth, or else winf and t_capture.")
    t_capture = checks.number("t_capture", t_capture)
    t_recruit = t_capture if t_recruit is None else checks.number("t_recruit", t_recruit)
    t_max = math.inf if t_max is None or t_max == math.inf else checks.number("t_max", t_max)
    if not max(t_recruit, t0) <= t_capture < t_max:
        raise InputError(
            f"t_capture is {t_capture:g}; expected at least t_recruit ({t_recruit:g}) and t0 ({t0:g}), and "
            f"less than t_max ({t_max:g})."
        )
    sizes = checks.positive("winf", winf), checks.positive("k", k)
    model = AgeModel(*sizes, t0, natural_rate(m), t_recruit, t_capture, t_max)
    roots, y01 = _points(model)
    f01, fmax = roots.tolist()
    limit = model.winf * math.exp(-model.m * (model.t_capture - model.t_recruit))
    limit *= (-math.expm1(-model.k * (model.t_capture - model.t0))) ** 3
    ymax = limit if math.isinf(fmax) else fmax * evaluate(_biomass, np.array(fmax), model)
    found = PerRecruit(f01, fmax, y01, ymax, *model, (NO_MAXIMUM,) * math.isinf(fmax))  # type: ignore[arg-type]
    if oldest is None and isinstance(fit, AgeFit):
        oldest = float(fit.ages.age.max())
    if oldest is None or checks.positive("oldest", oldest) >= t_max:
        return found
    alive = found.survival(max(oldest, t_recruit), f01)
    beyond = (
        f"At F0.1, {alive:.1%} of the recruits outlive the oldest fish that was aged ({oldest:.3g}), so "
        "part of the yield comes from sizes that the growth curve only extrapolates."
    )
    return replace(
        found, warnings=(Caution(beyond, "growth_extrapolated"),) * (alive > 0.01) + found.warnings
    )
