"""A table as the arrays that the likelihood needs."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._jax.padding import bucket
from lfjax._search.samples import year_fractions
from lfjax.likelihood._model import fish, parameters
from lfjax.likelihood._model.ages import TRACKED
from lfjax.likelihood._model.options import EFFECT_SPREADS, Options
from lfjax.likelihood._model.parameters import COUNT, INDEX, NAMES, PARAMETERS
from lfjax.likelihood._model.shares import FIRST, SECOND, YEAR_ROUND, Design, blocks

_USUAL_SPREADS = {"dispersion": 1.0, "cohort_sd": 0.5, "timing_sd": 0.05, "age_share_sd": 0.4}
_NOMINAL_FISH = 200  # in the mean sample, where the number measured is unknown; the dispersion corrects it
_WIDTH_SD = 0.8  # of a weak prior on the log of the gear's width, lest a gentle slope stand in for Z
_DOME_SD = 1.0  # the same for the log of `dome_sd`
_OUTLIERS = (0.0, 0.02)  # a prior on their share, lest they stand in for whole cohorts
_UNBORN_SD = 2.0
_FAR = 100.0  # in units of the scale: where an open class ends
_NEWBORN = 0.1  # in units of the scale


class Box(NamedTuple):
    """Where a climb may go, for each element of the searched vector."""

    low: Any
    high: Any
    free: Any
    step: Any


class Prepared(NamedTuple):
    """What `score` needs: a pytree of arrays.

    Attributes:
        design: the classes and dates.
        counts: `[sample, class]`, scaled to the number of fish measured.
        scale: the length that is 1 inside the model: one that few fish pass.
        x: the searched vector, whose elements `score` holds apart from the growth curve.
        dispersion: the variance of the counts over that of a multinomial.
        constant: the part of the log-likelihood that no element of `x` changes.
        centre, pull: normal penalties on `x`, as means and 1/sd. The cohorts' are among them.
        prior_mean, prior_pull: the user's priors on the named parameters, likewise.
        fish: tags and aged fish, by kind.
        weights: what each sample's counts are multiplied by: at most 1 over the dispersion.
        profile: the box, information and optima from which the others are re-estimated for each curve,
            if they are.
    """

    design: Design
    counts: Any
    scale: Any
    x: Any
    dispersion: Any
    constant: Any
    centre: Any
    pull: Any
    prior_mean: Any
    prior_pull: Any
    fish: dict[str, fish.Rows]
    weights: Any
    profile: tuple[Box, Any, Any] | None = None


def prepare(data: LengthFrequency, options: Options) -> Prepared:
    """Check the table, on the host. Parameters that `options` does not fix take their usual values."""
    year_fractions(data, "the likelihood")
    if len(data.edges) < 4:
        raise InputError(
            f"The table has {len(data.edges) - 1} length classes; the likelihood needs at least 3. "
            "Use narrower classes."
        )
    scale, times = length_at_share(data, 0.995), data.times - first_year(data)
    counts = merge_newborn(data, fish_measured(data))
    cohorts = bucket(int(times.max()) + TRACKED + 4, 24)
    design = Design(
        **classes(np.delete(data.edges, range(1, _merged(data) + 1)), scale, data.open_top),
        times=times,
        selective=np.asarray(float(options.selection)),
        domed=np.asarray(float(options.dome)),
        fixed_l95=np.asarray(options.fixed.get("l95", 0.0) / scale),
        pulses=np.array([FIRST, SECOND][: options.pulses] + [YEAR_ROUND] * options.year_round, float),
        cohorts=np.zeros(cohorts),
        timed=np.zeros(cohorts * options.cohort_timing),
    )
    effects = cohorts + design.timed.size + TRACKED * times.size * options.age_shares
    centre, pull = parameters.vector({}, scale, effects), np.zeros(COUNT + effects)
    pull[INDEX["l95"]] = ("l95" in options.free) / _WIDTH_SD
    pull[INDEX["dome_sd"]] = ("dome_sd" in options.free) / _DOME_SD
    beliefs = {"outliers": _OUTLIERS} if "outliers" in options.free else {}
    beliefs |= options.priors
    priors = np.array([beliefs.get(name, (0, np.inf)) for name in NAMES]).T / parameters.units(scale)
    held = {"l50": 0.0, **options.held}
    held["t_anchor"] = last_anchor(held.get("t_anchor", 0.0), design)
    prepared = Prepared(
        design=design,
        counts=counts,
        scale=np.asarray(scale),
        x=parameters.vector(held, scale, effects),
        dispersion=np.asarray(1.0),
        constant=np.asarray(0.0),
        centre=centre,
        pull=pull,
        prior_mean=priors[0],
        prior_pull=1 / priors[1],
        fish=fish.prepare(data, scale, options.tags, options.ages),
        weights=np.ones(times.size),
    )
    return with_spreads(prepared, first_spreads(options), options)


def first_spreads(options: Options) -> dict[str, float]:
    """The model's spreads as they are fixed, or else where their estimates start."""
    return {name: options.fixed.get(name, _USUAL_SPREADS[name]) for name in ("dispersion", *options.spreads)}


def with_spreads(prepared: Prepared, spreads: Mapping[str, float], options: Options) -> Prepared:
    """The same table with another dispersion, and other spreads of its random effects.

    Cohorts due after the last sample are seen only through their earliest fish, whose number says more
    about the shape of the spawning season than about their strength. They are left almost free.
    """
    pull, places = prepared.pull.copy(), blocks(prepared.design, prepared.x.size)
    for name, block in zip(EFFECT_SPREADS, places, strict=True):
        pull[block] = 1 / max(spreads.get(name, 0), 1e-4)
    pull[first_unborn(prepared.design) : places.strengths.stop] = 1 / max(spreads["cohort_sd"], _UNBORN_SD)
    dispersion, totals = float(spreads["dispersion"]), prepared.counts.sum(axis=1)
    weights = 1 / (dispersion * excess(totals, dispersion))
    if options.max_sample_size is not None:
        weights = np.minimum(weights, options.max_sample_size / np.maximum(totals, 1e-300))
    return prepared._replace(dispersion=np.asarray(dispersion), pull=pull, weights=weights)


def excess(totals: np.ndarray, dispersion: float) -> np.ndarray:
    """Each sample's dispersion over that of the median sample; at least 1.

    Scatter beyond the multinomial's comes from hauls, schools and raising, and does not shrink as more
    fish are counted. So where there is much of it, a huge sample counts for little more than a usual one.
    """
    larger = np.maximum(totals / np.median(totals[totals > 0]) - 1, 0)
    return 1 + max(1 - 1 / dispersion, 0) * larger


def with_constant(prepared: Prepared) -> Prepared:
    """Add the terms that make the score a log-likelihood, which models of one table can be compared by.

    They are the multinomial's at a perfect fit, less half the log of the dispersion for each count
    above zero (Nelder and Pregibon's extended quasi-likelihood), and the measured fish's.
    """
    counts, totals = prepared.counts, prepared.counts.sum(axis=1)
    perfect = sum(
        sign * np.sum(gammaln(n + 1) - n * np.log(n))
        for sign, n in ((1, totals[totals > 0]), (-1, counts[counts > 0]))
    )
    measured = sum(rows.weight.sum() for rows in prepared.fish.values())
    constant = perfect + np.maximum(np.count_nonzero(counts, axis=1) - 1, 0) @ np.log(prepared.weights) / 2
    return prepared._replace(
        constant=np.asarray(constant - measured * np.log(prepared.scale * (2 * np.pi) ** 0.5))
    )


def box(data: LengthFrequency, prepared: Prepared, options: Options) -> Box:
    """The ranges to search. C may turn negative, which is the opposite WP, so that 0 is no barrier."""
    scale = float(prepared.scale)
    unit = dict(zip(NAMES, parameters.units(scale), strict=True))
    spans = {name: (p.low * unit[name], p.high * unit[name]) for name, p in PARAMETERS.items()}
    if not {"c", "wp"} & {*options.fixed, *options.ranges, *options.priors}:
        spans["c"] = (-1, 1)
    spans["l50"] = (0, length_at_share(data, 0.9))
    spans |= options.ranges
    if "t_anchor" in options.ranges:
        middle = sum(spans["t_anchor"]) / 2
        shift = last_anchor(middle, prepared.design) - middle
        spans["t_anchor"] = (spans["t_anchor"][0] + shift, spans["t_anchor"][1] + shift)
    if "l95" in options.fixed:
        spans["l50"] = (spans["l50"][0], min(spans["l50"][1], options.fixed["l95"] * 0.999))
    low, high = np.transpose(
        [parameters.coordinate(name, np.array(spans[name], float), scale) for name in NAMES]
    )
    sizes = [block.stop - block.start for block in blocks(prepared.design, prepared.x.size)]
    varied = np.repeat([options.fixed.get(name) != 0 for name in EFFECT_SPREADS], sizes)
    wide, step = np.repeat([[8.0, 0.4, 8.0], [2.0, 0.3, 2.0]], sizes, axis=1)
    free = np.append([name in options.free for name in NAMES], varied)
    return Box(
        np.append(low, -wide),
        np.append(high, wide),
        free,
        np.append([p.step for p in PARAMETERS.values()], step),
    )


def last_anchor(t_anchor: float, design: Design) -> float:
    """The anchor, moved by whole years so that `first_unborn` is the first cohort due after every sample."""
    return t_anchor + np.floor(design.times[-1] % 1 - t_anchor)


def first_unborn(design: Design) -> int:
    """That cohort's position in the searched vector."""
    return COUNT + TRACKED + int(design.times[-1]) + 1


def first_year(data: LengthFrequency) -> int:
    """The year from whose start the model counts time."""
    return math.floor(data.times[0])


def fish_measured(data: LengthFrequency) -> np.ndarray:
    """The counts, scaled so that each sample adds up to the number of fish that were measured."""
    measured, totals = data.measured(), data.totals
    if measured is None:
        return data.counts * (_NOMINAL_FISH / totals[totals > 0].mean())
    return data.counts * (measured / np.where(totals > 0, totals, 1))[:, None]


def length_at_share(data: LengthFrequency, share: float) -> float:
    """The length below which `share` of all the fish lie."""
    below = np.append(0, np.cumsum(fish_measured(data).sum(axis=0)))
    return float(np.interp(share * below[-1], below, data.edges))


def classes(edges: np.ndarray, scale: float, open_top: bool) -> dict[str, np.ndarray]:
    """The fields of a `Design` that describe the classes.

    A class that starts at zero also takes the newborn whom the normal pieces put below it.
    """
    limits = np.where(edges > 0, edges / scale, -1.0)
    if open_top:
        limits[-1] = max(limits[-1], _FAR)
    return {"edges": edges / scale, "limits": limits, "even": np.diff(edges) / np.ptp(edges)}


def merge_newborn(data: LengthFrequency, counts: np.ndarray) -> np.ndarray:
    """`counts[sample, class]` with the table's smallest classes as one.

    The lengths of fish a few weeks old trace the exact shape of the spawning season. Where that is not
    normal, they would bias K by a few per cent.
    """
    first = _merged(data) + 1
    return np.column_stack([counts[:, :first].sum(axis=1), counts[:, first:]])


def _merged(data: LengthFrequency) -> int:
    """How many classes join the first."""
    small = np.count_nonzero(data.edges[1:] <= _NEWBORN * length_at_share(data, 0.995))
    return max(min(int(small), len(data.edges) - 3) - 1, 0)
