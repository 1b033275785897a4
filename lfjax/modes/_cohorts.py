"""One growth curve through whole cohorts, each with its own unknown age.

Consecutive increments share a mean, and over a month its error can exceed the growth. A fit to each
cohort's whole series lets those errors cancel.
"""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.fish import Tags
from lfjax._core.growth import Growth, growth_time
from lfjax._jax.padding import bucket, pad
from lfjax._numerics import multistart
from lfjax.increments import _parameters
from lfjax.increments._fabens import tag_limits, tag_starts, whole_years
from lfjax.increments._lines import poorly_known
from lfjax.increments._results import IncrementFit, grown
from lfjax.modes._means import Means

_NAMES = ("linf", "k", "c", "wp")


def fit(means: Means, cohorts: Sequence[np.ndarray], tags: Tags, seasonal: bool, held: dict) -> IncrementFit:
    """Least squares on mean = Linf - a exp(-K tau(t)), with one `a` for each cohort. `tags` are the links."""
    bounds, starts = tag_limits(tags, held["linf"], held["k"]), tag_starts(tags)
    if seasonal:
        bounds |= _parameters.season_limits(held["c"], held["wp"])
        starts = _parameters.seasonal_starts(starts[0])
    free = _parameters.require_rows(len(tags), bounds, "links")
    rows, member = np.concatenate(cohorts), np.repeat(np.arange(len(cohorts)), list(map(len, cohorts)))
    first = np.array([means.time[cohort[0]] for cohort in cohorts])[member]
    size, unit = bucket(rows.size, 128), 0.02 * means.mean.max()
    columns = (means.mean[rows], first % 1, means.time[rows] - np.floor(first), member)
    data = (*(pad(column, size, repeat=True) for column in columns), pad(np.full(rows.size, 1 / unit), size))
    (found,) = multistart.solve(_model, [_parameters.problem(_NAMES, data, bounds, starts)])

    variance = -2 * found.value / (len(tags) - free)
    estimate = _parameters.estimate(_NAMES, bounds, found, found.information, variance)
    p, sse = estimate.params, float(-2 * found.value * unit**2)
    warnings = poorly_known(p, estimate.se, tags.length2) + (whole_years(tags.dt, "link") if seasonal else ())
    return IncrementFit(
        "cohorts",
        Growth(**p),
        -sse,
        **estimate.fields(warnings, n=len(tags), sse=sse),
        tags=tags,
        fitted=grown(p, tags.length1, tags.time1, tags.time2) - tags.length1,
    )


def _model(x: Any, data: tuple) -> tuple[Any, Any]:
    """Each cohort's `a` is linear, so it is solved for rather than searched."""
    length, first, time, member, weight = data
    linf, k, c, wp = _parameters.named(_NAMES, x, jnp).values()
    decay = weight * jnp.exp(-k * (growth_time(time, c, wp) - growth_time(first, c, wp)))
    gap = weight * (linf - length)
    along, norm = (jax.ops.segment_sum(decay * y, member, member.size)[member] for y in (gap, decay))
    residuals = gap - decay * along / norm
    return -0.5 * jnp.sum(residuals**2), residuals
