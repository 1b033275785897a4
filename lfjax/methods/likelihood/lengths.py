"""The lengths of a group of fish, each with its own Linf (normal), K (gamma) and age.

A fish's length is Linf (1 - exp(-x)), with x = K × age. The first three moments of x are exact. Its
distribution is a skewed normal with those moments, written as a few overlapping normal pieces, so that
it stays smooth even when Linf does not vary. Within a piece, lengths are normal.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.methods.likelihood.ages import Ages

_WITHIN = 0.4  # the share of the variance of x that lies within the pieces
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(4)
_NODES, _WEIGHTS = _NODES * (1 - _WITHIN) ** 0.5, _WEIGHTS / _WEIGHTS.sum()
_LEAST_SD = 0.003  # of a length, in units of the table's scale
_LINEAR, _CUBIC = 1.5976, 0.070566  # the normal CDF is 1/(1 + exp(-a z - b z³)) to within 0.00015


def pieces(ages: Ages, rate: Any, linf: Any, cv_linf: Any, cv_k: Any) -> tuple[Any, Any, Any]:
    """Each piece's share of its group, mean length and 1/sd, as `[row, piece, group]`.

    `rate[row, group]` is the mean of x over the mean age: K, where there are no seasons.
    """
    of_k = cv_k**2
    spread = ages.second * (1 + of_k) + of_k + 1e-8
    third = (ages.third * (1 + 2 * of_k) + 6 * ages.second * of_k) * (1 + of_k) + 2 * of_k**2
    bend = third * jax.lax.rsqrt(spread) ** 3 / (6 * (1 - _WITHIN**2))
    centre = rate * ages.mean
    sd = centre * jnp.sqrt(spread / (1 + 2 * bend**2))
    centre, sd, bend = (value[:, None] for value in (centre, sd, bend))
    node = _NODES[:, None]
    x = centre + sd * (node + bend * (node**2 + _WITHIN - 1))
    within = sd**2 * _WITHIN * ((1 + 2 * bend * node) ** 2 + 2 * _WITHIN * bend**2)
    within = within / (1 + within / 2)  # keeps the moments of exp(-x) in hand where x is very uncertain
    left = jnp.exp(within / 2 - x)
    variance = (1 + cv_linf**2) * left**2 * within * (1 + within / 2) + (cv_linf * (1 - left)) ** 2
    return _WEIGHTS[:, None], linf * (1 - left), jax.lax.rsqrt(linf**2 * variance + _LEAST_SD**2)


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
