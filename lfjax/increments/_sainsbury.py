"""Sainsbury's (1980) fit to increments, in which each fish has its own Linf and K."""

from typing import Any

import jax.numpy as jnp
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.fish import Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax._jax.padding import bucket, pad
from lfjax._numerics import multistart
from lfjax._numerics.variable_growth import moments
from lfjax.increments import _parameters as parameters
from lfjax.increments._fabens import fabens, tag_limits
from lfjax.increments._results import IncrementFit

_NAMES = ("linf", "k", "sd_linf", "sd_k", "sd_error")
_STARTING_CVS = ((0.1, 0.1), (0.03, 0.3), (0.2, 0.03))
_ENOUGH = 100  # increments


def sainsbury(
    length1: Any,
    length2: Any = None,
    time1: Any = None,
    time2: Any = None,
    *,
    linf: Any = None,
    k: Any = None,
    sd_linf: Any = None,
    sd_k: Any = None,
    sd_error: Any = 0.0,
) -> IncrementFit:
    """Maximum likelihood for a normal Linf and a gamma K, with each increment taken as normal.

    Give the four columns, or `Tags` alone. For any parameter, None estimates it, a number fixes it and a
    pair bounds it. `sd_error` is the error in measuring an increment. `statistics` has "nll", "aic",
    "cv_linf" and "cv_k". The moments are in `lfjax._numerics.variable_growth`.
    """
    tags = checked_fish(Tags, length1, length2, time1, time2)
    longest, rough = float(tags.length2.max()), fabens(tags, linf=linf, k=k)
    bounds = tag_limits(tags, linf, k) | {
        "sd_linf": parameters.limits("sd_linf", sd_linf, (1e-3 * longest, 2 * longest)),
        "sd_k": parameters.limits("sd_k", sd_k, (1e-3 * rough.k, 10 * rough.k)),
        "sd_error": parameters.limits("sd_error", sd_error, (1e-4 * longest, longest)),
    }
    if not any(bounds[name][1] for name in _NAMES[2:]):
        raise InputError(
            "sd_linf, sd_k and sd_error are all 0; expected some spread. Free one, or use fabens."
        )
    free = parameters.require_rows(len(tags), bounds, "increments")
    starts = [
        {**rough.params, "sd_linf": a * longest, "sd_k": b * rough.k, "sd_error": rough.residuals.std() / 2}
        for a, b in _STARTING_CVS
    ]
    size = bucket(len(tags), 128)
    columns = [pad(column, size, repeat=True) for column in (tags.length1, tags.dl, tags.dt)]
    search = parameters.problem(_NAMES, (*columns, pad(np.ones(len(tags)), size)), bounds, starts)
    (found,) = multistart.solve(_model, [search])
    information = multistart.hessian(_model, search, found.x)
    estimate = parameters.estimate(_NAMES, bounds, found, information)

    p, nll, warnings = estimate.params, -float(found.value), []
    if len(tags) < _ENOUGH:
        warnings.append(f"{len(tags)} increments are few for the spread of growth; {_ENOUGH} are needed.")
    if "sd_error" in estimate.se:
        warnings.append("Measuring error is hard to tell from the spread of growth. Fix sd_error if you can.")
    cvs = {"cv_linf": p["sd_linf"] / p["linf"], "cv_k": p["sd_k"] / p["k"]}
    return IncrementFit(
        "sainsbury",
        Growth(p["linf"], p["k"]),
        -nll,
        **estimate.fields(warnings, n=len(tags), nll=nll, aic=2 * (nll + free), **cvs),
        tags=tags,
        fitted=moments(tags.length1, tags.dt, p["linf"], p["k"], p["sd_linf"], p["sd_k"], np)[0],
    )


def _model(x: Any, data: tuple) -> tuple[Any, Any]:
    length1, dl, dt, real = data
    linf, k, sd_linf, sd_k, sd_error = jnp.exp(x)
    mean, variance = moments(length1, dt, linf, k, sd_linf, sd_k)
    sd = jnp.sqrt(variance + sd_error**2)
    z = (dl - mean) / sd
    value = -jnp.sum(real * (jnp.log(sd) + (z**2 + np.log(2 * np.pi)) / 2))
    return value, jnp.concatenate([real * z, real * jnp.log(sd)])
