"""The global search: a grid over the whole space, then zooms around several separate peaks.

It runs on many tables at once, as a bootstrap needs. Each table's result is its own, whatever the others.
"""

from typing import Any, NamedTuple

import numpy as np

from lfjax._core.progress import Progress
from lfjax._numerics.peaks import separate_peaks
from lfjax._search.bounds import Space, scatter
from lfjax._search.tiles import Sweeper

_PAIRS = 32  # trial values of (Linf, K) around a peak, in one turn
_FIRST_REACH = (0.07, 0.035, 0.35)  # in log Linf along the ridge, in log K across it, and in C


class Effort(NamedTuple):
    """How hard to look.

    Attributes:
        steps: the grid's steps in log Linf and log K.
        peaks: how many of the best peaks each turn of zooming takes on.
        shrink: by how much a turn reaches less far than the one before.
    """

    steps: tuple[float, float]
    peaks: tuple[int, ...]
    shrink: float


THOROUGH = Effort((0.018, 0.025), (16, 16, 12, 12, 8, 8, 6, 6, 4, 4, 4, 4, 2, 2), 0.78)
QUICK = Effort((0.035, 0.045), (8, 6, 4, 4, 2, 2, 2, 2), 0.7)


class Points(NamedTuple):
    """Curves and their scores, each `[table, peak]`."""

    linf: np.ndarray
    k: np.ndarray
    t_anchor: np.ndarray
    c: np.ndarray
    wp: np.ndarray
    score: np.ndarray

    def take(self, index: np.ndarray) -> "Points":
        """Each table's points at `index[table, n]`."""
        return Points(*(np.take_along_axis(values, index, axis=1) for values in self))

    def ranked(self) -> "Points":
        """Each table's points, best first."""
        return self.take(np.argsort(-self.score, axis=1, kind="stable"))


def search(
    sweeper: Sweeper,
    tables: int,
    space: Space,
    length: float,
    effort: Effort,
    progress: Progress | None = None,
) -> Points:
    """Peaks of each of the sweeper's first `tables`, best first. `length` is that of a typical fish."""
    linf, k = space.axes(effort.steps)
    cells = [values.ravel() for values in np.meshgrid(linf, k, indexing="ij")] + list(space.all_seasons())
    grid = _best_seasons(sweeper, np.arange(tables), *(np.tile(values, (tables, 1)) for values in cells))
    starts = []
    for scores in grid.score.reshape(tables, linf.size, k.size):
        places = separate_peaks(scores, effort.peaks[0], (1, 1)) @ [k.size, 1]
        fillers = np.argsort(-scores.ravel(), kind="stable")[: 2 * effort.peaks[0]]
        starts.append(np.resize(np.append(places, fillers[~np.isin(fillers, places)]), effort.peaks[0]))
    points = grid.take(np.array(starts))
    for turn, count in enumerate(effort.peaks):
        if progress is not None:
            progress(turn + 1, len(effort.peaks) + 1)
        reach = np.multiply(_FIRST_REACH, effort.shrink**turn)
        points = zoom(sweeper, points, count, space, length, reach, turn)
    return points


def zoom(
    sweeper: Sweeper, points: Points, count: int, space: Space, length: float, reach: Any, turn: int
) -> Points:
    """Move each table's first `count` points to the best of some trials around them, and rank them again."""
    tables = len(points.score)
    centre = Points(*(values[:, :count].reshape(-1, 1) for values in points))
    linf, k = space.pairs_near(centre.linf, centre.k, scatter(_PAIRS, turn) * reach[:2], length)
    c, wp = space.seasons_near(centre.c, centre.wp, scatter(space.seasons, turn + 100) * reach[2])
    trials = _best_seasons(sweeper, np.repeat(np.arange(tables), count), linf, k, c, wp)
    best = trials.take(trials.score.argmax(axis=1)[:, None])
    moved = (np.where(best.score > centre.score, new, old) for new, old in zip(best, centre, strict=True))
    joined = (
        np.hstack([new.reshape(tables, -1), old[:, count:]]) for new, old in zip(moved, points, strict=True)
    )
    return Points(*joined).ranked()


def _best_seasons(sweeper: Sweeper, table: np.ndarray, linf: Any, k: Any, c: Any, wp: Any) -> Points:
    score, anchor = sweeper(table, linf, k, c, wp)
    score = np.where(np.isnan(score), -np.inf, score)
    season = score.argmax(axis=2)
    score, anchor = (
        np.take_along_axis(x, season[..., None], axis=2)[..., 0].astype(float) for x in (score, anchor)
    )
    c, wp = (np.take_along_axis(x, season, axis=1) for x in (c, wp))
    return Points(linf, k, anchor, c, wp, score)
