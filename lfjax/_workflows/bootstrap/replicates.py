"""Repeating a fit on resampled counts, several tables at a time."""

from contextlib import suppress
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._search.bounds import Space
from lfjax._search.global_search import QUICK, Points, search
from lfjax._search.ranges import typical_length
from lfjax._search.refinement import finish
from lfjax._search.results import Fit
from lfjax._search.tiles import Sweeper
from lfjax._workflows import registry

TOGETHER = 8  # tables on the device at once
_FINISHED = 4  # of each table's peaks


def fit_replicates(
    data: LengthFrequency, counts: np.ndarray, fit: Fit, method: Any = None
) -> dict[str, np.ndarray]:
    """Search each of `counts[replicate, sample, class]` afresh, with the ranges and options of `fit`.

    Returns every parameter, "score" and "converged", by replicate. A replicate that the method cannot
    score, such as one with no peak for ELEFAN, is NaN. No result depends on the others in the call.
    """
    method = registry.resolve(fit.method if method is None else method)
    if method.refit is not None:
        return method.refit(data, counts, fit)
    space, length = Space(**fit.ranges), typical_length(data)
    results = {name: np.full(len(counts), np.nan) for name in Points._fields}
    results["converged"] = np.zeros(len(counts), bool)
    for first in range(0, len(counts), TOGETHER):
        tables = {}
        for row in range(first, min(first + TOGETHER, len(counts))):
            with suppress(InputError):
                tables[row] = registry.prepare(method, data.replace(counts=counts[row]), fit.options)
        if not tables:
            continue
        sweeper = Sweeper(method, (list(tables.values()) * TOGETHER)[:TOGETHER])
        points = search(sweeper, len(tables), space, length, QUICK)
        points = Points(*(values[:, :_FINISHED] for values in points))
        ends = sweeper.map(finish, [(sweeper, table, points, space) for table in range(len(tables))])
        for row, (found, converged) in zip(tables, ends, strict=True):
            for name, values in {**found._asdict(), "converged": converged}.items():
                results[name][row] = values[0]
    return results
