"""The log-likelihood, and its values over growth curves.

    score = sum of n ln(share / observed share) / dispersion - penalties + tags and ages + constant

With a dispersion of 1, each sample is multinomial given its total and the table's range of lengths.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.growth import Growth
from lfjax._jax.kernels import fresh
from lfjax.likelihood._model import fish, shares
from lfjax.likelihood._model.parameters import CIRCLE, INDEX, NAMES, scaled_values
from lfjax.likelihood._model.prepared import Prepared

_ANCHORS = 12  # tried evenly through the year
_HALVINGS = 3  # of the gap between them, around the best


def log_likelihood(x: Any, prepared: Prepared, xp: Any = jnp) -> Any:
    """The penalised log-likelihood of a searched vector."""
    table = of_counts(shares.shares(x, prepared.design, xp), prepared, xp)
    return table + of_the_rest(x, scaled_values(x, prepared.design.fixed_l95, xp), prepared, xp)


def of_counts(expected: Any, prepared: Prepared, xp: Any) -> Any:
    """The table's term, for expected shares `[sample, class]`. It is 0 at a perfect fit."""
    counts, seen = prepared.counts, prepared.counts > 0
    ratio = xp.where(seen, expected * counts.sum(axis=1, keepdims=True), 1) / xp.where(seen, counts, 1)
    return xp.sum(counts * prepared.weights[:, None] * xp.log(ratio))


def of_the_rest(x: Any, values: Any, prepared: Prepared, xp: Any) -> Any:
    """The constant, the penalties, the priors and the measured fish. `values` are `scaled_values(x)`."""
    gap = prior_gaps(values, prepared, xp)
    total = xp.sum((prepared.pull * (x - prepared.centre)) ** 2) + xp.sum((prepared.prior_pull * gap) ** 2)
    for kind, rows in prepared.fish.items():
        mean, variance = fish.TERMS[kind](rows, dict(zip(NAMES, values, strict=True)), xp)
        total += xp.sum(rows.weight * ((rows.observed - mean) ** 2 / variance + xp.log(variance)))
    return prepared.constant - total / 2


def prior_gaps(values: Any, prepared: Prepared, xp: Any) -> Any:
    """Each named parameter's distance from its prior's mean; the shorter way round, for a time of year."""
    gap = values - prepared.prior_mean
    return gap - CIRCLE * xp.round(gap)


def with_curve(prepared: Prepared, linf: Any, k: Any, t_anchor: Any, c: Any, wp: Any) -> Any:
    """The held vector with another curve, whose anchor is taken in the year nearest the held one."""
    x = jnp.asarray(prepared.x)
    t_anchor = t_anchor - jnp.round(t_anchor - x[INDEX["t_anchor"]])
    curve = jnp.stack(
        [jnp.asarray(v, x.dtype) for v in (jnp.log(linf / prepared.scale), jnp.log(k), t_anchor, c, wp)]
    )
    return jnp.concatenate([curve, x[curve.size :]])


def score(prepared: Prepared, growth: Growth) -> Any:
    """The log-likelihood of a curve, with every other parameter held where `prepared` has it."""
    prepared = jax.tree.map(jnp.asarray, fresh(prepared))
    x = with_curve(prepared, growth.linf, growth.k, growth.t_anchor, growth.c, growth.wp)
    return log_likelihood(x, prepared)


def best_anchor(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """One cell's highest score and its anchor: an even scan, then halvings, then a parabola's top."""
    dtype = prepared.x.dtype
    origin = prepared.x[INDEX["t_anchor"]]
    trials = _ANCHORS + 2 * _HALVINGS + 1
    halving = (np.arange(trials) - _ANCHORS) // 2
    gaps = jnp.asarray(0.5 ** (halving + 1) * (-1) ** np.arange(trials) / _ANCHORS, dtype)

    def trial(i: Any, tried: tuple[Any, Any]) -> tuple[Any, Any]:
        scores, anchors = tried
        centre = anchors[jnp.argmax(jnp.where(np.arange(trials) < i - i % 2, scores, -np.inf))]
        gap = jnp.abs(gaps[-2])
        distance = (anchors - centre + 0.5) % 1 - 0.5
        left, middle, right = (
            jnp.max(jnp.where(jnp.abs(distance - side * gap) < gap / 4, scores, -np.inf))
            for side in (-1, 0, 1)
        )
        top = jnp.nan_to_num(jnp.clip((right - left) / (2 * (2 * middle - left - right)), -1, 1)) * gap
        anchor = jnp.where(
            i < _ANCHORS, origin + i / _ANCHORS, centre + jnp.where(i < trials - 1, gaps[i], top)
        )
        value = log_likelihood(with_curve(prepared, linf, k, anchor, c, wp), prepared)
        return scores.at[i].set(value.astype(dtype)), anchors.at[i].set(anchor.astype(dtype))

    start = jnp.full(trials, -np.inf, dtype), jnp.zeros(trials, dtype)
    scores, anchors = jax.lax.fori_loop(0, trials, trial, start)
    return scores.max(), anchors[scores.argmax()] % 1 % 1


def sweep(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any, cell: Any = best_anchor) -> tuple[Any, Any]:
    """`score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q]), in turn."""
    prepared = jax.tree.map(jnp.asarray, fresh(prepared))
    cells = jnp.broadcast_arrays(
        jnp.asarray(linf)[:, None], jnp.asarray(k)[:, None], jnp.asarray(c), jnp.asarray(wp)
    )
    found = jax.lax.map(lambda values: cell(prepared, *values), [axis.ravel() for axis in cells])
    return found[0].reshape(cells[0].shape), found[1].reshape(cells[0].shape)
