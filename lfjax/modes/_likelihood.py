"""The likelihood of a mixture on grouped counts (Macdonald and Pitcher 1979), in pure JAX.

Constraints are data, not code, so one compilation serves them all and any number of groups up to the
padded size G. The search vector has four parts:

    logits[G]     of the proportions that are not fixed
    means[G]      or, on a growth curve, the first mean and the gap from it to the last
    log sds[G]    or one for all the groups, or one log CV
    log(K D)      for groups D years apart on a growth curve

With `xp=np` the same functions run on the host.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

_FLOOR = 1e-100  # of a class's share
_DROP = 30.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class Layout(NamedTuple):
    """One sample and one model, padded. Switches are booleans."""

    limits: Any  # between classes; the end classes are open
    bounded: Any  # False for the limits that are padding
    counts: Any
    real: Any  # False for the groups that are padding
    pinned: Any  # proportions that are fixed, and 0 for the rest
    shared_sd: Any
    by_cv: Any
    on_curve: Any
    linf: Any  # if it is fixed, and otherwise 0
    logarithmic: Any


def groups(x: Any, layout: Layout, xp: Any = jnp) -> tuple[Any, Any, Any]:
    """The proportions, means and sds that a search vector stands for."""
    logits, located, spreads = x[:-1].reshape(3, -1)
    odds = xp.where(layout.real & (layout.pinned == 0), xp.exp(logits), 0)
    proportions = layout.pinned + (1 - layout.pinned.sum()) * odds / xp.maximum(odds.sum(), _FLOOR)

    rate, steps = xp.exp(x[-1]), xp.maximum(layout.real.sum() - 1, 1)
    to_go = xp.where(layout.linf > 0, layout.linf - located[0], -located[1] / xp.expm1(-rate * steps))
    curve = located[0] - to_go * xp.expm1(-rate * xp.arange(located.size))
    means = xp.where(layout.real, xp.where(layout.on_curve, curve, located), located[0])
    sds = xp.exp(xp.where(layout.shared_sd | ~layout.real, spreads[0], spreads))
    return proportions, means, sds * xp.where(layout.by_cv, means, 1)


def shares(x: Any, layout: Layout, gamma: bool, xp: Any = jnp, special: Any = jax.scipy.special) -> Any:
    """The share of all fish in each [group, class]. Upper tails come from the survival function."""
    proportions, means, sds = (values[:, None] for values in groups(x, layout, xp))
    if gamma:
        shape, scaled = (means / sds) ** 2, layout.limits * means / sds**2
        above = scaled > shape
        tail = _gamma_tail(shape, scaled, xp, special)
    else:
        variance = xp.log1p((sds / means) ** 2)
        logged = (xp.log(layout.limits) - xp.log(means) + variance / 2) / xp.sqrt(variance)
        z = xp.where(layout.logarithmic, logged, (layout.limits - means) / sds)
        above = z > 0
        side = xp.where(above, -1.0, 1.0)
        tail = side * special.erfc(-side * z / np.sqrt(2)) / 2
    # The distribution function is `step + tail`. They are differenced apart, so that no tail is rounded away.
    step, tail = xp.where(above | ~layout.bounded, 1.0, 0.0), xp.where(layout.bounded, tail, 0.0)
    zero = xp.zeros_like(means)
    step, tail = xp.concatenate([zero, step, zero + 1], axis=1), xp.concatenate([zero, tail, zero], axis=1)
    return proportions * (xp.diff(step) + xp.diff(tail))


def normal_model(x: Any, layout: Layout) -> tuple[Any, Any]:
    """For `multistart`: the normal and lognormal families."""
    return _multinomial(shares(x, layout, False), layout.counts)


def gamma_model(x: Any, layout: Layout) -> tuple[Any, Any]:
    """For `multistart`: the gamma family."""
    return _multinomial(shares(x, layout, True), layout.counts)


def _gamma_tail(shape: Any, x: Any, xp: Any, special: Any) -> Any:
    """The gamma distribution function, less 1 above the mean, by Gauss-Legendre quadrature in ln x.

    JAX's own `gammainc` iterates, and with its gradient makes a fit some twenty times slower.
    """
    upper, gap = x > shape, xp.abs(x - shape)
    # How far ln x must go from the mean, at most, for the density to fall by a factor of exp(_DROP).
    up = xp.log1p(2 * _DROP / (gap + xp.sqrt(gap**2 + 2 * x * _DROP)))
    up = up * (1 + 1 / xp.sqrt(x + 1))
    down = (_DROP - 2 * gap + xp.sqrt((_DROP - 2 * gap) ** 2 + 8 * shape * _DROP)) / (2 * shape)
    reach = xp.where(upper, up, -down)
    if xp is jnp:
        reach = jax.lax.stop_gradient(reach)
    u = xp.log(x / shape)[..., None] + reach[..., None] * (_NODES + 1) / 2
    peak = shape * xp.log(shape) - shape - special.gammaln(shape)
    density = xp.exp(peak[..., None] + shape[..., None] * (u - xp.expm1(u)))
    return -reach * xp.sum(density * (_WEIGHTS / 2), axis=-1)


def _multinomial(by_group: Any, counts: Any) -> tuple[Any, Any]:
    """Minus half the likelihood-ratio statistic, and a root of Fisher's information."""
    expected = counts.sum() * (jnp.maximum(by_group.sum(axis=0), 0) + _FLOOR)
    return jnp.sum(counts * jnp.log(expected / jnp.where(counts > 0, counts, 1))), 2 * jnp.sqrt(expected)
