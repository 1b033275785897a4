"""The held score on a dense grid, from one table for each Linf and K. Pure JAX, in single precision.

For one Linf and K, a sample's expected shares depend on C, WP and the anchor almost wholly through two
numbers: the growth time since the anchor, and the spread of a cohort's growth time. So each sample's score
is tabulated over those two, and every season and anchor only looks it up.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._jax import seasonal_phase
from lfjax._jax.kernels import fresh
from lfjax._jax.lookup import keep
from lfjax.likelihood._model import ages, lengths, shares
from lfjax.likelihood._model.ages import SLOTS, TRACKED
from lfjax.likelihood._model.arrays import constant, product
from lfjax.likelihood._model.parameters import INDEX, scaled_values
from lfjax.likelihood._model.prepared import Prepared
from lfjax.likelihood._model.scores import of_the_rest
from lfjax.likelihood._surfaces.pointwise import ANCHORS, with_curve

_PHASES = 32  # of a year of growth time
_EARLIEST = -2  # whole years of growth time since the anchor
_SPREADS = (-0.7, 0.0, 0.7)  # of the most by which seasons can change the spread
_ROUNDS, _ZOOM = 3, 6  # each round tries `ANCHORS` anchors about the best, this many times closer


def suits(prepared: Prepared) -> bool:
    """Whether samples differ only in their time: one pulse, and no effects but the cohorts' strengths."""
    strengths = shares.blocks(prepared.design, prepared.x.size).strengths
    return len(prepared.design.pulses) == 1 and strengths.stop == prepared.x.size


def sweep(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """Close to `score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q])."""
    return _sweep(prepared, linf, k, c, wp, _SPREADS)


def plain_sweep(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> tuple[Any, Any]:
    """The same where every C is 0, which needs a third of the table."""
    return _sweep(prepared, linf, k, c, wp, (0.0,))


def _sweep(
    prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any, nodes: tuple[float, ...]
) -> tuple[Any, Any]:
    single = jax.tree.map(lambda leaf: jnp.asarray(leaf, jnp.float32), fresh((prepared, linf, k, c, wp)))
    prepared, linf, k, c, wp = single
    p = shares.named(prepared.x, prepared.design, jnp)
    reach = jnp.exp(-2 * (np.pi * p["recruit_sd"]) ** 2)  # a wide spawning season averages the seasons out
    groups, weights = keep(_stock(prepared, p, reach, nodes))

    def pair(values: tuple[Any, Any]) -> tuple[Any, Any]:
        table = keep(_table(prepared, p, groups, weights, values[0] / prepared.scale, values[1], len(nodes)))

        def closer(number: Any, best: tuple[Any, Any]) -> tuple[Any, Any]:
            gap = jnp.float32(_ZOOM) ** -number.astype(jnp.float32) / ANCHORS
            anchors = best[1][:, None] + gap * (jnp.arange(ANCHORS, dtype=jnp.float32) - ANCHORS // 2)
            anchors = keep(anchors - jnp.round(anchors - p["t_anchor"]))
            found = keep(_look_up(table, prepared, p, reach, nodes, anchors, c[:, None], wp[:, None]))
            at = (found - _anchor_prior(prepared, anchors)).argmax(axis=1)[:, None]
            return jnp.take_along_axis(found, at, 1)[:, 0], jnp.take_along_axis(anchors, at, 1)[:, 0]

        found, anchor = jax.lax.fori_loop(0, _ROUNDS, closer, (0 * c, 0 * c + p["t_anchor"]))

        def rest(anchor: Any, c: Any, wp: Any) -> Any:
            x = with_curve(prepared, *values, anchor, c, wp)
            return of_the_rest(x, scaled_values(x, prepared.design.fixed_l95, jnp), prepared, jnp)

        return found + jax.vmap(rest)(anchor, c, wp), anchor % 1 % 1

    return jax.lax.map(pair, (linf, k))


def _stock(
    prepared: Prepared, p: dict[str, Any], reach: Any, nodes: tuple[float, ...]
) -> tuple[ages.Ages, Any]:
    """The groups `[row, group]`, with a row for each spread and phase and a last for the old fish.

    Then the numbers `[row, year, piece]`, the old fish's weight in each row, and their numbers by piece.
    """
    sd = p["recruit_sd"] * (1 + reach * constant(np.repeat(nodes, _PHASES)[:, None], reach))
    phase = constant(np.tile(np.arange(_PHASES)[:, None] / _PHASES, (len(nodes), SLOTS.size)), reach)
    # The living were born Z sd² later than the mean. `_look_up` allows for that, so it is undone here.
    young = ages.cohorts(jnp.asarray(phase), -p["z"] * sd**2, p["z"], sd, jnp)
    young = young._replace(log_number=young.log_number + (p["z"] * sd) ** 2 / 2)
    groups = shares.with_old(young, ages.old_fish(p["z"], SLOTS.size, jnp), jnp)
    number, old = shares.numbers(groups.log_number, jnp)
    strengths = prepared.x[shares.blocks(prepared.design, prepared.x.size).strengths]
    years = _EARLIEST + np.arange(strengths.size - TRACKED)[:, None]
    factor = jnp.exp(strengths[np.clip(years + TRACKED + 1 - SLOTS, 0, strengths.size - 1)])
    weight = constant(lengths.rule(SLOTS.size).weight, number)
    return groups, (product(number[:-1, None] * factor, weight, jnp), old, product(number[-1], weight, jnp))


def _table(
    prepared: Prepared, p: dict[str, Any], groups: ages.Ages, weights: Any, linf: Any, k: Any, spreads: int
) -> Any:
    """Each sample's score, as `[spread, sample, growth time]`."""
    design, (young, old, of_old) = prepared.design, weights
    mean, precision = keep(lengths.pieces(groups, k, linf, p["cv_linf"], p["cv_k"], jnp))
    share = keep(lengths.longer(design.limits, mean, precision, jnp))
    above = keep(product(young, share[:-1], jnp) + old[..., None] * product(of_old, share[-1], jnp))
    expected = keep(shares.caught(above[..., :-1] - above[..., 1:], p, design, jnp))
    logs = keep(jnp.log(jnp.where(design.even > 0, expected, 1)))
    counts, seen = prepared.counts * prepared.weights[:, None], prepared.counts > 0
    observed = jnp.where(seen, counts, 1) / jnp.where(seen, counts.sum(axis=1, keepdims=True), 1)
    table = product(counts, logs.reshape(-1, logs.shape[-1]).T, jnp)
    table -= jnp.sum(counts * jnp.log(observed), axis=1, keepdims=True)
    return (
        table.reshape(len(counts), spreads, _PHASES, -1)
        .transpose(1, 0, 3, 2)
        .reshape(spreads, len(counts), -1)
    )


def _look_up(
    table: Any,
    prepared: Prepared,
    p: dict[str, Any],
    reach: Any,
    nodes: tuple[float, ...],
    anchors: Any,
    c: Any,
    wp: Any,
) -> Any:
    """The table's score `[season, anchor]`: cubic in growth time, and quadratic in the spread."""
    times, swing = prepared.design.times[:, None, None], c * reach
    born = anchors + p["z"] * p["recruit_sd"] ** 2
    now = keep(times - c / (2 * np.pi) * seasonal_phase.sin(times - wp))
    then = keep(born - swing / (2 * np.pi) * seasonal_phase.sin(born - wp))
    _, samples, size = table.shape
    place = jnp.clip((now - then - _EARLIEST) * _PHASES, 1, size - 2.001)
    u = place - jnp.floor(place)
    first = place.astype(jnp.int32) - 1 + size * jnp.arange(samples, dtype=jnp.int32)[:, None, None]
    cubic = [
        -u * (u - 1) * (u - 2) / 6,
        (u + 1) * (u - 1) * (u - 2) / 2,
        -(u + 1) * u * (u - 2) / 2,
        (u + 1) * u * (u - 1) / 6,
    ]
    flat = table.ravel()
    values = [
        sum(
            weight
            * flat.at[first + (i + node * samples * size)].get(
                mode="promise_in_bounds", wrap_negative_indices=False
            )
            for i, weight in enumerate(cubic)
        )
        for node in range(len(nodes))
    ]
    if len(nodes) == 1:
        return keep(values[0]).sum(axis=0)
    at_birth, lately = keep([(1 - swing * seasonal_phase.cos(t - wp)) ** 2 for t in (born, times)])
    spread = jnp.sqrt((at_birth + p["pooled"] * (lately - at_birth) + 0.01) / 1.01)
    v, (low, middle, high) = (spread - 1) / (reach * nodes[-1]), values
    return keep(middle + v * (high - low + v * (high + low - 2 * middle)) / 2).sum(axis=0)


def _anchor_prior(prepared: Prepared, anchors: Any) -> Any:
    gap = anchors - prepared.prior_mean[INDEX["t_anchor"]]
    return (prepared.prior_pull[INDEX["t_anchor"]] * (gap - jnp.round(gap))) ** 2 / 2
