"""Length cohort analysis (Jones 1981) and length VPA, in pure JAX."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from lfjax._numerics.regression import divide, first_root
from lfjax._numerics.types import Scalar
from lfjax.mortality.curve_kernels import ages


class Cohorts(NamedTuple):
    """For each class: F, the fish that reach its lower limit in a year, and the mean number alive in it."""

    f: Array
    numbers: Array
    mean_numbers: Array


def cohorts(
    edges: Array,
    catches: Array,
    linf: Scalar,
    k: Scalar,
    m: Array,
    terminal_f: Scalar,
    closed: bool | Array,
    exact: bool,
) -> Cohorts:
    """Work down from the last class with a catch, which runs to Linf unless it is `closed`.

    With H = exp(M dt/2), Jones has N_i = (N_i+1 H + C) H. The `exact` form solves the catch equation,
    C = N_i+1 (F/Z)(exp(Z dt) - 1).
    """
    index = jnp.arange(catches.size)
    last = jnp.max(jnp.where(catches > 0, index, 0))
    stays = jnp.diff(ages(edges, linf, k))
    total = terminal_f + m[last]
    dying = jnp.where(closed, -jnp.expm1(-total * jnp.where(closed, stays[last], 1)), 1)
    entering = catches[last] * total / (terminal_f * dying)

    def step(above: Array, row: tuple[Array, ...]) -> tuple[Array, tuple[Array, Array]]:
        inner, catch, m, stay = row
        if exact:
            most = 1.001 * jnp.log1p(catch / above) / stay
            f = first_root(
                lambda f: catch / above - f / (f + m) * jnp.expm1((f + m) * stay), jnp.stack([0 * most, most])
            )
            number = above * jnp.exp((f + m) * stay)
        else:
            spared = above * jnp.expm1(m * stay) + catch * jnp.expm1(m * stay / 2)
            f, number = m * catch / spared, above + catch + spared
        number = jnp.where(inner, number, above)
        return number, (f, number)

    inner = index < last
    f, numbers = lax.scan(step, entering, (inner, catches, m, jnp.where(inner, stays, 1)), reverse=True)[1]
    f, numbers = (jnp.where(index <= last, x, 0) for x in (jnp.where(inner, f, terminal_f), numbers))
    deaths = jnp.where(inner, -jnp.diff(numbers, append=0), numbers * dying)
    return Cohorts(f, numbers, divide(deaths, f + m, index <= last, 0.0))
