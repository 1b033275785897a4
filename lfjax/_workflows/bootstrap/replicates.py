"""Repeating a fit on resampled counts, several tables at a time."""

from contextlib import suppress
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._search.bounds import Space
from lfjax._search.global_search import QUICK, search
from lfjax._search.ranges import typical_length
from lfjax._search.refinement import finish
from lfjax._search.results import Fit
from lfjax._search.scanner import TOGETHER, Points, scanner_for
from lfjax._search.tiles import on_host_cores
from lfjax._workflows import registry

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

    def fit_share(share: slice) -> None:
        tables = {}
        for row in range(len(counts))[share]:
            with suppress(InputError):
                tables[row] = method.arrays(data.replace(counts=counts[row]), fit.options, padded=False)
        if not tables:
            return
        scanner = scanner_for(method, list(tables.values()), many=True)
        points = search(scanner, space, length, QUICK)
        for table, row in enumerate(tables):
            starts = Points(*(values[table, :_FINISHED] for values in points))
            found, converged = finish(scanner, table, starts, space)
            for name, values in {**found._asdict(), "converged": converged}.items():
                results[name][row] = values[0]

    on_host_cores(fit_share, len(counts), TOGETHER)  # one share is prepared while another is swept
    return results
