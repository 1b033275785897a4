"""From counts and a growth curve to Z, M, selection, F and the reference points, in pure JAX."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from lfjax._core.growth import Growth
from lfjax._numerics.regression import line
from lfjax.mortality import curve_kernels
from lfjax.mortality.selection_kernels import ogive
from lfjax.yields import class_kernels

POINTS = ("f01", "fmax", "f_spr")


class Draw(NamedTuple):
    """One table and curve. `measured` is the fish in each class; `z_error` is added to Z, and `m_factor`
    times powers of Linf and K is M. `z`, unless it is NaN, takes the place of the catch curve's."""

    counts: Any
    measured: Any
    linf: Any
    k: Any
    c: Any
    wp: Any
    z: Any
    z_error: Any
    m_factor: Any


class Plan(NamedTuple):
    """What all the draws share.

    Attributes:
        inside: the catch curve's classes, unless they are `automatic`.
        limits: of the seasonal curve's slices of age.
        m_powers: of Linf and K in M.
        capture: (L50, L75), where selection is not `fitted` or has no logistic curve.
        maturity: (L50, L75) of maturity.
    """

    edges: Any
    times: Any
    inside: Any
    automatic: Any
    limits: Any
    m_powers: Any
    fitted: Any
    capture: Any
    maturity: Any
    b: Any
    target_spr: Any


def chain(draw: Draw, plan: Plan, method: str, ramped: bool) -> dict[str, Array]:
    """Every quantity for one draw, by the `method` of catch curve.

    What cannot be had is NaN. Where F is negative SPR is infinite, which ranks it above any real one.
    """
    edges, linf, k, pooled = plan.edges, draw.linf, draw.k, draw.counts.sum(axis=0)
    growth = Growth(linf, k, 0 * k, draw.c, draw.wp)
    if method == "seasonal":
        points = curve_kernels.seasonal_points(edges, draw.counts, plan.times, growth)
    else:
        points = curve_kernels.plain_points(edges, pooled, linf, k)
    inside = jnp.where(
        plan.automatic, curve_kernels.automatic_range(edges, draw.measured, points, linf)[0], plan.inside
    )
    if method == "seasonal":
        regressed, use = curve_kernels.slice_points(
            edges, draw.counts, plan.times, growth, inside, plan.limits
        )
    else:
        regressed = (
            curve_kernels.cumulative_points(edges, pooled, linf, k) if method == "cumulative" else points
        )
        use = inside & regressed.valid
    slope = line(regressed.age, regressed.y, use).slope
    z = jnp.where(use.sum() >= 3, draw.z_error - slope, jnp.nan)
    m = draw.m_factor * linf ** plan.m_powers[0] * k ** plan.m_powers[1]

    caught = ogive(edges, points, inside, z, linf, k, jnp.minimum(m, z) if ramped else None).lengths
    logistic = (
        plan.fitted
        & (z > 0)
        & (caught[0] > 0)
        & (caught[0] <= curve_kernels.midlengths(edges)[jnp.argmax(inside)])
    )
    l50, l75 = jnp.where(logistic, caught[:2], plan.capture)

    lengths = jnp.where(l50 < linf, jnp.stack([l50, l75, *plan.maturity]) / linf, jnp.nan)
    gear = class_kernels.Gear(k, m, lengths[0], lengths[1], lengths[2], lengths[3], plan.b)
    found = dict(zip(POINTS, class_kernels.selective_points(gear, plan.target_spr, POINTS), strict=True))
    z = jnp.where(jnp.isnan(draw.z), z, draw.z)
    f = z - m
    spawners = jax.vmap(class_kernels.selective(gear))(jnp.stack([jnp.maximum(f, 0), 0 * f])).spawners
    return found | {
        "linf": linf,
        "k": k,
        "z": z,
        "m": m,
        "l50": l50,
        "l75": l75,
        "f": f,
        "e": jnp.where(z <= 0, -jnp.inf, f / z),
        "f_over_f01": f / found["f01"],
        "spr": jnp.where(f < 0, jnp.inf, spawners[0] / spawners[1]),
        "logistic": logistic,
    }


def chains(draws: Draw, plan: Plan, method: str, ramped: bool) -> dict[str, Array]:
    """`chain` for a batch. A CPU takes the draws in turn, which is as fast there and compiles sooner."""
    together = None if jax.default_backend() == "cpu" else len(draws.k)
    return jax.lax.map(lambda draw: chain(draw, plan, method, ramped), draws, batch_size=together)
