"""A density over Linf and K, as weighted cells that close in on wherever it is high."""

from typing import NamedTuple

import numpy as np

from lfjax._workflows.estimate.fish import LogDensity

_SHAPE = (48, 128)
_LEFT_OUT = 2e-4  # of the mass, at each end of each axis


class Cells(NamedTuple):
    """Cells that are even in ln Linf and in ln rate, where rate = K (Linf - pivot) runs across the ridge.

    Attributes:
        weight: each cell's share of the density.
        log_total: the log of its integral over ln Linf and ln K.
        steps: the cells' size in ln Linf and ln rate.
    """

    linf: np.ndarray
    k: np.ndarray
    weight: np.ndarray
    log_total: float
    pivot: float
    steps: np.ndarray

    def draw(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Values of Linf and K, evenly through the mass, in random order."""
        marks = (np.arange(count) + rng.random(count)) / max(count, 1)
        chosen = rng.permutation(
            np.minimum(np.searchsorted(np.cumsum(self.weight), marks), self.weight.size - 1)
        )
        longer, faster = np.exp(self.steps[:, None] * (rng.random((2, count)) - 0.5))
        linf = self.linf[chosen]
        return linf * longer, self.k[chosen] * faster * (linf - self.pivot) / (linf * longer - self.pivot)

    def quantiles(self, values: np.ndarray, shares: float | list[float]) -> np.ndarray:
        """Of some function of the cells."""
        distinct, member = np.unique(values, return_inverse=True)
        mass = np.bincount(member, self.weight)
        return np.interp(shares, np.cumsum(mass) - mass / 2, distinct)

    def centre(self, small: float) -> tuple[float, float]:
        """The curve with the median Linf, and the median rate of growth for a fish of length `small`."""
        linf = float(self.quantiles(self.linf, 0.5))
        small = min(small, 0.8 * linf)
        return linf, float(self.quantiles(self.k * (self.linf - small), 0.5)) / (linf - small)

    def top(self) -> tuple[float, float]:
        """The curve at the peak. A mean of the highest cells finds it more finely than the grid does."""
        height = (self.weight / self.weight.max()) ** 12
        linf, k = np.exp(np.average(np.log([self.linf, self.k]), axis=1, weights=height))
        return float(linf), float(k)


def cells(log_density: LogDensity, box: np.ndarray, pivot: float, zooms: int = 3) -> Cells:
    """The density within `box`: [[low, high] of ln Linf, [low, high] of ln rate]."""
    for _ in range(zooms):
        limits = [np.linspace(low, high, count + 1) for (low, high), count in zip(box, _SHAPE, strict=True)]
        linf, rate = np.meshgrid(*(np.exp((x[1:] + x[:-1]) / 2) for x in limits), indexing="ij")
        k = rate / (linf - pivot)
        values = log_density(linf, k)
        weight = np.exp(values - values.max())
        total, steps = weight.sum(), np.diff(box)[:, 0] / _SHAPE
        near = []
        for axis, x in enumerate(limits):
            first, last = np.searchsorted(
                np.cumsum(weight.sum(axis=1 - axis)) / total, [_LEFT_OUT, 1 - _LEFT_OUT]
            )
            near.append([x[max(first - 1, 0)], x[min(last + 2, x.size - 1)]])
        if (np.diff(near) > 0.4 * np.diff(box)).all():
            break
        box = np.array(near)
    log_total = float(values.max() + np.log(total * steps.prod()))
    return Cells(linf.ravel(), k.ravel(), weight.ravel() / total, log_total, pivot, steps)
