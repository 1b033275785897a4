"""The uncertainty that a fit of growth states for itself."""

import itertools
from typing import Any

import numpy as np


def fitted_covariance(fit: Any, names: tuple[str, ...]) -> np.ndarray | None:
    """The covariance of some parameters, from a fit's errors and covariances; None if it lacks them.

    A parameter that has no error was held fixed, or is not part of the fit.
    """
    errors, statistics = getattr(fit, "se", {}), getattr(fit, "statistics", {})
    sd = np.array([errors.get(name, 0.0) for name in names])
    matrix = np.diag(sd**2)
    for i, j in itertools.combinations(np.flatnonzero(sd > 0), 2):
        correlation = statistics.get(f"{names[i]}_{names[j]}_correlation", np.nan)
        stated = getattr(fit, "covariance", {}).get(names[i], {})
        matrix[i, j] = matrix[j, i] = stated.get(names[j], correlation * sd[i] * sd[j])
    return matrix if sd.any() and np.isfinite(matrix).all() else None
