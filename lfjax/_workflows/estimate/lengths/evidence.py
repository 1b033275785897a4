"""The likelihood of Linf and K that a table's lengths give, at any curve."""

from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline

from lfjax._core.table import LengthFrequency
from lfjax._workflows.estimate.lengths import features, network, tables
from lfjax._workflows.estimate.lengths.profiles import SHARES, profiles

_AXES = np.log(features.LINF), np.log(features.RATE)
_BEYOND = 25.0  # the fall in log likelihood for each unit of ln Linf or ln rate outside the grid
# A real table may be unlike every simulated one, so far from its top the likelihood falls more slowly.
_TAIL_DEPTH, _TAIL_SLOPE = 7.0, 0.35


class Evidence:
    """The network's reading of a tidied table.

    Attributes:
        table: the profiles of the whole table.
        small: the length below which a tenth of the fish lie.
        pivot: the length at which the grid's rate of growth, K (Linf - pivot), is taken.
        box: the grid's limits, as [[low, high] of ln Linf, [low, high] of ln rate].
    """

    def __init__(self, data: LengthFrequency) -> None:
        edges, counts = tables.closed(data)
        self.table = profiles(edges, data.times, counts, data.sample_size)
        scale = self.table.scale
        self.pivot = features.PIVOT * scale
        self.small = scale * float(np.interp(0.1, SHARES, self.table.quantiles))
        self.box = np.array([axis[[0, -1]] for axis in _AXES]) + np.log(scale)
        parts = [self.table]
        if len(periods := tables.periods(data)) > 1:
            parts = [
                profiles(e, one.times, c, one.sample_size) for one in periods for e, c in [tables.closed(one)]
            ]
        self._parts = []
        for part in parts:
            found = network.outputs(network.stored_weights(), *features.features(part, features.grid_waves()))
            found[:, 0] -= found[:, 0].max()
            splines = [RectBivariateSpline(*_AXES, values.reshape(features.SHAPE)) for values in found.T]
            self._parts.append((part.scale, splines))

    def log_likelihood(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """About 0 at the top. The parts of a long series share their faults, so they are averaged."""
        value, outside = self._read(0, linf, k)
        return np.logaddexp(value, _TAIL_SLOPE * value - _TAIL_DEPTH) - _BEYOND * outside

    def z_over_k(self, linf: np.ndarray, k: np.ndarray, rng: np.random.Generator | None) -> np.ndarray:
        """Z/K for each curve: drawn, or without `rng` the median."""
        mean, log_scale = self._read(1, linf, k)[0], self._read(2, linf, k)[0]
        scores = 0 if rng is None else np.clip(rng.standard_t(5, mean.shape), -5, 5)
        return np.exp(mean + np.exp(log_scale) * scores)

    def _read(self, output: int, linf: np.ndarray, k: np.ndarray) -> tuple[Any, Any]:
        """One of the network's outputs, and how far outside its grid each curve lies."""
        found = []
        for scale, splines in self._parts:
            relative = linf / scale
            place = np.broadcast_arrays(
                np.log(relative), np.log(k * np.maximum(relative - features.PIVOT, 0.02))
            )
            inside = [np.clip(values, axis[0], axis[-1]) for values, axis in zip(place, _AXES, strict=True)]
            found.append([splines[output].ev(*inside), np.abs(np.subtract(place, inside)).sum(axis=0)])
        value, outside = np.mean(found, axis=0)
        return value, outside
