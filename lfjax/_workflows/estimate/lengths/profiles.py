"""A table of any shape and unit as curves over one grid of relative lengths. NumPy, on the host."""

from typing import NamedTuple

import numpy as np

POINTS = 96
_REACH = 1.25  # of the table's scale
_LIMITS = np.linspace(0, _REACH, POINTS + 1)
LENGTHS = (_LIMITS[1:] + _LIMITS[:-1]) / 2
SHARES = np.array([0.003, 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99, 0.998, 0.9999])

_WIDTHS = np.array([0.9, 2.2, 5.5, 13.0])  # of the smoothing, in points
_GAPS = np.subtract.outer(np.arange(POINTS), np.arange(POINTS)) / _WIDTHS[:, None, None]
_SMOOTH = np.exp(-np.minimum(_GAPS**2 / 2, 25)) / (2 * np.pi) ** 0.5 / _WIDTHS[:, None, None]
_FEW = 1.7 / _WIDTHS[:, None, None]  # fish at a point; below this, a contrast is mostly noise
_MOST_FISH = 5000.0  # no sample counts for more
_TURN = 2 * np.pi


class Profiles(NamedTuple):
    """What the features are made of.

    Attributes:
        scale: the length below which 99% of the fish lie. Other lengths are in units of it.
        times: of the samples, in years.
        channels: `[channel, sample, point]`. The first three say how far a sample's peaks stand above
            their surroundings, from fine to coarse. The other four compare it with the pooled samples.
        presence: for each point, how nearly a typical sample has enough fish there to show a mode.
        quantiles: the lengths below which the `SHARES` of the pooled fish lie.
        summary: figures of the whole table: its shape, its design and its noise.
    """

    scale: float
    times: np.ndarray
    channels: np.ndarray
    presence: np.ndarray
    quantiles: np.ndarray
    summary: np.ndarray


def profiles(
    edges: np.ndarray, times: np.ndarray, counts: np.ndarray, sizes: np.ndarray | None = None
) -> Profiles:
    """Describe samples that all hold fish. Without `sizes`, a sample's smallest count is one fish."""
    totals = counts.sum(axis=1)
    if sizes is None:
        sizes = totals / np.where(counts > 0, counts, np.inf).min(axis=1)
    shares, fish = counts / totals[:, None], sizes / (1 + sizes / _MOST_FISH)
    weight = fish / (fish + 150)
    weight /= weight.sum()
    quantiles = np.interp(SHARES, np.append(0, np.cumsum(weight @ shares)), edges)
    scale = float(quantiles[-3])
    edges = edges / scale
    inside = np.diff(np.clip((_LIMITS - edges[:-1, None]) / np.diff(edges)[:, None], 0, 1))
    density = shares @ inside @ _SMOOTH  # [width, sample, point]
    pooled = weight @ density
    seen, usual = density * fish[:, None], pooled[:, None] * fish[:, None]
    tilt = (seen[2:] + _FEW[2:]) / (usual[2:] + _FEW[2:])
    expected = np.concatenate([seen[1:], usual[:2] * tilt, usual[1:2]])
    which = [0, 1, 2, 0, 1, 1]
    contrast = (seen[which] - expected) / (seen[which] + expected + _FEW[which])
    root = np.sqrt(density[1])
    departure = root - weight @ root
    channels = np.concatenate([contrast, [5 * departure * np.sqrt(fish / (fish + 50))[:, None]]])
    presence = (seen[1] / (seen[1] + _FEW[1])).mean(axis=0)

    width = np.median(np.diff(edges))
    means = shares @ ((edges[1:] + edges[:-1]) / 2)
    spreads = np.sqrt(np.maximum(shares @ ((edges[1:] + edges[:-1]) / 2) ** 2 - means**2, 0))
    summary = [
        5 * np.sqrt(pooled[0, ::2]),
        np.log(pooled[1, 1::4] + 1e-5) / 3,
        20 * np.sqrt(weight @ departure[:, 1::4] ** 2),
        np.log(np.maximum(quantiles / scale, 0) + 0.05),
        np.log((channels**2).mean(axis=(1, 2)) + 1e-5),
        np.log((channels[:3].mean(axis=1) ** 2).mean(axis=1) + 1e-5),
        np.log(
            [times.size, np.ptp(times) + 0.1, np.median(fish), fish.sum(), width, weight @ spreads + 0.01]
        ),
        np.abs(np.exp(1j * _TURN * np.outer([1, 2], times)) @ weight),
        _drift(times, means - weight @ means, weight),
        _roughness(shares, fish),
    ]
    return Profiles(
        scale, times, channels.astype(np.float32), presence, quantiles / scale, np.concatenate(summary)
    )


def _drift(times: np.ndarray, means: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """How the mean length changes: its spread, its yearly swing, its memory, and its slow rises."""
    spread = np.sqrt(weight @ means**2) + 1e-3
    swing = abs(np.exp(1j * _TURN * times) @ (weight * means))
    steps, pairs = np.diff(means) / spread, max(times.size - 1, 1)
    memory = means[1:] @ means[:-1] / spread**2 / pairs
    return np.array([np.log(spread), swing / spread, memory, np.tanh(2 * steps).sum() / pairs])


def _roughness(shares: np.ndarray, fish: np.ndarray) -> np.ndarray:
    """How much neighbouring classes differ: in all, and beside what counting alone would give."""
    bends = (np.diff(np.sqrt(np.pad(shares, ((0, 0), (2, 2)))), 3) ** 2).sum(axis=1)
    return np.log([bends.mean(), np.mean(bends * fish / np.count_nonzero(shares, axis=1))])
