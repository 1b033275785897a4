"""Sainsbury's (1980) fit to increments, in which each fish has its own Linf and K."""

from collections.abc import Sequence
from typing import Any

import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax._core.warnings import Caution
from lfjax._jax.padding import bucket, pad
from lfjax._numerics import multistart
from lfjax._numerics.multistart import Found, Problem
from lfjax._numerics.types import Limit, Times
from lfjax._numerics.variable_growth import moments
from lfjax.increments import _parameters
from lfjax.increments._fabens import fabens, tag_limits
from lfjax.increments._parameters import Bounds, Starts
from lfjax.increments._results import IncrementFit, TagsLike

NAMES = ("linf", "k", "sd_linf", "sd_k", "sd_error")
_STARTING_CVS = ((0.1, 0.1), (0.03, 0.3), (0.2, 0.03))
_ENOUGH = 100  # increments


def sainsbury(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: Limit = None,
    k: Limit = None,
    sd_linf: Limit = None,
    sd_k: Limit = None,
    sd_error: Limit = 0.0,
) -> IncrementFit:
    """Estimate growth and its spread from tagged fish, when each has its own normal Linf and gamma K.

    With G(u) the mean of exp(-K u), the likelihood takes each increment as normal, with

        mean     = (Linf - L1) (1 - G(dt))
        variance = sd_linf² (1 - 2 G(dt) + G(2 dt)) + (Linf - L1)² (G(2 dt) - G(dt)²) + sd_error²

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        sd_linf: the standard deviation of Linf between fish, likewise.
        sd_k: that of K, likewise.
        sd_error: that of the error in measuring an increment. It is fixed at 0 unless given; None frees it.

    Returns:
        An `IncrementFit`, with standard errors. Its `statistics` has "nll", "aic", "cv_linf" and "cv_k".

    Example:
        >>> tags = lfjax.simulate.stock(cv_linf=0.1, cv_k=0.1).tagging(120)
        >>> list(lfjax.increments.sainsbury(tags).se)
        ['linf', 'k', 'sd_linf', 'sd_k']

    References:
        Sainsbury (1980).
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    longest, rough = float(tags.length2.max()), fabens(tags, linf=linf, k=k)
    bounds = tag_limits(tags, linf, k) | {
        "sd_linf": _parameters.limits("sd_linf", sd_linf, (1e-3 * longest, 2 * longest)),
        "sd_k": _parameters.limits("sd_k", sd_k, (1e-3 * rough.k, 10 * rough.k)),
        "sd_error": _parameters.limits("sd_error", sd_error, (1e-4 * longest, longest)),
    }
    if not any(bounds[name][1] for name in NAMES[2:]):
        raise InputError(
            "sd_linf, sd_k and sd_error are all 0; expected some spread. Free one, or use fabens."
        )
    free = _parameters.require_rows(len(tags), bounds, "increments")
    starts = [
        {**rough.params, "sd_linf": a * longest, "sd_k": b * rough.k, "sd_error": rough.residuals.std() / 2}
        for a, b in _STARTING_CVS
    ]
    (search,), (found,) = solve([tags], bounds, starts)
    information = multistart.hessian(_model, search, found.x)
    estimate = _parameters.estimate(NAMES, bounds, found, information)

    p, nll = estimate.params, -float(found.value)
    few = f"{len(tags)} increments are few for the spread of growth; {_ENOUGH} are needed."
    mixed = "Measuring error is hard to tell from the spread of growth. Fix sd_error if you can."
    warnings = [Caution(few, "few_increments")] * (len(tags) < _ENOUGH)
    warnings += [Caution(mixed, "error_confounded")] * ("sd_error" in estimate.se)
    cvs = {"cv_linf": p["sd_linf"] / p["linf"], "cv_k": p["sd_k"] / p["k"]}
    return IncrementFit(
        "sainsbury",
        Growth(p["linf"], p["k"]),
        -nll,
        **estimate.fields(warnings, n=len(tags), nll=nll, aic=2 * (nll + free), **cvs),
        tags=tags,
        fitted=moments(tags.length1, tags.dt, p["linf"], p["k"], p["sd_linf"], p["sd_k"], np)[0],
    )


def solve(samples: Sequence[Tags], bounds: Bounds, starts: Starts) -> tuple[list[Problem], list[Found]]:
    """The search for each set of increments, and where it ended."""
    size, searches = bucket(max(map(len, samples)), 128), []
    for tags in samples:
        columns = [pad(column, size, repeat=True) for column in (tags.length1, tags.dl, tags.dt)]
        searches.append(_parameters.problem(NAMES, (*columns, pad(np.ones(len(tags)), size)), bounds, starts))
    return searches, multistart.solve(_model, searches)


def _model(x: Any, data: tuple) -> tuple[Any, Any]:
    length1, dl, dt, real = data
    linf, k, sd_linf, sd_k, sd_error = jnp.exp(x)
    mean, variance = moments(length1, dt, linf, k, sd_linf, sd_k)
    sd = jnp.sqrt(variance + sd_error**2)
    z = (dl - mean) / sd
    value = -jnp.sum(real * (jnp.log(sd) + (z**2 + np.log(2 * np.pi)) / 2))
    return value, jnp.concatenate([real * z, real * jnp.log(sd)])
