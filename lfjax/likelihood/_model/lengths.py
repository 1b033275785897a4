"""The lengths of a group of fish, each with its own Linf (normal), K (gamma) and age.

A fish's length is Linf (1 - exp(-x)), with x = K × age. The first three moments of x are exact. Its
distribution is a skewed normal with those moments, written as a few overlapping normal pieces, so that
it stays smooth even when Linf does not vary. Within a piece, lengths are normal.
"""

import functools
from typing import Any, NamedTuple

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
    score = xp.clip((limits - mean[..., None]) * precision[..., None], -REACH, REACH)
    return 1 / (1 + xp.exp(score * (LINEAR + CUBIC * score * score)))
