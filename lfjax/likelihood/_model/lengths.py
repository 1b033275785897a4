"""The lengths of a group of fish, each with its own Linf (normal), K (gamma) and age.

A fish's length is Linf (1 - exp(-x)), with x = K × age. The first three moments of x are exact. Its
distribution is a skewed normal with those moments, written as a few overlapping normal pieces, so that
it stays smooth even when Linf does not vary. Within a piece, lengths are normal.
"""

import functools
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.likelihood._model.ages import SLOTS, YOUNG, Ages
from lfjax.likelihood._model.arrays import constant, product

_LEAST_SD = 0.003  # of a length, in units of the table's scale
REACH = 7.5  # standard scores beyond this are taken to be this
LINEAR, CUBIC = 1.5976, 0.070566  # the normal CDF is 1/(1 + exp(-a z - b z³)) to within 0.00015
# For each group of a pulse: its pieces, and the most of the variance of x that lies within them.
# The young get more, since their modes stand apart and show their shape.
_RULES = [(7, 0.27)] * YOUNG + [(3, 0.5)] * (SLOTS.size - YOUNG)


class Rule(NamedTuple):
    """How groups are cut into pieces.

    Attributes:
        member: 1 where a piece belongs to a group, as `[group, piece]`.
        weight: the same, with each piece's share of its group.
        powers: the same three times over, times each piece's node to the powers 0, 1 and 2.
        blur: for each group, the most of its variance that lies within its pieces.
    """

    member: np.ndarray
    weight: np.ndarray
    powers: np.ndarray
    blur: np.ndarray


@functools.cache
def rule(groups: int) -> Rule:
    """The Gauss-Hermite rule for the groups of one or more pulses."""
    counts, blur = zip(*_RULES * (groups // SLOTS.size), strict=True)
    node, weight = np.concatenate([np.polynomial.hermite_e.hermegauss(count) for count in counts], axis=1)
    member = np.repeat(np.eye(groups), counts, axis=1)
    powers = np.concatenate([member, member * node, member * node**2])
    return Rule(member, member * weight / (2 * np.pi) ** 0.5, powers, np.array(blur))


def pieces(ages: Ages, k: Any, linf: Any, cv_linf: Any, cv_k: Any, xp: Any) -> tuple[Any, Any]:
    """Each piece's mean length and its 1/sd, as `[..., row, piece]`, for ages in growth time."""
    powers, most = (constant(values, ages.mean) for values in rule(ages.mean.shape[-1])[2:])
    of_k, of_linf = cv_k**2, cv_linf**2
    spread = ages.second * (1 + of_k) + (of_k + 1e-8)
    third = (ages.third * (1 + 2 * of_k) + ages.second * (6 * of_k)) * (1 + of_k) + 2 * of_k**2
    # Where Linf varies, that joins the pieces, and blurring them would only lose skewness.
    blur = most * spread / (spread + 1.5 * of_linf)
    # A normal piece lacks the skewness that Linf times x, and the curve's bend, would give it. The
    # placing of the pieces makes up for it, as far as x is small enough to move the length.
    centre = k * ages.mean
    near = centre / (1 + centre / 3)
    third = third / spread + 3 * blur * (of_linf * (2 + 1.4 * near) - near * blur * spread)
    bend = third / (xp.sqrt(spread) * 6 * (1 - blur * blur))
    sd = centre * xp.sqrt(spread / (1 + 2 * bend * bend))

    # At a node, x is centre + sd (n + bend (n² + blur - 1)) with n = node sqrt(1 - blur), and half its
    # variance is blur sd² ((1 + 2 bend n)² / 2 + blur bend²). Both are quadratics in the node.
    apart, inner = xp.sqrt(1 - blur), sd * sd * blur
    curve, tilt = sd * bend * (1 - blur), 2 * bend * apart

    def at_nodes(*terms: Any) -> Any:
        stacked = xp.concatenate(terms, axis=-1)
        return product(stacked.reshape(-1, len(powers)), powers, xp).reshape(*stacked.shape[:-1], -1)

    x = at_nodes(centre - curve, sd * apart, curve)
    half = at_nodes(inner * (0.5 + blur * bend * bend), inner * tilt, inner * tilt * tilt / 2)
    half = half / (1 + half)  # keeps the moments of exp(-x) in hand where x is very uncertain
    left = xp.exp(half - x)
    mean = linf * (1 - left)
    variance = (2 * (1 + of_linf) * linf**2) * (left * left) * (half + half * half) + of_linf * (mean * mean)
    return mean, 1 / xp.sqrt(variance + _LEAST_SD**2)


def longer(limits: Any, mean: Any, precision: Any, xp: Any) -> Any:
    """The share `[..., piece, limit]` of each piece that is longer than each limit."""
    score = _scores(limits, mean, precision, xp)
    return 1 / (1 + xp.exp(score * (LINEAR + CUBIC * score * score)))


def number_longer(limits: Any, number: Any, mean: Any, precision: Any, xp: Any) -> Any:
    """The fish `[row, limit]` that are longer than each limit, over the pieces `[row, piece]`."""
    if xp is np:
        return _total(number, longer(limits, mean, precision, np), np)
    return _number_longer(limits, number, mean, precision)


@jax.custom_jvp
def _number_longer(limits: Any, number: Any, mean: Any, precision: Any) -> Any:
    return _total(number, longer(limits, mean, precision, jnp), jnp)


@_number_longer.defjvp
def _number_longer_jvp(primals: tuple[Any, ...], tangents: tuple[Any, ...]) -> tuple[Any, Any]:
    # As matrix products, which halves the cost of a gradient. The limits are constants.
    limits, number, mean, precision = primals
    _, d_number, d_mean, d_precision = tangents
    share, score = longer(limits, mean, precision, jnp), _scores(limits, mean, precision, jnp)
    density = share * (1 - share) * (LINEAR + 3 * CUBIC * score**2)
    shift = _total(number * (precision * d_mean + mean * d_precision), density, jnp)
    squeeze = _total(number * d_precision, density, jnp)
    return _total(number, share, jnp), _total(d_number, share, jnp) + shift - limits * squeeze


def _scores(limits: Any, mean: Any, precision: Any, xp: Any) -> Any:
    return xp.clip((limits - mean[..., None]) * precision[..., None], -REACH, REACH)


def _total(weights: Any, table: Any, xp: Any) -> Any:
    if xp is np:
        return np.einsum("rp,rpe->re", weights, table)
    return jnp.einsum("rp,rpe->re", weights, table, precision="highest")
