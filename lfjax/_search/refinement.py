"""The last stage of a fit, in float64: the exact anchor of a step function, or a climb to a smooth top."""

import itertools
from collections.abc import Callable

import numpy as np

from lfjax._search.bounds import Space
from lfjax._search.scanner import Points, Scanner

_SAME_PEAK = (0.04, 0.08)  # in log Linf and log K
_CLIMBED = 8
_SCALE = np.array([0.3, 0.3, 0.3, 1, 0.5])  # a large change in log Linf, log K, the anchor, C and WP
_FIRST_SPAN, _LAST_SPAN = 1e-2, 1e-6  # of the trial points, as shares of that scale
_SHARES = np.array([4, 2, 1, 0.5, 0.2, 0.05])  # of Newton's step
_MOST_STEPS = 100


def finish(scanner: Scanner, table: int, points: Points, space: Space) -> tuple[Points, np.ndarray]:
    """Finish one table's points, best first, and say of each whether it is a maximum."""
    if scanner.method.smooth and (starts := separate(points)[:_CLIMBED]):
        points, converged = _refined(scanner, table, points.take(np.array(starts)), space)
    else:
        converged = np.ones(len(points.score), bool)
    found = scanner.settle(table, points)
    found = found._replace(t_anchor=found.t_anchor % 1, wp=np.where(found.c > 0, found.wp % 1, 0.0))
    order = np.argsort(-found.score, kind="stable")
    return found.take(order), (converged & np.isfinite(found.score))[order]


def separate(points: Points) -> list[int]:
    """The places of the points with finite scores that are not on the same peak as an earlier one."""
    logs, places = np.log([points.linf, points.k]).T, list[int]()
    for place in np.flatnonzero(np.isfinite(points.score)):
        if (np.abs(logs[places] - logs[place]) > _SAME_PEAK).any(axis=1).all():
            places.append(int(place))
    return places


def _refined(scanner: Scanner, table: int, start: Points, space: Space) -> tuple[Points, np.ndarray]:
    # With the whole year open, C may pass through 0, which is the same as moving WP by half a year.
    open_year = space.wp == (0.0, 1.0)
    c = (-space.c[1], space.c[1]) if open_year and space.c[0] == 0 else space.c
    wp = (-np.inf, np.inf) if open_year else space.wp
    anchor = (0, 0) if scanner.method.anchor else (-np.inf, np.inf)
    low, high = np.array([np.log(space.linf), np.log(space.k), anchor, c, wp]).T / _SCALE
    x = np.stack([np.log(start.linf), np.log(start.k), start.t_anchor, start.c, start.wp], axis=1) / _SCALE

    def curves(x: np.ndarray) -> list[np.ndarray]:
        linf, k, anchor, c, wp = (x.reshape(-1, 5) * _SCALE).T
        return [np.exp(linf), np.exp(k), anchor, np.abs(c), wp + 0.5 * (c < 0)]

    def heights(x: np.ndarray) -> np.ndarray:
        score = scanner.scores(table, curves(x)).reshape(x.shape[:-1])
        return np.where(np.isnan(score), -np.inf, score)

    x, score, converged = climb(heights, np.clip(x, low, high), low, high)
    linf, k, anchors, cs, wps = curves(x)
    linf, k, cs = np.clip(linf, *space.linf), np.clip(k, *space.k), np.clip(cs, *space.c)
    return Points(linf, k, anchors, cs, wps if open_year else np.clip(wps, *wp), score), converged


def climb(
    heights: Callable[[np.ndarray], np.ndarray], x: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Climb from every row of `x` at once. Returns the tops, their heights, and whether each was reached.

    Each step fits a quadratic to trial points around `x`, and moves to the best of those points and of
    Newton's steps. The points close in as the steps shorten. Unlike a gradient, they see across the
    kinks that class limits put in a score. `heights` takes points `[..., parameter]`.
    """
    axes = np.eye(x.shape[1])[low < high]
    count, x, top = len(axes), x.copy(), heights(x)
    first, second = np.array(list(itertools.combinations(range(count), 2)), int).reshape(-1, 2).T
    star = np.vstack([axes, axes[first] + axes[second]])
    span = np.where(np.isfinite(top) & (count > 0), _FIRST_SPAN, 0)
    for _ in range(_MOST_STEPS):
        if (rows := np.flatnonzero(span >= _LAST_SPAN)).size == 0:
            break
        here, size = x[rows, None], span[rows, None, None]
        around = here + size * np.vstack([star, -star])
        found = heights(around)
        ahead, behind = np.split(np.where(np.isfinite(found), found - top[rows, None], 0), 2, axis=1)
        slope, bend = (ahead - behind)[:, :count] / 2, -(ahead + behind)
        curvature = bend[:, :count, None] * np.eye(count)
        across = (bend[:, count:] - bend[:, first] - bend[:, second]) / 2
        curvature[:, first, second] = curvature[:, second, first] = across
        free = ~np.where(slope > 0, (x[rows] >= high) @ axes.T, (x[rows] <= low) @ axes.T).astype(bool)
        step = size * _newton(slope * free, curvature * free[:, None] * free[..., None]) @ axes
        step /= np.maximum(np.abs(step).max(axis=2, keepdims=True) / 0.1, 1)
        along = np.clip(here + _SHARES[:, None] * step, low, high)
        found = np.where(((around >= low) & (around <= high)).all(axis=2), found, -np.inf)
        trials, found = np.hstack([here, along, around]), np.hstack([top[rows, None], heights(along), found])
        best = np.arange(rows.size), found.argmax(axis=1)
        gained = found[best] - top[rows] > 1e-11 * np.abs(top[rows])
        moved = np.abs(trials[best] - x[rows]).max(axis=1) * gained
        x[rows], top[rows] = trials[best], found[best]
        span[rows] = np.clip(moved / 2, span[rows] / 8, np.minimum(2 * span[rows], _FIRST_SPAN))
    return x, top, span < _LAST_SPAN


def _newton(slope: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """Steps `[start, 1, parameter]`, which go uphill even where the surface curves up."""
    sizes, directions = np.linalg.eigh(curvature)
    least = 1e-9 * np.abs(sizes).max(axis=1, keepdims=True) + 1e-6 * np.abs(slope).max(axis=1, keepdims=True)
    sizes = np.maximum(np.abs(sizes), least + 1e-300)
    return slope[:, None] @ directions / sizes[:, None] @ directions.swapaxes(1, 2)
