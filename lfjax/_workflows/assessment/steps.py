"""The choices that an assessment makes at each step, and the remarks that record them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.warnings import Caution, Severity, coded
from lfjax.life_history._natural_mortality import (
    FORMULAS,
    MEANINGS,
    SCHOOLING,
    chosen_formula,
    empirical_m,
    temperature_warnings,
)
from lfjax.mortality._catch_curves import METHODS, CatchCurve, catch_curve
from lfjax.mortality._curve_warnings import SEASONAL, covers_the_year
from lfjax.mortality._fishing import fishing
from lfjax.mortality._selection import METHODS as SELECTION_METHODS, Selection, selection
from lfjax.yields._lengths import capture

M_METHODS = tuple(name for name, formula in FORMULAS.items() if not {"length", "weight"} & {*formula.powers})


@dataclass
class Remarks:
    """What has been assumed, found lacking and doubted so far."""

    assumptions: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Natural(NamedTuple):
    """M, or None if an input is lacking; the powers of Linf and K by which it follows growth; and the
    standard deviation of ln M about its formula."""

    value: float | None
    powers: tuple[float, float] = (0.0, 0.0)
    error: float = 0.0


def natural_step(
    data: LengthFrequency,
    growth: Growth,
    m: Any,
    method: str | None,
    inputs: dict[str, Any],
    remarks: Remarks,
) -> Natural:
    """M as given, or by the formula that suits the `inputs`: temperature, tmax and schooling."""
    given = [name for name, value in inputs.items() if value is not None and value is not False]
    if m is not None:
        if method is not None or given:
            raise InputError(
                f"Both m and {(given or ['m_method'])[0]} were given. Give M, or a way to estimate it."
            )
        remarks.assumptions.append(f"M is {checks.positive('m', m):.3g} at all lengths, as given.")
        return Natural(float(m))
    method = chosen_formula(method and checks.choice("m_method", method, M_METHODS), **inputs)
    formula = FORMULAS[method]
    lacking = [f"{MEANINGS[x]} ({x}=, or --{x})" for x in inputs if x in formula.powers and x not in given]
    if "linf" in formula.powers and data.unit is None:
        lacking.append(f"the unit of length (unit=, or --unit: {', '.join(UNITS)})")
    if lacking:
        remarks.missing.append(
            f"M by {formula.source} needs {' and '.join(lacking)}. Give that, or M itself (m=, or --m). "
            "F, the reference points and SPR all need M."
        )
        return Natural(None)
    used = {name: checks.positive(name, inputs[name]) for name in given if name in formula.powers}
    value = empirical_m(method, linf=growth.linf * UNITS[data.unit or "cm"], k=growth.k, **used)
    detail = (
        "".join(f", at a {name} of {x:g}" for name, x in used.items()) + ", times 0.8" * inputs["schooling"]
    )
    remarks.assumptions.append(f"M is the same at all lengths, and is from {formula.source}{detail}.")
    remarks.warnings += temperature_warnings(used.get("temperature", ()))
    remarks.warnings += [
        Caution(f"{method} does not use the {x} that was given.", "unused_input", "minor")
        for x in given
        if x not in (*used, "schooling")
    ]
    powers = float(formula.powers.get("linf", 0)), float(formula.powers.get("k", 0))
    return Natural(value * (SCHOOLING if inputs["schooling"] else 1), powers, formula.error)


def curve_step(
    data: LengthFrequency, growth: Growth, length_range: Any, method: Any, m: float | None, remarks: Remarks
) -> CatchCurve:
    """The catch curve. "auto" is seasonal if growth is and the samples cover the year, or else plain."""
    curve = None
    if checks.choice("catch_curve", method, ("auto", *METHODS)) == "auto":
        method = "plain"
        if growth.c >= SEASONAL and covers_the_year(data):
            try:
                curve = catch_curve(data, growth, length_range, method="seasonal", m=m)
            except InputError as error:
                message = f"The plain catch curve stands in for the seasonal one. {error}"
                remarks.warnings.append(Caution(message, "seasonal_growth"))
    curve = curve or catch_curve(data, growth, length_range, method=method, m=m)
    low, high = curve.length_range
    remarks.assumptions.append(
        f"The catch curve is {curve.method}, over mid-lengths {low:g} to {high:g}"
        f"{', chosen automatically' * curve.automatic}. Fish there are fully selected, and share one Z."
    )
    return curve


def fitted_z(growth: Any, curve: CatchCurve, m: float | None, remarks: Remarks) -> dict[str, Any]:
    """The Z of an estimate or a likelihood fit, and with M its F and E."""
    z = getattr(getattr(growth, "fit", growth), "params", {}).get("z")
    if z is None:
        raise InputError(
            "This growth has no Z of its own. Fit it by the likelihood, or take Z from the catch curve."
        )
    other = f", whose Z is {curve.z:.3g}," * (curve.z > 0)
    remarks.assumptions.append(
        "Z is the growth fit's own, which allows for differences in growth between fish. The catch "
        f"curve{other} serves only to find selection."
    )
    return {"z": z} if m is None else vars(fishing(z, m))


def selection_step(
    data: LengthFrequency, curve: CatchCurve, choice: Any, remarks: Remarks
) -> tuple[Selection | None, tuple[float, float]]:
    """The fitted selection, if it was wanted and can be trusted, and the (L50, L75) to use without it."""
    if not isinstance(choice, str):
        l50, l75 = given = capture(choice, curve.growth.linf)
        shape = (
            f"a knife edge at {l50:g}" if l50 == l75 else f"logistic, with L50 {l50:.4g} and L75 {l75:.4g}"
        )
        remarks.assumptions.append(f"Selection is {shape}, as given.")
        return None, given
    method = checks.choice("selection", choice, SELECTION_METHODS)
    density = data.counts.sum(axis=0) / np.diff(data.edges)
    edge = max(float(data.edges[np.argmax(density >= density.max() / 2)]), 0.0)
    try:
        found = selection(data, curve, method=method)
    except InputError as error:
        reason = str(error)
    else:
        if 0 < found.l50 <= curve.length_range[0]:
            remarks.assumptions.append(
                f"Selection is logistic in length, as for a trawl, from the {found.used.sum()} classes that "
                f"fall short of the catch curve ({method} method). It includes recruitment to the grounds."
            )
            remarks.warnings += found.warnings
            return found, (edge, edge)
        reason = found.warnings[-1]
    remarks.assumptions.append(
        f"Selection is a knife edge at {edge:g}, where the catch first reaches half its peak."
    )
    message = f"No selection curve could be fitted; give one if you know it (--l50, --l75). {reason}"
    remarks.warnings.append(Caution(message, "no_selection_curve"))
    return None, (edge, edge)


def about_growth(growth: Any, curve: CatchCurve, remarks: Remarks) -> None:
    """Record where growth came from, and compare the Z of a fit that has its own."""
    fit, c = getattr(growth, "fit", growth), curve.growth.c
    source = f"from the {fit.method} fit" if hasattr(fit, "method") else "as given"
    if hasattr(fit, "basis"):
        source = "from the estimate"
    seasons = f"with seasons (C = {c:.2g})" if c else "without seasons"
    remarks.assumptions[:0] = [
        "The stock is in a steady state, and the pooled samples stand for a whole year's catch.",
        f"Growth is von Bertalanffy {seasons}, {source}.",
    ]
    remarks.warnings[:0] = [
        coded(text).reworded(f"Growth: {text}") for text in getattr(growth, "warnings", ())
    ]
    if (own := getattr(fit, "params", {}).get("z")) is None:
        return
    low, high = np.nanquantile(getattr(fit, "draws", {}).get("z", own), [0.1, 0.9])
    if curve.z > 0 and not min(0.8 * own, low) <= curve.z <= max(1.25 * own, high):
        message = (
            f"The growth fit's own Z is {own:.3g}, against the catch curve's {curve.z:.3g}. Differences in "
            "growth between fish make a catch curve's Z too low. Choose between them with --z-from."
        )
        remarks.warnings.append(Caution(message, "z_disagrees"))


def about_draws(
    draws: dict[str, np.ndarray], values: dict[str, float], fitted: bool, remarks: Remarks
) -> None:
    """Say how often the draws failed or were impossible."""
    falling = draws["z"] > 0
    faults = {
        "failed_draws": (
            np.isnan(draws["z"]),
            "gave no catch curve, and are left out of the intervals, which are then too narrow",
        ),
        "draws_rising": (draws["z"] <= 0, "have a rising catch curve"),
        "draws_knife_edge": (
            fitted & ~draws["logistic"] & falling,
            "have no selection curve, and use a knife edge",
        ),
        "draws_negative_f": (
            (values.get("f", -1) >= 0) & (draws["f"] < 0),
            "have F below zero, since M exceeds Z in them. They count as an unfished stock",
        ),
        "draws_no_spr": (
            ("spr" in values) & np.isnan(draws["spr"]) & falling,
            "have a Linf too small for any SPR, and are left out",
        ),
    }
    for code, (hit, what) in faults.items():
        if (share := hit.mean()) >= 0.01:
            severity: Severity = "moderate" if share > 0.1 else "minor"
            remarks.warnings.append(Caution(f"{share:.0%} of the draws {what}.", code, severity))
    if falling.size < 100:
        message = f"With {falling.size} draws the ends of the intervals are rough. Use several hundred."
        remarks.warnings.append(Caution(message, "few_draws", "minor"))
