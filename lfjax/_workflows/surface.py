"""`surface`: a method's score on a dense grid."""

import functools
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Unpack, overload

import jax
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.grid import Grid
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._parallel.executors import Pool
from lfjax._parallel.memory import installed
from lfjax._search.method import Method, Scorer
from lfjax._search.options import SurfaceOptions
from lfjax._search.surfaces import Cells, Surface, best_of_rows, highest
from lfjax._search.tiles import Sweeper
from lfjax._workflows import registry

_CELLS_AT_ONCE = 1 << 22
_BLOCKS_IN_A_PART = 64
_CELL_BYTES = 16
_KEPT_BYTES = 24

_Piece = dict[str, np.ndarray]


@overload
def surface(
    data: LengthFrequency,
    grid: Grid,
    method: str = "elefan",
    *,
    keep: int | None = None,
    devices: Sequence[jax.Device] | None = None,
    executor: Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[SurfaceOptions],
) -> Surface: ...
@overload
def surface(
    data: LengthFrequency,
    grid: Grid,
    method: Method | Scorer,
    *,
    keep: int | None = None,
    devices: Sequence[jax.Device] | None = None,
    executor: Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Surface: ...
def surface(
    data: LengthFrequency,
    grid: Grid,
    method: str | Method | Scorer = "elefan",
    *,
    keep: int | None = None,
    devices: Sequence[jax.Device] | None = None,
    executor: Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Surface:
    """Score every cell of a grid, each at its best anchor.

    Args:
        data: the table.
        grid: the values of Linf, K, C and WP to combine.
        method: "elefan", "slca", "projmat", "likelihood", or your own `Method`.
        keep: keep only this many best cells, and the Linf × K profile, so that any grid fits in memory.
        devices: the JAX devices to share the work between; by default, all of them.
        executor: a `concurrent.futures` executor or a Dask client, to which parts of the grid are sent.
        checkpoint: a folder that keeps finished parts, so that the same call resumes.
        progress: called with the cells done and their total.
        options: those of the method's `prepare`, such as ELEFAN's `window`.

    Returns:
        The scores and anchors as `[linf, k, c, wp]`, with their peaks and profiles.

    Example:
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> lfjax.surface(lfjax.example("simulated"), grid, method="slca").score.shape
        (21, 5, 1, 1)
    """
    if not isinstance(grid, Grid):
        raise InputError(f"grid is a {type(grid).__name__}; expected lfjax.Grid(linf=[...], k=[...]).")
    keep = None if keep is None else min(checks.whole("keep", keep, 1), grid.size)
    check_memory(grid, keep)
    method = registry.resolve(method)
    prepared = method.arrays(data, options)
    pairs, seasons = grid.linf.size * grid.k.size, grid.c.size * grid.wp.size
    blocks = max(1, _CELLS_AT_ONCE // (method.block * max(seasons, 8)))
    parts = _spans(pairs, min(blocks, _BLOCKS_IN_A_PART) * method.block)
    pieces: Iterator[_Piece]
    if executor is None and checkpoint is None:
        cells, advance = _scorer(method, prepared, devices), _counter(progress, grid.size)
        spans = parts if method.cells else _spans(pairs, blocks * method.block)
        pieces = (_piece(cells, grid, keep, span, advance) for span in spans)
    else:
        from lfjax._parallel.tasks import run_parts

        if devices is not None:
            raise InputError("devices cannot be given with an executor or a checkpoint. Leave it out.")
        pieces = run_parts(
            functools.partial(_part, method, prepared, grid, keep),
            parts,
            identity={"data": data, "grid": grid, "method": method.name, "keep": keep, **options},
            executor=executor,
            checkpoint=checkpoint,
            progress=progress,
            sizes=[len(span) * seasons for span in parts],
            revision=method.revision,
        )
    about = (registry.name_of(method), grid, {**method.defaults(), **options}, data.unit)
    if keep is None:
        score, anchor = _end_to_end(pieces, pairs).values()
        return Surface(*about, _all=(score.reshape(grid.shape), anchor.reshape(grid.shape)))
    return Surface(*about, _kept=_summary(pieces, pairs, keep))


def check_memory(grid: Grid, keep: int | None) -> None:
    """Refuse a grid whose results would not fit in this machine's memory."""
    pairs, memory = grid.linf.size * grid.k.size, installed()
    least = _KEPT_BYTES * (pairs + 3 * (keep or 0))
    needed = _CELL_BYTES * grid.size if keep is None else least
    if needed > memory:
        advice = "Use keep=1000 (--keep 1000), which holds only the best cells and the Linf × K profile"
        if least > memory:
            advice = "Even keep (--keep) holds a cell for each Linf and K, so use fewer values of those"
        raise InputError(
            f"The results of {grid.size:,} cells need up to {needed / 1e9:,.1f} GB; "
            f"this machine has {memory / 1e9:,.1f} GB. {advice}."
        )


def _spans(pairs: int, step: int) -> list[range]:
    return [range(at, min(at + step, pairs)) for at in range(0, pairs, step)]


def _counter(progress: Progress | None, total: int) -> Callable[[int], None]:
    done = 0

    def advance(cells: int) -> None:
        nonlocal done
        done += cells
        if progress is not None:
            progress(min(done, total), total)

    return advance


def _part(method: Method, prepared: Any, grid: Grid, keep: int | None, span: range) -> _Piece:
    return _piece(_scorer(method, prepared, None), grid, keep, span)


def _scorer(method: Method, prepared: Any, devices: Sequence[jax.Device] | None) -> Callable[..., Any]:
    """`(linf[P], k[P], c[Q], wp[Q], advance)` to scores and anchors `[P, Q]`."""
    if (own := method.cells) is not None:
        return lambda linf, k, c, wp, advance: own(prepared, linf, k, c, wp, devices, advance)
    return Sweeper(method, [prepared], devices).cells


def _piece(
    cells: Callable[..., Any], grid: Grid, keep: int | None, span: range, advance: Any = None
) -> _Piece:
    """The results for some (Linf, K) pairs, at every C and WP."""
    row, column = np.divmod(np.arange(span.start, span.stop), grid.k.size)
    c, wp = (values.ravel() for values in np.meshgrid(grid.c, grid.wp, indexing="ij"))
    score, anchor = cells(grid.linf[row], grid.k[column], c, wp, advance)
    if keep is None:
        return {"score": score, "t_anchor": anchor}
    top = highest(score, anchor, keep, span.start * c.size)
    piece = vars(best_of_rows(score, anchor, span.start * c.size))
    return {**piece, **{f"top_{name}": values for name, values in vars(top).items()}}


def _end_to_end(pieces: Iterator[_Piece], rows: int) -> _Piece:
    whole: _Piece = {}
    at = 0
    for piece in pieces:
        size = len(piece["score"])
        for name in sorted(piece):
            if size == rows:
                whole[name] = piece[name]
                continue
            if name not in whole:
                whole[name] = np.empty((rows, *piece[name].shape[1:]), piece[name].dtype)
            whole[name][at : at + size] = piece[name]
        at += size
    return whole


def _summary(pieces: Iterator[_Piece], pairs: int, keep: int) -> tuple[Cells, Cells]:
    top: _Piece = {}

    def without_top(piece: _Piece) -> _Piece:
        rest = {name: values for name, values in piece.items() if not name.startswith("top_")}
        for name in rest:
            new = piece[f"top_{name}"]
            top[name] = np.concatenate([top.get(name, new[:0]), new])
        order = np.argsort(-top["score"], kind="stable")[:keep]
        top.update({name: values[order] for name, values in top.items()})
        return rest

    profile = _end_to_end(map(without_top, pieces), pairs)
    return Cells(**top), Cells(**profile)
