"""The seasonal pattern of recruitment."""

import math
from dataclasses import dataclass

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import UNBOUNDED, by_sample, pool
from lfjax._numerics.types import GrowthLike
from lfjax.mortality import selection_kernels
from lfjax.mortality._units import checks_unit

_births = on_host(selection_kernels.births)


@dataclass(frozen=True, eq=False)
class Recruitment(Result):
    """When in the year the catch was born. Both arrays have twelve entries, January first.

    Attributes:
        peak_month: the fullest month, from 1 to 12; None if the pattern is flat.
        relative: true without t0. The months are then those of length zero, and only the number and
            spacing of the pulses mean anything.
        percent: the pattern after the smallest month is subtracted; all zero if it is flat.
        raw_percent: the pattern before that.
        length_range: the first and last mid-lengths that were used.
    """

    peak_month: int | None
    relative: bool
    percent: np.ndarray
    raw_percent: np.ndarray
    length_range: tuple[float, float]
    warnings: tuple[Caution, ...]


@checks_unit
def recruitment(
    data: LengthFrequency, growth: GrowthLike, *, t0: float | None = None, longest: float | None = 1.0
) -> Recruitment:
    """Find when in the year the catch was born, by projecting each class back along the growth curve.

        birth = date of capture - age at length

    Each class is spread evenly between the birth dates of its two limits. Classes that reach Linf, and an
    open top class, are left out with a warning.

    Args:
        data: dated samples.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        t0: the age in years at length zero, if known, which makes the months those of the calendar.
        longest: skip classes that take more years than this to grow through. None keeps them.

    Returns:
        A `Recruitment`, with the per cent born in each month.

    Example:
        >>> growth = lfjax.Growth(50, 0.5, c=0.6, wp=0.1)
        >>> lfjax.mortality.recruitment(lfjax.example("simulated"), growth).peak_month
        5

    References:
        Pauly (1982), as described by Isaac (1990).
    """
    pooled, growth = pool(data), checked_growth(growth)
    counts, times = by_sample(data, "the recruitment pattern")
    shift = 0.0 if t0 is None else checks.number("t0", t0)
    longest = math.inf if longest is None else checks.positive("longest", longest)
    born, used = _births(pooled.edges, counts, times, growth, shift, longest)
    used = used & (pooled.counts > 0)
    if not used.any():
        raise InputError(
            f"No fish is in a class that ends below Linf ({growth.linf:.4g}) and takes at most {longest:g} "
            "years to grow through, so none has a month of birth. Check Linf, or use narrower classes."
        )
    raw = 100 * born / born.sum()
    excess, skipped = raw - raw.min(), pooled.counts[~used & (pooled.edges[1:] < UNBOUNDED)].sum()
    flat = excess.max() < 1e-6
    even = Caution("Recruitment is the same in every month, so there is no pulse to scale.", "no_pulse")
    warnings = [*[even] * int(flat), *without_open_top(data, "The recruitment pattern")[1]]
    if skipped:
        warnings.append(
            Caution(
                f"The recruitment pattern leaves out {skipped:.6g} of {pooled.counts.sum():.6g} fish, in "
                "classes that reach Linf or take too long to grow through.",
                "fish_beyond_linf",
                "minor",
            )
        )
    return Recruitment(
        peak_month=None if flat else int(np.argmax(raw)) + 1,
        relative=t0 is None,
        percent=np.zeros(12) if flat else 100 * excess / excess.sum(),
        raw_percent=raw,
        length_range=(float(pooled.midlengths[used][0]), float(pooled.midlengths[used][-1])),
        warnings=ranked(warnings),
    )
