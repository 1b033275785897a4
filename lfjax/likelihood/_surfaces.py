"""The likelihood as a function of the growth curve alone, with the other parameters held or profiled."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._jax.kernels import fresh
from lfjax._jax.padding import pad
from lfjax._numerics.optimiser import maximise
from lfjax._search.results import Fit
from lfjax.likelihood._fitting import fit as fitting
from lfjax.likelihood._fitting.climbs import DAMPING, TOLERANCE
from lfjax.likelihood._fitting.results import LikelihoodFit, restore
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model import prepared as tables, scores
from lfjax.likelihood._model.options import checked
from lfjax.likelihood._model.padding import padded
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import Prepared

_PROFILE_STEPS = 100
_OPTIMA = 6


def prepare(
    data: LengthFrequency,
    fit: Fit | None = None,
    profile: bool = False,
    estimate: bool = True,
    **options: Any,
) -> Prepared:
    """Check the table, and settle the parameters that are not the growth curve's. On the host.

    Args:
        fit: a likelihood fit of this table, whose values are held.
        profile: estimate them afresh for every curve, starting from the fit's. This is far slower.
        estimate: without a `fit`, make one. If False, those not given take their usual values.
        options: those of `fit`. Values given by name, as in `z=1.6`, are held whatever else is asked.
    """
    checked_table(data)
    if fit is not None and options:
        raise InputError(f"Both fit and {', '.join(options)} are given. Pass those to the fit instead.")
    if fit is None and not estimate:
        if profile:
            raise InputError("profile=True needs a fit to start from. Leave out estimate=False.")
        model = checked(**{"selection": "l50" in {**options, **(options.get("fixed") or {})}, **options})
        return padded(tables.with_constant(tables.prepare(data, model)))
    fit = fit or fitting.fit(data, **options)
    prepared, model = restore(data, fit)
    assert isinstance(fit, LikelihoodFit)
    if profile:
        curvature, optima = (
            measure(prepared.x, prepared).information,
            pad(fit.optima[:_OPTIMA], _OPTIMA, repeat=True),
        )
        prepared = prepared._replace(profile=(tables.box(data, prepared, model), curvature, optima))
    return padded(prepared)


def score(prepared: Prepared, growth: Growth) -> Any:
    """The log-likelihood of a curve. Pure JAX: use it under your own `jit`, `vmap` and `grad`."""
    if prepared.profile is None:
        return scores.score(prepared, growth)
    prepared = jax.tree.map(jnp.asarray, fresh(prepared))
    x = scores.with_curve(prepared, *(getattr(growth, name) for name in FIELDS))
    # At the top, the others' own change adds nothing to the gradient (the envelope theorem).
    top = _profiled(*jax.lax.stop_gradient((x, prepared)), FIELDS).x
    return scores.log_likelihood(jnp.concatenate([x[: len(FIELDS)], top[len(FIELDS) :]]), prepared)


def sweep(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """`score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q]). Pure JAX."""
    return scores.sweep(
        prepared, linf, k, c, wp, scores.best_anchor if prepared.profile is None else _profiled_cell
    )


def _profiled_cell(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    _, anchor = scores.best_anchor(prepared, linf, k, c, wp)
    top = _profiled(scores.with_curve(prepared, linf, k, anchor, c, wp), prepared, ("linf", "k", "c", "wp"))
    return top.value, top.x[INDEX["t_anchor"]] % 1 % 1


def _profiled(x: Any, prepared: Prepared, held: tuple[str, ...]) -> Any:
    assert prepared.profile is not None
    box, curvature, _ = prepared.profile
    free = box.free & ~np.isin(np.arange(x.size), [INDEX[name] for name in held])
    return maximise(
        lambda x: scores.log_likelihood(x, prepared),
        x,
        box.low,
        box.high,
        free=free,
        scale=box.step,
        curvature=curvature + jnp.diag(DAMPING / box.step**2),
        size=1.0,
        tolerance=TOLERANCE,
        max_steps=_PROFILE_STEPS,
    )
