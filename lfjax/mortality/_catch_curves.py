"""Total mortality from length-converted catch curves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict, Unpack, get_args

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket
from lfjax._numerics import regression
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import Pooled, by_sample, pool
from lfjax._numerics.types import GrowthLike, Span
from lfjax.mortality import curve_kernels
from lfjax.mortality._curve_warnings import about_the_range, about_the_slope, about_the_table
from lfjax.mortality._fishing import fishing
from lfjax.mortality._units import checks_unit

CurveMethod = Literal["plain", "cumulative", "seasonal"]
METHODS = get_args(CurveMethod)
MOST_SLICES = 4096

_plain = on_host(curve_kernels.plain_points)
_cumulative = on_host(curve_kernels.cumulative_points)
_seasonal = on_host(curve_kernels.seasonal_points)
_slices = on_host(curve_kernels.slice_points)
_automatic = on_host(curve_kernels.automatic_range)
_line = on_host(regression.line)


@dataclass(frozen=True, eq=False)
class CatchCurve(Result):
    """A catch curve. Its line is `intercept - z * ages`.

    Attributes:
        z, z_se, z_interval: total mortality, with the regression's error and 95% interval. These take
            growth as exact and are too narrow; `lfjax.assessment` gives fuller ones.
        length_range: the first and last mid-lengths of the range.
        automatic: whether that range was chosen automatically.
        m, f, e: M, Z - M and F/Z, if M was given and Z is positive.
        ages, log_numbers, used: every point of the curve, and which were regressed.
        lengths: the mid-length of each point; None for the seasonal curve, whose points are slices of age.
        slice_width: the width of those slices, in years.
    """

    method: str
    z: float
    z_se: float
    z_interval: tuple[float, float]
    length_range: tuple[float, float]
    automatic: bool
    m: float | None
    f: float | None
    e: float | None
    intercept: float = field(repr=False)
    ages: np.ndarray
    log_numbers: np.ndarray
    used: np.ndarray
    lengths: np.ndarray | None
    slice_width: float | None
    growth: Growth = field(repr=False)
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, eq=False)
class YearlyCatchCurves(Result):
    """A catch curve for each calendar year that has one. Each warning names its year."""

    curves: Mapping[int, CatchCurve]
    warnings: tuple[Caution, ...]

    def _frame(self) -> list[dict[str, Any]]:
        names = ("z", "z_se", "m", "f", "e")
        return [{"year": year} | {n: vars(curve)[n] for n in names} for year, curve in self.curves.items()]


class CurveOptions(TypedDict, total=False):
    """The keywords of `catch_curve`."""

    method: CurveMethod
    m: float | None
    slice_width: float | None


@checks_unit
def catch_curve(
    data: LengthFrequency,
    growth: GrowthLike,
    length_range: Span | None = None,
    *,
    method: CurveMethod = "plain",
    m: float | None = None,
    slice_width: float | None = None,
) -> CatchCurve:
    """Estimate total mortality from the fall in log numbers with age, with all samples pooled.

        ln(n / dt) = a - Z t,    t = -ln(1 - L/Linf) / K

    Here dt is the time that a fish takes to grow through a class. Classes that reach Linf have no age, and
    are left out with a warning. So is an open top class, except from the cumulative curve.

    Args:
        data: whole years of the catch of a stock in a steady state.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        length_range: (low, high): use the classes whose mid-lengths lie there. By default, from the class
            after the highest point to the last in a row that holds 5 fish and lies below 0.95 Linf.
        method: "plain", "cumulative", or "seasonal", which slices dated samples by age.
        m: natural mortality per year, to get F and E as well.
        slice_width: of the seasonal curve, in years. By default 0.25, halved if it gives under four slices.

    Returns:
        A `CatchCurve`, with `z` per year, its error, and the points.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> curve = lfjax.mortality.catch_curve(data, growth, m=0.6)
        >>> print(f"Z {curve.z:.2f}, F {curve.f:.2f}")
        Z 1.23, F 0.63

    References:
        Pauly (1983); Jones and van Zalinge (1981) for the cumulative curve; Pauly (1990) for the seasonal.
    """
    from scipy.special import stdtrit

    pooled, growth = pool(data), checked_growth(growth)
    checks.choice("method", method, METHODS)
    m = None if m is None else checks.positive("m", m)
    if slice_width is not None and method != "seasonal":
        raise InputError(f'slice_width is for method="seasonal", but method is {method!r}. Leave it out.')
    points = class_points(data, pooled, growth, method)
    warnings = list(about_the_table(data, pooled, growth, method))
    if length_range is None:
        inside, relaxed = _automatic(pooled.edges, pooled.measured, points, growth.linf)
    else:
        inside = pooled.between(length_range, pooled.midlengths)
    if method == "cumulative":
        points = _cumulative(pooled.edges, pooled.counts, growth.linf, growth.k)
    use = inside & points.valid
    if use.sum() < 3:
        raise _too_few(data, growth, int(use.sum()), length_range)
    if length_range is None:
        warnings += about_the_range(pooled, growth, inside, relaxed)
    if method == "seasonal":
        points, use, slice_width = _sliced(data, pooled, growth, inside, slice_width)
    line = _line(points.age, points.y, use)
    z, margin = -line.slope, float(stdtrit(line.points - 2, 0.975)) * line.slope_se
    split = fishing(z, m) if m is not None and z > 0 else None
    warnings += about_the_slope(z, margin)
    return CatchCurve(
        method=method,
        z=z,
        z_se=line.slope_se,
        z_interval=(z - margin, z + margin),
        length_range=(float(pooled.midlengths[inside][0]), float(pooled.midlengths[inside][-1])),
        automatic=length_range is None,
        m=m,
        f=split.f if split else None,
        e=split.e if split else None,
        intercept=line.intercept,
        ages=np.asarray(points.age[points.valid]),
        log_numbers=np.asarray(points.y[points.valid]),
        used=use[points.valid],
        lengths=None if method == "seasonal" else pooled.midlengths[points.valid],
        slice_width=slice_width,
        growth=growth,
        warnings=ranked([*warnings, *(split.warnings if split else ())]),
    )


@checks_unit
def yearly_catch_curves(
    data: LengthFrequency,
    growth: GrowthLike,
    length_range: Span | None = None,
    **options: Unpack[CurveOptions],
) -> YearlyCatchCurves:
    """Fit a catch curve, ln(n / dt) = a - Z t, to each calendar year's samples.

    Args:
        data: dated samples.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        length_range: the mid-lengths to use in every year. By default each year has its own range.
        **options: `method`, `m` and `slice_width`, as in `catch_curve`.

    Returns:
        `YearlyCatchCurves`, with a `CatchCurve` for each year that has enough fish.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> [round(curve.z, 1) for curve in lfjax.mortality.yearly_catch_curves(data, growth).curves.values()]
        [1.2]

    References:
        Pauly (1983).
    """
    data, growth = checked_table(data), checked_growth(growth)
    if not data.dated:
        raise InputError("The samples have no dates, so they cannot be split by year. Give dates, or pool.")
    years = np.floor(data.times).astype(int)
    curves, warnings = {}, []
    for year in dict.fromkeys(years.tolist()):
        try:
            curves[year] = catch_curve(data.select(samples=years == year), growth, length_range, **options)
        except InputError as error:
            warnings.append(Caution(f"{year} has no catch curve. {error}", "year_left_out"))
    if not curves:
        raise InputError(f"No year has a catch curve. {warnings[0]}")
    for year, curve in curves.items():
        warnings += [w.reworded(f"{year}: {w}") for w in curve.warnings if w.code != "unit_mismatch"]
    return YearlyCatchCurves(curves, ranked(warnings))


def class_points(data: LengthFrequency, pooled: Pooled, growth: Growth, method: str) -> curve_kernels.Points:
    """One point for each class, from which the range and the selection curve are found."""
    if method == "seasonal":
        return _seasonal(pooled.edges, *by_sample(data, "the seasonal catch curve"), growth)
    return _plain(pooled.edges, pooled.counts, growth.linf, growth.k)


def slice_limits(oldest: float, width: float) -> np.ndarray:
    """Ages `width` apart that reach a year past `oldest`, which the seasons cannot add to an age."""
    return width * np.arange(bucket(min(math.ceil((oldest + 1) / width), MOST_SLICES), 32) + 1.0)


def _sliced(
    data: LengthFrequency, pooled: Pooled, growth: Growth, inside: np.ndarray, width: float | None
) -> tuple[curve_kernels.Points, np.ndarray, float]:
    counts, times = by_sample(data, "the seasonal catch curve")
    oldest = float(growth.age(data.edges[data.edges < growth.linf][-1]))
    least = (oldest + 1) / MOST_SLICES
    for tried in (0.25, 0.125, 0.0625) if width is None else (checks.number("slice_width", width, least),):
        points, use = _slices(pooled.edges, counts, times, growth, inside, slice_limits(oldest, tried))
        if use.sum() >= 4:
            break
    if use.sum() < 3:
        raise InputError(
            f"Only {use.sum()} slices of {tried:g} year lie within the length range in every sample; the "
            "seasonal catch curve needs three. Widen the range, or use the plain curve."
        )
    return points, use, tried


def _too_few(data: LengthFrequency, growth: Growth, found: int, length_range: Any) -> InputError:
    filled = data.midlengths[data.counts.any(axis=0)]
    facts = f"The fish run from {filled[0]:g} to {filled[-1]:g}, and Linf is {growth.linf:.4g}."
    if length_range is not None:
        return InputError(
            f"The length range {length_range[0]:g} to {length_range[1]:g} has {found} classes with fish "
            f"below Linf; a catch curve needs three. {facts} Give the range as lengths in the table's unit."
        )
    return InputError(
        f"Z is too poorly determined to estimate: from its highest point the catch curve has {found} usable "
        f"classes, and needs three. It may rise to its end, or have too few fish. {facts} Check Linf and its "
        "unit, or give a range (length_range=, or --length-range)."
    )
