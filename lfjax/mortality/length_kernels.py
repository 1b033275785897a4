"""Z/K and Linf from fully selected fish, in pure JAX (Wetherall, Polovina and Ralston 1987).

Above a cutoff Lc, the share of fish longer than L is ((Linf - L)/(Linf - Lc))^theta, where theta = Z/K.
`lengths` are all at or above the cutoff, and `weights` are the numbers of fish at each.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, get_args

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import betaln

from lfjax._numerics.regression import divide, first_root, generalised, log, mean
from lfjax._numerics.types import Scalar

Weighting = Literal["none", "numbers", "variance", "full"]
WEIGHTINGS = get_args(Weighting)
GAPS = np.geomspace(1e-7, 1e3, 21)  # of Linf over the largest fish, in units of that fish less the cutoff
_THETAS = np.geomspace(1e-5, 1e5, 21)


class Regression(NamedTuple):
    """The Powell-Wetherall line. `estimates` and `errors` are of (Linf, Z/K)."""

    intercept: Array
    slope: Array
    estimates: Array
    errors: Array
    excess: Array


def beverton_holt(mean_length: Scalar, cutoff: Scalar, linf: Scalar) -> Any:
    """Z/K = (Linf - Lbar)/(Lbar - Lc) (Beverton and Holt 1956)."""
    return (linf - mean_length) / (mean_length - cutoff)


def ault_ehrhardt(lengths: Array, weights: Array, cutoff: Scalar, linf: Scalar, upper: Scalar) -> Array:
    """Z/K from the mean length of a catch that stops at `upper` (Ehrhardt and Ault 1992)."""
    log_rho = jnp.log((linf - upper) / (linf - cutoff))
    observed = (linf - mean(lengths, weights)) / (linf - cutoff)

    def excess(theta: Array) -> Array:
        return observed - theta * jnp.expm1((theta + 1) * log_rho) / (
            (theta + 1) * jnp.expm1(theta * log_rho)
        )

    return first_root(excess, jnp.asarray(_THETAS, lengths.dtype))


def ssentongo_larkin(lengths: Array, weights: Array, cutoff: Scalar, linf: Scalar) -> Array:
    """Z/K = 1/mean(ln((Linf - Lc)/(Linf - L))), the maximum likelihood estimate for a known Linf."""
    return -1 / mean(jnp.log1p(-jnp.where(weights > 0, lengths - cutoff, 0) / (linf - cutoff)), weights)


def jones(cutoffs: Array, above: Array, use: Array, linf: Scalar) -> tuple[Array, Array]:
    """Z/K and its error, from the numbers `above` each cutoff, by generalised least squares.

    ln p is regressed on ln((Linf - w)/(Linf - Lc)) through the origin, which is the first cutoff. Its
    covariance, (1 - p_i)/(n p_i) for w_i <= w_j, is that of independent steps, so the steps are regressed.
    The p in it are the fitted ones: observed ones would favour the classes that happen to be thin.
    """
    x, y = -log((linf - cutoffs) / (linf - cutoffs[0]), use), -log(above / above[0], use)
    dx, dy = (jnp.where(use, jnp.diff(values, prepend=0), 0) for values in (x, y))

    def refit(_: int, state: tuple[Array, Array]) -> tuple[Array, Array]:
        weights = above[0] * divide(dx, jnp.diff(jnp.exp(state[0] * x), prepend=1), dx > 0, 0.0)
        return jnp.sum(weights * dy) / jnp.sum(weights * dx), jnp.sum(weights * dx) ** -0.5

    start = dy.sum() / dx.sum()
    return jax.lax.fori_loop(0, 20, refit, (start, start))


def powell_wetherall(
    lengths: Array, weights: Array, cutoffs: Array, use: Array, weighting: Weighting
) -> Regression:
    """Regress the mean length above each cutoff, less that cutoff, on the cutoff.

    The means share fish, so their covariance is A_ij = s_j²/N_i for w_i <= w_j. The errors come from A
    under every weighting, and never from the residuals.
    """
    return wetherall_line(lengths, weights, cutoffs, use, weighting)[0]


def wetherall_line(
    lengths: Array,
    weights: Array,
    cutoffs: Array,
    use: Array,
    weighting: Weighting,
    limit: Scalar | None = None,
) -> tuple[Regression, Array]:
    """`powell_wetherall`, and the covariance of Linf with Z/K (equation 26).

    Fish from `limit` up are in an open class. Their mean excess over it is itself a + b `limit`, so the
    regression stays linear: a cutoff w with a share p of such fish has the row (1 - p, w - p `limit`).
    """
    members = jnp.where(lengths >= cutoffs[:, None], weights, 0)
    inverse, index = divide(1, members.sum(axis=1), use, 0.0), jnp.arange(use.size)
    start = 0.0 if limit is None else limit
    unknown = (lengths >= start) & (limit is not None)
    share, observed = mean(unknown, members), mean(jnp.where(unknown, start, lengths), members) - cutoffs
    design = jnp.stack([1 - share, cutoffs - share * start], axis=1)
    for _ in range(1 if limit is None else 3):  # A needs the open class's mean, which the line gives
        means = mean(lengths, members)
        variances = mean((lengths - means[:, None]) ** 2, members)
        shared = variances[jnp.maximum(index[:, None], index)] * inverse[jnp.minimum(index[:, None], index)]
        diagonal = {"none": jnp.ones_like(inverse), "numbers": inverse, "variance": variances * inverse}
        assumed = shared if weighting == "full" else jnp.diag(diagonal[weighting])
        (a, b), covariance = generalised(design, observed, assumed, shared, use)
        lengths = jnp.where(unknown, start + a + b * start, lengths)
    gradients = jnp.array([[-1 / b, a / b**2], [0, 1 / b**2]])
    joint = jnp.einsum("ij,jk,lk->il", gradients, covariance, gradients, precision="highest")
    estimates, excess = jnp.stack([-a / b, -(1 + b) / b]), mean(lengths, members) - cutoffs
    return Regression(a, b, estimates, jnp.sqrt(jnp.diag(joint)), excess), joint[0, 1]


def powell_moments(lengths: Array, weights: Array, cutoff: Scalar) -> Array:
    """(Linf, Z/K), with Z/K = 2 s²/((Lbar - Lc)² - s²) (Powell 1979). NaN if that would be negative."""
    middle, fish = mean(lengths, weights), weights.sum()
    variance = mean((lengths - middle) ** 2, weights) * fish / (fish - 1)
    room = (middle - cutoff) ** 2 - variance
    theta = divide(2 * variance, room, room > 0)
    return jnp.stack([middle + theta * (middle - cutoff), theta])


def maximum_likelihood(lengths: Array, weights: Array, cutoff: Scalar) -> tuple[Array, Array, Array]:
    """(Linf, Z/K), their errors, and Linf's gap above the largest fish, in the units of `GAPS`.

    The log-likelihood is n ln theta + (theta - 1) sum ln(Linf - L) - n theta ln(Linf - Lc). Its profile
    over Linf is climbed to the first maximum. The gap is infinite if there is none.
    """
    fish, span = weights.sum(), jnp.max(jnp.where(weights > 0, lengths, cutoff)) - cutoff
    x = jnp.where(weights > 0, lengths - cutoff, 0) / span

    def slope(gap: Array) -> Array:
        theta = ssentongo_larkin(x, weights, 0, 1 + gap)
        return (theta - 1) * mean(x / (1 + gap - x), weights) - 1

    gap = first_root(slope, jnp.asarray(GAPS, x.dtype))
    top = 1 + gap
    theta = ssentongo_larkin(x, weights, 0, top)
    of_linf = (theta - 1) * mean((top - x) ** -2, weights) - theta / top**2
    cross, of_theta = 1 / top - mean(1 / (top - x), weights), theta**-2
    variances = jnp.stack([of_theta * span**2, of_linf]) / (fish * (of_linf * of_theta - cross**2))
    return jnp.stack([cutoff + span * top, theta]), jnp.sqrt(variances), gap


def lmax_shortfall(theta: Scalar, fish: Scalar) -> Array:
    """(Linf - E[Lmax])/(Linf - Lc): the product of i theta/(i theta + 1) over i = 1..n."""
    return jnp.exp(betaln(fish + 1, 1 / theta)) / theta


def lmax_corrected(mean_length: Scalar, largest: Scalar, fish: Scalar, cutoff: Scalar) -> Array:
    """(Linf, Z/K) that give both the observed mean and, on average, the observed largest fish."""
    ratio = (largest - cutoff) / (mean_length - cutoff)
    nodes = jnp.asarray(_THETAS[:-3], jnp.result_type(ratio))
    theta = first_root(lambda theta: (1 + theta) * (lmax_shortfall(theta, fish) - 1) + ratio, nodes)
    return jnp.stack([mean_length + theta * (mean_length - cutoff), theta])


def with_errors(
    estimator: Callable[..., Array], lengths: Array, weights: Array, *rest: Scalar
) -> tuple[Array, Array]:
    """An estimate and its error by the infinitesimal jackknife: from its slope in each fish's weight."""
    slopes = jax.jacrev(estimator, argnums=1)(lengths, weights, *rest)
    return estimator(lengths, weights, *rest), jnp.sqrt(jnp.sum(weights * slopes**2, axis=-1))
