"""How a fit scores its trial curves."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import numpy as np

from lfjax._core.growth import FIELDS, Growth
from lfjax._jax.either import reuse_memory
from lfjax._jax.kernels import kernel
from lfjax._jax.padding import pad
from lfjax._search.bounds import SEASONS
from lfjax._search.method import Method
from lfjax._search.tiles import Sweeper

TOGETHER = 8  # tables that a bootstrap searches at once
_NARROW = 2e-5  # years: a step narrower than this may vanish in a caller's float32
_CURVES = 64  # in one compiled call


class Points(NamedTuple):
    """Curves and their scores, as arrays of one shape."""

    linf: np.ndarray
    k: np.ndarray
    t_anchor: np.ndarray
    c: np.ndarray
    wp: np.ndarray
    score: np.ndarray

    def map(self, change: Callable[[np.ndarray], np.ndarray]) -> "Points":
        """The same change made to every array."""
        return Points(*map(change, self))

    def take(self, index: np.ndarray) -> "Points":
        """The points at `index` along the last axis."""
        return self.map(lambda values: np.take_along_axis(values, index, axis=-1))

    def ranked(self) -> "Points":
        """Best first, along the last axis."""
        return self.take(np.argsort(-self.score, axis=-1, kind="stable"))

    def best(self) -> "Points":
        """The best along the last axis."""
        return self.take(self.score.argmax(axis=-1)[..., None]).map(lambda values: values[..., 0])


class Trials(NamedTuple):
    """Curves around some peaks.

    Attributes:
        centre: the peaks, `[table, peak]`.
        linf, k: `[table, peak, pair]`.
        c, wp: `[table, peak, season]`.
        reach: how far they spread, as a share of the first turn's spread.
        length: that of a typical fish.
    """

    centre: Points
    linf: np.ndarray
    k: np.ndarray
    c: np.ndarray
    wp: np.ndarray
    reach: float
    length: float


class Scanner:
    """Scores trial curves against some tables of one shape, by compiling the method's JAX functions.

    Compiling takes far longer than one fit, so the built-in methods have subclasses that use NumPy.

    Args:
        tables: prepared, and not padded.
        many: whether these are some of very many, as in a bootstrap, so that compiling pays.
    """

    seasons = SEASONS  # trial values of (C, WP) around a peak

    def __init__(self, method: Method, tables: Sequence[Any], many: bool = False) -> None:
        self.method, self.tables, self.many = method, tables, many
        reuse_memory()

    @functools.cached_property
    def sweeper(self) -> Sweeper:
        """The tables on the devices. There are always `TOGETHER` of many, so that they compile once."""
        padded = [self.method.pad(table) if self.method.pad else table for table in self.tables]
        return Sweeper(self.method, (padded * TOGETHER)[:TOGETHER] if self.many else padded)

    def grid(self, linf: np.ndarray, k: np.ndarray, c: np.ndarray, wp: np.ndarray) -> Points:
        """`[table, pair]`: every Linf with every K, each at the best of the seasons `c` and `wp`."""
        cells = [*(values.ravel() for values in np.meshgrid(linf, k, indexing="ij")), c, wp]
        count = len(self.tables)
        return self.best_seasons(np.arange(count), *(np.tile(values, (count, 1)) for values in cells))

    def near(self, trials: Trials) -> Points:
        """`[table, peak]`: the best trial around each peak, or the peak itself."""
        tables, peaks, _ = shape = trials.linf.shape
        if trials.c.shape[2] == 1:  # every peak has the one season, so a table's pairs can go together
            pairs = (trials.linf.reshape(tables, -1), trials.k.reshape(tables, -1))
            found = self.best_seasons(np.arange(tables), *pairs, trials.c[:, 0], trials.wp[:, 0])
        else:
            cells = (values.reshape(tables * peaks, -1) for values in trials[1:5])
            found = self.best_seasons(np.repeat(np.arange(tables), peaks), *cells)
        return better(found.map(lambda values: values.reshape(shape)).best(), trials.centre)

    def best_seasons(self, table: np.ndarray, linf: Any, k: Any, c: Any, wp: Any) -> Points:
        """`[job, pair]`: each of `linf[job, pair]` and `k` at the best of `c[job, season]` and `wp`."""
        score, anchor = self.sweeper(table, linf, k, c, wp)
        cells = np.broadcast_arrays(linf[..., None], k[..., None], anchor, c[:, None], wp[:, None])
        best = Points._make([*cells, np.where(np.isnan(score), -np.inf, score)]).best()
        return best.map(lambda values: values.astype(float))

    def scores(self, table: int, curves: Sequence[np.ndarray]) -> np.ndarray:
        """The scores, in float64, of curves given as five flat arrays."""
        return self._each(self.method.score, table, curves)

    def settle(self, table: int, points: Points) -> Points:
        """Flat points with the anchors to report: the exact best for a step function."""
        if self.method.anchor is not None:
            return points._replace(t_anchor=self._each(self.method.anchor, table, points[:5]))
        if self.method.exact is None or self.method.smooth:
            return points
        with jax.enable_x64(True):
            found = _exact(self.method.exact, self._table(table), *points[:2], points.c, points.wp)
        return self.on_plateau(table, points, *map(np.asarray, found))

    def on_plateau(self, table: int, points: Points, best: Any, anchor: Any, width: Any) -> Points:
        """Move to the best anchors, unless their plateaus are too narrow to be found again."""
        found = points._replace(t_anchor=anchor, score=best)
        narrow = (width < _NARROW) & np.isfinite(points.score)
        if not narrow.any():
            return found
        own = points._replace(score=self.scores(table, points[:5]))
        stay = narrow & (own.score >= points.score - 1e-5)
        return Points(*(np.where(stay, old, new) for old, new in zip(own, found, strict=True)))

    def statistics(self, growth: Growth) -> dict[str, float]:
        """The method's further figures for one curve on the first table."""
        if self.method.statistics is None:
            return {}
        curve = [np.array([getattr(growth, name)]) for name in FIELDS]
        with jax.enable_x64(True):
            found = _for_curves(self.method.statistics, self._table(0), curve)
        return {name: np.asarray(value).item() for name, value in found.items()}

    def _table(self, table: int) -> Any:
        return jax.tree.map(lambda leaf: leaf[table], self.sweeper.stack)

    def _each(self, function: Callable[..., Any], table: int, curves: Sequence[np.ndarray]) -> np.ndarray:
        count, prepared = len(curves[0]), self._table(table)
        chunks = pad(np.transpose(curves), -(-count // _CURVES) * _CURVES, repeat=True).reshape(
            -1, _CURVES, 5
        )
        with jax.enable_x64(True):
            found = [_for_curves(function, prepared, list(chunk.T)) for chunk in chunks]
        return np.concatenate(found, dtype=float)[:count]


def scanner_for(method: Method, tables: Sequence[Any], many: bool = False) -> Scanner:
    """The method's own scanner, or else the usual one."""
    return (method.scanner or Scanner)(method, tables, many)


def better(new: Points, old: Points) -> Points:
    """Whichever scores higher, point by point."""
    return Points(*(np.where(new.score > old.score, *pair) for pair in zip(new, old, strict=True)))


def _mapped(function: Callable[..., Any], prepared: Any, curves: list[jax.Array]) -> Any:
    return jax.vmap(function, (None, 0))(prepared, Growth(*curves))


def _called(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


_for_curves = kernel(_mapped, static_argnums=0)
_exact = kernel(_called, static_argnums=0)
