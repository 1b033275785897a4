"""Finding the separate maxima of a two-dimensional table of scores."""

import numpy as np


def local_maxima(scores: np.ndarray) -> np.ndarray:
    """Whether each finite cell is at least as high as its eight neighbours."""
    framed = np.pad(np.where(np.isnan(scores), -np.inf, scores), 1, constant_values=-np.inf)
    rows = np.maximum(np.maximum(framed[:-2], framed[2:]), framed[1:-1])
    highest = np.maximum(np.maximum(rows[:, :-2], rows[:, 2:]), rows[:, 1:-1])
    return (scores >= highest) & np.isfinite(scores)


def separate_peaks(scores: np.ndarray, count: int, apart: tuple[float, float]) -> np.ndarray:
    """The (row, column) of up to `count` maxima, highest first.

    A maximum within `apart` rows and columns of a higher one, or on the same level stretch, is dropped.
    """
    places = np.argwhere(local_maxima(scores))
    heights = scores[places[:, 0], places[:, 1]]
    order = np.argsort(-heights, kind="stable")
    places, heights = places[order], heights[order]
    found: list[np.ndarray] = []
    while len(places) and len(found) < count:
        found.append(places[0])
        others = (np.abs(places - places[0]) > apart).any(axis=1)
        level = heights == heights[0]
        if level.sum() > 1:
            others[level] &= ~_joined(places[level])
        places, heights = places[others], heights[others]
    return np.array(found, int).reshape(-1, 2)


def _joined(places: np.ndarray) -> np.ndarray:
    """Which places touch the first, directly or through others."""
    left = set(map(tuple, places.tolist()))
    front = [tuple(places[0].tolist())]
    while front:
        row, column = front.pop()
        near = {(row + i, column + j) for i in (-1, 0, 1) for j in (-1, 0, 1)} & left
        left -= near
        front += near
    return np.array([place not in left for place in map(tuple, places.tolist())])
