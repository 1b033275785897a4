"""The two straight-line methods: Gulland-Holt for increments, and Ford-Walford for lengths at age."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, checked_fish
from lfjax._core.growth import Growth
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.types import Times
from lfjax.increments._results import AgeFit, AgesLike, IncrementFit, Line, TagsLike, grown

_LONG_INTERVAL = 0.5  # K dt at which Gulland-Holt's K is 2% low


def gulland_holt(
    length1: TagsLike,
    length2: ArrayLike | None = None,
    time1: Times | None = None,
    time2: Times | None = None,
    *,
    linf: float | None = None,
    k: float | None = None,
) -> IncrementFit:
    """Estimate growth by regressing each fish's growth rate on its mean length.

        (L2 - L1) / dt = K (Linf - (L1 + L2)/2)

    Args:
        length1: the lengths at release; or `Tags`, or a data frame, in place of all four columns.
        length2: the lengths at recapture, in the same unit.
        time1: the dates of release, or decimal years.
        time2: those of recapture.
        linf: fixes Linf. The line then goes through the centroid of the points.
        k: fixes K, per year, likewise.

    Returns:
        An `IncrementFit`. Its `statistics` has "r2", and the 95% interval of K as "k_low" and "k_high".

    Example:
        >>> tags = lfjax.increments.Tags([10, 18, 25, 33, 40], [19, 24.8, 30.9, 36.6, 42.2], 2020, 2020.5)
        >>> lfjax.increments.gulland_holt(tags)
        IncrementFit(gulland_holt: linf=49.74 ± 1.5, k=0.5049 ± 0.031)

    References:
        Gulland and Holt (1959).
    """
    from scipy import special

    tags = checked_fish(Tags, length1, length2, time1, time2)
    x, y, n = (tags.length1 + tags.length2) / 2, tags.dl / tags.dt, len(tags)
    if n < 3:
        raise InputError(f"There are {n} increments; Gulland-Holt needs at least 3.")
    params, se = _free_line(x, y) if linf is None and k is None else _forced_line(x, y, linf, k)
    ranges = _fixed(params, linf=linf, k=k)
    linf, k = params["linf"], params["k"]
    r2 = _explained(y, k * (linf - x))
    statistics = {"n": n, "r2": r2}
    warnings = list(poorly_known(params, se, tags.length2))
    if len(se) == 2 and se["linf"] > 0:
        statistics["linf_k_correlation"] = float(-y.mean() / k**2 * se["k"] / se["linf"])
    if "k" in se:
        reach = float(special.stdtrit(n - len(se), 0.975)) * se["k"]
        statistics |= {"k_low": k - reach, "k_high": k + reach}
    if (product := k * np.median(tags.dt)) > _LONG_INTERVAL:
        warnings.append(
            Caution(
                f"The median K dt is {product:.2f}; above {_LONG_INTERVAL}, Gulland-Holt understates K "
                "by more than 2%. Fabens has no such bias.",
                "long_intervals",
            )
        )
    return IncrementFit(
        "gulland_holt",
        Growth(linf, k),
        r2,
        True,
        ranked(warnings),
        params=params,
        se=se,
        ranges=ranges,
        statistics=statistics,
        line=Line(x, y, k * linf, -k),
        tags=tags,
        fitted=k * (linf - x) * tags.dt,
    )


def ford_walford(
    age: AgesLike, length: ArrayLike | None = None, *, linf: float | None = None, k: float | None = None
) -> AgeFit:
    """Estimate growth by regressing each age's mean length on the one before, for ages that are D apart.

        L(t + D) = Linf (1 - exp(-K D)) + exp(-K D) L(t)

    The method has no t0 of its own: that given is the least-squares one for its Linf and K.

    Args:
        age: the ages; or `Ages`, or a data frame, in place of both columns. K is per unit of age.
        length: the length at each age.
        linf: fixes Linf. The line then goes through the centroid of the points.
        k: fixes K, likewise.

    Returns:
        An `AgeFit`, without standard errors.

    Example:
        >>> lfjax.increments.ford_walford([1, 2, 3, 4, 5], [19.5, 31.8, 38.7, 43.3, 45.8])
        AgeFit(ford_walford: linf=49.49, k=0.5221, t0=0.0408)

    References:
        Ford (1933); Walford (1946).
    """
    ages = checked_fish(Ages, age, length)
    classes, member = np.unique(ages.age.round(9), return_inverse=True)
    steps = np.diff(classes)
    if classes.size < 4 or np.ptp(steps) > 0.01 * steps.mean():
        shown = ", ".join(f"{a:g}" for a in classes[:8]) + (", ..." if classes.size > 8 else "")
        raise InputError(
            f"The ages are {shown}; Ford-Walford needs at least four that are equally spaced. "
            "Use length_at_age instead."
        )
    means = np.bincount(member, ages.length) / np.bincount(member)
    params, line = walford_line(means, float(steps.mean()), linf, k)
    decay = np.exp(-params["k"] * (classes - classes[0]))
    gap = np.sum(decay * (1 - means / params["linf"])) / np.sum(decay**2)
    if gap <= 0:
        raise InputError(
            f"The mean lengths lie above Linf, {params['linf']:g}; expected fish that grow to it."
        )
    params["t0"] = float(classes[0] + np.log(gap) / params["k"])
    r2 = _explained(line.y, line.intercept + line.slope * line.x)
    birth = ages.birth()
    return AgeFit(
        "ford_walford",
        Growth(params["linf"], params["k"], (birth + params["t0"]) % 1),
        r2,
        True,
        poorly_known(params, {"linf": np.nan} if linf is None else {}, ages.length),
        params=params,
        ranges=_fixed(params, linf=linf, k=k),
        options={"birth": birth},
        statistics={"n": len(ages), "r2": r2},
        line=line,
        ages=ages,
        fitted=grown(params, 0.0, 0.0, ages.age),
    )


def walford_line(
    means: np.ndarray, spacing: float, linf: float | None = None, k: float | None = None
) -> tuple[dict[str, float], Line]:
    """Linf and K from mean lengths that are `spacing` apart in age."""
    x, y = means[:-1], means[1:]
    linf = None if linf is None else checks.positive("linf", linf)
    if k is not None:
        slope = np.exp(-checks.positive("k", k) * spacing)
    elif linf is not None:
        slope = (linf - y.mean()) / (linf - x.mean()) if linf > x.mean() else np.nan
    else:
        slope = np.cov(x, y)[0, 1] / x.var(ddof=1) if np.ptp(x) else np.nan
    intercept = y.mean() - slope * x.mean() if linf is None else linf * (1 - slope)
    if not (0 < slope < 1 - 1e-9 and intercept > 0):
        raise InputError(
            f"The Ford-Walford slope is {slope:.3g}; expected between 0 and 1, as when each step in length "
            "is shorter than the last. Fix linf above the mean lengths, or use another method."
        )
    params = {"linf": linf or float(intercept / (1 - slope)), "k": float(k or -np.log(slope) / spacing)}
    return params, Line(x, y, float(intercept), float(slope))


def poorly_known(
    params: Mapping[str, float], se: Mapping[str, float], lengths: np.ndarray
) -> tuple[Caution, ...]:
    """Warnings if Linf is mostly extrapolation, or K mostly noise. Only those in `se` were estimated."""
    linf, k, largest = params["linf"], params["k"], lengths.max()
    remote = f"Linf, {linf:.4g}, is over twice the largest length, {largest:.4g}; it is poorly known."
    noise = f"K, {k:.3g}, is within two standard errors of 0, so the curve is not determined."
    warnings = [Caution(noise, "growth_undetermined", "serious")] * (se.get("k", 0) > k / 2)
    if "linf" not in se:
        return (*wrong_unit(linf, largest), *warnings)
    return (*warnings, *[Caution(remote, "linf_extrapolated")] * bool(linf > 2 * largest))


def wrong_unit(linf: float | None, largest: float) -> tuple[Caution, ...]:
    """A warning if a fixed Linf is far from the largest length, even allowing that all may be young fish."""
    if linf is None or 0.45 < linf / largest < 6:
        return ()
    text = f"Linf is fixed at {linf:g}, but the largest length is {largest:.4g}. Check their units."
    return (Caution(text, "unit_mismatch", "serious"),)


def _fixed(params: Mapping[str, float], **given: float | None) -> dict[str, tuple[float, float]]:
    return {name: (params[name],) * 2 for name, value in given.items() if value is not None}


def _free_line(x: np.ndarray, y: np.ndarray) -> tuple[dict[str, float], dict[str, float]]:
    spread = np.sum((x - x.mean()) ** 2)
    slope = np.sum((x - x.mean()) * y) / spread if np.ptp(x) > 1e-9 * x.max() else np.nan
    if not (slope < -1e-12 and x.mean() - y.mean() / slope > 0):
        raise InputError(
            f"Growth rate has a slope of {slope:.3g} on length; expected it to fall towards a positive Linf. "
            "Force the line with linf=... (--linf), or add fish of other sizes."
        )
    variance = np.sum((y - y.mean() - slope * (x - x.mean())) ** 2) / (x.size - 2)
    se_linf = np.sqrt(variance * (1 / x.size + (y.mean() / slope) ** 2 / spread)) / -slope
    params = {"linf": float(x.mean() - y.mean() / slope), "k": float(-slope)}
    return params, {"linf": float(se_linf), "k": float(np.sqrt(variance / spread))}


def _forced_line(
    x: np.ndarray, y: np.ndarray, linf: Any, k: Any
) -> tuple[dict[str, float], dict[str, float]]:
    if y.mean() <= 0:
        raise InputError(
            f"The mean growth rate is {y.mean():.3g}; expected above 0. Are the lengths swapped?"
        )
    if linf is None:
        k = checks.positive("k", k)
        implied = x + y / k
        return {"linf": float(implied.mean()), "k": k}, {"linf": float(implied.std(ddof=1) / x.size**0.5)}
    linf = checks.positive("linf", linf)
    if linf <= x.mean():
        raise InputError(f"linf is {linf:g}; expected more than the fish's mean length, {x.mean():.4g}.")
    if k is not None:
        return {"linf": linf, "k": checks.positive("k", k)}, {}
    k = float(y.mean() / (linf - x.mean()))
    se = np.std(y - k * (linf - x), ddof=1) / x.size**0.5 / (linf - x.mean())  # of a ratio of means
    return {"linf": linf, "k": k}, {"k": float(se)}


def _explained(observed: np.ndarray, fitted: np.ndarray) -> float:
    total = np.sum((observed - observed.mean()) ** 2)
    return float(1 - np.sum((observed - fitted) ** 2) / total) if total else np.nan
