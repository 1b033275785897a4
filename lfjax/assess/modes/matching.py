"""Automatic links: the pairing of means in consecutive samples that one growth curve explains best."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lfjax.assess.increments.parameters import limits
from lfjax.assess.modes.means import Means
from lfjax.core.growth import Growth


class Matching(NamedTuple):
    """Each cohort's rows in order of time, and the trial curve under which their links score highest."""

    cohorts: list[np.ndarray]
    trial: Growth


def scores(means: Means, first: Any, second: Any, curve: Growth) -> np.ndarray:
    """max(1 - z², 0), where z is the second mean less the first one's projection, over their usual sd."""
    elapsed = curve.growth_time(means.time[second]) - curve.growth_time(means.time[first])
    projected = curve.linf - (curve.linf - means.mean[first]) * np.exp(-curve.k * elapsed)
    squared = (means.mean[second] - projected) ** 2 / ((means.sd[first] ** 2 + means.sd[second] ** 2) / 2)
    return np.where(means.mean[first] < curve.linf, np.maximum(1 - squared, 0), 0)


def grid(means: Means, linf: Any, k: Any) -> np.ndarray:
    """Trial values of [Linf and K, trial], over the given ranges or the usual ones."""
    linfs = np.linspace(*limits("linf", linf, (means.mean.max(), 2 * means.mean.max())), 11)
    ks = np.geomspace(*limits("k", k, (0.05, 5.0)), 30)
    return np.reshape(np.meshgrid(np.unique(linfs), np.unique(ks), indexing="ij"), (2, -1))


def best(means: Means, usable: np.ndarray, trials: np.ndarray, c: float, wp: float) -> Matching:
    """For each trial, pair consecutive samples' `usable` rows one to one. Keep the best total score."""
    from scipy.optimize import linear_sum_assignment

    curves = Growth(*trials[:, :, None, None], c=c, wp=wp)
    samples = [np.flatnonzero(usable & (means.time == time)) for time in np.unique(means.time[usable])]
    totals, chosen = np.zeros(trials.shape[1]), [list[Any]() for _ in trials.T]
    for earlier, later in pairwise(samples):
        for trial, table in enumerate(scores(means, earlier[:, None], later, curves)):
            rows, columns = linear_sum_assignment(table, maximize=True)
            gains = table[rows, columns]
            totals[trial] += gains.sum()
            chosen[trial] += zip(earlier[rows[gains > 0]], later[columns[gains > 0]], strict=True)
    winner = totals.argmax()
    chains: dict[int, list[int]] = {}  # by their last row
    for first, second in chosen[winner]:
        chains[second] = [*chains.pop(first, [first]), second]
    cohorts = sorted(
        map(np.array, chains.values()), key=lambda rows: (means.time[rows[0]], means.mean[rows[0]])
    )
    return Matching(cohorts, Growth(*trials[:, winner], c=c, wp=wp))
