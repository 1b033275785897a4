"""PROJMAT on a dense grid, where many values of K and many seasons share each Linf. NumPy, on the host.

For one Linf, a pair of samples sees K and the season only through one number, exp(K dtau) - 1: its
*stretch*. The grown shares are linear in the stretch until the origin of some limit passes another limit.
So the sums over classes are taken at those *knots* alone. Between knots they are a line and a parabola,
and every cell is exact at a cost that does not depend on the number of classes.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np

from lfjax._search.method import Method
from lfjax._search.tiles import Sweeper
from lfjax.projmat import _score, _sweep
from lfjax.projmat._score import LONGEST, Prepared, earlier_shares, elapsed, place, room
from lfjax.slca._method import METHOD as SLCA

_COMPILED = Method("projmat", _score.prepare, _score.score, _sweep.sweep, flat_block=64)
_CELLS_FOR_A_KNOT = 12  # with fewer, the compiled sweep is the faster
_MOST_CORES = 4  # and with more, since it uses them all
_MOST_STRETCHES = 1 << 22
_AT_ONCE = 1 << 16  # knots × limits × pairs of samples, to stay within the cache


def cells(
    prepared: Prepared,
    linf: np.ndarray,
    k: np.ndarray,
    c: np.ndarray,
    wp: np.ndarray,
    devices: Sequence[jax.Device] | None,
    advance: Callable[[int], None] | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Scores and anchors `[pair, season]`: from knots where that pays, or else by the compiled sweep."""
    (linfs, row), (ks, column) = np.unique(linf, return_inverse=True), np.unique(k, return_inverse=True)
    growths = Growths(prepared, ks, c, wp)
    if linfs.size * ks.size <= 3 * linf.size and growths.repays(linfs[-1], _CELLS_FOR_A_KNOT):
        anchoring = Sweeper(SLCA, [prepared.anchoring], devices)
        if not anchoring.together and anchoring.lanes <= _MOST_CORES:
            # These arrays are too small for threads, which would only contend for the interpreter's lock.
            score = np.array([growths.scores(value) for value in linfs])
            return score[row, column], anchoring.cells(linf, k, c, wp, advance)[1]
    return Sweeper(_COMPILED, [prepared], devices).cells(linf, k, c, wp, advance)


@functools.lru_cache(maxsize=1)  # the parts of one surface all have the same stretches
def _in_order(k: bytes, years: bytes, rows: int) -> tuple[np.ndarray, np.ndarray]:
    """`[pair of samples, cell]`: the stretches in ascending order, and each cell's place among them."""
    growth = np.frombuffer(k)[:, None] * np.frombuffer(years).reshape(rows, 1, -1)
    stretch = np.expm1(np.minimum(growth, LONGEST).astype(np.float32)).reshape(rows, -1)
    order, places = np.argsort(stretch, axis=1), np.empty(stretch.shape, np.intp)
    np.put_along_axis(places, order, np.arange(stretch.shape[1]), axis=1)
    return np.take_along_axis(stretch, order, axis=1), places


class Growths:
    """The stretches of every K with every season, for each pair of samples that has fish."""

    def __init__(self, prepared: Prepared, k: np.ndarray, c: np.ndarray, wp: np.ndarray) -> None:
        rows, limits = np.flatnonzero(prepared.earlier[:, -1] > 0), np.argmax(prepared.edges) + 1
        self.table = prepared._replace(
            edges=prepared.edges[:limits],
            earlier=prepared.earlier[rows, :limits],
            later=prepared.later[rows, : limits - 1],
            compared=prepared.compared[: limits - 1],
        )
        self.k, self.years = k, elapsed(prepared, c[:, None], wp[:, None]).T[rows]
        # The share below each class, with its own as the imaginary part, to be read at once.
        self.lines = (self.table.earlier + 1j * earlier_shares(self.table)).astype(np.complex64)
        self.most = np.expm1(min(k.max() * self.years.max(), LONGEST))

    def repays(self, linf: float, cells_for_a_knot: int) -> bool:
        """Whether there are that many cells for each knot, and not too many to hold."""
        count, limits = self.k.size * self.years.shape[1], self.table.edges.size
        if count < cells_for_a_knot * limits or max(count * len(self.years), limits**2) > _MOST_STRETCHES:
            return False
        return count >= cells_for_a_knot * self._knots(linf).size

    def scores(self, linf: float) -> np.ndarray:
        """-SSQ as `[k, season]`, in float32."""
        stretch, places = _in_order(
            *(x.astype(float).tobytes() for x in (self.k, self.years)), len(self.years)
        )
        knots = self._knots(linf)
        step = max(1, _AT_ONCE // self.table.earlier.size)
        sums = [self._sums(linf, knots[at : at + step + 1]) for at in range(0, knots.size - 1, step)]
        inner = knots[1:-1].astype(np.float32)
        left = np.full(stretch.shape[1], np.sum(self.table.later**2), np.float32)
        for row, order, terms in zip(
            stretch, places, np.concatenate(sums, axis=2).swapaxes(0, 1), strict=True
        ):
            ends = np.concatenate([[0], row.searchsorted(inner), [row.size]])
            start, overlap, rise, size, tilt, bend = terms.repeat(ends[1:] - ends[:-1], axis=1)
            past = row - start
            overlap += rise * past
            size += (tilt + bend * past) * past
            explained = overlap**2 / (np.abs(size) + 1e-24) if self.table.fitted else 2 * overlap - size
            left -= explained.take(order, mode="wrap")
        return -np.maximum(left, 0).reshape(self.k.size, -1)

    def _knots(self, linf: float) -> np.ndarray:
        edges, rooms = self.table.edges, room(self.table, linf)
        knots = (edges[rooms > 0, None] - edges) / rooms[rooms > 0, None]
        return np.unique(np.append(knots[(knots > 0) & (knots < self.most)], [0, self.most + 1e-9]))

    def _sums(self, linf: float, knots: np.ndarray) -> Any:
        """`[6, pair of samples, piece]`: where each piece starts, then its line's and parabola's terms."""
        table = self.table
        index, within = place(table, table.edges[:, None] - room(table, linf)[:, None] * knots)
        lines = self.lines.take(index, axis=1, mode="wrap")
        shorter = lines.imag * within.astype(np.float32)
        shorter += lines.real
        grown = shorter[:, 1:] - shorter[:, :-1]
        if (table.compared != 1).any():
            grown *= table.compared[:, None].astype(np.float32)
        first, change, gaps = grown[..., :-1], np.diff(grown), np.diff(knots)
        overlap = (table.later[:, None].astype(np.float32) @ grown)[:, 0]
        size, tilt, bend = (
            np.einsum("sjk,sjk->sk", *pair) for pair in [(first, first), (first, change), (change, change)]
        )
        terms = (knots[:-1], overlap[:, :-1], np.diff(overlap) / gaps, size, 2 * tilt / gaps, bend / gaps**2)
        return np.array(np.broadcast_arrays(*terms), np.float32)
