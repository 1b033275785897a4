"""The profiled surface, by continuation: each climb starts from what a solved neighbour predicts.

A *line* is the cells of one Linf, C and WP. Its ends and its crossing of the ridge are solved first. Each
gap is then halved, until the cell in its middle scores as a cubic through the gap's ends foretold. The
cubic is well founded, since the envelope theorem gives the profile's slope at every solved cell. The gaps
between lines are halved in the same way, over the values of K at which the cubic fails.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lfjax.likelihood._fitting.climbs import DAMPING, climb
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import Prepared

_CURVE = np.array([INDEX[name] for name in ("linf", "k", "c", "wp")])
_LINF, _K, _ANCHOR = INDEX["linf"], INDEX["k"], INDEX["t_anchor"]
_STRIDE = np.array([0.15, 0.25, 0.3, 0.1])  # the longest move in ln Linf, ln K, C and WP between two climbs
_ERROR = 0.05  # allowed in the score of a cell that may lie in a confidence region
_REGION = 12.0  # such a cell is within this of the top
_RELATIVE_ERROR = 0.02  # allowed in the rest, as a share of their further depth
_TOLERANCE = 0.1  # of a climb within the region, in standard errors
_HALVING_GAINS = 6  # a cubic over half the gap errs at least this many times less
_STEPS = 20
_REMEMBERED = 2000


class _Solved(NamedTuple):
    """A cell's best vector and score, with the slopes of both in the four parameters of the curve."""

    x: np.ndarray
    value: float
    tangent: np.ndarray
    gradient: np.ndarray
    curvature: np.ndarray


def cells(
    prepared: Prepared,
    linf: np.ndarray,
    k: np.ndarray,
    c: np.ndarray,
    wp: np.ndarray,
    advance: Callable[[int], None] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """`score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q])."""
    walker = _Walker(trimmed(prepared))
    lengths, row = np.unique(np.log(linf / prepared.scale), return_inverse=True)
    rates, column = np.unique(np.log(k), return_inverse=True)
    score, anchor = np.empty((2, linf.size, c.size))
    _, _, best_c, best_wp = walker.optima[0].x[_CURVE]
    for season in np.argsort(np.abs(c * np.exp(2j * np.pi * wp) - best_c * np.exp(2j * np.pi * best_wp))):
        found = walker.plane(lengths, rates, c[season], wp[season])
        score[:, season], anchor[:, season] = found[row, :2, column].T
        if advance is not None:
            advance(linf.size)
    return score, anchor % 1 % 1


class _Walker:
    """The cells that have been solved, starting from the fit's optima."""

    def __init__(self, prepared: Prepared) -> None:
        assert prepared.profile is not None
        box, _, optima = prepared.profile
        self.prepared, self.top = prepared, -np.inf
        self.curve = np.isin(np.arange(box.free.size), _CURVE)
        self.box = box._replace(free=box.free & ~self.curve)
        self.solved: list[_Solved] = []
        self.places = np.empty((0, 4))
        for x in dict.fromkeys(map(tuple, optima)):
            self._solve(np.array(x))
        self.optima = list(self.solved)
        # Distances are short along the ridge, where little else has to change.
        curvature = self.solved[0].curvature
        self.metric = curvature / (np.diag(curvature) @ _STRIDE**2 + 1e-300) + np.diag(0.02 / _STRIDE**2)

    def plane(self, lengths: np.ndarray, rates: np.ndarray, c: float, wp: float) -> np.ndarray:
        """The score, the anchor and the slope in ln Linf, as `[linf, 3, k]`, for ascending logarithms."""
        found = np.empty((lengths.size, 3, rates.size))
        nearest = [int(np.abs(lengths - optimum.x[_LINF]).argmin()) for optimum in self.optima]
        firsts = dict.fromkeys([*nearest, 0, lengths.size - 1])
        for at in firsts:
            found[at] = self._line(lengths[at], rates, c, wp)

        def fill(low: int, high: int, columns: slice) -> np.ndarray:
            between = lengths[low + 1 : high, None]
            inside = _between(between, lengths[[low, high]], found[low, :, columns], found[high, :, columns])
            found[low + 1 : high, :, columns] = inside.swapaxes(0, 1)
            return found[low : high + 1, 0, columns].max(axis=0)

        gaps = [(low, high, slice(0, rates.size)) for low, high in itertools.pairwise(sorted(firsts))]
        while gaps:
            low, high, columns = gaps.pop()
            if high - low < 2:
                continue
            middle, highest = (low + high) // 2, fill(low, high, columns)
            line = self._line(lengths[middle], rates[columns], c, wp)
            missed = _missed(line, found[middle, :, columns], lengths[high] - lengths[low])
            found[middle, :, columns] = line
            highest = np.max([highest, fill(low, middle, columns), fill(middle, high, columns)], axis=0)
            failed = columns.start + np.flatnonzero(~(missed <= _HALVING_GAINS * self._allowed(highest)))
            if failed.size:
                columns = slice(max(failed[0] - 1, columns.start), min(failed[-1] + 2, columns.stop))
                gaps += [(low, middle, columns), (middle, high, columns)]
        return found

    def _line(self, length: float, rates: np.ndarray, c: float, wp: float) -> np.ndarray:
        """The same for one Linf, as `[3, k]`."""
        from scipy.interpolate import CubicSpline

        found, leans = np.empty((3, rates.size)), {}

        def solve(at: int) -> None:
            cell = self._reach(np.array([length, rates[at], c, wp]))
            found[:, at], leans[at] = (cell.value, cell.x[_ANCHOR], cell.gradient[1]), cell.gradient[0]

        def fill(low: int, high: int) -> float:
            found[:, low + 1 : high] = _between(
                rates[low + 1 : high], rates[[low, high]], *found[:, [low, high]].T
            )
            return found[0, low : high + 1].max()

        ridges = [int(np.abs(rates - _ridge(optimum, length)).argmin()) for optimum in self.optima]
        for at in dict.fromkeys([*ridges, 0, rates.size - 1]):
            solve(at)
        gaps = list(itertools.pairwise(sorted(leans)))
        while gaps:
            low, high = gaps.pop()
            if high - low < 2:
                continue
            middle = (low + high) // 2
            fill(low, high)
            foretold = found[:, middle].copy()
            solve(middle)
            allowed = _HALVING_GAINS * self._allowed(max(fill(low, middle), fill(middle, high)))
            if not _missed(found[:, middle], foretold, rates[high] - rates[low]) <= allowed:
                gaps += [(low, middle), (middle, high)]
        known = sorted(leans)
        lean = np.nan_to_num([leans[at] for at in known])
        found[2] = CubicSpline(rates[known], lean)(rates) if len(known) < rates.size else lean
        return found

    def _tolerance(self, value: float) -> float:
        return _TOLERANCE + 2 * (self._allowed(value) - _ERROR) ** 0.5

    def _allowed(self, value: Any) -> Any:
        return _ERROR + _RELATIVE_ERROR * np.maximum(self.top - _REGION - value, 0)

    def _reach(self, curve: np.ndarray) -> _Solved:
        """Solve a cell from the nearest solved one, by way of others if that is far."""
        moves = _moves(self.places, curve)
        at = int(np.sum(moves @ self.metric * moves, axis=1).argmin())
        here, move = self.solved[at], moves[at]
        strides = int(np.abs(move / _STRIDE).max()) + 1
        for _ in range(strides):
            here = self._solve(here.x + here.tangent @ move / strides)
        return here

    def _solve(self, x: np.ndarray) -> _Solved:
        box = self.box
        point = climb(x, self.prepared, box, _STEPS, self._tolerance, also=self.curve)
        x, slope = point.x, point.slope
        assert slope is not None
        # What is left of the climb is taken as quadratic.
        moving = np.flatnonzero(box.free & (x > box.low + 1e-9) & (x < box.high - 1e-9))
        matrix = slope.information[moving[:, None], moving] + np.diag(DAMPING / box.step[moving] ** 2)
        cross = slope.information[moving[:, None], _CURVE]
        ways = np.linalg.solve(matrix, np.column_stack([-cross, slope.gradient[moving]]))
        tangent, step = np.eye(x.size)[:, _CURVE], ways[:, -1]
        tangent[moving] = ways[:, :-1]
        left = slope.gradient[moving] @ step / 2
        step = step * min(1, 2 * self._allowed(point.value) / max(left, 1e-300))
        x = x.copy()
        x[moving] += step
        value = point.value + slope.gradient[moving] @ step - step @ matrix @ step / 2
        curvature = slope.information[_CURVE[:, None], _CURVE] + cross.T @ ways[:, :-1]
        solved = _Solved(x, value, tangent, slope.gradient[_CURVE] - step @ cross, curvature)
        self.top = max(self.top, value)
        self.solved.append(solved)
        self.places = np.concatenate([self.places, x[None, _CURVE]])
        if len(self.solved) > _REMEMBERED:
            del self.solved[len(self.optima)]
            self.places = np.delete(self.places, len(self.optima), axis=0)
        return solved


def _moves(places: np.ndarray, curve: np.ndarray) -> np.ndarray:
    """The shortest move from each place to a curve. A negative C is the opposite WP, and at 0 any WP does."""
    moves = curve - places
    turn = moves[:, 3] - np.round(moves[:, 3])
    opposite = np.abs(turn) > 0.25
    moves[:, 2] -= 2 * curve[2] * opposite
    moves[:, 3] = (turn - np.copysign(0.5, turn) * opposite) * (curve[2] != 0)
    return moves


def _ridge(optimum: _Solved, length: float) -> float:
    """The ln K at which an optimum's ridge meets a ln Linf."""
    lean = np.clip(optimum.curvature[0, 1] / max(optimum.curvature[1, 1], 1e-300), 0, 3)
    return optimum.x[_K] - lean * (length - optimum.x[_LINF])


def _between(places: np.ndarray, ends: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The score, the anchor and the score's slope at some places, from the same three at two ends."""
    width = ends[1] - ends[0]
    u, (rise, later, _) = (places - ends[0]) / width, high - low
    left, right = low[2] * width, high[2] * width
    square, cube = 3 * rise - 2 * left - right, left + right - 2 * rise
    return np.array(
        [
            low[0] + u * (left + u * (square + u * cube)),
            low[1] + u * (later - np.round(later)),
            (left + u * (2 * square + 3 * u * cube)) / width,
        ]
    )


def _missed(found: np.ndarray, foretold: np.ndarray, width: float) -> Any:
    """How far a cubic erred in the middle of a gap. Its slope counts too, lest the score agree by chance."""
    return np.abs(found[0] - foretold[0]) + np.abs(found[2] - foretold[2]) * width / 8
