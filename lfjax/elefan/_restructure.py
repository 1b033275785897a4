"""ELEFAN's restructuring: from counts to points that mark peaks and troughs. NumPy, on the host."""

import numpy as np

CONVENTIONS = ("gayanilo1997", "brey1988")


def restructure(counts: np.ndarray, window: int, convention: str, sqrt_weight: bool) -> np.ndarray:
    """Points for `counts[..., class]`, each sample on its own. The steps are in docs/methods/classic.md."""
    filled = counts > 0
    from_first = np.cumsum(filled, axis=-1) > 0
    to_last = np.cumsum(filled[..., ::-1], axis=-1)[..., ::-1] > 0
    kept = from_first & to_last

    ratio = _divide(counts * window, _window_sum(counts, window))
    mean = _divide(ratio.sum(axis=-1, keepdims=True), kept.sum(axis=-1, keepdims=True))
    points = np.where(kept, _divide(ratio, mean) - 1, 0.0)
    points[np.abs(points) < 1e-12] = 0.0  # rounding must not make a peak out of a level stretch
    empty_neighbours = window - _window_sum(filled.astype(float), window)
    points = np.where(points > 0, points * 0.5**empty_neighbours, points)

    if convention == "gayanilo1997":
        from_end = np.cumsum(kept[..., ::-1], axis=-1)[..., ::-1]
        points = np.where((points < 0) & (from_end == 1), 0.0, points)
        points = np.where((points < 0) & (from_end == 2), points / 2, points)
    emptied = np.where(points == -1, 0.0, points)
    troughs = np.minimum(points if convention == "gayanilo1997" else emptied, 0).sum(axis=-1, keepdims=True)
    peaks = np.maximum(points, 0).sum(axis=-1, keepdims=True)
    points = np.where(emptied < 0, emptied * _divide(peaks, -troughs), emptied)

    if sqrt_weight:
        points = np.where(points > 0, points * np.sqrt(counts / (counts + 2)), points)
    return points


def runs(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each class in a peak: the peak's first class, the class after its last, and its maximum."""
    inside = points > 0
    classes = np.arange(points.shape[-1])
    start = np.maximum.accumulate(np.where(inside, 0, classes + 1), axis=-1)
    stop = np.minimum.accumulate(np.where(inside, classes.size, classes)[..., ::-1], axis=-1)[..., ::-1]
    first = (inside & (start == classes)).ravel()
    maxima = np.maximum.reduceat(np.append(0.0, points.ravel()), np.flatnonzero(np.append(True, first)))
    return start, stop, np.where(inside, maxima[np.cumsum(first)].reshape(points.shape), 0.0)


def _window_sum(values: np.ndarray, window: int) -> np.ndarray:
    half = min(window // 2, values.shape[-1])
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(half, half)])
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * half + 1, axis=-1).sum(axis=-1)


def _divide(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.where(bottom != 0, top / np.where(bottom != 0, bottom, 1), 0.0)
