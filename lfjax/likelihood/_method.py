"""The likelihood as a `Method`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lfjax._search.method import Method
from lfjax.likelihood._fitting.fit import fit, refit
from lfjax.likelihood._model.options import KEYWORDS
from lfjax.likelihood._model.prepared import Prepared
from lfjax.likelihood._surfaces import held, pointwise, profiled


def _cells(
    prepared: Prepared,
    linf: np.ndarray,
    k: np.ndarray,
    c: np.ndarray,
    wp: np.ndarray,
    devices: Sequence[Any] | None,
    advance: Callable[[int], None] | None,
) -> tuple[np.ndarray, np.ndarray]:
    if prepared.profile is None:
        return held.cells(prepared, linf, k, c, wp, devices, advance)
    return profiled.cells(prepared, linf, k, c, wp, advance)


METHOD = Method(
    "likelihood",
    pointwise.prepare,
    pointwise.score,
    pointwise.sweep,
    smooth=True,
    fit=fit,
    refit=refit,
    block=held.BLOCK,
    score_name="Log-likelihood",
    citation="Isaac, V.J. 1990. The accuracy of some length-based methods for fish population studies. "
    "ICLARM Tech. Rep. 27.",
    options=KEYWORDS,
    log_likelihood=True,
    costly=True,
    revision=2,
    cells=_cells,
)
