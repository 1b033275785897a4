"""Covariances of estimates: from the curvature at a maximum, and as a fit states them."""

import itertools
from typing import Any

import numpy as np


def covariance(information: Any, free: Any = True) -> np.ndarray:
    """Invert a curvature matrix, such as minus the Hessian of a log-likelihood, over the free parameters.

    Fixed parameters get zeros. A parameter that moves along a flat or upturned direction is not
    determined: its variance is infinite, and its covariances are zero.
    """
    information = np.asarray(information, np.float64)
    free = np.broadcast_to(np.asarray(free, bool), len(information))
    usable = free & (np.diag(information) > 0) & np.isfinite(np.where(free, information, 0)).all(axis=1)
    block = np.ix_(usable, usable)
    unit = np.diag(information)[usable] ** -0.5
    values, vectors = np.linalg.eigh(information[block] * np.outer(unit, unit))
    curved = values > 1e-11
    result = np.zeros_like(information)
    result[block] = (vectors[:, curved] / values[curved]) @ vectors[:, curved].T * np.outer(unit, unit)
    lost = free & ~usable
    lost[usable] = (vectors[:, ~curved] ** 2).sum(axis=1) > 1e-6
    result[lost], result[:, lost] = 0, 0
    result[lost, lost] = np.inf
    return result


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
