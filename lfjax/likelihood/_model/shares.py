"""The expected share of each class in each sample."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.growth import growth_time
from lfjax.likelihood._model import ages, lengths
from lfjax.likelihood._model.parameters import COUNT, NAMES, scaled_values


class Design(NamedTuple):
    """When and how the fish were sampled, padded. Lengths are in units of the table's scale.

    Attributes:
        edges: the class limits, with the last repeated.
        times: years since a new year before the first sample.
        even: each class's share of the table's range of lengths.
        selective: 1 if the gear selects by length, and 0 if it keeps every fish.
        fixed_l95: L95 if it is fixed, and otherwise 0.
        pulses: 0 for the first pulse and 1 for the second; its size is the number of pulses.
    """

    edges: Any
    times: Any
    even: Any
    selective: Any
    fixed_l95: Any
    pulses: Any


def named(x: Any, design: Design) -> dict[str, Any]:
    """The parameters by name, with lengths in units of the table's scale."""
    return dict(zip(NAMES, scaled_values(x, design.fixed_l95, jnp), strict=True))


def shares(p: dict[str, Any], strengths: Any, design: Design) -> Any:
    """The chance `[sample, class]` that a fish of a sample is in a class. `strengths` are logarithms."""
    number, mean, precision, old = _stock(p, strengths, design)
    above = lengths.number_longer(_open_edges(design), number, mean, precision)
    inside = above[:, :-1] - above[:, 1:]
    caught = jnp.maximum(inside[:-1] + old * inside[-1], 0) * _retained(p, design) + 1e-25 * design.even
    return (1 - p["outliers"]) * (caught / caught.sum(axis=1, keepdims=True)) + p["outliers"] * design.even


def catch_at_age(x: Any, design: Design) -> Any:
    """Relative numbers caught `[sample, group, class]`: the tracked cohorts of each pulse, then the old."""
    p = named(x, design)
    number, mean, precision, old = _stock(p, x[COUNT:], design)
    above = number[..., None] * lengths.longer(_open_edges(design), mean, precision)[0]
    above = jnp.einsum("gp,rpe->rge", lengths.membership(ages.SLOTS.size * len(design.pulses)), above)
    inside = jnp.maximum(above[..., :-1] - above[..., 1:], 0)
    return jnp.concatenate([inside[:-1], (old * inside[-1].sum(axis=0))[:, None]], axis=1) * _retained(
        p, design
    )


def _stock(p: dict[str, Any], strengths: Any, design: Design) -> tuple[Any, Any, Any, Any]:
    """Pieces `[row, piece]`, with a row for each sample and a last for the old fish.

    Each row's numbers are relative to its largest. The last value gives the old row's weight in each sample.
    """
    samples = len(design.times)
    since = design.times[:, None] - p["t_anchor"] - p["second_lag"] * design.pulses
    young, years = ages.cohorts(since.ravel(), p["z"], p["recruit_sd"])
    log_number = young.log_number + jnp.take(strengths, years + ages.TRACKED, mode="clip")
    if len(design.pulses) > 1:
        share = jnp.where(design.pulses > 0, p["second_share"], 1 - p["second_share"])
        log_number += jnp.tile(jnp.log(share + 1e-6), samples)[:, None]
    young = ages.Ages(*(value.reshape(samples, -1) for value in young._replace(log_number=log_number)))
    young, pace = _in_seasons(young, design.times[:, None] % 1, p)
    pace = jnp.concatenate([pace, jnp.ones_like(pace[:1])])

    old = ages.old_fish(p["z"], young.mean.shape[1])
    groups = ages.Ages(*(jnp.concatenate([a, b[None]]) for a, b in zip(young, old, strict=True)))
    top = jax.lax.stop_gradient(groups.log_number.max(axis=1, keepdims=True))
    groups = groups._replace(log_number=jnp.maximum(groups.log_number - top, -60))
    log_number, mean, precision = lengths.pieces(groups, p["k"] * pace, p["linf"], p["cv_linf"], p["cv_k"])
    return jnp.exp(log_number), mean, precision, jnp.exp(jnp.maximum(top[-1] - top[:-1], -60))


def _in_seasons(young: ages.Ages, now: Any, p: dict[str, Any]) -> tuple[ages.Ages, Any]:
    """The groups with their spread in growth time, not in age; and their growth time over their age.

    A spread in the dates of birth counts at the rate of growth then, and the `pooled` share of it, which
    is in the dates of capture, at the rate now. A wide spread averages the seasons out.
    """
    born = now - young.mean
    swing = p["c"] * jnp.exp(-2 * (np.pi * young.mean) ** 2 * young.second)
    pace = (growth_time(now, p["c"], p["wp"]) - growth_time(born, swing, p["wp"])) / young.mean
    then, lately = ((1 - swing * jnp.cos(2 * np.pi * (t - p["wp"]))) ** 2 for t in (born, now))
    stretch = (then + p["pooled"] * (lately - then) + 0.01) / (pace**2 + 0.01)
    return young._replace(
        second=young.second * stretch, third=young.third * stretch * jnp.sqrt(stretch)
    ), pace


def _open_edges(design: Design) -> Any:
    """A class that starts at zero also takes the newborn whom the normal pieces put below it."""
    return jnp.where(design.edges > 0, design.edges, -1.0)


def _retained(p: dict[str, Any], design: Design) -> Any:
    middles = (design.edges[:-1] + design.edges[1:]) / 2
    logit = np.log(19) * (middles - p["l50"]) / (p["l95"] - p["l50"])
    return jnp.where(design.selective > 0, jax.nn.sigmoid(logit), 1) * (design.even > 0)
