"""Simulated tables as the network sees them.

The grid is divided into `LATTICES` interleaved sets of cells. An example keeps only the set that holds its
true cell. Picking the true cell from that set teaches the same likelihood as picking it from the whole grid.
"""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lfjax._workflows.estimate.lengths import features as grid
from lfjax._workflows.estimate.lengths.profiles import profiles
from training import stocks

LATTICES = 8
_LATTICE = (np.add.outer(3 * np.arange(grid.SHAPE[0]), np.arange(grid.SHAPE[1])) % LATTICES).ravel()
CELLS = np.array([np.flatnonzero(which == _LATTICE) for which in range(LATTICES)])


class Examples(NamedTuple):
    """For each table: its features, its set of cells, the true cell's place there, ln K and ln(Z/K)."""

    summary: np.ndarray
    by_cell: np.ndarray
    lattice: np.ndarray
    place: np.ndarray
    log_k: np.ndarray
    log_ratio: np.ndarray


def make(count: int, seed: int) -> Examples:
    """Simulate and describe `count` tables."""
    seeds = itertools.count(seed * 1_000_000)
    waves = [grid.waves(grid.CELL_LINF[cells], grid.CELL_K[cells]) for cells in CELLS]
    rows = []
    while len(rows) < count:
        table = stocks.table(next(seeds))
        if table is None:
            continue
        described = profiles(table.edges, table.times, table.counts)
        linf = table.linf / described.scale
        rate = table.k * (linf - grid.PIVOT)
        if not (0.92 * grid.LINF[0] < linf < 1.1 * grid.LINF[-1] and grid.RATE[0] < rate < grid.RATE[-1]):
            continue
        row, column = (
            np.abs(np.log(axis / value)).argmin() for axis, value in ((grid.LINF, linf), (grid.RATE, rate))
        )
        cell = row * grid.SHAPE[1] + column
        lattice = _LATTICE[cell]
        summary, by_cell = grid.features(described, waves[lattice])
        place = np.searchsorted(CELLS[lattice], cell)
        rows.append(
            (summary, by_cell.astype(np.float16), lattice, place, np.log(table.k), np.log(table.z / table.k))
        )
    return Examples(*map(np.array, zip(*rows, strict=True)))


def joined(parts: Iterable[Examples], count: int) -> Examples:
    """Parts that hold `count` examples in all, without keeping two copies in memory."""
    whole, start = [], 0
    for part in parts:
        whole = whole or [np.empty((count, *values.shape[1:]), values.dtype) for values in part]
        for target, values in zip(whole, part, strict=True):
            target[start : start + len(values)] = values
        start += len(part.place)
    return Examples(*whole)
