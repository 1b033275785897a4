"""The score of one growth curve, with the other parameters held or profiled. Pure JAX, but for `prepare`."""

from typing import Any, Unpack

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
from lfjax.likelihood._fitting.climbs import DAMPING, TOLERANCE
from lfjax.likelihood._fitting.fit import fit as fit_table
from lfjax.likelihood._fitting.results import LikelihoodFit, restore
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model.options import FitOptions, checked
from lfjax.likelihood._model.padding import padded
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import Prepared, box, prepare as prepare_table, with_constant
from lfjax.likelihood._model.scores import log_likelihood

ANCHORS = 12  # tried evenly through the year
_HALVINGS = 3  # of the gap between them, around the best
_PROFILE_STEPS = 100
_OPTIMA = 6


def prepare(
    data: LengthFrequency,
    fit: Fit | None = None,
    profile: bool = False,
    estimate: bool = True,
    **options: Unpack[FitOptions],
) -> Prepared:
    """Check the table, and settle the parameters that are not the growth curve's. On the host.

    Args:
        data: the table.
        fit: a likelihood fit of this table, whose values are held.
        profile: estimate them afresh for every curve, starting from the fit's. This is far slower.
        estimate: without a `fit`, make one. If False, those not given take their usual values.
        **options: those of `fit`. Values given by name, as in `z=1.6`, are held whatever else is asked.

    Returns:
        The arrays that `score` needs, padded so that tables of similar shape share a compilation.

    Example:
        >>> prepare(lfjax.example("simulated"), estimate=False, z=1.2).counts.shape
        (12, 63)
    """
    checked_table(data)
    if fit is not None and options:
        raise InputError(f"Both fit and {', '.join(options)} are given. Pass those to the fit instead.")
    if fit is None and not estimate:
        if profile:
            raise InputError("profile=True needs a fit to start from. Leave out estimate=False.")
        given: dict[str, Any] = {"selection": "l50" in {**options, **(options.get("fixed") or {})}, **options}
        return padded(with_constant(prepare_table(data, checked(**given))))
    fit = fit or fit_table(data, **options)
    prepared, model = restore(data, fit)
    assert isinstance(fit, LikelihoodFit)
    if profile:
        optima = pad(fit.optima[:_OPTIMA], _OPTIMA, repeat=True)
        curvature = measure(prepared.x, prepared).information
        prepared = prepared._replace(profile=(box(data, prepared, model), curvature, optima))
    return padded(prepared)


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """The log-likelihood of a curve. Pure JAX: use it under your own `jit`, `vmap` and `grad`.

    It is the sum of n ln(expected share) over samples and classes, divided by the dispersion, plus the
    priors, the terms of any tagged or aged fish, and a constant. At a fit's own curve it is `fit.score`.

    Args:
        prepared: from `prepare`, or one table of a `stack` under `vmap`.
        growth: one curve, with Linf in the table's unit and K per year.

    Returns:
        One number; higher is better.

    Example:
        >>> prepared = prepare(lfjax.example("simulated"), estimate=False)
        >>> jax.eval_shape(score, prepared, lfjax.Growth(linf=50, k=0.5)).shape
        ()
    """
    prepared = jax.tree.map(jnp.asarray, fresh(prepared))
    x = with_curve(prepared, *(getattr(growth, name) for name in FIELDS))
    if prepared.profile is not None:
        # At the top, the others' own change adds nothing to the gradient (the envelope theorem).
        top = _profiled(*jax.lax.stop_gradient((x, prepared)), FIELDS).x
        x = jnp.concatenate([x[: len(FIELDS)], top[len(FIELDS) :]])
    return log_likelihood(x, prepared)


def sweep(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """`score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q]), cell by cell."""
    prepared = jax.tree.map(jnp.asarray, fresh(prepared))
    cell = _best_anchor if prepared.profile is None else _profiled_cell
    cells = jnp.broadcast_arrays(
        jnp.asarray(linf)[:, None], jnp.asarray(k)[:, None], jnp.asarray(c), jnp.asarray(wp)
    )
    found = jax.lax.map(lambda values: cell(prepared, *values), [axis.ravel() for axis in cells])
    return found[0].reshape(cells[0].shape), found[1].reshape(cells[0].shape)


def with_curve(prepared: Prepared, linf: Any, k: Any, t_anchor: Any, c: Any, wp: Any, xp: Any = jnp) -> Any:
    """The held vector with another curve, whose anchor is taken in the year nearest the held one."""
    x = prepared.x
    t_anchor = t_anchor - xp.round(t_anchor - x[INDEX["t_anchor"]])
    curve = (xp.log(linf / prepared.scale), xp.log(k), t_anchor, c, wp)
    return xp.concatenate([xp.stack([xp.asarray(value, x.dtype) for value in curve]), x[len(curve) :]])


def _best_anchor(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """One cell's highest score and its anchor: an even scan, then halvings, then a parabola's top."""
    dtype = prepared.x.dtype
    origin = prepared.x[INDEX["t_anchor"]]
    trials = ANCHORS + 2 * _HALVINGS + 1
    halving = (np.arange(trials) - ANCHORS) // 2
    gaps = jnp.asarray(0.5 ** (halving + 1) * (-1) ** np.arange(trials) / ANCHORS, dtype)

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
            i < ANCHORS, origin + i / ANCHORS, centre + jnp.where(i < trials - 1, gaps[i], top)
        )
        value = log_likelihood(with_curve(prepared, linf, k, anchor, c, wp), prepared)
        return scores.at[i].set(value.astype(dtype)), anchors.at[i].set(anchor.astype(dtype))

    start = jnp.full(trials, -np.inf, dtype), jnp.zeros(trials, dtype)
    scores, anchors = jax.lax.fori_loop(0, trials, trial, start)
    return scores.max(), anchors[scores.argmax()] % 1 % 1


def _profiled_cell(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    _, anchor = _best_anchor(prepared, linf, k, c, wp)
    top = _profiled(with_curve(prepared, linf, k, anchor, c, wp), prepared, ("linf", "k", "c", "wp"))
    return top.value, top.x[INDEX["t_anchor"]] % 1 % 1


def _profiled(x: Any, prepared: Prepared, held: tuple[str, ...]) -> Any:
    assert prepared.profile is not None
    limits, curvature, _ = prepared.profile
    return maximise(
        lambda x: log_likelihood(x, prepared),
        x,
        limits.low,
        limits.high,
        free=limits.free & ~np.isin(np.arange(x.size), [INDEX[name] for name in held]),
        scale=limits.step,
        curvature=curvature + jnp.diag(DAMPING / limits.step**2),
        size=1.0,
        tolerance=TOLERANCE,
        max_steps=_PROFILE_STEPS,
    )
