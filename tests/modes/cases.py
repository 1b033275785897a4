"""Tables for the tests of modes."""

import numpy as np
from scipy import stats

from lfjax import Growth, LengthFrequency, modes
from tests.increments.cases import CASES

EDGES = np.arange(4.0, 45)
GROUPS = {"means": [12, 23, 32], "sds": [1.5, 2, 2.5], "proportions": [0.5, 0.3, 0.2]}


def of_case(name):
    """A reference case's table, and its other inputs."""
    options = dict(CASES[name]["inputs"])
    middles = np.array(options.pop("midlengths"))
    half = (middles[1] - middles[0]) / 2
    return LengthFrequency(
        np.append(middles - half, middles[-1] + half), None, options.pop("counts")
    ), options


def shares(edges, means, sds, proportions, family="normal"):
    """Each class's share, with open end classes, from SciPy's distributions."""
    m, s = np.array(means, float)[:, None], np.array(sds, float)[:, None]
    v = np.log1p((s / m) ** 2)
    distribution = {
        "normal": stats.norm(m, s),
        "lognormal": stats.lognorm(np.sqrt(v), scale=m * np.exp(-v / 2)),
        "gamma": stats.gamma((m / s) ** 2, scale=s**2 / m),
    }[family]
    return np.asarray(proportions) @ np.diff(distribution.cdf(edges[1:-1]), prepend=0, append=1)


def exact(edges=EDGES, family="normal", fish=2000, time=None, **groups):
    counts = fish * shares(edges, **(GROUPS | groups), family=family)
    return LengthFrequency(edges, time, counts, sample_size=fish)


def drawn(seed=0, fish=2000, **groups):
    counts = np.random.default_rng(seed).multinomial(fish, shares(EDGES, **(GROUPS | groups)))
    return LengthFrequency(EDGES, None, counts)


def on_curve(growth=None, step=0.25, samples=6, error=0.0, seed=0, cv=0.06):
    """The means of three yearly cohorts, with each row's true cohort."""
    growth = growth or Growth(50, 0.5, 0.3)
    time, cohort = (x.ravel() for x in np.meshgrid(2020.7 + step * np.arange(samples), [2020, 2019, 2018]))
    mean = growth.length(time, cohort)
    return modes.Means(
        time, mean + np.random.default_rng(seed).normal(0, error, mean.size), cv * mean
    ), cohort
