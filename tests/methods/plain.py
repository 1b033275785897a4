"""Slow, obvious versions of the scores, and random tables to try them on."""

import math

import numpy as np

import lfjax


def random_table(seed, samples=None, classes=None, uneven=False):
    rng = np.random.default_rng(seed)
    samples, classes = samples or rng.integers(2, 13), classes or rng.integers(35, 60)
    widths = rng.uniform(0.5, 2, classes) if uneven else np.ones(classes)
    edges = rng.integers(0, 8) + np.append(0, np.cumsum(widths))
    counts = rng.poisson(rng.gamma(1.0, 8.0, (samples, classes))) * (
        rng.uniform(size=(samples, classes)) > 0.1
    )
    return lfjax.LengthFrequency(edges, 2020 + rng.uniform(0, 2.5, samples), counts)


def random_grid(seed, data, seasons=(3, 2)):
    rng = np.random.default_rng(seed + 1000)
    return lfjax.Grid(
        linf=data.edges[-1] * rng.uniform(0.6, 1.5, 4),
        k=np.exp(rng.uniform(np.log(0.05), np.log(10), 6)),
        c=[0, 1, *rng.uniform(size=seasons[0] - 2)],
        wp=rng.uniform(size=seasons[1]),
    )


def cells(surface):
    """Every cell as one batch of curves, at the anchors reported."""
    grid = surface.grid
    linf, k, c, wp = (x.ravel() for x in np.meshgrid(grid.linf, grid.k, grid.c, grid.wp, indexing="ij"))
    return lfjax.Growth(linf, k, surface.t_anchor.ravel(), c, wp)


def esp(data, points, growth, max_age=None, flag_peaks=True):
    """Place each cohort in turn."""
    oldest, total = max_age or math.ceil(-math.log(0.05) / growth.k), 0.0
    for time, row in zip(data.times, points, strict=True):
        hits = np.zeros(row.size, int)
        for year in range(int(time - oldest) - 2, int(time) + 2):
            age = growth.growth_time(time - year) - growth.growth_time(growth.t_anchor)
            place = np.searchsorted(data.edges, growth.length(time, year), side="right") - 1
            if 0 < age <= oldest and 0 <= place < row.size:
                hits[place] += 1
        if not flag_peaks:
            total += row[hits > 0].sum()
            continue
        total += (hits * row)[row < 0].sum()
        for run in np.split(np.arange(row.size), np.flatnonzero(np.diff(row > 0)) + 1):
            if row[run[0]] > 0:
                total += row[run].max() if hits[run].sum() > 1 else (hits[run] * row[run]).sum()
    return total
