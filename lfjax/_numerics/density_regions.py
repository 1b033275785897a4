"""Where a cloud of (Linf, K) draws is dense: its joint region and its separate peaks.

Both rest on a Gaussian kernel density of (log Linf, log K), whose kernel has the cloud's own
covariance times n^(-1/3) (Scott's rule), and so lies along the ridge of constant phi'.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

_MOST_CENTRES = 2000
_CELLS = 160  # along each axis of a region's grid
_REACH = 3.0  # kernel widths
_LEAST_REGION_WIDTH = (1e-4, 1e-4)  # in log Linf and log K, for a parameter that was held fixed
_LEAST_PEAK_WIDTH = (0.01, 0.02)  # clumps closer than this are steps on one peak
_DIP = 0.5  # a peak is separate if the density on the way to a higher one falls to this share of its own
_LEAST_SHARE, _LEAST_DRAWS = 0.01, 4  # in a peak


class _Density:
    """Scaled so that a lone draw has height 1."""

    def __init__(self, linf: np.ndarray, k: np.ndarray, least_width: tuple[float, float]) -> None:
        points = np.log(np.column_stack([linf, k]))[:_MOST_CENTRES]
        self.kernel = np.cov(points.T, bias=True) * len(points) ** (-1 / 3) + np.diag(least_width) ** 2
        self.whiten = np.linalg.inv(np.linalg.cholesky(self.kernel)).T
        self.centres = points @ self.whiten

    def place(self, linf: Any, k: Any) -> np.ndarray:
        """Coordinates in which the kernel is round, with width 1."""
        return np.log(np.stack(np.broadcast_arrays(linf, k), axis=-1)) @ self.whiten

    def at(self, places: np.ndarray) -> np.ndarray:
        flat = places.reshape(-1, 2)
        blocks = np.array_split(flat, len(flat) // 1000 + 1)
        heights = [np.exp(-cdist(block, self.centres, "sqeuclidean") / 2).sum(axis=1) for block in blocks]
        return np.concatenate(heights).reshape(places.shape[:-1])


@dataclass(frozen=True, eq=False)
class Region:
    """The densest part of the (Linf, K) plane that holds a share `level` of the draws. It may be in pieces.

    Draw it with `ax.contour(region.linf, region.k, region.density.T, [region.threshold])`.
    """

    level: float
    threshold: float
    linf: np.ndarray = field(repr=False)
    k: np.ndarray = field(repr=False)
    _density: _Density = field(repr=False)

    @property
    def density(self) -> np.ndarray:
        """The density on the grid, as `[linf, k]`. The region is where it reaches `threshold`."""
        return self._density.at(self._density.place(self.linf[:, None], self.k))

    def contains(self, linf: Any, k: Any) -> Any:
        """Whether the region holds a curve, or each of an array of curves."""
        inside = self._density.at(self._density.place(linf, k)) >= self.threshold
        return inside if inside.ndim else bool(inside)


def joint_region(linf: np.ndarray, k: np.ndarray, level: float) -> Region:
    """The highest-density region (Hyndman 1996) of the draws."""
    density = _Density(linf, k, _LEAST_REGION_WIDTH)
    # Leaving out each draw's own kernel makes the region hold `level` of new draws, not just of these.
    others = density.at(density.centres) - 1
    threshold = max(float(np.quantile(others, 1 - level)), np.exp(-(_REACH**2) / 2))
    margins = (_REACH + 1) * np.sqrt(np.diag(density.kernel))
    linf_axis, k_axis = (
        np.geomspace(values.min() / np.exp(margin), values.max() * np.exp(margin), _CELLS)
        for values, margin in zip((linf, k), margins, strict=True)
    )
    return Region(level, threshold, linf_axis, k_axis, density)


def peak_numbers(linf: np.ndarray, k: np.ndarray) -> np.ndarray:
    """The peak that each draw is on, numbered from the one with most draws.

    Quick shift (Vedaldi and Soatto 2008): each draw follows the nearest draw of higher density,
    unless a valley lies between them and enough others follow it.
    """
    density = _Density(linf, k, _LEAST_PEAK_WIDTH)
    heights = density.at(density.centres)
    order = np.argsort(-heights, kind="stable")
    points, heights, count = density.centres[order], heights[order], len(order)
    leader = np.where(np.tri(count, k=-1, dtype=bool), cdist(points, points), np.inf).argmin(axis=1)
    followers = np.ones(count)
    for i in range(count - 1, 0, -1):
        if followers[i] >= max(_LEAST_SHARE * count, _LEAST_DRAWS):
            path = np.linspace(points[i], points[leader[i]], 9)
            if density.at(path).min() < _DIP * heights[i]:
                leader[i] = i
                continue
        followers[leader[i]] += followers[i]
    for i in range(count):
        leader[i] = leader[leader[i]]
    roots = leader[KDTree(points).query(density.place(linf, k))[1]]
    _, numbers, sizes = np.unique(roots, return_inverse=True, return_counts=True)
    return np.argsort(np.argsort(-sizes, kind="stable"))[numbers]
