"""Bhattacharya's (1967) method: the log differences of a normal group's counts lie on a straight line."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution
from lfjax._numerics.pooling import within
from lfjax.increments._results import Line
from lfjax.modes._results import FEWEST_FISH, Bhattacharya, curve_through, shared_fields
from lfjax.modes._samples import Sample, pooled

_FEWEST_CLASSES = 4
_MOST_GROUPS = 10
_UNEXPLAINED = 0.1  # of the sample, above which it is mentioned


class Run(NamedTuple):
    """A normal group fitted to the classes from `first` to `last`. `expected` is in fish, in every class."""

    first: int
    last: int
    mean: float
    sd: float
    size: float
    expected: np.ndarray
    misfit: float


def bhattacharya(
    data: LengthFrequency,
    ranges: ArrayLike | None = None,
    *,
    correct_grouping: bool = False,
    spacing: float = 1.0,
) -> Bhattacharya:
    """Split a sample into normal groups from the left, subtracting each before the next.

    Over a range of classes of width h, ln n(j+1) - ln n(j) is regressed on the shared class limit. With
    intercept a and slope b, the mean is -a/b and the sd is sqrt(-h/b). An open top class is left out.

    Args:
        data: a table with classes of one width. Its samples are pooled.
        ranges: the first and last mid-length for each group, from left to right. By default they are
            found automatically, which is dependable only for well separated groups.
        correct_grouping: subtract h²/12 from each reported variance.
        spacing: the years between groups, for the result's `growth`.

    Returns:
        A `Bhattacharya`, with each group's mean, sd and size, and its line.

    Example:
        >>> counts = [5, 40, 150, 220, 150, 40, 10, 22, 75, 110, 75, 20, 5]
        >>> sample = lfjax.LengthFrequency(range(10, 37, 2), None, counts)
        >>> lfjax.modes.bhattacharya(sample).means.round()
        array([17., 29.])

    References:
        Bhattacharya (1967).
    """
    return split(pooled(data), ranges, correct_grouping=correct_grouping, spacing=spacing)


def split(
    sample: Sample, ranges: ArrayLike | None = None, *, correct_grouping: bool = False, spacing: float = 1.0
) -> Bhattacharya:
    """`bhattacharya`, for one sample."""
    sample, spacing = sample.closed(), checks.positive("spacing", spacing)
    if not even(sample):
        widths = np.diff(sample.edges)
        raise InputError(
            f"The classes are {widths.min():g} to {widths.max():g} wide; Bhattacharya's method needs "
            "one width. Regroup them, or fit a mixture."
        )
    runs = automatic(sample) if ranges is None else _given(sample, ranges)
    if not runs:
        raise InputError(
            f"No {_FEWEST_CLASSES} neighbouring classes of {FEWEST_FISH} fish or more look like a normal "
            "group. Give the ranges, regroup the classes, or fit a mixture."
        )
    left, lines = sample.counts / sample.raising, []
    for run in runs:
        limits, slope = sample.edges[run.first + 1 : run.last + 1], -sample.width / run.sd**2
        lines.append(Line(limits, np.diff(np.log(left[run.first : run.last + 1])), -slope * run.mean, slope))
        left = np.maximum(left - run.expected, 0)
    means, sds, sizes = (np.array([getattr(run, name) for run in runs]) for name in ("mean", "sd", "size"))
    if correct_grouping:
        if sds.min() ** 2 <= sample.width**2 / 12:
            raise InputError(
                f"An sd of {sds.min():.3g} is too small to correct for grouping. Use finer classes."
            )
        sds = np.sqrt(sds**2 - sample.width**2 / 12)
    share = left.sum() / sample.fish
    warnings = [Caution(f"{share:.0%} of the fish are in no group.", "fish_ungrouped")] * int(
        share > _UNEXPLAINED
    )
    return Bhattacharya(
        method="bhattacharya",
        **shared_fields(sample, means, sds, sizes * sample.raising, warnings),
        fitted=np.array([run.expected for run in runs]) * sample.raising,
        growth=curve_through(means, spacing, sample.time),
        ranges=sample.midlengths[[[run.first, run.last] for run in runs]],
        lines=tuple(lines),
        residuals=left * sample.raising,
    )


def even(sample: Sample) -> bool:
    """Whether the classes have one width."""
    return bool(np.ptp(np.diff(sample.edges)) <= 1e-3 * sample.width)


def automatic(sample: Sample) -> list[Run]:
    """Each group is the longest of the qualifying runs whose means are within an sd of the lowest."""
    if not sample.counts[:-1].any():
        return []
    sample = sample.closed()
    left, found = sample.counts / sample.raising, list[Run]()
    while even(sample) and len(found) < _MOST_GROUPS:
        runs = list(_qualifying(sample, left, found[-1].mean if found else -np.inf))
        if not runs:
            break
        lowest = min(runs, key=lambda run: run.mean)
        alike = (run for run in runs if run.mean <= lowest.mean + lowest.sd)
        found.append(min(alike, key=lambda run: (run.first - run.last, run.misfit)))
        left = np.maximum(left - found[-1].expected, 0)
    return found


def _qualifying(sample: Sample, left: np.ndarray, previous: float) -> Iterator[Run]:
    """Runs of well-filled classes that straddle their own mean, fit, and take no fish that are not there."""
    from scipy import special

    x, h, fish = sample.midlengths, sample.width, sample.counts / sample.raising
    usable = (left >= FEWEST_FISH - 1e-9) & (left >= fish / 4) & (x > previous)
    for first in np.flatnonzero(usable).tolist():
        stop = first + int(np.argmin(np.append(usable[first:], False)))
        if stop - first < _FEWEST_CLASSES:
            continue
        lasts, means, sds = _lines(sample, left, first, stop)
        placed = (x[first] <= means - sds / 2) & (x[lasts] >= means)
        placed &= x[lasts] <= means + np.maximum(1.5 * sds, 2 * h)
        for last, mean, sd in zip(lasts[placed], means[placed], sds[placed], strict=True):
            run = _run(sample, left, first, last, mean, sd)
            overdrawn = run.expected - left > 4 * np.sqrt(np.maximum(fish, run.expected) + 1)
            fits = special.chdtrc(last - first - 2, run.misfit) >= 0.01
            if fits and run.size >= 0.02 * sample.fish and not overdrawn[x > previous].any():
                yield run


def _given(sample: Sample, ranges: Any) -> list[Run]:
    spans = np.atleast_2d(checks.numbers("ranges", ranges))
    if spans.ndim != 2 or spans.shape[1] != 2:
        raise InputError(f"ranges has shape {spans.shape}; expected a pair of mid-lengths for each group.")
    left, runs = sample.counts / sample.raising, list[Run]()
    for low, high in spans:
        name = f"The range {low:g} to {high:g}"
        classes = np.flatnonzero(within(sample.midlengths, (low, high), sample.width))
        if classes.size < _FEWEST_CLASSES:
            raise InputError(
                f"{name} holds {classes.size} mid-lengths; expected at least {_FEWEST_CLASSES}. Widen it."
            )
        if (empty := sample.midlengths[classes][left[classes] <= 0]).size:
            raise InputError(
                f"{name} has no fish left at {empty[0]:g}; expected some in every class. Move it."
            )
        _, means, sds = _lines(sample, left, classes[0], classes[-1] + 1)
        if not sample.edges[0] - np.ptp(sample.edges) < means[-1] < sample.edges[-1] + np.ptp(sample.edges):
            raise InputError(f"{name} has log differences that do not fall; expected one peak. Move it.")
        if runs and means[-1] <= runs[-1].mean:
            raise InputError(
                f"{name} gives a mean of {means[-1]:.4g}, after one of {runs[-1].mean:.4g}; expected the "
                "groups from left to right."
            )
        runs.append(_run(sample, left, classes[0], classes[-1], means[-1], sds[-1]))
        left = np.maximum(left - runs[-1].expected, 0)
    return runs


def _lines(sample: Sample, left: np.ndarray, first: int, stop: int) -> tuple[np.ndarray, ...]:
    """The last class, mean and sd of every run from `first` that ends before `stop`; NaN unless it falls."""
    y = np.diff(np.log(left[first:stop]))
    n = np.arange(1.0, y.size + 1)
    middle, level = (n + 1) / 2, np.cumsum(y) / n  # in classes above the first one's lower limit
    kept = n >= _FEWEST_CLASSES - 1
    slope = (np.cumsum(n * y) - n * middle * level)[kept] / (n * (n**2 - 1) / 12)[kept]
    slope = np.where(slope < -1e-12, slope, np.nan)
    means = sample.edges[first] + sample.width * (middle[kept] - level[kept] / slope)
    return first + n[kept].astype(int), means, sample.width / np.sqrt(-slope)


def _run(sample: Sample, left: np.ndarray, first: int, last: int, mean: float, sd: float) -> Run:
    shares = sample.width * np.exp(-(((sample.midlengths - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    used = slice(first, last + 1)
    size = left[used].sum() / shares[used].sum()
    misfit = np.sum((left - size * shares)[used] ** 2 / np.maximum(sample.counts[used] / sample.raising, 1))
    return Run(int(first), int(last), float(mean), float(sd), float(size), size * shares, float(misfit))
