"""Mortality, selection and recruitment. `unit` names the unit of length, where the result lacks it."""

import numpy as np

from lfjax._workflows.assessment.results import Assessment
from lfjax.mortality._by_length import MortalityByLength
from lfjax.mortality._catch_curves import CatchCurve
from lfjax.mortality._cohorts import CohortAnalysis
from lfjax.mortality._recruitment import Recruitment
from lfjax.mortality._selection import Selection
from lfjax.mortality._wetherall import PowellWetherall
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes
from lfjax.plot._steps import step

_NUMBERS = {
    "plain": "ln (fish per year of age)",
    "cumulative": "ln (fish of this age or older)",
    "seasonal": "ln (fish in the slice of age)",
}


def catch_curve(result: CatchCurve | Assessment, *, ax: Axes | None = None) -> Axes:
    """Log numbers against age, with the line whose slope is −Z.

    Args:
        result: a catch curve, or an assessment.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> curve = lfjax.mortality.catch_curve(lfjax.example("simulated"), lfjax.Growth(50, 0.5))
        >>> lfjax.plot.catch_curve(curve).get_xlabel()
        'Relative age (years)'
    """
    curve, _ = step(result, "catch_curve", CatchCurve, "lfjax.mortality.catch_curve")
    ax = canvas.axes(ax, "Relative age (years)", _NUMBERS[curve.method])
    _points(ax, curve.ages, curve.log_numbers, curve.used)
    ends = curve.ages[curve.used][[0, -1]]
    ax.plot(ends, curve.intercept - curve.z * ends, color=canvas.RED, label=f"Z {curve.z:.3g} per year")
    canvas.legend(ax, 3)
    return ax


def selection(result: Selection | Assessment, *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """The probability of capture by length, with L50 and L75.

    Args:
        result: a selection, or an assessment.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data = lfjax.example("simulated")
        >>> curve = lfjax.mortality.catch_curve(data, lfjax.Growth(50, 0.5))
        >>> lfjax.plot.selection(lfjax.mortality.selection(data, curve)).get_ylabel()
        'Probability of capture'
    """
    found, unit = step(result, "selection", Selection, "lfjax.mortality.selection", unit)
    ax = canvas.axes(ax, canvas.length(unit), "Probability of capture")
    _points(ax, found.lengths, found.probabilities, found.used)
    lengths = np.linspace(0, 1.15 * max(found.lengths.max(), min(found.l95, found.growth.linf)), 120)
    label = f"L50 {found.l50:.3g}, L75 {found.l75:.3g}"
    ax.plot(lengths, found.probability(lengths), color=canvas.RED, label=label)
    for length, share in ((found.l50, 0.5), (found.l75, 0.75)):
        ax.plot([0, length, length], [share, share, 0], ":", color=canvas.GREY, linewidth=1)
    ax.set(xlim=(0, lengths[-1]), ylim=(-0.03, 1.05))
    canvas.legend(ax, 3)
    return ax


def powell_wetherall(
    result: PowellWetherall | Assessment, *, unit: str | None = None, ax: Axes | None = None
) -> Axes:
    """The mean length above each cutoff L′, less L′, and the line that meets zero at Linf.

    Its slope is −1/(1 + Z/K) (Wetherall, Polovina and Ralston 1987).

    Args:
        result: that of `lfjax.mortality.powell_wetherall`, or an assessment.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> line = lfjax.mortality.powell_wetherall(lfjax.example("simulated"))
        >>> lfjax.plot.powell_wetherall(line, unit="cm").get_xlabel()
        'Cutoff L′ (cm)'
    """
    line, unit = step(result, "powell_wetherall", PowellWetherall, "lfjax.mortality.powell_wetherall", unit)
    ax = canvas.axes(ax, canvas.length(unit, "Cutoff L′"), canvas.length(unit, "Mean length − L′"))
    _points(ax, line.cutoffs, line.excess, line.used)
    last = line.cutoffs.max()
    ends = np.array([line.length_range[0], line.linf if last / 2 < line.linf < 2 * last else last])
    label = f"Linf {line.linf:.3g}, Z/K {line.z_over_k:.3g}"
    ax.plot(ends, line.intercept + line.slope * ends, color=canvas.RED, label=label)
    ax.set_ylim(0, None)
    canvas.legend(ax, 3)
    return ax


def recruitment(result: Recruitment | Assessment, *, ax: Axes | None = None) -> Axes:
    """The share of the recruits in each month.

    Args:
        result: a recruitment pattern, or an assessment.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> pattern = lfjax.mortality.recruitment(lfjax.example("simulated"), lfjax.Growth(50, 0.5))
        >>> lfjax.plot.recruitment(pattern).get_ylabel()
        'Recruits (%)'
    """
    pattern, _ = step(result, "recruitment", Recruitment, "lfjax.mortality.recruitment")
    months = np.arange(1, 13)
    ax = canvas.axes(ax, "Month of length zero (relative)" if pattern.relative else "Month", "Recruits (%)")
    ax.bar(months, pattern.percent, color=canvas.BLUE, label="Above the lowest month")
    ax.plot(months, pattern.raw_percent, "o--", color=canvas.INK, mfc="white", ms=4, lw=0.8, label="All")
    ax.set_xticks(months, months if pattern.relative else list("JFMAMJJASOND"))
    canvas.legend(ax, 2)
    return ax


def f_by_length(
    result: CohortAnalysis | MortalityByLength, *, unit: str | None = None, ax: Axes | None = None
) -> Axes:
    """F and M in each length class, per year.

    Args:
        result: that of `cohort_analysis`, `f_by_length` or `m_by_length` in `lfjax.mortality`.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> cohorts = lfjax.mortality.cohort_analysis(data, growth, m=0.6, terminal_f=0.6, plus_group=40)
        >>> lfjax.plot.f_by_length(cohorts).get_ylabel()
        'Mortality (per year)'
    """
    wanted = "the result of lfjax.mortality.cohort_analysis, f_by_length or m_by_length"
    canvas.expect("result", result, CohortAnalysis | MortalityByLength, wanted)
    ax = canvas.axes(ax, canvas.length(unit), "Mortality (per year)")
    ax.stairs(result.f, result.edges, baseline=None, color=canvas.RED, linewidth=1.5, label="F, fishing")
    ax.stairs(result.m, result.edges, baseline=None, color=canvas.BLUE, linestyle="--", label="M, natural")
    ax.set_ylim(min(0, np.nanmin(result.f), np.nanmin(result.m)), None)
    canvas.legend(ax, 2)
    return ax


def _points(ax: Axes, x: np.ndarray, y: np.ndarray, used: np.ndarray) -> None:
    ax.plot(x[used], y[used], "o", color=canvas.BLUE, markersize=5, label="Used")
    if not used.all():
        ax.plot(x[~used], y[~used], "o", color=canvas.GREY, mfc="none", markersize=5, label="Not used")
