"""The expected share of each class in each sample.

Parameters `p` are numbers, or arrays `[..., 1, 1]` that broadcast against `[..., sample, group]`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lfjax._core.growth import growth_time
from lfjax.likelihood._model import ages, lengths
from lfjax.likelihood._model.ages import SLOTS, TRACKED, Ages
from lfjax.likelihood._model.arrays import constant, product
from lfjax.likelihood._model.parameters import COUNT, NAMES, scaled_values

FIRST, SECOND, YEAR_ROUND = range(3)  # the kinds of pulse
FLOOR = 1e-14  # of a sample's catch, as a share of its most numerous cohort
_YEAR_ROUND_SD = 0.45  # births with this spread are even through the year to within 4%
_FAINTEST = -60.0  # the log of a group's number, relative to the largest


class Design(NamedTuple):
    """When and how the fish were sampled. Lengths are in units of the table's scale.

    Attributes:
        edges: the class limits. Padding repeats the last.
        limits: the same, but far out at an end that is open.
        times: years since a new year before the first sample.
        even: each class's share of the table's range of lengths.
        selective, domed: 1 if the gear loses small fish, and large fish; otherwise 0.
        fixed_l95: L95 if it is fixed, and otherwise 0.
        pulses: the kind of each pulse of recruits.
        cohorts, timed: zeros, one for each cohort with a strength, and with a date of birth, of its own.
    """

    edges: Any
    limits: Any
    times: Any
    even: Any
    selective: Any
    domed: Any
    fixed_l95: Any
    pulses: Any
    cohorts: Any
    timed: Any


class Effects(NamedTuple):
    """Something for each kind of random effect, in their order in the searched vector.

    Attributes:
        strengths: each cohort's log-strength.
        delays: the years by which each cohort was born late.
        presence: the log of a factor on each cohort in each sample, `TRACKED` to a sample.
    """

    strengths: Any
    delays: Any
    presence: Any


def blocks(design: Design, size: int) -> Effects:
    """The slice that each kind of effect takes in a searched vector of `size`. Unused ones are empty."""
    first = COUNT + design.cohorts.shape[-1]
    second = first + design.timed.shape[-1]
    return Effects(slice(COUNT, first), slice(first, second), slice(second, size))


def named(x: Any, design: Design, xp: Any) -> dict[str, Any]:
    """The parameters by name, with lengths in units of the table's scale."""
    return dict(zip(NAMES, scaled_values(x, design.fixed_l95, xp), strict=True))


def since_birth(p: dict[str, Any], design: Design, xp: Any) -> Any:
    """The years `[sample, group]` from the first usual birth of each group's pulse to each sample."""
    return design.times[:, None] - p["t_anchor"] - p["second_lag"] * (_kinds(design, xp) == SECOND)


def positions(whole: Any, design: Design, size: int, xp: Any) -> Effects:
    """Where each group's effects are in the searched vector, as `[sample, group]`; None if unused.

    `whole` is `since_birth` in whole years.
    """
    cohort = whole.astype(np.int32) + (TRACKED + 1 - ages.slots(len(design.pulses))).astype(np.int32)
    cohort = xp.minimum(xp.maximum(cohort, 0), len(design.cohorts) - 1)
    own = cohort % TRACKED + TRACKED * np.arange(len(whole), dtype=np.int32)[:, None]
    places = zip(blocks(design, size), (cohort, cohort, own), strict=True)
    return Effects(*(block.start + place if block.stop > block.start else None for block, place in places))


def effects(x: Any, places: Effects) -> tuple[Any, Any]:
    """The log of the factor on each group's number, and its delay."""
    strengths, delays, presence = (0.0 if place is None else x[place] for place in places)
    return strengths + presence, delays


def tracked(p: dict[str, Any], phase: Any, delay: Any, design: Design, xp: Any) -> Ages:
    """The tracked cohorts of every pulse, in calendar time, at their usual strength."""
    if len(design.pulses) == 1:
        return ages.cohorts(phase, delay, p["z"], p["recruit_sd"], xp)
    kind = _kinds(design, xp)
    young = ages.cohorts(
        phase, delay, p["z"], xp.where(kind == YEAR_ROUND, _YEAR_ROUND_SD, p["recruit_sd"]), xp
    )
    second = p["second_share"] * xp.any(design.pulses == SECOND)
    steady = p["year_round_share"] * xp.any(design.pulses == YEAR_ROUND)
    share = xp.where(kind == YEAR_ROUND, steady, (1 - steady) * xp.where(kind == SECOND, second, 1 - second))
    return young._replace(log_number=young.log_number + xp.log(share + 1e-6))


def in_seasons(young: Ages, now: Any, p: dict[str, Any], xp: Any) -> Ages:
    """The same groups with their ages in growth time.

    A spread in the dates of birth counts at the rate of growth then, and the `pooled` share of it, which
    is in the dates of capture, at the rate now. A wide spread averages the seasons out.
    """
    born = now - young.mean
    swing = p["c"] * xp.exp(-2 * (np.pi * young.mean) ** 2 * young.second)
    grown = growth_time(now, p["c"], p["wp"], xp) - growth_time(born, swing, p["wp"], xp)
    stretch = spread_in_seasons(born, now, swing, p, xp) / ((grown / young.mean) ** 2 + 0.01)
    return Ages(young.log_number, grown, young.second * stretch, young.third * stretch * xp.sqrt(stretch))


def spread_in_seasons(born: Any, now: Any, swing: Any, p: dict[str, Any], xp: Any) -> Any:
    """The variance of a cohort's growth time over that of its age."""
    then, lately = ((1 - swing * xp.cos(2 * np.pi * (t - p["wp"]))) ** 2 for t in (born, now))
    return then + p["pooled"] * (lately - then) + 0.01


def with_old(young: Ages, old: Ages, xp: Any) -> Ages:
    """The rows of `young`, and a last row for the old fish."""
    shape = (*young.mean.shape[:-2], 1, young.mean.shape[-1])
    return Ages(*(xp.concatenate([a, b.reshape(shape)], axis=-2) for a, b in zip(young, old, strict=True)))


def numbers(log_number: Any, xp: Any) -> tuple[Any, Any]:
    """Each group's number relative to the largest of its row, and the old row's weight in each other."""
    top = log_number.max(axis=-1, keepdims=True)
    number = xp.exp(xp.maximum(log_number - top, _FAINTEST))
    return number, xp.exp(xp.maximum(top[..., -1:, :] - top[..., :-1, :], _FAINTEST))


def retained(p: dict[str, Any], design: Design, xp: Any) -> Any:
    """The share of each class that the gear keeps: a logistic rise, and a half-normal fall."""
    middles = (design.edges[:-1] + design.edges[1:]) / 2
    against = xp.minimum((p["l50"] - middles) * (math.log(19) / (p["l95"] - p["l50"])), 40)
    fall = design.domed * (xp.maximum(middles - p["dome_start"], 0) / p["dome_sd"]) ** 2
    return xp.exp(-xp.minimum(fall / 2, 40)) / (1 + design.selective * xp.exp(against)) * (design.even > 0)


def caught(present: Any, p: dict[str, Any], design: Design, xp: Any) -> Any:
    """The share of the catch that is in each class, from the relative numbers `present[..., class]`."""
    kept = xp.maximum(present, 0) * retained(p, design, xp) + FLOOR * design.even
    # As logarithms, so that no derivative divides by the square of a tiny catch.
    kept = kept * xp.exp(-xp.log(kept.sum(axis=-1, keepdims=True)))
    return (1 - p["outliers"]) * kept + p["outliers"] * design.even


def shares(x: Any, design: Design, xp: Any) -> Any:
    """The chance `[sample, class]` that a fish of a sample is in a class."""
    p = named(x, design, xp)
    number, old, mean, precision = _stock(x, p, design, xp)
    weight = constant(lengths.rule(number.shape[1]).weight, number)
    above = lengths.number_longer(design.limits, product(number, weight, xp), mean, precision, xp)
    inside = above[:, :-1] - above[:, 1:]
    return caught(inside[:-1] + old * inside[-1], p, design, xp)


def catch_at_age(x: np.ndarray, design: Design) -> np.ndarray:
    """Relative numbers caught `[sample, group, class]`: the tracked cohorts of each pulse, then the old."""
    p = named(x, design, np)
    number, old, mean, precision = _stock(x, p, design, np)
    above = lengths.longer(design.limits, mean, precision, np)
    inside = np.maximum(-np.diff(lengths.rule(number.shape[1]).weight @ above), 0) * number[..., None]
    present = np.concatenate([inside[:-1], (old * inside[-1].sum(axis=0))[:, None]], axis=1)
    return present * retained(p, design, np)


def _stock(x: Any, p: dict[str, Any], design: Design, xp: Any) -> tuple[Any, Any, Any, Any]:
    """What `numbers` returns, and each piece's mean and 1/sd as `[row, piece]`."""
    since = since_birth(p, design, xp)
    whole = xp.floor(since)
    log_factor, delay = effects(x, positions(whole, design, x.size, xp))
    young = tracked(p, since - whole, delay, design, xp)
    young = in_seasons(
        young._replace(log_number=young.log_number + log_factor), design.times[:, None] % 1, p, xp
    )
    groups = with_old(young, ages.old_fish(p["z"], since.shape[1], xp), xp)
    mean, precision = lengths.pieces(groups, p["k"], p["linf"], p["cv_linf"], p["cv_k"], xp)
    return *numbers(groups.log_number, xp), mean, precision


def _kinds(design: Design, xp: Any) -> Any:
    return xp.repeat(design.pulses, SLOTS.size)
