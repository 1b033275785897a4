"""The whole assessment: from growth through Z, M, selection and F to F0.1, Fmax and SPR."""

from typing import Any, Literal

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import Caution, has_code, ranked
from lfjax._numerics import pooling
from lfjax._numerics.resampling import raised_warnings
from lfjax._numerics.types import GrowthLike, SelectionLike, Span
from lfjax._workflows.assessment import steps
from lfjax._workflows.assessment.draws import Curves, growth_draws, run_draws
from lfjax._workflows.assessment.kernel import Plan
from lfjax._workflows.assessment.results import LABELS, Assessment, impossible_f
from lfjax._workflows.bootstrap.results import checked_level
from lfjax._workflows.estimate.result import Estimate
from lfjax.life_history._natural_mortality import FormulaName
from lfjax.mortality._catch_curves import slice_limits
from lfjax.yields._lengths import maturity, spawning_target
from lfjax.yields._selective import NEEDS_MATURITY, SelectiveYield, with_selection


def assessment(
    data: LengthFrequency,
    growth: GrowthLike,
    *,
    m: float | None = None,
    m_method: FormulaName | None = None,
    m_cv: float | None = None,
    temperature: float | None = None,
    tmax: float | None = None,
    schooling: bool = False,
    length_range: Span | None = None,
    catch_curve: Literal["auto", "plain", "cumulative", "seasonal"] = "auto",
    z_from: Literal["auto", "catch_curve", "fit"] = "auto",
    selection: Literal["straight", "ramped"] | SelectionLike = "straight",
    lm50: float | None = None,
    lm75: float | None = None,
    b: float = 3.0,
    target_spr: float = 0.4,
    draws: int = 1000,
    level: float = 0.95,
    seed: int = 0,
) -> Assessment:
    """Go from a growth curve through Z, M, selection and F to F0.1, Fmax and SPR, with intervals.

    Z is an estimate's own, or else the slope of a length-converted catch curve of all the samples, and
    F = Z - M. The reference points and SPR come from a model per recruit. Each draw of the table, of growth
    and of M goes through every step.

    A step that lacks an input is left out, and named in `missing`. For SPR by year, see `status.lbspr`.

    Args:
        data: the catch.
        growth: an estimate, whose draws are used; a fit, whose errors are used if it has any; a bootstrap,
            each of whose curves is paired with the table that it came from; or a `Growth`, taken as exact.
        m: natural mortality, per year. Without it, M comes from a formula, and follows each draw of growth.
        m_method: the formula, as in `life_history.natural`.
        m_cv: the coefficient of variation of a lognormal error in M. By default a formula has its own
            prediction error, and an `m` that you give is exact.
        temperature: the habitat's mean in degrees Celsius, for Pauly's M.
        tmax: the greatest age in years, for M from longevity.
        schooling: multiply Pauly's M by 0.8.
        length_range: the mid-lengths of the catch curve. By default they are chosen.
        catch_curve: its method. "auto" is seasonal if growth is and the samples cover the year.
        z_from: "fit" takes Z from an estimate or a likelihood fit, and leaves the catch curve to find
            selection. "auto" does so for an estimate, unless you choose the catch curve's range or method.
        selection: "straight" or "ramped", to fit it; or a pair (l50, l75), or one length for a knife edge.
        lm50: the length at 50% maturity, in the table's unit. SPR needs it. Alone, it is a knife edge.
        lm75: the length at 75% maturity.
        b: weight goes as length to this power.
        target_spr: the SPR to find an F for.
        draws: how many, or 0 for no intervals. A bootstrap gives at most its own number.
        level: of the intervals in `estimates`.
        seed: of the draws.

    Returns:
        Each quantity with its draws, and what was assumed, lacking and doubtful. Look at `f_problem` before
        you use F: an impossible F keeps its value in Python, but is not printed.

    Example:
        >>> data = lfjax.example("simulated")
        >>> result = lfjax.assessment(data, lfjax.Growth(50, 0.5, c=0.6, wp=0.1), m=0.6, lm50=25)
        >>> low, high = result.interval(0.95)["spr"]

    References:
        Gayanilo, Sparre and Pauly (2005), FiSAT II user's guide, whose steps these are.
    """
    data, curve_of_growth, remarks = checked_table(data), checked_growth(growth), steps.Remarks()
    draws, seed = checks.whole("draws", draws, 0, 1_000_000), checks.whole("seed", seed)
    m_cv = None if m_cv is None else checks.number("m_cv", m_cv, 0, 3)
    level, b, target = checked_level(level), checks.number("b", b, 1, 5), spawning_target(target_spr)
    lm50 = None if lm50 is None else checks.positive("lm50", lm50)
    units = unit_warnings(data, linf=curve_of_growth.linf, lm50=lm50)
    remarks.warnings += units
    try:
        mature = maturity(lm50, lm75, curve_of_growth.linf)
    except InputError as error:
        raise InputError(" ".join([str(error), *units])) from None

    inputs = {"temperature": temperature, "tmax": tmax, "schooling": bool(schooling)}
    natural = steps.natural_step(data, curve_of_growth, m, m_method, inputs, remarks)
    m_error = natural.error if m_cv is None else float(np.sqrt(np.log1p(m_cv**2)))
    checks.choice("z_from", z_from, ("auto", "catch_curve", "fit"))
    curve_chosen = length_range is not None or catch_curve != "auto"
    with_z = z_from == "fit" or (z_from == "auto" and isinstance(growth, Estimate) and not curve_chosen)
    curve = steps.curve_step(
        data, curve_of_growth, length_range, catch_curve, None if with_z else natural.value, remarks
    )
    rates = steps.fitted_z(growth, curve, natural.value, remarks) if with_z else vars(curve)
    remarks.warnings += () if with_z else curve.warnings  # which are about its Z
    steps.about_growth(growth, curve, remarks)
    remarks.warnings += pooling.corrected_warnings(data, "selection and yield")
    fitted, fallback = steps.selection_step(data, curve, selection, remarks)
    capture = (fitted.l50, fitted.l75) if fitted else fallback
    yields = None
    if natural.value is not None:
        yields = with_selection(
            curve.growth, natural.value, capture, lm50=lm50, lm75=lm75, b=b, target_spr=target
        )
        remarks.assumptions.append(_per_recruit(yields))
        remarks.warnings += [
            text for text in yields.warnings if not (units and has_code([text], "unit_mismatch"))
        ]
    remarks.missing += [NEEDS_MATURITY] * (mature is None)
    values = _values({**vars(curve.growth), **rates, "l50": capture[0], "l75": capture[1]}, yields)
    if problem := impossible_f(values):
        remarks.warnings = [
            problem,
            *(text for text in remarks.warnings if not has_code([text], "negative_f")),
        ]

    drawn = {}
    if draws:
        curves = growth_draws(data, growth, draws, seed, with_z)
        pooled, oldest = pooling.pool(data), curve.growth.age(data.edges[data.edges < curve.growth.linf][-1])
        plan = Plan(
            edges=pooled.edges,
            times=pooling.by_sample(data, "seasons")[1] if curve.slice_width else np.zeros(1),
            inside=pooled.between(curve.length_range, pooled.midlengths),
            automatic=curve.automatic,
            limits=slice_limits(float(oldest), curve.slice_width) if curve.slice_width else np.zeros(1),
            m_powers=np.array(natural.powers),
            fitted=fitted is not None,
            capture=np.array(fallback),
            maturity=np.array(mature or (0.0, 0.0)),
            b=b,
            target_spr=target,
        )
        factor = (natural.value or curve.growth.k) / np.prod(
            np.power([values["linf"], values["k"]], natural.powers)
        )
        ramped = fitted is not None and fitted.method == "ramped"
        drawn = run_draws(data, curves, curve, plan, ramped, factor, m_error)
        _about_intervals(curves, growth, m_error if yields else None, m_cv, remarks)
        steps.about_draws(drawn, values, fitted is not None, remarks)

    return Assessment(
        values=values,
        draws={name: drawn[name] for name in values if draws},
        level=level,
        data=data,
        growth=curve.growth,
        catch_curve=curve,
        selection=fitted,
        yields=yields,
        assumptions=tuple(remarks.assumptions),
        missing=tuple(remarks.missing),
        warnings=ranked(remarks.warnings),
        m_error=m_error,
        m_follows_growth=any(natural.powers),
        maturity=mature,
        z_from="fit" if with_z else "catch_curve",
    )


def _values(found: dict[str, Any], yields: SelectiveYield | None) -> dict[str, float]:
    if yields is not None:
        found |= {"f01": yields.f01, "fmax": yields.fmax, "f_spr": yields.f_spr}
        if found["f"] is not None and found["f"] >= 0:
            found["f_over_f01"] = found["f"] / yields.f01
            found["spr"] = None if yields.lm50 is None else yields.spr_at(found["f"])
    return {name: float(found[name]) for name in LABELS if found.get(name) is not None}


def _per_recruit(yields: SelectiveYield) -> str:
    text = f"Yield is per recruit, with growth averaged over the year and weight as L^{yields.b:g}."
    if yields.lm50 is None:
        return text
    if yields.lm50 == yields.lm75:
        return f"{text} All fish mature at {yields.lm50:g}, and spawn by weight."
    return f"{text} Half are mature at {yields.lm50:g} and 75% at {yields.lm75:g}, and they spawn by weight."


def _about_intervals(
    curves: Curves, growth: Any, m_error: float | None, m_cv: float | None, remarks: steps.Remarks
) -> None:
    sources = ["resampled fish"] * (curves.table is not None) + ["the catch curve's scatter"]
    sources += [curves.source] if curves.source else []
    if m_error:
        own = f"the prediction error of M's formula (95% within a factor of {np.exp(1.96 * m_error):.1f})"
        sources.append(own if m_cv is None else f"a CV of {m_cv:g} in M")
    text = f"Intervals are from {curves.values['k'].size:,} draws, which carry: {'; '.join(sources)}."
    if curves.source is None:
        text += " They take growth as exact."
    if m_error == 0:
        text += " They leave out M's own error, often the largest of all (m_cv=, or --m-cv)."
    remarks.assumptions.append(text)
    if curves.source is None and hasattr(growth, "method"):
        message = (
            "This fit gives no covariance of Linf and K, so the intervals are too narrow. Pass a bootstrap."
        )
        remarks.warnings.append(Caution(message, "growth_taken_as_exact"))
    if curves.table is None:
        remarks.missing.append(
            f"The counts are not whole numbers, so the fish were not resampled; {pooling.ASK_FOR_SIZE}."
        )
    else:
        remarks.warnings += [] if hasattr(growth, "fit") else raised_warnings(curves.table)
