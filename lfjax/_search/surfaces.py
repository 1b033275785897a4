"""What a sweep returns: every cell, or only the best cells and the Linf × K profile."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lfjax._core import checks, display
from lfjax._core.errors import InputError, import_extra
from lfjax._core.grid import AXES, Grid
from lfjax._core.growth import Growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._numerics.peaks import separate_peaks
from lfjax._search import summaries
from lfjax._search.results import Peak

_APART = 0.05  # of each axis: maxima closer than this are one peak


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a grid: their positions in the flattened grid, their scores and their anchors."""

    index: np.ndarray
    score: np.ndarray
    t_anchor: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Surface(Result):
    """A method's score on a grid, each cell at its best anchor.

    Attributes:
        method: the method's name.
        grid: the values tried.
        options: the method's options as used.
        unit: the table's unit of length, if known.
    """

    method: str
    grid: Grid
    options: Mapping[str, Any] = field(default_factory=dict)
    unit: str | None = None
    _all: tuple[np.ndarray, np.ndarray] | None = None
    _kept: tuple[Cells, Cells] | None = None  # the best cells, and the best for each (Linf, K)

    def __post_init__(self) -> None:
        for array in self._all or [array for cells in self._kept or () for array in vars(cells).values()]:
            array.flags.writeable = False

    @property
    def complete(self) -> bool:
        """Whether every cell was kept."""
        return self._all is not None

    @property
    def score(self) -> np.ndarray:
        """`[linf, k, c, wp]`; higher is better. It is -inf where a curve cannot reach a starting point."""
        return self._every_cell()[0]

    @property
    def t_anchor(self) -> np.ndarray:
        """`[linf, k, c, wp]`: the anchor at which each cell has its score."""
        return self._every_cell()[1]

    def best(self) -> Peak:
        """The highest cell. On a wide grid it is often a false peak: look at `peaks` too."""
        return self.top(1)[0]

    def top(self, count: int = 10) -> tuple[Peak, ...]:
        """The highest cells, best first, neighbours or not."""
        count = checks.whole("count", count, 1)
        cells = self._kept[0] if self._kept else highest(self.score, self.t_anchor, count)
        finite = np.flatnonzero(np.isfinite(cells.score[:count]))
        if finite.size == 0:
            raise InputError("No cell of the grid has a finite score. Try other values of Linf and K.")
        return tuple(self._peak(cells, i) for i in finite)

    def peaks(self, count: int = 5) -> tuple[Peak, ...]:
        """The separate maxima over Linf and K, best first, each with its best C, WP and anchor."""
        cells, shape = self.pairs(), self.grid.shape[:2]
        order = np.arange(cells.score.size).reshape(shape)
        order = order[np.ix_(np.argsort(self.grid.linf), np.argsort(self.grid.k))]
        apart = (max(1, _APART * shape[0]), max(1, _APART * shape[1]))
        places = separate_peaks(cells.score[order], checks.whole("count", count, 1), apart)
        return tuple(self._peak(cells, order[row, column]) for row, column in places)

    def profile(self, first: str = "linf", second: str | None = "k") -> np.ndarray:
        """The best score for each value of two axes, or of one: `profile("k", None)` is a K-scan."""
        names = [first] if second is None else [first, second]
        kept = [AXES.index(checks.choice("The axis", name, AXES)) for name in names]
        if first == second:
            raise InputError(f"Both axes are {first!r}; expected two different ones.")
        scores = self.pairs().score.reshape(self.grid.shape[:2]) if max(kept) < 2 else self.score
        best = np.fmax.reduce(scores, axis=tuple(set(range(scores.ndim)) - set(kept)))
        return best if kept == sorted(kept) else best.T

    def pairs(self) -> Cells:
        """The best cell for each (Linf, K), in the grid's order."""
        if self._kept:
            return self._kept[1]
        rows = self.grid.linf.size * self.grid.k.size
        return best_of_rows(self.score.reshape(rows, -1), self.t_anchor.reshape(rows, -1))

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of `score` and `t_anchor`.

        If not every cell was kept, they are over Linf and K alone, beside `best_c` and `best_wp`; and the
        best cells are `top_linf`, `top_k`, `top_c`, `top_wp`, `top_t_anchor` and `top_score`.
        """
        variables: dict[str, Any]
        if self._kept is None:
            variables = {"score": (AXES, self.score), "t_anchor": (AXES, self.t_anchor)}
        else:
            top, pairs = (self.columns(cells) for cells in self._kept)
            names = {"score": "score", "t_anchor": "t_anchor", "best_c": "c", "best_wp": "wp"}
            variables = {
                new: (AXES[:2], pairs[old].reshape(self.grid.shape[:2])) for new, old in names.items()
            }
            variables |= {f"top_{name}": ("rank", values) for name, values in top.items()}
        axes = {name: getattr(self.grid, name) for name in AXES}
        return import_extra("xarray", "xarray", "A surface as a Dataset").Dataset(
            variables, axes, {"method": self.method}
        )

    def to_dict(self) -> dict[str, Any]:
        """The grid, the peaks and the Linf × K profile as plain values. `to_pandas` has every cell."""
        peaks = [{**vars(peak.growth), "score": peak.score} for peak in self.peaks()]
        names = ("method", "grid", "options", "unit", "complete")
        return plain(
            {**{name: getattr(self, name) for name in names}, "peaks": peaks, "profile": self.profile()}
        )

    def _frame(self) -> dict[str, np.ndarray]:
        """A row for each cell; or, if not all were kept, for the best cell of each Linf and K."""
        if self._kept:
            return self.columns(self.pairs())
        return self.columns(Cells(np.arange(self.grid.size), self.score.ravel(), self.t_anchor.ravel()))

    def explore(self, data: LengthFrequency) -> Any:
        """An interactive page: point at a cell, and see its curves on the histograms of `data`.

        It shows itself in a notebook, and `save(path)` writes it as one HTML file.
        """
        return importlib.import_module("lfjax.plot").explore(data, self)  # a lower layer, so loaded on call

    def kept(self) -> Cells:
        """The best cells that `keep` asked for; or, if all were kept, the best one."""
        return self._kept[0] if self._kept else highest(self.score, self.t_anchor, 1)

    def columns(self, cells: Cells) -> dict[str, np.ndarray]:
        """The Linf, K, C, WP, anchor and score of some cells."""
        places = np.unravel_index(cells.index, self.grid.shape)
        axes = {name: getattr(self.grid, name)[place] for name, place in zip(AXES, places, strict=True)}
        return {**axes, "t_anchor": cells.t_anchor, "score": cells.score}

    def _peak(self, cells: Cells, i: Any) -> Peak:
        values = self.columns(Cells(cells.index[i], cells.score[i], cells.t_anchor[i]))
        score = float(values.pop("score"))
        return Peak(Growth(**values), score)

    def _every_cell(self) -> tuple[np.ndarray, np.ndarray]:
        if self._all is None:
            raise InputError(
                "This surface kept only its best cells and its Linf × K profile. "
                "Use top(), peaks() or profile(), or sweep again without keep."
            )
        return self._all

    def _repr_html_(self) -> str:
        return display.card(repr(self), summaries.peaks(self.peaks(), self.unit))

    def __repr__(self) -> str:
        return f"Surface({self.method}, {self.grid!r}{'' if self.complete else ', best cells only'})"


def highest(score: np.ndarray, anchor: np.ndarray, count: int, first: int = 0) -> Cells:
    """The `count` highest of some cells that start at the position `first`. Ties go to the earlier."""
    score, anchor = score.reshape(-1), anchor.reshape(-1)
    index = np.empty(0, np.intp)
    for at in range(0, score.size, 1 << 20):  # in pieces, to need no copy of a large surface
        piece = score[at : at + (1 << 20)]
        least = -np.partition(-piece, count - 1)[count - 1] if piece.size > count else np.nan
        contenders = np.flatnonzero(~(piece < least))
        index = np.concatenate([index, at + contenders])
        index = index[np.argsort(-score[index], kind="stable")[:count]]
    return Cells(first + index, score[index], anchor[index])


def best_of_rows(score: np.ndarray, anchor: np.ndarray, first: int = 0) -> Cells:
    """The highest cell in each row of `[pair, season]`."""
    index = score.argmax(axis=1)
    for row in np.flatnonzero(np.isnan(score[np.arange(len(score)), index])):
        index[row] = np.argsort(-score[row], kind="stable")[0]
    index += score.shape[1] * np.arange(len(score))
    return Cells(first + index, score.reshape(-1)[index], anchor.reshape(-1)[index])
