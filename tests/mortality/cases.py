"""The reference cases, and tables without sampling noise whose truth is known."""

import numpy as np
import pytest

import lfjax
from tests.support import reference

CASES = {case["name"]: case for case in reference("mortality-and-yield")}
GROWTH = lfjax.Growth(60, 0.35)


def table(midlengths, counts, **options):
    half = (midlengths[1] - midlengths[0]) / 2
    return lfjax.LengthFrequency(
        np.append(np.subtract(midlengths, half), midlengths[-1] + half), None, counts, **options
    )


def trawl(**options):
    """Linf 60 and K 0.35, with Z about 1.2 and L50 18."""
    inputs = CASES["catch_curve"]["inputs"]
    return table(inputs["midlengths"], inputs["counts"], **options)


def steady(edges, f, m, growth=GROWTH, fish=1e5, alive=False):
    """The expected catch, or the fish `alive`, over fine steps of age. F and M are functions of length."""
    step = 2e-4
    length = -growth.linf * np.expm1(-growth.k * (np.arange(200_000) + 0.5) * step)
    z = (f(length) + m(length)) * step * np.ones_like(length)
    counts = np.histogram(length, edges, weights=np.exp(z / 2 - np.cumsum(z)) * (1 if alive else f(length)))[
        0
    ]
    return lfjax.LengthFrequency(edges, None, counts * fish / counts.sum(), sample_size=fish, unit="cm")


def pulsed(growth, z, edges, spawning=0.6, sd=0.08):
    """Twelve monthly samples of a stock with one normal pulse of births a year."""
    times = (np.arange(12) + 0.5) / 12
    offsets = np.linspace(-4, 4, 4001)
    born = (spawning + sd * offsets - np.arange(-1, 12)[:, None]).ravel()
    sizes = np.tile(np.exp(-(offsets**2) / 2), 13)
    rows = []
    for time in times:
        grown = growth.growth_time(time) - growth.growth_time(born)
        weights = np.where(born < time, sizes * np.exp(-z * (time - born)), 0)
        rows.append(np.histogram(-growth.linf * np.expm1(-growth.k * grown), edges, weights=weights)[0])
    return lfjax.LengthFrequency(edges, 2020 + times, rows, sample_size=1e4, unit="cm")


def logistic(l50, l75):
    return lambda length: 1 / (1 + np.exp(-np.log(3) * (length - l50) / (l75 - l50)))


def lengths_from(theta, n, seed, linf=60.0, cutoff=20.0):
    return linf - (linf - cutoff) * np.random.default_rng(seed).random(n) ** (1 / theta)


def refused(match):
    return pytest.raises(lfjax.InputError, match=match)


def says(result, words):
    assert all(isinstance(warning, lfjax.Caution) for warning in result.warnings)
    return any(words in warning for warning in result.warnings)
