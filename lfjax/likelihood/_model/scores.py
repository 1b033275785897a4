"""The log-likelihood of a searched vector.

    score = sum of n ln(share / observed share) / dispersion - penalties + tags and ages + constant

With a dispersion of 1, each sample is multinomial given its total and the table's range of lengths.
"""

from typing import Any

import jax.numpy as jnp

from lfjax.likelihood._model import fish, shares
from lfjax.likelihood._model.parameters import CIRCLE, NAMES, scaled_values
from lfjax.likelihood._model.prepared import Prepared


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
