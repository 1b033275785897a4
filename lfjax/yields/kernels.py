"""Beverton and Holt's (1957) yield per recruit in closed form, in pure JAX.

Weight goes as length cubed, so sums run over n = 0..3 with U = 1, -3, 3, -1.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from lfjax._numerics.regression import first_root
from lfjax._numerics.types import Scalar

U = (1.0, -3.0, 3.0, -1.0)
_MULTIPLES = np.append(0, 2.0 ** np.arange(-4, 32, 2))  # of M, which bracket F


class AgeModel(NamedTuple):
    """A stock that is fished from `t_capture` to `t_max`, which may be infinite."""

    winf: Scalar
    k: Scalar
    t0: Scalar
    m: Scalar
    t_recruit: Scalar
    t_capture: Scalar
    t_max: Scalar = np.inf


def _sums(f: Any, model: AgeModel) -> tuple[Array, Array]:
    """B/R, and the slope of Y/R in F. Autodiff would lose the slope to cancellation at large F."""
    s = jnp.exp(-model.k * (model.t_capture - model.t0))
    bounded = jnp.isfinite(model.t_max)
    life = jnp.where(bounded, model.t_max - model.t_capture, 0)
    biomass = slope = jnp.zeros_like(s)
    for n, u in enumerate(U):
        rate = model.m + n * model.k
        z = f + rate
        left = jnp.where(bounded, jnp.exp(-z * life), 0)
        biomass += u * s**n * (1 - left) / z
        slope += u * s**n * ((1 - left) * rate / z**2 + f / z * life * left)
    scale = model.winf * jnp.exp(-model.m * (model.t_capture - model.t_recruit))
    return scale * biomass, scale * slope


def biomass_per_recruit(f: Scalar, model: AgeModel) -> Array:
    """B/R = Winf exp(-M (tc - tr)) sum U S^n/(F + M + nK), with S = exp(-K (tc - t0)). Y/R is F times it."""
    return _sums(f, model)[0]


def reference_points(model: AgeModel) -> tuple[Array, Array]:
    """(F0.1, Fmax), and the yield at F0.1. Fmax is infinite where yield rises without end."""
    first = _sums(0.0, model)[1]
    nodes = jnp.asarray(_MULTIPLES, first.dtype) * model.m

    def where_slope_is(share: Array) -> Array:
        return first_root(lambda f: _sums(f, model)[1] / first - share, nodes)

    roots = jax.vmap(where_slope_is)(jnp.array([0.1, 0.0], first.dtype))
    return roots, roots[0] * biomass_per_recruit(roots[0], model)


def relative(e: Scalar, m_over_k: Scalar, c: Scalar) -> tuple[Array, Array]:
    """Y'/R = E (1 - c)^(M/K) g(E), and the biomass over its unfished level, for knife-edge c = Lc/Linf.

    g(E) = sum U (1 - c)^n/(1 + n (1 - E)/(M/K)) (Beverton and Holt 1966).
    """

    def g(e: Any) -> Any:
        return sum(u * (1 - c) ** n / (1 + n * (1 - e) / m_over_k) for n, u in enumerate(U))

    return e * (1 - c) ** m_over_k * g(e), (1 - e) * g(e) / g(0.0)


def relative_points(m_over_k: Scalar, c: Scalar) -> Array:
    """(E0.1, E0.5, Emax). One that E never reaches is 1."""
    nodes = jnp.linspace(0, 1, 11, dtype=jnp.result_type(m_over_k, c, float))
    slope = jax.grad(lambda e: relative(e, m_over_k, c)[0])
    first = slope(nodes[0])

    def gaps(e: Array) -> Array:
        return jnp.stack([slope(e) / first - 0.1, relative(e, m_over_k, c)[1] - 0.5, slope(e) / first])

    return jnp.minimum(jax.vmap(lambda i: first_root(lambda e: gaps(e)[i], nodes))(jnp.arange(3)), 1)
