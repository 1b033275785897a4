"""Yield, biomass and spawners summed over length classes, and their reference points, in pure JAX."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from lfjax._numerics.regression import first_root
from lfjax._numerics.types import Scalar
from lfjax.mortality.curve_kernels import midlengths

CLASSES = 240
POINTS = ("f01", "fmax", "f05", "f_spr", "e01")
MULTIPLES = np.array([0, 0.5, 1, 2, 4, 16, 64, 1024])  # of M, which bracket F


class Totals(NamedTuple):
    """Sums over the classes. `exploitable` counts each class by its selection, and `last` is the share of
    the spawners that is in the last class."""

    yields: Array
    biomass: Array
    exploitable: Array
    spawners: Array
    last: Array


class Gear(NamedTuple):
    """A stock under a selection curve. Lengths are shares of Linf, and equal pairs are knife edges."""

    k: Scalar
    m: Scalar
    l50: Scalar
    l75: Scalar
    lm50: Scalar = 0.0
    lm75: Scalar = 0.0
    b: Scalar = 3.0


class Pattern(NamedTuple):
    """Thompson and Bell's classes. Those marked `plus` keep their fish for life, and none pass beyond."""

    stay: Array
    plus: Array
    f: Array
    m: Array
    weight: Array
    maturity: Array


def logistic(edges: Array, l50: Scalar, l75: Scalar) -> Array:
    """1/(1 + exp(-ln 3 (L - L50)/(L75 - L50))) by class; for a knife edge, the share past it."""
    sloped, widths = l75 > l50, jnp.diff(edges)
    curve = jax.nn.sigmoid(np.log(3).item() * (midlengths(edges) - l50) / jnp.where(sloped, l75 - l50, 1))
    return jnp.where(sloped, curve, jnp.clip((edges[1:] - l50) / jnp.where(widths > 0, widths, 1), 0, 1))


def selective(gear: Gear, classes: int = CLASSES) -> Callable[[Array], Totals]:
    """The totals as a function of fully selected F, for one fish of length zero and a Winf of 1.

    A fish of length L that met a class's Z for life would hold a biomass W_3(L), where W_0 = 1/Z and
    W_n = (L^n + nK W_n-1)/(Z + nK): Beverton and Holt's sum, without its cancellation. So the class holds
    N W_3 at its lower limit less that at its upper. Exponents other than 3 multiply it by L^(b - 3).
    """
    edges = jnp.linspace(0, 1, classes + 1, dtype=jnp.result_type(*gear, float))
    nearest = jnp.round(gear.l50 * classes)
    on_edge = (gear.l75 <= gear.l50) & (jnp.arange(classes + 1) == nearest) & (edges > 0) & (edges < 1)
    edges = jnp.where(on_edge, gear.l50, edges)
    caught, mature = logistic(edges, gear.l50, gear.l75), logistic(edges, gear.lm50, gear.lm75)
    age = -jnp.log1p(-edges[:-1]) / gear.k
    exposure = jnp.pad(jnp.cumsum(caught[:-1] * jnp.diff(age)), (1, 0))
    heavier = midlengths(edges) ** (gear.b - 3)

    @jax.jit
    def totals(f: Array) -> Totals:
        alive, z = jnp.pad(jnp.exp(-gear.m * age - f * exposure), (0, 1)), gear.m + f * caught
        lower = upper = 1 / z
        for n in (1, 2, 3):
            inverse = 1 / (z + n * gear.k)
            lower = (edges[:-1] ** n + n * gear.k * lower) * inverse
            upper = (edges[1:] ** n + n * gear.k * upper) * inverse
        mass = heavier * (alive[:-1] * lower - alive[1:] * upper)
        exploitable, spawners = jnp.sum(caught * mass), jnp.sum(mature * mass)
        return Totals(f * exploitable, jnp.sum(mass), exploitable, spawners, mature[-1] * mass[-1] / spawners)

    return totals


def selective_points(
    gear: Gear, target: Scalar, names: tuple[str, ...] = POINTS, classes: int = CLASSES
) -> Array:
    """The named reference points, as fully selected F. Each is infinite if F = 1024 M does not reach it."""
    nodes = jnp.asarray(MULTIPLES, jnp.result_type(*gear, float)) * gear.m
    return reference_points(selective(gear, classes), nodes, gear.m, target, names)


def thompson_bell(x: Array, pattern: Pattern, jones: bool | Array) -> Totals:
    """The totals for one recruit, with the whole pattern of F multiplied by `x`.

    Survival through a class is exp(-Z dt), or Jones' (1/H - E)/(H - E) with H = exp(M dt/2) and E = F/Z.
    """
    f = x * pattern.f
    z, h = f + pattern.m, jnp.exp(pattern.m * pattern.stay / 2)
    survival = jnp.where(jones, (1 / h - f / z) / (h - f / z), jnp.exp(-z * pattern.stay))
    survival = jnp.where(pattern.plus, 0, survival)
    entering = jnp.cumprod(jnp.pad(survival[:-1], (1, 0), constant_values=1))
    mass = entering * (1 - survival) / z * pattern.weight
    spawners = mass * pattern.maturity
    last = jnp.sum(jnp.where(pattern.plus, spawners, 0)) / spawners.sum()
    return Totals(jnp.sum(f * mass), mass.sum(), mass.sum(), spawners.sum(), last)


def reference_points(
    totals: Callable[[Array], Totals], nodes: Array, m: Scalar, target: Scalar, names: tuple[str, ...]
) -> Array:
    """Where yield's slope in F falls to a tenth ("f01") or to zero ("fmax"), the exploitable biomass to half
    ("f05"), the spawners to `target` ("f_spr"), and yield's slope in E to a tenth ("e01")."""

    @jax.jit
    def measures(f: Array) -> Array:
        now, slopes = jax.jvp(totals, (f,), (jnp.ones_like(f),))
        by_name = {"f05": now.exploitable, "f_spr": now.spawners, "e01": slopes.yields * (1 + f / m) ** 2}
        return jnp.stack([by_name.get(name, slopes.yields) for name in names])

    shares = {"f01": 0.1, "fmax": 0.0, "f05": 0.5, "f_spr": target, "e01": 0.1}
    values = jax.vmap(measures)(nodes)
    goals = values[0] * jnp.array([shares[name] for name in names], nodes.dtype)

    def root(i: Array) -> Array:
        return first_root(lambda f: measures(f)[i] - goals[i], nodes, values[:, i] - goals[i])

    return jax.lax.map(root, jnp.arange(len(names)))
