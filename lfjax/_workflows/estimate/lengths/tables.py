"""Bringing any table within the range of shapes that the network was trained on."""

import itertools
import math

import numpy as np

from lfjax._core import regroup
from lfjax._core.table import LengthFrequency

_MOST_CLASSES = 110  # between zero and the largest fish
_SAME_SAMPLE = 10 / 365
_MOST_SAMPLES, _MOST_YEARS = 56, 16


def tidied(data: LengthFrequency) -> LengthFrequency:
    """The table without strays or empty samples, with close dates pooled and very fine classes merged.

    Its `sample_size` is always set. Where the number of fish measured was not given, a sample's smallest
    count is taken as one fish, which undoes simple raising.
    """
    classes = regroup.ordinary_classes(data.edges, data.counts)
    open_top = data.open_top and classes == data.counts.shape[1]
    first = int(np.flatnonzero(data.counts.any(axis=0))[0])
    edges, counts = data.edges[first : classes + 1], data.counts[:, first:classes]
    filled = counts.any(axis=1)
    counts, times = counts[filled], data.times[filled]
    totals = counts.sum(axis=1)
    sizes = totals / np.where(counts > 0, counts, np.inf).min(axis=1)
    if data.sample_size is not None:
        sizes = data.sample_size[filled] * totals / data.totals[filled]
    fish = counts * (sizes / totals)[:, None]

    together = math.ceil(edges[-1] / np.median(np.diff(edges)) / _MOST_CLASSES)
    together = max(min(together, counts.shape[1] // 12), 1)
    starts = np.union1d(np.arange(0, counts.shape[1], together), [counts.shape[1] - 1] * open_top).astype(int)
    fish, edges = np.add.reduceat(fish, starts, axis=1), np.append(edges[starts], edges[-1])

    gap = min(_SAME_SAMPLE, np.ptp(times) / 8)
    if times.size > _MOST_SAMPLES and np.ptp(times) > 1.5:
        gap = 25 / 365
    opened: list[float] = list(itertools.accumulate(times, lambda start, t: t if t - start > gap else start))
    rows = np.unique(opened, return_index=True)[1]
    pooled, sizes_pooled = np.add.reduceat(fish, rows), np.add.reduceat(sizes, rows)
    middles = times[0] + np.add.reduceat(sizes * (times - times[0]), rows) / sizes_pooled
    return LengthFrequency(
        edges, middles, pooled, unit=data.unit, sample_size=sizes_pooled, open_top=open_top
    )


def periods(data: LengthFrequency) -> list[LengthFrequency]:
    """A long series as a few consecutive parts."""
    parts = math.ceil(
        max(data.times.size / _MOST_SAMPLES, min(np.ptp(data.times) / _MOST_YEARS, data.times.size / 6))
    )
    return [data.select(samples=rows) for rows in np.array_split(np.arange(data.times.size), parts)]


def closed(data: LengthFrequency) -> tuple[np.ndarray, np.ndarray]:
    """Edges and counts, with the fish of an open last class spread over a tail that joins the rest."""
    pooled = data.counts.sum(axis=0)
    if not data.open_top or pooled.size < 3:
        return data.edges, data.counts
    start, width = data.edges[-2], data.edges[-2] - data.edges[-3]
    density = pooled[-3:-1].sum() / (start - data.edges[-4])
    reach = float(np.clip(pooled[-1] / max(density, 1e-9), width / 2, 0.3 * start))  # the tail's mean length
    steps = np.arange(math.ceil(3 * reach / width) + 1) * width
    shares = -np.diff(np.exp(-steps / reach - (steps / reach) ** 2 / 6))
    tail = np.outer(data.counts[:, -1], shares / shares.sum())
    return np.append(data.edges[:-2], start + steps), np.hstack([data.counts[:, :-1], tail])
