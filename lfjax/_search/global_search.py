"""The global search: a grid over the whole space, then zooms around several separate peaks.

It runs on many tables at once, as a bootstrap needs. Each table's result is its own, whatever the others.
"""

from typing import NamedTuple

import numpy as np

from lfjax._core.progress import Progress
from lfjax._numerics.peaks import separate_peaks
from lfjax._search.bounds import Space, scatter
from lfjax._search.scanner import Points, Scanner, Trials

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


THOROUGH = Effort((0.018, 0.025), (16, 12, 10, 8, 6, 4, 4, 4, 2, 2, 2, 2), 0.75)
QUICK = Effort((0.035, 0.045), (8, 4, 3, 2, 2, 1, 1), 0.66)


def search(
    scanner: Scanner, space: Space, length: float, effort: Effort, progress: Progress | None = None
) -> Points:
    """`[table, peak]`: the peaks of each table, best first. `length` is that of a typical fish."""
    linf, k = space.axes(effort.steps)
    grid = scanner.grid(linf, k, *space.all_seasons())
    starts = []
    for scores in grid.score.reshape(-1, linf.size, k.size):
        places = separate_peaks(scores, effort.peaks[0], (1, 1)) @ [k.size, 1]
        if places.size < effort.peaks[0]:
            fillers = np.argsort(-scores.ravel(), kind="stable")[: 2 * effort.peaks[0]]
            places = np.resize(np.append(places, fillers[~np.isin(fillers, places)]), effort.peaks[0])
        starts.append(places)
    points = grid.take(np.array(starts))
    for turn, count in enumerate(effort.peaks):
        if progress is not None:
            progress(turn + 1, len(effort.peaks) + 1)
        points = _zoom(scanner, points, count, space, length, effort.shrink**turn, turn)
    return points


def _zoom(
    scanner: Scanner, points: Points, count: int, space: Space, length: float, reach: float, turn: int
) -> Points:
    """Move each table's first `count` points to the best of some trials around them, and rank them again."""
    centre, far = points.map(lambda values: values[:, :count]), np.multiply(_FIRST_REACH, reach)
    linf, k, _, c, wp, _ = centre.map(lambda values: values[..., None])
    pairs = space.pairs_near(linf, k, scatter(_PAIRS, turn) * far[:2], length)
    seasons = space.seasons_near(
        c, wp, scatter(scanner.seasons if space.seasons > 1 else 1, turn + 100) * far[2]
    )
    moved = scanner.near(Trials(centre, *pairs, *seasons, reach, length))
    return Points(
        *(np.hstack([new, old[:, count:]]) for new, old in zip(moved, points, strict=True))
    ).ranked()
