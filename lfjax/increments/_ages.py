"""Least squares on lengths at age: plain, seasonal, in two phases, and for each individual."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, checked_fish
from lfjax._core.growth import Growth
from lfjax._core.warnings import Caution, coded, ranked
from lfjax._numerics.types import Limit
from lfjax.increments import _parameters, _squares
from lfjax.increments._fabens import whole_years
from lfjax.increments._lines import poorly_known
from lfjax.increments._parameters import Bounds, Starts
from lfjax.increments._results import AgeFit, AgesLike, IndividualFits

_FEWEST_AGES = 4  # of one individual


def length_at_age(
    age: AgesLike,
    length: ArrayLike | None = None,
    *,
    seasonal: bool = False,
    birth: float | None = None,
    linf: Limit = None,
    k: Limit = None,
    t0: Limit = None,
    c: Limit = None,
    wp: Limit = None,
) -> AgeFit:
    """Estimate growth by least squares on the lengths of aged fish.

        L = Linf (1 - exp(-K (tau(age) - tau(t0))))

    Without seasons, tau(t) is t.

    Args:
        age: the ages; or `Ages`, or a data frame, in place of both columns. K is per unit of age.
        length: the length at each age.
        seasonal: fit C and WP too, as giving either of them also does. Ages must then be in years.
        birth: the year fraction at age zero, which places WP and the anchor in the calendar. By default
            it comes from the fish's dates, or without them is 1 January.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        t0: the age at length zero, likewise.
        c: the amplitude of the seasons, from 0 to 1, likewise.
        wp: the year fraction of slowest growth, likewise.

    Returns:
        An `AgeFit`, with standard errors. Its `statistics` has "sse" and "aic".

    Example:
        >>> lfjax.increments.length_at_age([1, 2, 3, 4, 5], [19.5, 31.8, 38.7, 43.3, 45.8], t0=0)
        AgeFit(length_at_age: linf=49.96 ± 0.29, k=0.5003 ± 0.0071, t0=0)

    References:
        von Bertalanffy (1938); Somers (1988) for the seasons.
    """
    ages = checked_fish(Ages, age, length)
    bounds = _limits(ages, linf, k, t0)
    plain = _fit("length_at_age", ages, bounds, _starts(ages), birth)
    if not seasonal and c is None and wp is None:
        return plain
    bounds |= _parameters.season_limits(c, wp)
    fit = _fit("seasonal_length_at_age", ages, bounds, _parameters.seasonal_starts(plain.params), birth)
    return replace(fit, warnings=fit.warnings + whole_years(ages.age - ages.age[0], "difference in age"))


def two_phase(
    age: AgesLike,
    length: ArrayLike | None = None,
    *,
    width: float = 1.0,
    linf: Limit = None,
    k: Limit = None,
    t0: Limit = None,
    h: Limit = None,
    th: Limit = None,
) -> AgeFit:
    """Fit lengths at age with growth that slows around the age `th`.

        L = Linf (1 - exp(-K B (age - t0))),    B = 1 - h / (((age - th)/width)² + 1)

    Args:
        age: the ages; or `Ages`, or a data frame, in place of both columns. K is per unit of age.
        length: the length at each age.
        width: of the slowdown, in the unit of the ages. The published model has 1.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        t0: the age at length zero, likewise.
        h: the depth of the slowdown, below 1, likewise.
        th: the age at which it is deepest, likewise.

    Returns:
        An `AgeFit`. Its `statistics["aic_gain"]` is positive where this beats the plain curve. Its `growth`
        leaves the slowdown out; `length(age)` has it.

    Example:
        >>> age = np.arange(1.0, 13)
        >>> length = 50 * (1 - np.exp(-0.3 * age * (1 - 0.2 / ((age - 5) ** 2 + 1))))
        >>> round(lfjax.increments.two_phase(age, length).params["th"], 1)
        5.0

    References:
        Soriano and others (1990), as given by Isaac (1990).
    """
    ages = checked_fish(Ages, age, length)
    plain = length_at_age(ages, linf=linf, k=k, t0=t0)
    youngest, oldest = float(ages.age.min()), float(ages.age.max())
    bounds = _limits(ages, linf, k, t0) | {
        "h": _parameters.limits("h", h, (-1.0, 0.999)),
        "th": _parameters.limits("th", th, (youngest, oldest)),
    }
    starts = [{**plain.params, "h": 0.1, "th": at} for at in np.linspace(youngest, oldest, 12)[1:-1]]
    fit = _fit("two_phase", ages, bounds, starts, None, checks.positive("width", width))
    gain, warnings = plain.statistics["aic"] - fit.statistics["aic"], list(fit.warnings)
    if gain <= 0:
        one = f"The plain curve is better by {-gain:.1f} in AIC; there is no sign of two phases."
        warnings.append(Caution(one, "one_phase"))
    along = np.linspace(youngest, oldest, 2000)
    if (falling := along[1:][np.diff(fit.length(along)) < 0]).size:
        falls = f"The curve falls between ages {falling[0]:.3g} and {falling[-1]:.3g}."
        warnings.append(Caution(falls, "curve_falls"))
    return replace(fit, warnings=ranked(warnings), statistics={**fit.statistics, "aic_gain": gain})


def individuals(
    individual: AgesLike,
    age: ArrayLike | None = None,
    length: ArrayLike | None = None,
    *,
    linf: Limit = None,
    k: Limit = None,
    t0: Limit = None,
) -> IndividualFits:
    """Fit L = Linf (1 - exp(-K (age - t0))) to each fish that was measured at four ages or more.

    Args:
        individual: which fish each row belongs to; or `Ages` that name them, in place of all three columns.
        age: the age at each measurement. K is per unit of age.
        length: the length at each.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        t0: the age at length zero, likewise.

    Returns:
        `IndividualFits`: a fit for each fish, and the mean, spread and correlation of the parameters.

    Example:
        >>> lengths = [18, 29, 35, 39, 41, 22, 35, 43, 47, 50]
        >>> fits = lfjax.increments.individuals(["a"] * 5 + ["b"] * 5, [1, 2, 3, 4, 5] * 2, lengths)
        >>> fits.linf.round()
        array([44., 54.])

    References:
        Isaac (1990), Chapter 4.
    """
    alone = age is None and length is None
    ages = checked_fish(
        Ages, individual if alone else {"age": age, "length": length, "individual": individual}
    )
    if ages.individual is None:
        raise InputError("The ages do not say which fish each row belongs to. Add a column named individual.")
    fish = {str(name): ages.take(ages.individual == name) for name in dict.fromkeys(ages.individual)}
    unnamed = {"(no name)": f"its {len(fish.pop(''))} rows name no fish"} if "" in fish else {}
    counts = {name: np.unique(rows.age).size for name, rows in fish.items()}
    skipped = unnamed | {name: f"measured at only {n} ages" for name, n in counts.items() if n < _FEWEST_AGES}
    fish = {name: rows for name, rows in fish.items() if name not in skipped}
    tasks = [task(rows, _limits(rows, linf, k, t0), _starts(rows)) for rows in fish.values()]
    fits = {}
    for name, result in zip(fish, _squares.fit(tasks, "lengths") if tasks else [], strict=True):
        if result.estimate.converged and not result.estimate.warnings:
            fits[name] = _result("length_at_age", fish[name], result)
        else:
            skipped[name] = result.estimate.warnings[0]
    if not fits:
        name, reason = next(iter(skipped.items()))
        raise InputError(
            f"None of the {len(skipped)} fish could be fitted alone ({name!r}: {reason}). Each needs "
            f"{_FEWEST_AGES} ages and slowing growth. Fit them together with length_at_age."
        )
    return _summary(fits, skipped)


def _summary(fits: dict[str, AgeFit], skipped: dict[str, str]) -> IndividualFits:
    values = {name: np.array([fit.params[name] for fit in fits.values()]) for name in ("linf", "k", "t0")}
    mean = {name: float(x.mean()) for name, x in values.items()}
    sd = {name: float(x.std(ddof=1)) if x.size > 1 else np.nan for name, x in values.items()}
    varied = len(fits) > 2 and np.ptp(values["linf"]) > 0 and np.ptp(values["k"]) > 0
    warnings = [
        Caution(f"{n} was left out: {why.rstrip('.')}.", "fish_left_out") for n, why in skipped.items()
    ]
    warnings += [coded(w).reworded(f"{name}: {w}") for name, fit in fits.items() for w in fit.warnings]
    birth = next(iter(fits.values())).options["birth"]
    return IndividualFits(
        fits,
        skipped,
        mean,
        sd,
        {name: sd[name] / mean[name] for name in ("linf", "k")},
        float(np.corrcoef(values["linf"], values["k"])[0, 1]) if varied else np.nan,
        Growth(mean["linf"], mean["k"], (birth + mean["t0"]) % 1),
        ranked(warnings),
    )


def _limits(ages: Ages, linf: Any, k: Any, t0: Any) -> Bounds:
    oldest = float(ages.age.max()) or 1.0
    bounds = _parameters.curve_limits(float(ages.length.max()), oldest, linf, k)
    bounds["t0"] = _parameters.limits("t0", t0, (-10 * oldest, oldest))
    needed, distinct = sum(low < high for low, high in bounds.values()), np.unique(ages.age).size
    if distinct < needed:
        raise InputError(
            f"The fish have {distinct} distinct ages; expected at least {needed}. "
            "Add other ages, or fix a parameter, as in t0=0."
        )
    return bounds


def _starts(ages: Ages) -> list[dict[str, float]]:
    """Two values of K, each with the t0 that puts the curve through the youngest fish."""
    linf, first = 1.1 * ages.length.max(), ages.age.argmin()
    rates = np.array([1, 4]) / (ages.age.max() or 1.0)
    return [
        {"linf": linf, "k": k, "t0": ages.age[first] + np.log1p(-ages.length[first] / linf) / k}
        for k in rates
    ]


def task(ages: Ages, bounds: Bounds, starts: Starts, birth: Any = None, width: float = 1.0) -> _squares.Task:
    """The fish as rows for least squares."""
    born = ages.births(birth)
    return _squares.Task(np.zeros(len(ages)), ages.length, born, born + ages.age, bounds, starts, width)


def _fit(method: str, ages: Ages, bounds: Bounds, starts: Starts, birth: Any, width: float = 1.0) -> AgeFit:
    (result,) = _squares.fit([task(ages, bounds, starts, birth, width)], "lengths")
    return _result(method, ages, result, birth, width)


def _result(
    method: str, ages: Ages, result: _squares.Squares, birth: Any = None, width: float = 1.0
) -> AgeFit:
    estimate, p, given, birth = result.estimate, result.estimate.params, birth is not None, ages.birth(birth)
    return AgeFit(
        method,
        Growth(p["linf"], p["k"], (birth + p["t0"]) % 1, p.get("c", 0.0), p.get("wp", 0.0)),
        -estimate.statistics["sse"],
        **estimate.fields(poorly_known(p, estimate.se, ages.length)),
        options={"birth": birth, "birth_given": given, **({"width": width} if "h" in p else {})},
        ages=ages,
        fitted=result.fitted,
    )
