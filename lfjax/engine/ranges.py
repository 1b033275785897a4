"""Choosing where to search, so that a fit avoids the false peaks of a wide grid."""

from typing import NamedTuple

import numpy as np

from lfjax.core import regroup
from lfjax.core.growth import Growth
from lfjax.core.table import LengthFrequency
from lfjax.engine import registry
from lfjax.engine.peaks import separate_peaks
from lfjax.engine.results import Peak
from lfjax.engine.space import Range
from lfjax.engine.tiles import Sweeper


class Choice(NamedTuple):
    """Ranges of Linf and K, ELEFAN's window, and the pilot peaks that they came from, best first."""

    linf: Range
    k: Range
    window: int
    peaks: tuple[Peak, ...] = ()
    doubt: str | None = None


def length_at(data: LengthFrequency, share: float) -> float:
    """The length below which that share of all the fish lie, strays apart."""
    classes = regroup.ordinary_classes(data.edges, data.counts)
    running = np.append(0, np.cumsum(data.counts[:, :classes].sum(axis=0)))
    return float(np.interp(share * running[-1], running, data.edges[: classes + 1]))


def typical_length(data: LengthFrequency) -> float:
    """The median length."""
    return length_at(data, 0.5)


def choose(data: LengthFrequency, linf: Range | None = None, k: Range | None = None) -> Choice:
    """Fill in the ranges that are not given."""
    largest = length_at(data, 0.998)
    linf = linf or (0.85 * largest, 1.45 * largest)
    if k is not None:
        return Choice(linf, k, 5)
    method = registry.resolve("slca")
    sweeper = Sweeper(method, [registry.prepare(method, data, {})])
    axes = np.meshgrid(np.geomspace(*linf, 32), np.geomspace(0.03, 16, 256), indexing="ij")
    zero = np.zeros((1, 1))
    score, anchor = (
        x.reshape(32, 256) for x in sweeper(np.zeros(1, int), *(a.reshape(1, -1) for a in axes), zero, zero)
    )
    places = [tuple(p) for p in separate_peaks(score, 30, (2, 3)) if 0 < p[1] < 255] or [(16, 128)]
    peaks = tuple(Peak(Growth(axes[0][p], axes[1][p], anchor[p]), float(score[p])) for p in places[:5])
    return Choice(linf, (peaks[0].k / 2, peaks[0].k * 2), 5, peaks)
