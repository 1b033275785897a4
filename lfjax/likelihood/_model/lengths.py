"""The lengths of a group of fish, each with its own Linf (normal), K (gamma) and age.

A fish's length is Linf (1 - exp(-x)), with x = K × age. The first three moments of x are exact. Its
distribution is a skewed normal with those moments, written as a few overlapping normal pieces, so that
it stays smooth even when Linf does not vary. Within a piece, lengths are normal.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.likelihood._model.ages import SLOTS, YOUNG, Ages

_LEAST_SD = 0.003  # of a length, in units of the table's scale
_LINEAR, _CUBIC = 1.5976, 0.070566  # the normal CDF is 1/(1 + exp(-a z - b z³)) to within 0.00015
# For each group of a pulse: its pieces, and the most of the variance of x that lies within them.
# The young get more, since their modes stand apart and show their shape.
_RULES = [(7, 0.27)] * YOUNG + [(3, 0.5)] * (SLOTS.size - YOUNG)


def membership(groups: int) -> np.ndarray:
    """1 where a piece belongs to a group, as `[group, piece]`."""
    return np.repeat(np.eye(groups), [count for count, _ in _RULES] * (groups // SLOTS.size), axis=1)


def pieces(ages: Ages, rate: Any, linf: Any, cv_linf: Any, cv_k: Any) -> tuple[Any, Any, Any]:
    """The log of each piece's number, its mean length and its 1/sd, as `[row, piece]`.

    `rate[row, group]` is the mean of x over the mean age: K, where there are no seasons.
    """
    pulses = rate.shape[1] // SLOTS.size
    rules = [np.polynomial.hermite_e.hermegauss(count) for count, _ in _RULES] * pulses
    node, weight = np.concatenate(rules, axis=1)
    of_k = cv_k**2
    spread = ages.second * (1 + of_k) + of_k + 1e-8
    third = (ages.third * (1 + 2 * of_k) + 6 * ages.second * of_k) * (1 + of_k) + 2 * of_k**2
    # Where Linf varies, that joins the pieces, and blurring them would only lose skewness.
    blur = np.tile([most for _, most in _RULES], pulses) * spread / (spread + 1.5 * cv_linf**2)
    # A normal piece lacks the skewness that Linf times x, and the curve's bend, would give it. The
    # placing of the pieces makes up for it, as far as x is small enough to move the length.
    centre = rate * ages.mean
    near = centre / (1 + centre / 3)
    third += 3 * blur * spread * (cv_linf**2 * (2 + 1.4 * near) - near * blur * spread)
    bend = third * jax.lax.rsqrt(spread) ** 3 / (6 * (1 - blur**2))
    sd = centre * jnp.sqrt(spread / (1 + 2 * bend**2))
    by_group = jnp.stack([ages.log_number, centre, sd, bend, blur])
    log_number, centre, sd, bend, blur = jnp.dot(by_group, membership(rate.shape[1]), precision="highest")

    node = node * jnp.sqrt(1 - blur)
    x = centre + sd * (node + bend * (node**2 + blur - 1))
    within = sd**2 * blur * ((1 + 2 * bend * node) ** 2 + 2 * blur * bend**2)
    within = within / (1 + within / 2)  # keeps the moments of exp(-x) in hand where x is very uncertain
    left = jnp.exp(within / 2 - x)
    variance = (1 + cv_linf**2) * left**2 * within * (1 + within / 2) + (cv_linf * (1 - left)) ** 2
    precision = jax.lax.rsqrt(linf**2 * variance + _LEAST_SD**2)
    return log_number + np.log(weight / (2 * np.pi) ** 0.5), linf * (1 - left), precision


def longer(edges: Any, mean: Any, precision: Any) -> tuple[Any, Any]:
    """The share of each piece that is longer than each edge, and the edge's standard score."""
    score = jnp.clip((edges - mean[..., None]) * precision[..., None], -7.5, 7.5)
    return 1 / (1 + jnp.exp(score * (_LINEAR + _CUBIC * score**2))), score


@jax.custom_jvp
def number_longer(edges: Any, number: Any, mean: Any, precision: Any) -> Any:
    """Fish longer than each edge `[row, edge]`, over the pieces `[row, piece]`. Edges are constants."""
    return _total(number, longer(edges, mean, precision)[0])


@number_longer.defjvp
def _number_longer_jvp(primals: tuple[Any, ...], tangents: tuple[Any, ...]) -> tuple[Any, Any]:
    # As matrix products, so that a whole Jacobian costs little more than one gradient.
    edges, number, mean, precision = primals
    _, d_number, d_mean, d_precision = tangents
    share, score = longer(edges, mean, precision)
    density = share * (1 - share) * (_LINEAR + 3 * _CUBIC * score**2)
    shift = _total(number * (precision * d_mean + mean * d_precision), density)
    return _total(number, share), _total(d_number, share) + shift - edges * _total(
        number * d_precision, density
    )


def _total(weights: Any, table: Any) -> Any:
    return jnp.einsum("rp,rpe->re", weights, table, precision="highest")
