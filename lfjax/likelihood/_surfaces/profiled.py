"""The profiled surface, by continuation: each climb starts from what a solved neighbour predicts.

A *line* is the cells of one Linf, C and WP. Its ends and its crossing of the ridge are solved first. Each
gap is then halved, until the cell in its middle scores as a cubic through the gap's ends foretold. The
cubic is well founded, since the envelope theorem gives the profile's slope at every solved cell.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lfjax.likelihood._fitting.climbs import DAMPING, climb
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import Prepared

_CURVE = np.array([INDEX[name] for name in ("linf", "k", "c", "wp")])
_K, _ANCHOR = INDEX["k"], INDEX["t_anchor"]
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
    score, anchor = np.empty((2, linf.size, c.size))
    best, lengths = walker.solved[0].x[_CURVE], np.log(linf / prepared.scale)
    seasons = np.argsort(np.abs(c * np.exp(2j * np.pi * wp) - best[2] * np.exp(2j * np.pi * best[3])))
    for length in sorted(set(lengths), key=lambda length: abs(length - best[0])):
        pairs = np.flatnonzero(lengths == length)
        rates, place = np.unique(np.log(k[pairs]), return_inverse=True)
        for season in seasons:
            found = walker.line(np.array([[length, rate, c[season], wp[season]] for rate in rates]))
            score[pairs, season], anchor[pairs, season] = found[:, place]
            if advance is not None:
                advance(pairs.size)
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

    def line(self, curves: np.ndarray) -> np.ndarray:
        """The scores and anchors `[2, cell]` of curves that differ only in an ascending K."""
        rates, found = curves[:, 1], np.empty((2, len(curves)))
        ridges = [_ridge(optimum, curves[0]) for optimum in self.optima]
        firsts = [*(int(np.abs(rates - ridge).argmin()) for ridge in ridges), 0, len(curves) - 1]
        known = {at: self._reach(curves[at]) for at in dict.fromkeys(firsts)}
        gaps = list(zip(sorted(known), sorted(known)[1:], strict=False))
        while gaps:
            low, high = gaps.pop()
            if high - low < 2:
                continue
            middle = (low + high) // 2
            foretold = _between(known[low], known[high], rates[middle])[1:]
            known[middle] = here = self._reach(curves[middle])
            highest = max(known[at].value for at in (low, middle, high))
            missed = (
                abs(here.value - foretold[0])
                + abs(here.gradient[1] - foretold[1]) * (rates[high] - rates[low]) / 8
            )
            if not missed <= _HALVING_GAINS * self._allowed(highest):
                gaps += [(low, middle), (middle, high)]
        order = sorted(known)
        for low, high in itertools.pairwise(order):
            for at in range(low + 1, high):
                anchor, value, _ = _between(known[low], known[high], rates[at])
                found[:, at] = value, anchor
        for at, solved in known.items():
            found[:, at] = solved.value, solved.x[_ANCHOR]
        return found

    def _tolerance(self, value: float) -> float:
        return _TOLERANCE + 2 * (self._allowed(value) - _ERROR) ** 0.5

    def _allowed(self, value: float) -> float:
        return _ERROR + _RELATIVE_ERROR * max(self.top - _REGION - value, 0)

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


def _ridge(optimum: _Solved, curve: np.ndarray) -> float:
    """The ln K at which an optimum's ridge meets the Linf of a curve."""
    lean = np.clip(optimum.curvature[0, 1] / max(optimum.curvature[1, 1], 1e-300), 0, 3)
    return optimum.x[_K] - lean * (curve[0] - optimum.x[INDEX["linf"]])


def _between(low: _Solved, high: _Solved, rate: float) -> tuple[float, float, float]:
    """The anchor, the score and its slope at a ln K between two cells, by Hermite's cubic."""
    width = high.x[_K] - low.x[_K]
    u, rise = (rate - low.x[_K]) / width, high.value - low.value
    left, right = low.gradient[1] * width, high.gradient[1] * width
    square, cube = 3 * rise - 2 * left - right, left + right - 2 * rise
    later, bend = high.x[_ANCHOR] - low.x[_ANCHOR], (low.tangent - high.tangent)[_ANCHOR, 1] * width / 2
    return (
        low.x[_ANCHOR] + u * (later - round(later) + (1 - u) * bend),
        low.value + u * (left + u * (square + u * cube)),
        (left + u * (2 * square + 3 * u * cube)) / width,
    )
