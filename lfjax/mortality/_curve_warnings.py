"""Reasons to doubt a catch curve, in words."""

import numpy as np

from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency
from lfjax._numerics.pooling import Pooled
from lfjax.mortality.curve_kernels import LEAST_FISH, TOP

LATE_PEAK = 0.8  # of Linf
SEASONAL = 0.1  # the C from which seasons matter


def covers_the_year(data: LengthFrequency) -> bool:
    """Whether samples are dated, and no stretch of over four months goes unsampled in every year."""
    fractions = np.sort(data.times[data.totals > 0] % 1)
    return data.dated and bool(np.diff(fractions, append=fractions[0] + 1).max() <= 0.34)


def about_the_table(data: LengthFrequency, pooled: Pooled, growth: Growth, method: str) -> list[str]:
    """What is wrong whichever range is used."""
    doubts = []
    peak = pooled.midlengths[np.argmax(pooled.counts[: pooled.classes] / np.diff(data.edges))]
    if peak >= LATE_PEAK * growth.linf:
        doubts.append(
            f"The catch peaks at {peak:g}, which is {peak / growth.linf:.2f} of Linf. Few classes lie beyond "
            "it and their ages depend heavily on Linf, so Z is poorly determined."
        )
    beyond = pooled.counts[pooled.edges[1:] >= growth.linf].sum()
    if beyond > 0 and method != "cumulative":
        doubts.append(
            f"The catch curve leaves out {beyond:.6g} of {pooled.counts.sum():.6g} fish, in classes that "
            f"reach Linf ({growth.linf:.4g}) and so have no age."
        )
    if data.dated and not covers_the_year(data):
        doubts.append(
            "More than four months of the year have no sample. Unless each sample is a whole year's catch or "
            "recruitment is continuous, the catch curve follows the shape of cohorts as well as mortality."
        )
    elif growth.c >= SEASONAL and method != "seasonal":
        doubts.append(
            f"Growth is seasonal (C = {growth.c:.2g}), which biases the {method} catch curve. "
            'Use method="seasonal" on samples dated through the year.'
        )
    return doubts


def about_the_range(pooled: Pooled, growth: Growth, inside: np.ndarray, relaxed: bool) -> list[str]:
    """What is wrong with a range that was chosen automatically."""
    if relaxed:
        return [
            f"Fewer than three classes in a row after the highest point hold {LEAST_FISH} fish and lie below "
            f"{TOP} Linf. The range was widened to the peak and the sparse classes, so Z is poorly "
            "determined."
        ]
    last = np.flatnonzero(inside)[-1]
    usable = (pooled.measured >= LEAST_FISH) & (pooled.edges[1:] <= TOP * growth.linf)
    if pooled.measured[last + 1 :][usable[last + 1 :]].sum() > 0.1 * pooled.measured[inside].sum():
        return [
            f"The range stops at a gap after {pooled.midlengths[last]:g}, with many fish beyond it, so it "
            "may describe the side of one cohort. Give a length range, or use wider classes."
        ]
    return []


def about_the_slope(z: float, interval: tuple[float, float]) -> list[str]:
    """Say so if the line rises, or may do."""
    if z <= 0:
        return [
            f"The catch curve rises, which gives an impossible Z of {z:.3g}. The range may hold fish that "
            "are not fully selected, or recruitment may have fallen."
        ]
    if interval[0] <= 0:
        return ["The catch curve's slope cannot be told from zero, so Z is poorly determined."]
    return []
