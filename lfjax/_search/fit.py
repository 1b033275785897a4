"""The usual fit, once its ranges are known: search, refine, and collect the peaks and the warnings."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import ranked
from lfjax._search.bounds import Space
from lfjax._search.global_search import THOROUGH, search
from lfjax._search.method import Method
from lfjax._search.ranges import typical_length
from lfjax._search.refinement import finish, separate
from lfjax._search.results import Fit, Peak
from lfjax._search.scanner import scanner_for
from lfjax._search.warnings import about_search

_PEAKS = 5


def fit_within(
    data: LengthFrequency,
    method: Method,
    space: Space,
    options: Mapping[str, Any],
    doubt: str | None = None,
    progress: Progress | None = None,
) -> Fit:
    """The method's best curve within `space`. `doubt` is any warning about the choice of that space."""
    scanner = scanner_for(method, [method.arrays(data, options, padded=False)])
    points = search(scanner, space, typical_length(data), THOROUGH, progress)
    points, converged = finish(scanner, 0, points.map(lambda values: values[0]), space)
    rows = np.transpose(points)[separate(points)[:_PEAKS]]
    peaks = tuple(Peak(Growth(*curve), float(score)) for *curve, score in rows)
    if not peaks:
        raise InputError(
            f"No curve with Linf from {space.linf[0]:g} to {space.linf[1]:g} has a finite score. "
            "Widen the ranges; with a starting point, Linf must be above its length."
        )
    best = peaks[0]
    found = Fit(
        method=method.name,
        growth=best.growth,
        score=best.score,
        converged=bool(converged[0]),
        warnings=ranked([doubt, *about_search(data, peaks, space, bool(converged[0]))]),
        peaks=peaks,
        params=dict(vars(best.growth)),
        ranges=dict(vars(space)),
        options={**method.defaults(), **options},
        statistics=scanner.statistics(best.growth),
    )
    own = method.warnings(data, found) if method.warnings else ()
    return dataclasses.replace(found, warnings=ranked([*found.warnings, *own]))
