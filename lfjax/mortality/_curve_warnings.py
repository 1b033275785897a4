"""Reasons to doubt a catch curve."""

from collections.abc import Iterator

import numpy as np

from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._core.warnings import Caution
from lfjax._numerics.pooling import Pooled
from lfjax.mortality.curve_kernels import LEAST_FISH, TOP

LATE_PEAK = 0.8  # of Linf
SEASONAL = 0.1  # the C from which seasons matter


def covers_the_year(data: LengthFrequency) -> bool:
    """Whether samples are dated, and no stretch of over four months goes unsampled in every year."""
    fractions = np.sort(data.times[data.totals > 0] % 1)
    return data.dated and bool(np.diff(fractions, append=fractions[0] + 1).max() <= 0.34)


def about_the_table(data: LengthFrequency, pooled: Pooled, growth: Growth, method: str) -> Iterator[Caution]:
    """What is wrong whichever range is used."""
    closed, left_out = without_open_top(data, "The catch curve")
    counts = closed.counts.sum(axis=0)
    peak = closed.midlengths[np.argmax(counts / np.diff(closed.edges))]
    if peak >= LATE_PEAK * growth.linf:
        yield Caution(
            f"The catch peaks at {peak:g}, which is {peak / growth.linf:.2f} of Linf. Few classes lie beyond "
            "it and their ages depend heavily on Linf, so Z is poorly determined.",
            "late_peak",
        )
    if method != "cumulative":  # which needs only the number of fish above each length
        yield from left_out
        if beyond := counts[closed.edges[1:] >= growth.linf].sum():
            yield Caution(
                f"The catch curve leaves out {beyond:.6g} of {pooled.counts.sum():.6g} fish, in classes that "
                f"reach Linf ({growth.linf:.4g}) and so have no age.",
                "fish_beyond_linf",
                "moderate" if beyond > 0.05 * counts.sum() else "minor",
            )
    if data.dated and not covers_the_year(data):
        yield Caution(
            "More than four months of the year have no sample. Unless each sample is a whole year's catch or "
            "recruitment is continuous, the catch curve follows the shape of cohorts as well as mortality.",
            "part_of_year",
        )
    elif growth.c >= SEASONAL and method != "seasonal":
        yield Caution(
            f"Growth is seasonal (C = {growth.c:.2g}), which biases the {method} catch curve. "
            'Use method="seasonal" on samples dated through the year.',
            "seasonal_growth",
        )


def about_the_range(pooled: Pooled, growth: Growth, inside: np.ndarray, relaxed: bool) -> Iterator[Caution]:
    """What is wrong with a range that was chosen automatically."""
    yield from pooled.size_warnings
    last = np.flatnonzero(inside)[-1]
    usable = (pooled.measured >= LEAST_FISH) & (pooled.edges[1:] <= TOP * growth.linf)
    if relaxed:
        yield Caution(
            f"Fewer than three classes in a row after the highest point hold {LEAST_FISH} fish and lie below "
            f"{TOP} Linf. The range was widened to the peak and the sparse classes, so Z is poorly "
            "determined.",
            "range_widened",
        )
    elif pooled.measured[last + 1 :][usable[last + 1 :]].sum() > 0.1 * pooled.measured[inside].sum():
        yield Caution(
            f"The range stops at a gap after {pooled.midlengths[last]:g}, with many fish beyond it, so it "
            "may describe the side of one cohort. Give a length range, or use wider classes.",
            "range_gap",
        )


def about_the_slope(z: float, margin: float) -> Iterator[Caution]:
    """Say so if the line rises, or may do."""
    if z <= 0:
        yield Caution(
            f"The catch curve rises, which gives an impossible Z of {z:.3g}. The range may hold fish that "
            "are not fully selected, or recruitment may have fallen.",
            "rising_catch_curve",
            "serious",
        )
    elif z <= margin:
        flat = "The catch curve's slope cannot be told from zero, so Z is poorly determined."
        yield Caution(flat, "flat_catch_curve", "serious")
