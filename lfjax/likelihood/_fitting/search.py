"""The global search: many starts race, and the few that lead are climbed to the top."""

from typing import NamedTuple

import numpy as np

from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax.likelihood._fitting import spreads
from lfjax.likelihood._fitting.climbs import Point, climb, realigned
from lfjax.likelihood._fitting.slopes import Slope, measure
from lfjax.likelihood._fitting.starts import regeared, starts
from lfjax.likelihood._model.options import Options
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import (
    Box,
    Prepared,
    box,
    first_spreads,
    length_at_share,
    prepare,
    with_spreads,
)
from lfjax.likelihood._model.shares import blocks

# For each heat: the steps of each start, how many go on, and how far behind in log-likelihood they may be.
_HEATS = ((2, 9, np.inf), (3, 6, 150.0), (4, 5, 30.0))
_LONG_SERIES = 1.9  # years
_OTHER_K = 0.15  # in log K
_ROUGH = 0.3  # in standard errors: how near the top a climb must come while the spreads may still change


class Found(NamedTuple):
    """The separate optima, best first, with the table as it was last weighted and the best one's slope."""

    points: list[Point]
    slope: Slope
    prepared: Prepared
    box: Box
    spreads: dict[str, float]


def search(data: LengthFrequency, options: Options, progress: Progress | None = None) -> Found:
    """Find the likelihood's optima, and the spreads at the best of them.

    The first heat fits a plainer model, and the rest is freed afterwards.
    """
    prepared = prepare(data, options)
    limits = box(data, prepared, options)
    least = 1e-6 if data.measured() is None else 1.0
    current = first_spreads(options)
    points = [Point(x, -np.inf) for x in starts(data, prepared, limits, options)]
    plain = _plain(data, prepared, limits)

    def reweigh(best: Point, box: Box, names: tuple[str, ...]) -> tuple[Prepared, dict[str, float]]:
        slope = best.slope or measure(best.x, prepared, box.free)
        new = {
            name: spreads.effect_sd(name, best.x, slope, prepared, box)
            for name in names
            if name not in options.fixed
        }
        if "dispersion" not in options.fixed:
            count = spreads.estimated(slope, prepared, box)
            new["dispersion"] = spreads.dispersion(prepared, slope.shares, count, least)
        return with_spreads(prepared, current | new, options), current | new

    for heat, (steps, kept, behind) in enumerate(_HEATS):
        within = limits if heat else plain
        begun = [realigned(point.x, prepared, limits) for point in points]
        points = _leaders([climb(x, prepared, within, steps, _ROUGH, racing=True) for x in begun], kept)
        before = prepared.dispersion
        prepared, current = reweigh(points[0], within, ())
        points = [
            p for p in points if not (points[0].value - p.value) * before / prepared.dispersion > behind
        ]
        if progress:
            progress(heat + 1, len(_HEATS) + 1)
    points = [Point(realigned(point.x, prepared, limits), -np.inf) for point in points]

    fresh = [points[0].x, *regeared(points[0].x, data, prepared, limits, options)]
    points = separate(
        [max((climb(x, prepared, limits, 12, _ROUGH) for x in fresh), key=lambda p: p.value), *points]
    )

    for _ in range(3):  # again only if the lead changes hands, since the spreads are the leader's
        best = points[0]
        for _ in range(5):
            earlier = current
            best = climb(best.x, prepared, limits, 15, _ROUGH)
            prepared, current = reweigh(best, limits, options.spreads)
            if all(abs(current[name] - value) <= 0.05 * value for name, value in earlier.items()):
                break
        ends = [climb(p.x, prepared, limits) for p in (best, *points[1:])]
        if options.pulses == 2:
            ends = [climb(_larger_first(p, limits, prepared, options).x, prepared, limits) for p in ends]
        points = separate(ends)
        if not points[0].value > ends[0].value + 0.5:
            break
    if progress:
        progress(len(_HEATS) + 1, len(_HEATS) + 1)
    return Found(points, measure(points[0].x, prepared), prepared, limits, current)


def _plain(data: LengthFrequency, prepared: Prepared, limits: Box) -> Box:
    """An L50 below most fish and, in a short series, equal cohorts: else either can stand in for Z.

    In a longer one, a strong cohort that moves through the years is the best sign of growth.
    """
    high, at = limits.high.copy(), INDEX["l50"]
    high[at] = np.clip(length_at_share(data, 0.5) / prepared.scale, limits.low[at], high[at])
    strengths = blocks(prepared.design, high.size).strengths
    last = strengths.stop if np.ptp(data.times) >= _LONG_SERIES else strengths.start
    return limits._replace(high=high, free=limits.free & (np.arange(high.size) < last))


def _larger_first(point: Point, limits: Box, prepared: Prepared, options: Options) -> Point:
    """The same two pulses with the anchor on the larger, unless the user has said which is which."""
    x, names = point.x.copy(), ("t_anchor", "second_share", "second_lag")
    anchor, share, lag = (INDEX[name] for name in names)
    if x[share] <= 0.5 or set(names) & {*options.fixed, *options.ranges, *options.priors}:
        return point
    x[anchor], x[share], x[lag] = x[anchor] + x[lag], 1 - x[share], 1 - x[lag]
    return point._replace(x=realigned(x, prepared, limits))


def _leaders(points: list[Point], count: int) -> list[Point]:
    """The best two, and then the best of those with another K, lest one ridge take every place."""
    ranked = separate(points)
    kept = ranked[:2]
    for point in ranked[2:]:
        if all(abs(point.x[INDEX["k"]] - other.x[INDEX["k"]]) > _OTHER_K for other in kept):
            kept.append(point)
    return kept[:count]


def separate(points: list[Point]) -> list[Point]:
    """The points from best to worst, less each that has nearly the curve of a better one."""
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: -point.value):
        if not any(_alike(point.x, other.x) for other in kept):
            kept.append(point)
    return kept


def _alike(x: np.ndarray, y: np.ndarray) -> bool:
    linf, k, anchor = (x[INDEX[name]] - y[INDEX[name]] for name in ("linf", "k", "t_anchor"))
    return bool(abs(linf) < 0.02 and abs(k) < 0.04 and abs(anchor - np.round(anchor)) < 0.05)
