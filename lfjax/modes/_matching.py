"""Automatic links: the pairing of means in consecutive samples that one growth curve explains best."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lfjax._core.growth import Growth
from lfjax.increments._parameters import limits
from lfjax.modes._means import Means
from lfjax.modes._results import FEWEST_FISH, measurable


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


def usable(means: Means, keep_oldest: bool) -> np.ndarray:
    """The rows to link. Of groups found by `by_sample`, those unlikely to be one cohort are left out.

    These are groups of very few fish, the wider of two that lie on top of each other, those in an open
    class, and the last of three or more, which also holds all the older fish.
    """
    kept = [groups.sizes * groups.fish / groups.counts.sum() >= FEWEST_FISH for groups in means.samples]
    for rows, groups in zip(kept, means.samples, strict=True):
        rows[-1] &= keep_oldest or rows.size < 3
        rows &= measurable(groups, groups.means)
        stacked = np.flatnonzero(groups.separation_index < 1)
        rows[stacked + (groups.sds[stacked + 1] > groups.sds[stacked])] = False
    return np.concatenate(kept) if kept else np.ones(len(means), bool)


def grid(means: Means, linf: Any, k: Any) -> np.ndarray:
    """Trial values of [Linf and K, trial], over the given ranges or the usual ones."""
    linfs = np.linspace(*limits("linf", linf, (means.mean.max(), 2 * means.mean.max())), 11)
    ks = np.geomspace(*limits("k", k, (0.05, 5.0)), 30)
    return np.reshape(np.meshgrid(np.unique(linfs), np.unique(ks), indexing="ij"), (2, -1))


def best(means: Means, allowed: np.ndarray, trials: np.ndarray, c: float, wp: float) -> Matching:
    """For each trial, pair consecutive samples' `allowed` rows one to one. Keep the best total score."""
    from scipy.optimize import linear_sum_assignment

    curves = Growth(trials[0, :, None, None], trials[1, :, None, None], c=c, wp=wp)
    samples = [np.flatnonzero(allowed & (means.time == time)) for time in np.unique(means.time[allowed])]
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
    return Matching(cohorts, Growth(trials[0, winner], trials[1, winner], c=c, wp=wp))
