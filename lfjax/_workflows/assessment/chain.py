"""The whole assessment: from growth through Z, M, selection and F to F0.1, Fmax and SPR."""

from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.growth import checked_growth
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._numerics import host_calls as host
from lfjax._numerics.resampling import raised_warnings
from lfjax._workflows.assessment import draws as chain_draws, steps
from lfjax._workflows.assessment.kernel import Plan
from lfjax._workflows.assessment.results import LABELS, Assessment
from lfjax._workflows.bootstrap.results import checked_level
from lfjax.mortality._catch_curves import slice_limits
from lfjax.yields import _lengths as lengths
from lfjax.yields._selective import NEEDS_MATURITY, SelectiveYield, with_selection


def assessment(
    data: LengthFrequency,
    growth: Any,
    *,
    m: float | None = None,
    m_method: str | None = None,
    m_cv: float = 0.0,
    temperature: float | None = None,
    tmax: float | None = None,
    schooling: bool = False,
    length_range: tuple[float, float] | None = None,
    catch_curve: str = "auto",
    z_from: str = "catch_curve",
    selection: Any = "straight",
    lm50: float | None = None,
    lm75: float | None = None,
    b: float = 3.0,
    target_spr: float = 0.4,
    draws: int = 1000,
    level: float = 0.95,
    seed: int = 0,
) -> Assessment:
    """Run every step, and send draws of the table and of growth through them all for intervals.

    A step that lacks an input is left out and named in `missing`. Impossible results keep their sign, and
    are named in `warnings`.

    Args:
        growth: a `Growth`, which is taken as exact; a fit, whose errors are used if it has any; or a
            bootstrap, each of whose curves is paired with the table that it came from.
        m: natural mortality. Without it, `m_method`, `temperature`, `tmax` and `schooling` are as in
            `mortality.natural`, and M follows each draw of growth.
        m_cv: the coefficient of variation of a lognormal error in M.
        length_range, catch_curve: the range and method of `mortality.catch_curve`. "auto" is seasonal if
            growth is and the samples cover the year.
        z_from: "fit" takes Z from a likelihood fit, and leaves the catch curve to find selection.
        selection: "straight" or "ramped", to fit it; or a pair (l50, l75), or one length for a knife edge.
        lm50, lm75, b, target_spr: maturity and weight, as in `yields.with_selection`.
        draws: how many, or 0 for no intervals. A bootstrap gives at most its own number.

    Example:
        >>> data = lfjax.example("simulated")
        >>> result = lfjax.assessment(data, lfjax.Growth(50, 0.5, c=0.6, wp=0.1), m=0.6, lm50=25)
        >>> low, high = result.interval(0.95)["spr"]
    """
    data, curve_of_growth, words = checked_table(data), checked_growth(growth), steps.Words()
    draws, seed = checks.whole("draws", draws, 0, 1_000_000), checks.whole("seed", seed)
    m_cv, level, b = checks.number("m_cv", m_cv, 0, 3), checked_level(level), checks.number("b", b, 1, 5)
    mature, target = lengths.maturity(lm50, lm75, curve_of_growth.linf), lengths.spawning_target(target_spr)

    inputs = {"temperature": temperature, "tmax": tmax, "schooling": bool(schooling)}
    natural = steps.natural_step(data, curve_of_growth, m, m_method, inputs, words)
    with_z = checks.choice("z_from", z_from, ("catch_curve", "fit")) == "fit"
    curve = steps.curve_step(
        data, curve_of_growth, length_range, catch_curve, None if with_z else natural.value, words
    )
    rates = steps.fitted_z(growth, natural.value, words) if with_z else vars(curve)
    steps.about_growth(growth, curve, words)
    words.warnings += host.corrected_warnings(data, "selection and yield")
    fitted, fallback = steps.selection_step(data, curve, selection, words)
    capture = (fitted.l50, fitted.l75) if fitted else fallback
    yields = None
    if natural.value is not None:
        yields = with_selection(
            curve.growth, natural.value, capture, lm50=lm50, lm75=lm75, b=b, target_spr=target
        )
        words.assumptions.append(_per_recruit(yields))
        words.warnings += yields.warnings
    words.missing += [NEEDS_MATURITY] * (mature is None)
    values = _values({**vars(curve.growth), **rates, "l50": capture[0], "l75": capture[1]}, yields)

    drawn = {}
    if draws:
        curves = chain_draws.growth_draws(data, growth, draws, seed, with_z)
        pooled, oldest = host.pool(data), curve.growth.age(data.edges[data.edges < curve.growth.linf][-1])
        plan = Plan(
            edges=pooled.edges,
            times=host.by_sample(data, "seasons")[1] if curve.slice_width else np.zeros(1),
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
        drawn = chain_draws.run(data, curves, curve, plan, ramped, factor, m_cv)
        _about_intervals(curves, growth, m_cv if yields else None, words)
        steps.about_draws(drawn, values, fitted is not None, words)

    return Assessment(
        values=values,
        draws={name: drawn[name] for name in values if draws},
        level=level,
        data=data,
        growth=curve.growth,
        catch_curve=curve,
        selection=fitted,
        yields=yields,
        assumptions=tuple(words.assumptions),
        missing=tuple(words.missing),
        warnings=tuple(dict.fromkeys(words.warnings)),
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


def _about_intervals(curves: chain_draws.Curves, growth: Any, m_cv: float | None, words: steps.Words) -> None:
    sources = ["resampled fish"] * (curves.table is not None) + ["the catch curve's scatter"]
    sources += [curves.source] if curves.source else []
    sources += [f"a CV of {m_cv:g} in M"] if m_cv else []
    text = f"Intervals are from {curves.values['k'].size:,} draws, which carry: {'; '.join(sources)}."
    if curves.source is None:
        text += " They take growth as exact."
    if m_cv == 0:
        text += " They leave out M's own error, often the largest of all (m_cv=, or --m-cv)."
    words.assumptions.append(text)
    if curves.source is None and hasattr(growth, "method"):
        words.warnings.append(
            "This fit gives no covariance of Linf and K, so the intervals are too narrow. Pass a bootstrap."
        )
    if curves.table is None:
        words.missing.append(
            f"The counts are not whole numbers, so the fish were not resampled; {host.ASK_FOR_SIZE}."
        )
    else:
        words.warnings += [] if hasattr(growth, "draws") else raised_warnings(curves.table)
