"""The multinomial fit of a steady-state catch by length (Wetherall et al. 1987, equations 32 and 44 to 48).

With r = (Linf - u)/(Linf - l) for a class from l to u, a share 1 - r^(Z/K) of the fish that enter it die
there. A catch holds F/Z of those deaths; a sample of an unfished stock holds their number over M.
All rates here are over K, which the lengths cannot tell apart from them.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from lfjax._core.errors import InputError
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics import multistart
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import UNBOUNDED
from lfjax._numerics.regression import log
from lfjax.mortality._selected import Selected
from lfjax.mortality.curve_kernels import midlengths

TERMS = 8  # the most coefficients of a rate

# The parameters: the logs of Linf's gap above the last lower limit with fish, and of M/K; the logistic's
# L50 and log width; then the coefficients of the log rate. Lengths are in units of the range fitted.
GAP, NATURAL, MIDDLE, WIDTH, FIRST_TERM = range(5)
_LOW = np.array([-9.0, -5, -1, -6, *[-12] * TERMS])
_HIGH = np.array([4.0, 5, 1.5, 1, *[12] * TERMS])


class ChiSquare(NamedTuple):
    """Pearson's test, with classes pooled from the largest down to expected counts of at least 5."""

    statistic: float
    degrees: int
    p_value: float


class ClassFit(NamedTuple):
    """The estimates and their errors. `lowest` and `highest` say whether Linf ended on a bound."""

    linf: float
    linf_se: float
    natural: float
    natural_se: float
    l50: float
    l75: float
    rates: np.ndarray
    rates_se: np.ndarray
    shares: np.ndarray
    lowest: bool
    highest: bool
    converged: bool
    test: ChiSquare | None
    warnings: tuple[Caution, ...]


def rates(x: Array, model: dict[str, Any]) -> Array:
    """F/K in each class, or M/K for an unfished stock."""
    caught = jax.nn.log_sigmoid(np.log(3) * (midlengths(model["edges"]) - x[MIDDLE]) / jnp.exp(x[WIDTH]))
    return jnp.exp(jnp.sum(model["basis"] * x[FIRST_TERM:], axis=1) + model["logistic"] * caught)


def log_shares(x: Array, model: dict[str, Any]) -> tuple[Array, Array]:
    """The log of each class's expected share of the sample, and which classes can hold fish."""
    left = model["last"] + jnp.exp(x[GAP]) - model["edges"]
    real, closed = (left[:-1] > 0) & (jnp.diff(model["edges"]) > 0), left[1:] > 0
    rate = rates(x, model)
    total = rate + model["fished"] * jnp.exp(x[NATURAL])
    lost = total * (log(left[:-1], closed) - log(left[1:], closed))
    dying = log(-jnp.expm1(-lost), real & closed) - (jnp.cumsum(lost) - lost)
    logs = jnp.where(real, dying + model["fished"] * jnp.log(rate) - jnp.log(total), -jnp.inf)
    return jnp.where(real, logs - jax.nn.logsumexp(logs), 0), real


def _model(x: Array, model: dict[str, Any]) -> tuple[Array, Array]:
    """For `multistart`: the log-likelihood, and a root of Fisher's information plus the identity.

    Without the identity, a first step along a flat direction can leap to a poorer maximum.
    """
    (logs, real), counts = log_shares(x, model), model["counts"]
    root = jnp.where(real, 2 * jnp.sqrt(counts.sum()) * jnp.exp(logs / 2), 0)
    return jnp.sum(counts * (logs - log(counts / counts.sum(), counts > 0))), jnp.append(root, x)


def _summary(x: Array, model: dict[str, Any]) -> tuple[Array, ...]:
    logs, real = log_shares(x, model)
    return jnp.where(real, jnp.exp(logs), 0), rates(x, model), jax.jacfwd(rates)(x, model)


_on_host = on_host(_summary)


def fit_classes(
    fish: Selected,
    basis: np.ndarray,
    *,
    logistic: bool = False,
    natural: float | None = None,
    fit_natural: bool = False,
    linf: float | None = None,
) -> ClassFit:
    """Fit a rate whose log is linear in the columns of `basis`, times a logistic curve if asked.

    `natural` is M/K, or None if the rate is all the mortality. `linf` is fitted unless it is given.
    """
    assert fish.edges is not None
    classes, room = fish.lengths.size, bucket(fish.lengths.size, 64)
    last = fish.edges[fish.edges < fish.largest][-1]
    origin, span = fish.cutoff, fish.largest - fish.cutoff
    edges = fish.edges if fish.limit is None else np.append(fish.edges[:-1], UNBOUNDED)
    model = {
        "edges": pad((edges - origin) / span, room + 1, repeat=True),
        "counts": pad(fish.weights, room),
        "basis": pad(basis, room, TERMS),
        "last": (last - origin) / span,
        "logistic": float(logistic),
        "fished": float(natural is not None),
    }
    free = np.array([linf is None, fit_natural, logistic, logistic, *(np.arange(TERMS) < basis.shape[1])])
    if (filled := np.count_nonzero(fish.weights)) <= free.sum():
        raise InputError(f"{filled} classes with fish cannot determine {free.sum()} parameters. Fit fewer.")
    starts = _starts(fish, basis, natural, None if linf is None else (linf - last) / span)
    low, high = np.where(free, _LOW, starts[0]), np.where(free, _HIGH, starts[0])
    search, held = multistart.Problem(model, starts, low, high, _HIGH - _LOW), np.arange(free.size) == GAP
    # The likelihood can have several maxima in Linf, so each start first settles with its own Linf held.
    first = [
        search._replace(starts=x[None], low=np.where(held, x, low), high=np.where(held, x, high))
        for x in starts
    ]
    starts = np.array([end.x for end in multistart.solve(_model, first)])
    (end,) = multistart.solve(_model, [search._replace(starts=starts)])
    shares, rate, slopes = _on_host(end.x, model)
    moving = free & ~end.on_bound
    covariance, block = np.zeros_like(end.information), np.ix_(moving, moving)
    covariance[block] = np.linalg.inv(end.information[block] - (1 - 1e-9) * np.eye(moving.sum()))
    values = np.exp(end.x)
    errors = np.where(moving, values * np.sqrt(np.abs(np.diag(covariance))), np.nan)
    test = chi_square(fish.weights, shares[:classes] * fish.fish, int(free.sum())) if fish.sized else None
    warnings = [] if end.converged else [multistart.NOT_CONVERGED]
    if test and test.p_value < 0.01:
        warnings.append(
            Caution(
                f"The model does not fit these lengths (chi-square {test.statistic:.4g} on {test.degrees} "
                "degrees of freedom), so its errors are too small. Cohorts, or differences in growth between "
                "fish, do this.",
                "poor_fit",
            )
        )
    return ClassFit(
        linf=float(last + span * values[GAP]),
        linf_se=fish.error(float(span * errors[GAP])),
        natural=float(values[NATURAL]),
        natural_se=fish.error(float(errors[NATURAL])),
        l50=float(origin + span * end.x[MIDDLE]),
        l75=float(origin + span * (end.x[MIDDLE] + values[WIDTH])),
        rates=rate[:classes],
        rates_se=np.sqrt(np.abs(np.sum(slopes @ covariance * slopes, axis=1)))[:classes] * fish.error(1.0),
        shares=shares[:classes],
        lowest=bool(free[GAP] and end.x[GAP] < _LOW[GAP] + 1e-6),
        highest=bool(free[GAP] and end.x[GAP] > _HIGH[GAP] - 1e-6),
        converged=bool(end.converged),
        test=test,
        warnings=ranked(warnings),
    )


def chi_square(observed: np.ndarray, expected: np.ndarray, parameters: int) -> ChiSquare | None:
    """The test of a multinomial fit; None if pooling leaves it no degrees of freedom."""
    from scipy.special import chdtrc

    groups, pending = [], np.zeros(2)
    for pair in zip(observed[::-1], expected[::-1], strict=True):
        pending = pending + pair
        if pending[1] >= 5:
            groups.append(pending)
            pending = np.zeros(2)
    degrees = len(groups) - 1 - parameters
    if degrees < 1:
        return None
    groups[-1] = groups[-1] + pending
    statistic = float(sum((seen - due) ** 2 / due for seen, due in groups))
    return ChiSquare(statistic, degrees, float(chdtrc(degrees, statistic)))


def _starts(fish: Selected, basis: np.ndarray, natural: float | None, gap: float | None) -> np.ndarray:
    """Linf near and far, each with the constant rate that gives the mean length beyond the mode."""
    span, mode = fish.largest - fish.cutoff, int(np.argmax(fish.weights))
    peak = (fish.lengths[mode] - fish.cutoff) / span
    excess = max(
        (np.average(fish.lengths[mode:], weights=fish.weights[mode:]) - fish.lengths[mode]) / span, 0.02
    )
    rows = []
    for tried, middle in zip((0.02, 0.15, 0.15, 0.6), (0.7, 0.7, 1.1, 0.7), strict=True):
        above = tried if gap is None else gap
        total = max((1 + above - peak) / excess - 1, 0.2)
        level = np.full(len(basis), np.log(max(total - (natural or 0), 0.3 * total)))
        terms = pad(np.linalg.lstsq(basis, level)[0], TERMS)
        rows.append([np.log(above), np.log(natural or 1), middle * peak, np.log(0.02 + 0.1 * peak), *terms])
    return np.array(rows)
