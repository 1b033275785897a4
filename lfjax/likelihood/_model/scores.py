"""The log-likelihood, its information, and its values over growth curves. All pure JAX.

    score = sum of n ln(share / observed share) / dispersion - penalties + tags and ages + constant

With a dispersion of 1, each sample is multinomial given its total and the table's range of lengths.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.growth import Growth
from lfjax._jax.kernels import fresh
from lfjax.likelihood._model import fish, shares as model
from lfjax.likelihood._model.parameters import CIRCLE, COUNT, INDEX, scaled_values
from lfjax.likelihood._model.prepared import Prepared

_ANCHORS = 12  # tried evenly through the year
_HALVINGS = 3  # of the gap between them, around the best


def log_likelihood(x: Any, prepared: Prepared) -> Any:
    """The penalised log-likelihood of a searched vector."""
    return _total(x, _predictions(x[:COUNT], x[COUNT:], prepared), prepared)


def information(x: Any, prepared: Prepared) -> tuple[Any, Any, Any, Any]:
    """The log-likelihood, its gradient, minus its expected Hessian, and the shares `[sample, class]`."""
    # Apart, so that the many cohorts' columns skip all the work that concerns lengths.
    named, cohorts = x[:COUNT], x[COUNT:]
    by_name, predictions = jax.jacfwd(
        lambda named: (_predictions(named, cohorts, prepared),) * 2, has_aux=True
    )(named)
    by_cohort = jax.jacfwd(_predictions, 1)(named, cohorts, prepared)
    slopes = jax.tree.map(lambda *parts: jnp.concatenate(parts, axis=-1), by_name, by_cohort)
    value, (direct, pulls) = jax.value_and_grad(_total, (0, 1))(x, predictions, prepared)
    shares, _, measured = predictions
    fish_per_share = prepared.counts.sum(axis=1, keepdims=True) / jnp.where(shares > 0, shares, 1)
    weights = (
        fish_per_share / prepared.dispersion,
        prepared.prior_pull**2,
        {
            kind: (prepared.fish[kind].weight / variance, prepared.fish[kind].weight / (2 * variance**2))
            for kind, (_, variance) in measured.items()
        },
    )
    jacobian = jnp.concatenate([slope.reshape(-1, x.size) for slope in jax.tree.leaves(slopes)])
    weight, pull = (jnp.concatenate([a.ravel() for a in jax.tree.leaves(tree)]) for tree in (weights, pulls))
    gradient = direct + jnp.dot(pull, jacobian, precision="highest")
    matrix = jnp.dot(jacobian.T * weight, jacobian, precision="highest") + jnp.diag(prepared.pull**2)
    return value, gradient, matrix, shares


def _predictions(x: Any, cohorts: Any, prepared: Prepared) -> tuple[Any, Any, dict[str, tuple[Any, Any]]]:
    """The shares, each parameter's distance from its prior's mean, and the measured fish's moments."""
    design = prepared.design
    p = model.named(x, design)
    gap = scaled_values(x, design.fixed_l95, jnp) - prepared.prior_mean
    measured = {kind: fish.TERMS[kind](rows, p) for kind, rows in prepared.fish.items()}
    return model.shares(p, cohorts, design), gap - CIRCLE * jnp.round(gap), measured


def _total(x: Any, predictions: tuple[Any, Any, dict[str, tuple[Any, Any]]], prepared: Prepared) -> Any:
    shares, gap, measured = predictions
    counts = prepared.counts
    ratio = jnp.where(counts > 0, shares * counts.sum(axis=1, keepdims=True), 1) / jnp.where(
        counts > 0, counts, 1
    )
    total = jnp.sum(counts * jnp.log(ratio)) / prepared.dispersion + prepared.constant
    total -= (
        jnp.sum((prepared.pull * (x - prepared.centre)) ** 2) + jnp.sum((prepared.prior_pull * gap) ** 2)
    ) / 2
    for kind, (mean, variance) in measured.items():
        rows = prepared.fish[kind]
        total -= jnp.sum(rows.weight * ((rows.observed - mean) ** 2 / variance + jnp.log(variance))) / 2
    return total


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
