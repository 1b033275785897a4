"""The reasons to doubt a likelihood fit, each with its code."""

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, ranked
from lfjax._search.warnings import empty_samples
from lfjax.likelihood._fitting import spreads
from lfjax.likelihood._fitting.search import Found
from lfjax.likelihood._fitting.slopes import measure
from lfjax.likelihood._model.options import Options
from lfjax.likelihood._model.parameters import INDEX
from lfjax.likelihood._model.prepared import length_at_share

_LABELS = {"linf": "Linf", "k": "K", "z": "Z"}
_VAGUE = {"linf": 0.2, "k": 0.25, "z": 0.35}  # relative standard errors
_CLOSE_SCORE = 4.0
_FAR = 1.3  # the ratio from which a rival's Linf or K is another answer
_FEWEST_CLASSES = 1.5  # in a year's growth
_MANY_ABOVE = 0.15
_MANY_OUTLIERS = 0.01
_ALL_YEAR = 0.15  # the most by which births may swing about their mean, and still count as even
_POOR_FIT = 10.0
_CLEAR_SEASONS = 20.0  # a score test's chi-square, on two degrees of freedom


def about_fit(
    data: LengthFrequency,
    found: Found,
    model: Options,
    estimates: list[dict[str, float]],
    se: dict[str, float],
) -> tuple[Caution, ...]:
    """Warnings for the first of `estimates`, the gravest first."""
    best = estimates[0]
    stalled = Caution(
        "The search stopped short of a maximum, so neither the estimates nor their errors can be trusted.",
        "not_converged",
        "serious",
    )
    warnings = [
        None if found.points[0].converged else stalled,
        _undetermined(best, se),
        _rival(found, estimates),
        _unresolved(data, model, best),
        *_edges(found, model, best),
        _full_grown(data, model, best, se),
        _one_season(data, model),
        _all_year(model, best),
        _seasons(found, model),
        _misfit(data, found, model),
        _outliers(best, model),
        empty_samples(data),
    ]
    return ranked(warnings)


def _undetermined(best: dict[str, float], se: dict[str, float]) -> Caution | None:
    vague = [name for name, most in _VAGUE.items() if not se.get(name, 0) <= most * best[name]]
    if not vague:
        return None
    figures = ", ".join(f"{_LABELS[name]} is {best[name]:.3g} ± {se[name]:.2g}" for name in vague)
    what = "mortality" if vague == ["z"] else "growth"
    return Caution(
        f"The data do not determine {what}: {figures} (standard error). "
        "Add samples through the year, tags or ages, or fix Linf or give it a prior from other studies.",
        f"{what}_undetermined",
        "serious" if what == "growth" else "moderate",
    )


def _rival(found: Found, estimates: list[dict[str, float]]) -> Caution | None:
    best = estimates[0]
    for point, rival in zip(found.points[1:], estimates[1:], strict=True):
        behind = found.points[0].value - point.value
        if behind < _CLOSE_SCORE and any(
            abs(np.log(rival[n] / best[n])) > np.log(_FAR) for n in ("linf", "k")
        ):
            return Caution(
                f"The data do not determine growth: a rival optimum, with Linf {rival['linf']:.4g} and K "
                f"{rival['k']:.3g}, is only {behind:.1f} lower in log-likelihood. The errors ignore it.",
                "growth_undetermined",
                "serious",
            )
    return None


def _unresolved(data: LengthFrequency, model: Options, best: dict[str, float]) -> Caution | None:
    """Modes closer than the classes can show may fit the heaping of lengths on round numbers instead."""
    small = length_at_share(data, 0.1)
    width = np.interp(small, data.midlengths, np.diff(data.edges))
    gain = max(best["linf"] - small, 0) * -np.expm1(-best["k"])
    if gain >= _FEWEST_CLASSES * width or "k" not in model.free or model.tags or model.ages:
        return None
    return Caution(
        f"The data do not determine growth: by this fit even the small fish grow only {gain:.2g} a year, "
        f"which classes {width:.3g} wide cannot show. Check for lengths heaped on round numbers, and merge "
        "classes if they are.",
        "growth_undetermined",
        "serious",
    )


def _edges(found: Found, model: Options, best: dict[str, float]) -> list[Caution]:
    """Bounds that are limits of the search. Those of the model itself, such as a CV of 0, are answers."""
    x, box = found.points[0].x, found.box
    low, high = x <= box.low + 1e-6, x >= box.high - 1e-6
    either = {*_LABELS, *model.ranges}
    return [
        Caution(
            f"{_LABELS.get(name, name)} is {best[name]:.4g}, on the edge of its range, so the score may rise "
            "beyond it. Give a wider range, or take it that the data do not fix this value.",
            "on_bound",
        )
        for name in model.free
        if (name in either and low[INDEX[name]] and best[name] > 1e-3 * (name not in _LABELS))
        or (name in {*either, "cv_linf"} and high[INDEX[name]] and (name, best[name]) != ("c", 1))
    ]


def _full_grown(
    data: LengthFrequency, model: Options, best: dict[str, float], se: dict[str, float]
) -> Caution | None:
    """With Z unknown as well, nothing shows whether the adults are of one age or of several."""
    if length_at_share(data, 1 - _MANY_ABOVE) <= best["linf"] or "linf" not in model.free:
        return None
    blind = se.get("z", 0) > _VAGUE["z"] * best["z"]
    lead = "The data do not determine growth: over" if blind else "Over"
    return Caution(
        f"{lead} {_MANY_ABOVE:.0%} of the fish are longer than Linf ({best['linf']:.4g}). The fit takes them "
        "as full-grown, and rests K on the young alone. If they are in truth several ages that still grow, "
        "K is far too high: check it against other studies, or give K or Linf a range.",
        "growth_undetermined" if blind else "fish_above_linf",
        "serious" if blind else "moderate",
    )


def _one_season(data: LengthFrequency, model: Options) -> Caution | None:
    phases = np.sort(data.times[data.totals > 0] % 1)
    covered = 1 - np.diff(phases, append=phases[0] + 1).max()
    if covered > 1 / 12 or "k" not in model.free or model.tags is not None or model.ages is not None:
        return None
    return Caution(
        "The samples are from one time of year, so no mode is seen to grow. K rests on taking "
        "neighbouring modes to be a year apart.",
        "one_season",
    )


def _all_year(model: Options, best: dict[str, float]) -> Caution | None:
    swing = 2 * np.exp(-2 * (np.pi * best["recruit_sd"]) ** 2) * (1 - best.get("year_round_share", 0))
    if swing > _ALL_YEAR or "k" not in model.free or model.tags is not None or model.ages is not None:
        return None
    return Caution(
        "The data may not determine growth: recruits seem to be born evenly through the year, so no mode "
        "marks a cohort. Add tags or ages, or give K a prior from other studies.",
        "growth_doubtful",
    )


def _seasons(found: Found, model: Options) -> Caution | None:
    """Rao's test of C = 0, against two winter points a quarter of a year apart."""
    if model.seasonal or "c" in model.fixed:
        return None
    at, statistic = INDEX["c"], 0.0
    x, box = found.points[0].x.copy(), found.box
    inside = box.free & (x > box.low) & (x < box.high)
    inside[at] = True
    for x[INDEX["wp"]] in (0.0, 0.25):
        slope = measure(x, found.prepared, inside)
        statistic += slope.gradient[at] ** 2 * spreads.covariance(slope, box._replace(free=inside))[at, at]
    if not statistic > _CLEAR_SEASONS:
        return None
    return Caution(
        "Growth appears to vary with the seasons. Fit again with seasonal=True (--seasonal).",
        "seasons_left_out",
    )


def _misfit(data: LengthFrequency, found: Found, model: Options) -> Caution | None:
    dispersion = float(found.prepared.dispersion)
    if dispersion <= _POOR_FIT or data.measured() is None or "dispersion" in model.fixed:
        return None
    return Caution(
        f"The counts scatter {dispersion:.0f} times more than those of fish drawn at random. Either they are "
        "raised, or the model misses something: look at the residuals, and try cohort_timing=True "
        "(--cohort-timing) or age_shares=True (--age-shares). The standard errors allow for it.",
        "overdispersed",
    )


def _outliers(best: dict[str, float], model: Options) -> Caution | None:
    if best["outliers"] <= _MANY_OUTLIERS or "outliers" not in model.free:
        return None
    return Caution(
        f"About {best['outliers']:.0%} of the fish fit no cohort, and were treated as outliers.",
        "outliers",
        "minor",
    )
