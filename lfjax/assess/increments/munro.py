"""Munro's (1982) method: the Linf at which every increment gives most nearly the same K."""

from typing import Any

import jax.numpy as jnp
import numpy as np

from lfjax.assess import multistart
from lfjax.assess.increments import parameters
from lfjax.assess.increments.results import IncrementFit, Line, grown
from lfjax.core import checks
from lfjax.core.errors import InputError
from lfjax.core.fish import Tags, checked_fish
from lfjax.core.growth import Growth
from lfjax.core.padding import bucket, pad

_RANGE = (1.0001, 5.0)  # of Linf, over the largest length
_GRID = 200


def munro(
    length1: Any, length2: Any = None, time1: Any = None, time2: Any = None, *, linf: float | None = None
) -> IncrementFit:
    """Linf minimises the CV of K_i = ln((Linf - L1)/(Linf - L2)) / dt, and K is their mean there.

    Give the four columns, or `Tags` alone. With `linf` fixed, increments that reach it are dropped.
    `statistics` has "cv" and "dropped". K has a standard error only if Linf is fixed.
    """
    given = checked_fish(Tags, length1, length2, time1, time2)
    reached = np.maximum(given.length1, given.length2)
    if linf is None:
        if len(given) < 3:
            raise InputError(f"There are {len(given)} increments; Munro needs at least 3, or a fixed linf.")
        tags, estimate = given, _search(given, reached.max())
        asymptote, warnings = estimate.params["linf"], estimate.warnings
    else:
        asymptote = checks.positive("linf", linf)
        if (below := np.sum(reached < asymptote)) < 2:
            raise InputError(f"{below} increments stay below linf, {asymptote:g}; expected at least 2.")
        tags = given.take(reached < asymptote)
        dropped = f"{len(given) - below} of {len(given)} increments reach Linf, and were dropped."
        warnings = (dropped,) if below < len(given) else ()
    each = _coefficients(asymptote, tags.length1, tags.length2, tags.dt)
    k, sd = float(each.mean()), float(each.std(ddof=1))
    if k <= 0:
        raise InputError(f"The increments' mean K is {k:.3g}; expected above 0. Are the lengths swapped?")
    params = {"linf": asymptote, "k": k}
    return IncrementFit(
        "munro",
        Growth(asymptote, k),
        -sd / k,
        linf is not None or estimate.converged,
        warnings,
        params=params,
        se={} if linf is None else {"k": sd / len(tags) ** 0.5},
        ranges=estimate.ranges if linf is None else {},
        statistics={"n": len(tags), "cv": sd / k, "dropped": len(given) - len(tags)},
        line=Line((tags.length1 + tags.length2) / 2, each, k, 0.0),
        tags=tags,
        fitted=grown(params, tags.length1, tags.time1, tags.time2) - tags.length1,
    )


def _search(tags: Tags, longest: float) -> parameters.Estimate:
    """The lowest CV on a grid, refined between that point's neighbours."""
    grid = longest * (1 + np.geomspace(_RANGE[0] - 1, _RANGE[1] - 1, _GRID))
    each = _coefficients(grid[:, None], tags.length1, tags.length2, tags.dt)
    mean = each.mean(axis=1)
    best = np.argmin(np.divide(each.std(axis=1), mean, out=np.full(_GRID, np.inf), where=mean > 0))
    near = {"linf": (float(grid[max(best - 1, 0)]), float(grid[min(best + 1, _GRID - 1)]))}
    size = bucket(len(tags), 64)
    columns = [pad(column, size, repeat=True) for column in (tags.length1, tags.length2, tags.dt)]
    search = parameters.problem(
        ["linf"], (*columns, pad(np.ones(len(tags)), size)), near, [{"linf": grid[best]}]
    )
    (found,) = multistart.solve(_model, [search])
    estimate = parameters.estimate(["linf"], near, found, np.eye(1))
    return estimate._replace(ranges={"linf": (float(grid[0]), float(grid[-1]))})


def _coefficients(linf: Any, length1: Any, length2: Any, dt: Any, xp: Any = np) -> Any:
    return xp.log((linf - length1) / (linf - length2)) / dt


def _model(x: Any, data: tuple) -> tuple[Any, Any]:
    *columns, real = data
    each = _coefficients(jnp.exp(x[0]), *columns, xp=jnp)  # type: ignore[misc]
    departures = real * (each * real.sum() / jnp.sum(real * each) - 1)
    return -0.5 * jnp.sum(departures**2), departures
