"""The seasonal von Bertalanffy growth curve (Somers 1988).

    growth time   tau(t) = t + C/(2 pi) sin(2 pi (t - WP + 0.5))
    length        L(t)   = Linf (1 - exp(-K (tau(t) - tau(t_born))))

The functions here are pure JAX. The methods of `Growth` use NumPy, in float64, unless something
that they are given is a JAX array.
"""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError

FIELDS = ("linf", "k", "t_anchor", "c", "wp")


def growth_time(t: Any, c: Any, wp: Any, xp: Any = jnp) -> Any:
    """tau(t): a clock that runs slowest at the year fraction `wp`, and gains one unit a year."""
    return t - c / (2 * np.pi) * xp.sin(2 * np.pi * (t - wp))


def calendar_time(tau: Any, c: Any, wp: Any, xp: Any = jnp) -> Any:
    """The inverse of `growth_time`, accurate in growth time to about 1e-12 (or the dtype's limit)."""
    # This is Kepler's equation: Mikkola's (1987) cubic start, then Newton steps.
    turns = xp.round(tau - wp)
    mean = 2 * np.pi * (tau - wp - turns)
    alpha, beta = (1 - c) / (4 * c + 0.5), xp.abs(mean) / (8 * c + 1)
    z = xp.cbrt(beta + xp.sqrt(beta**2 + alpha**3 + 1e-30))
    s = xp.sign(mean) * (z - alpha / z)
    s = s - 0.078 * s**5 / (1 + c)
    angle = mean + c * (3 * s - 4 * s**3)
    for _ in range(2):
        angle = angle - (angle - c * xp.sin(angle) - mean) / xp.maximum(1 - c * xp.cos(angle), 1e-4)
    return wp + turns + angle / (2 * np.pi)


def age_at_length(length: Any, linf: Any, k: Any, xp: Any = jnp) -> Any:
    """Age in growth time; infinite from Linf up, where the gradient stays finite."""
    below = length < linf
    return xp.where(below, -xp.log1p(-xp.where(below, length / linf, 0.0)) / k, np.inf)


def phi_prime(linf: Any, k: Any, xp: Any = np) -> Any:
    """The growth performance index, log10 K + 2 log10 Linf."""
    return xp.log10(k) + 2 * xp.log10(linf)


@dataclass(frozen=True, init=False)
class Growth:
    """A growth curve, and a pytree. Fields are numbers, or arrays for a batch of curves.

    Attributes:
        linf: asymptotic length, in the table's unit.
        k: growth coefficient, per year.
        t_anchor: the year fraction at which each year's cohort has length zero.
        c: amplitude of the seasons, from 0 (none) to 1 (growth stops once a year).
        wp: winter point, the year fraction of slowest growth.

    Python and NumPy values are checked. JAX values are not, so curves can be built under `jit`.

    Example:
        >>> round(float(lfjax.Growth(linf=50, k=0.5).length(2022.0, cohort=2020)), 1)
        31.6
    """

    linf: Any
    k: Any
    t_anchor: Any = 0.0
    c: Any = 0.0
    wp: Any = 0.0

    def __init__(
        self,
        linf: ArrayLike,
        k: ArrayLike,
        t_anchor: ArrayLike = 0.0,
        c: ArrayLike = 0.0,
        wp: ArrayLike = 0.0,
    ) -> None:
        values = (linf, k, t_anchor, c, wp)
        prefix = any(value is None for value in values)  # a prefix tree, such as vmap's in_axes
        for name, value in zip(FIELDS, values, strict=True):
            object.__setattr__(
                self, name, value if prefix or isinstance(value, jax.Array) else _checked(name, value)
            )

    @property
    def phi_prime(self) -> Any:
        """log10 K + 2 log10 Linf, with Linf in the table's unit."""
        return phi_prime(self.linf, self.k, self._xp())

    @property
    def omega(self) -> Any:
        """K Linf: the growth rate at length zero, in length per year (Gallucci and Quinn 1979)."""
        return self.k * self.linf

    def growth_time(self, t: ArrayLike) -> Any:
        """tau(t)."""
        xp = self._xp(t)
        return growth_time(xp.asarray(t), self.c, self.wp, xp)

    def length(self, t: ArrayLike, cohort: ArrayLike = 0) -> Any:
        """Length at decimal year `t` of the cohort that starts in the year `cohort`; 0 before it starts."""
        xp = self._xp(t, cohort)
        age = self.growth_time(xp.asarray(t) - cohort) - self.growth_time(self.t_anchor)
        return -self.linf * xp.expm1(-self.k * xp.maximum(age, 0.0))

    def age(self, length: ArrayLike) -> Any:
        """Age in growth time at a length; infinite from Linf up."""
        xp = self._xp(length)
        return age_at_length(xp.asarray(length), self.linf, self.k, xp)

    def _xp(self, *others: Any) -> Any:
        return jnp if any(isinstance(x, jax.Array) for x in (*vars(self).values(), *others)) else np


def checked_growth(growth: Any) -> Growth:
    """One valid curve of Python floats, from a `Growth` or from any result that has `.growth`."""
    curve = getattr(growth, "growth", growth)
    if not isinstance(curve, Growth):
        raise InputError(
            f"growth is a {type(growth).__name__}; expected a Growth or a fit. "
            "Use lfjax.Growth(linf=..., k=...) or lfjax.fit(data)."
        )
    return Growth(*(checks.number(name, getattr(curve, name)) for name in FIELDS))


def checked_parameter(name: str, values: Any) -> np.ndarray:
    """Values that are allowed for one of the curve's fields."""
    array = checks.numbers(name, values)
    if name in ("linf", "k"):
        checks.require(name, array, array > 0, "a number above 0")
    if name == "c":
        checks.require(name, array, (array >= 0) & (array <= 1), "a number from 0 to 1")
    return array


def _checked(name: str, value: Any) -> Any:
    array = checked_parameter(name, value)
    return array if array.ndim else float(array)


def _unflatten(_: None, leaves: Any) -> Growth:
    growth = object.__new__(Growth)  # gradients and tracers are not curves, so nothing is checked
    vars(growth).update(zip(FIELDS, leaves, strict=True))
    return growth


jax.tree_util.register_pytree_with_keys(
    Growth,
    lambda growth: ([(jax.tree_util.GetAttrKey(name), getattr(growth, name)) for name in FIELDS], None),
    _unflatten,
)
