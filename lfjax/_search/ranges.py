"""Lengths that describe a table, for setting the scale of a search."""

import numpy as np

from lfjax._core import regroup
from lfjax._core.table import LengthFrequency


def length_at(data: LengthFrequency, share: float) -> float:
    """The length below which that share of all the fish lie, strays apart."""
    classes = regroup.ordinary_classes(data.edges, data.counts)
    running = np.append(0, np.cumsum(data.counts[:, :classes].sum(axis=0)))
    return float(np.interp(share * running[-1], running, data.edges[: classes + 1]))


def typical_length(data: LengthFrequency) -> float:
    """The median length."""
    return length_at(data, 0.5)
