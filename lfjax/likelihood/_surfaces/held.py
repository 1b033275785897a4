"""The held surface: a dense sweep, with its best cells scored again exactly."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lfjax._search.method import Method
from lfjax._search.tiles import Sweeper
from lfjax.likelihood._fitting.climbs import climb
from lfjax.likelihood._model.padding import trimmed
from lfjax.likelihood._model.parameters import INDEX, PARAMETERS
from lfjax.likelihood._model.prepared import Box, Prepared
from lfjax.likelihood._surfaces import pointwise, tabulated

BLOCK = 16
_BEST = 32  # cells that are always exact
_NEAR_THE_TOP = 8.0  # so are those within this of the best, as far as `_ONE_IN` allows
_ONE_IN = 200
_TOLERANCE = 0.2  # of the anchor, in standard errors, which is 0.02 in the score


def cells(
    prepared: Prepared,
    linf: np.ndarray,
    k: np.ndarray,
    c: np.ndarray,
    wp: np.ndarray,
    devices: Sequence[Any] | None = None,
    advance: Callable[[int], None] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """`score[P, Q]` and `t_anchor[P, Q]` for the pairs (linf[P], k[P]) and (c[Q], wp[Q])."""
    dense = tabulated.suits(prepared)
    sweep = (tabulated.sweep if c.any() else tabulated.plain_sweep) if dense else pointwise.sweep
    method = Method("likelihood", pointwise.prepare, pointwise.score, sweep, block=BLOCK if dense else 1)
    found = Sweeper(method, [prepared], devices).cells(linf, k, c, wp, advance)
    score, anchor = (np.array(values, float) for values in found)
    if not dense:
        return score, anchor

    prepared, exact = trimmed(prepared), np.zeros(score.size, bool)
    at, size = INDEX["t_anchor"], prepared.x.size
    year = Box(
        prepared.x - 0.5, prepared.x + 0.5, np.arange(size) == at, np.full(size, PARAMETERS["t_anchor"].step)
    )
    allowed = 3 * _BEST + score.size // _ONE_IN
    while exact.sum() < allowed:  # a cell that falls makes room for another
        flat = score.ravel()
        count = np.clip(np.count_nonzero(flat > flat.max() - _NEAR_THE_TOP), _BEST, allowed - 2 * _BEST)
        best = np.argpartition(-flat, min(int(count), flat.size) - 1)[:count]
        if exact[best].all():
            break
        for cell in best[~exact[best]]:
            pair, season = divmod(cell, c.size)
            x = pointwise.with_curve(
                prepared, linf[pair], k[pair], anchor.flat[cell], c[season], wp[season], np
            )
            top = climb(x, prepared, year, 8, _TOLERANCE)
            score.flat[cell], anchor.flat[cell], exact[cell] = top.value, top.x[at] % 1 % 1, True
    return score, anchor
