"""The choices that an assessment makes at each step, and the words that record them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.table import UNITS, LengthFrequency
from lfjax.life_history import _natural_mortality as natural
from lfjax.mortality import _selection as capture
from lfjax.mortality._catch_curves import METHODS, CatchCurve, catch_curve
from lfjax.mortality._curve_warnings import SEASONAL, covers_the_year
from lfjax.mortality._fishing import fishing
from lfjax.yields import _lengths as lengths

M_METHODS = tuple(
    name for name, formula in natural.FORMULAS.items() if not {"length", "weight"} & {*formula.powers}
)


@dataclass
class Words:
    """What has been assumed, found lacking and doubted so far."""

    assumptions: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Natural(NamedTuple):
    """M, or None if an input is lacking, and the powers of Linf and K by which it follows growth."""

    value: float | None
    powers: tuple[float, float] = (0.0, 0.0)


def natural_step(
    data: LengthFrequency, growth: Growth, m: Any, method: str | None, inputs: dict[str, Any], words: Words
) -> Natural:
    """M as given, or by the formula that suits the `inputs`: temperature, tmax and schooling."""
    given = [name for name, value in inputs.items() if value is not None and value is not False]
    if m is not None:
        if method is not None or given:
            raise InputError(
                f"Both m and {(given or ['m_method'])[0]} were given. Give M, or a way to estimate it."
            )
        words.assumptions.append(f"M is {checks.positive('m', m):.3g} at all lengths, as given.")
        return Natural(float(m))
    method = natural.chosen_formula(method and checks.choice("m_method", method, M_METHODS), **inputs)
    formula = natural.FORMULAS[method]
    lacking = [
        f"{natural.MEANINGS[x]} ({x}=, or --{x})" for x in inputs if x in formula.powers and x not in given
    ]
    if "linf" in formula.powers and data.unit is None:
        lacking.append(f"the unit of length (unit=, or --unit: {', '.join(UNITS)})")
    if lacking:
        words.missing.append(
            f"M by {formula.source} needs {' and '.join(lacking)}. Give that, or M itself (m=, or --m). "
            "F, the reference points and SPR all need M."
        )
        return Natural(None)
    used = {name: checks.positive(name, inputs[name]) for name in given if name in formula.powers}
    value = natural.empirical_m(method, linf=growth.linf * UNITS[data.unit or "cm"], k=growth.k, **used)
    detail = (
        "".join(f", at a {name} of {x:g}" for name, x in used.items()) + ", times 0.8" * inputs["schooling"]
    )
    words.assumptions.append(f"M is the same at all lengths, and is from {formula.source}{detail}.")
    words.warnings += natural.temperature_warnings(used.get("temperature", ()))
    words.warnings += [
        f"{method} does not use the {x} that was given." for x in given if x not in (*used, "schooling")
    ]
    powers = float(formula.powers.get("linf", 0)), float(formula.powers.get("k", 0))
    return Natural(value * (natural.SCHOOLING if inputs["schooling"] else 1), powers)


def curve_step(
    data: LengthFrequency, growth: Growth, length_range: Any, method: str, m: float | None, words: Words
) -> CatchCurve:
    """The catch curve. "auto" is seasonal if growth is and the samples cover the year, or else plain."""
    curve = None
    if checks.choice("catch_curve", method, ("auto", *METHODS)) == "auto":
        method = "plain"
        if growth.c >= SEASONAL and covers_the_year(data):
            try:
                curve = catch_curve(data, growth, length_range, method="seasonal", m=m)
            except InputError as error:
                words.warnings.append(f"The plain catch curve stands in for the seasonal one. {error}")
    curve = curve or catch_curve(data, growth, length_range, method=method, m=m)
    low, high = curve.length_range
    words.assumptions.append(
        f"The catch curve is {curve.method}, over mid-lengths {low:g} to {high:g}"
        f"{', chosen automatically' * curve.automatic}. Fish there are fully selected, and share one Z."
    )
    words.warnings += curve.warnings
    return curve


def fitted_z(growth: Any, m: float | None, words: Words) -> dict[str, Any]:
    """The Z of a likelihood fit, and with M its F and E."""
    z = getattr(getattr(growth, "fit", growth), "params", {}).get("z")
    if z is None:
        raise InputError(
            "This growth has no Z of its own. Fit it by the likelihood, or take Z from the catch curve."
        )
    words.assumptions.append("Z is the growth fit's own; the catch curve serves only to find selection.")
    if m is None:
        return {"z": z}
    split = fishing(z, m)
    words.warnings += split.warnings
    return vars(split)


def selection_step(
    data: LengthFrequency, curve: CatchCurve, choice: Any, words: Words
) -> tuple[capture.Selection | None, tuple[float, float]]:
    """The fitted selection, if it was wanted and can be trusted, and the (L50, L75) to use without it."""
    if not isinstance(choice, str):
        l50, l75 = given = lengths.capture(choice, curve.growth.linf)
        shape = (
            f"a knife edge at {l50:g}" if l50 == l75 else f"logistic, with L50 {l50:.4g} and L75 {l75:.4g}"
        )
        words.assumptions.append(f"Selection is {shape}, as given.")
        return None, given
    method = checks.choice("selection", choice, capture.METHODS)
    density = data.counts.sum(axis=0) / np.diff(data.edges)
    edge = max(float(data.edges[np.argmax(density >= density.max() / 2)]), 0.0)
    try:
        found = capture.selection(data, curve, method=method)
    except InputError as error:
        reason = str(error)
    else:
        if 0 < found.l50 <= curve.length_range[0]:
            words.assumptions.append(
                f"Selection is logistic in length, as for a trawl, from the {found.used.sum()} classes that "
                f"fall short of the catch curve ({method} method). It includes recruitment to the grounds."
            )
            words.warnings += found.warnings
            return found, (edge, edge)
        reason = found.warnings[-1]
    words.assumptions.append(
        f"Selection is a knife edge at {edge:g}, where the catch first reaches half its peak."
    )
    words.warnings.append(
        f"No selection curve could be fitted; give one if you know it (--l50, --l75). {reason}"
    )
    return None, (edge, edge)


def about_growth(growth: Any, curve: CatchCurve, words: Words) -> None:
    """Record where growth came from, and compare the Z of a fit that has its own."""
    fit, c = getattr(growth, "fit", growth), curve.growth.c
    source = f"from the {fit.method} fit" if hasattr(fit, "method") else "as given"
    seasons = f"with seasons (C = {c:.2g})" if c else "without seasons"
    words.assumptions[:0] = [
        "The stock is in a steady state, and the pooled samples stand for a whole year's catch.",
        f"Growth is von Bertalanffy {seasons}, {source}.",
    ]
    words.warnings[:0] = [f"Growth: {warning}" for warning in getattr(growth, "warnings", ())]
    own = getattr(fit, "params", {}).get("z")
    if own is not None and not 0.8 * own <= curve.z <= 1.25 * own:
        words.warnings.append(
            f"The growth fit's own Z is {own:.3g}, against the catch curve's {curve.z:.3g}, so Z is less "
            "certain than its interval says. Differences in growth between fish make a catch curve's Z too "
            "low; see --z-from."
        )


def about_draws(draws: dict[str, np.ndarray], values: dict[str, float], fitted: bool, words: Words) -> None:
    """Say how often the draws failed or were impossible."""
    rates = {
        "gave no catch curve, and are left out of the intervals, which are then too narrow": np.isnan(
            draws["z"]
        ),
        "have a rising catch curve": draws["z"] <= 0,
    }
    if fitted:
        rates["have no selection curve, and use a knife edge"] = ~draws["logistic"] & (draws["z"] > 0)
    if "f" in values:
        rates["have F below zero, which is impossible: M exceeds Z in them"] = draws["f"] < 0
    if np.isfinite(values.get("fmax", np.inf)):
        rates["have no Fmax"] = np.isinf(draws["fmax"])
    if "spr" in values:
        rates["have a Linf too small for any SPR, and are left out"] = np.isnan(draws["spr"]) & (
            draws["z"] > 0
        )
    words.warnings += [
        f"{hit.mean():.0%} of the draws {what}." for what, hit in rates.items() if hit.mean() >= 0.01
    ]
    if draws["z"].size < 100:
        words.warnings.append(
            f"With {draws['z'].size} draws the ends of the intervals are rough. Use several hundred."
        )
