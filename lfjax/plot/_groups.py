"""Age groups within a sample, and their progress from sample to sample."""

from typing import Any

import numpy as np

from lfjax.modes._links import Links
from lfjax.modes._means import Means
from lfjax.modes._results import Bhattacharya, Groups
from lfjax.plot import _canvas as canvas, _timeline as timeline
from lfjax.plot._canvas import Axes


def mixture(groups: Groups, *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """A sample's histogram with its fitted age groups.

    Args:
        groups: the result of `mixture`, `normsep` or `bhattacharya` in `lfjax.modes`.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> groups = lfjax.modes.bhattacharya(lfjax.example("simulated").select(samples=6))
        >>> lfjax.plot.mixture(groups, unit="cm").get_xlabel()
        'Length (cm)'
    """
    canvas.expect("groups", groups, Groups, "the result of lfjax.modes.mixture, normsep or bhattacharya")
    middles = (groups.edges[:-1] + groups.edges[1:]) / 2
    ax = canvas.axes(ax, canvas.length(unit), "Fish in the class")
    ax.stairs(groups.counts, groups.edges, fill=True, color=canvas.PALE, label=canvas.literal(groups.label))
    ax.plot(middles, groups.fitted.sum(axis=0), color=canvas.RED, zorder=3, label="All groups")
    each = ax.plot(middles, groups.fitted.T, "--", color=canvas.BLUE, linewidth=1)
    each[0].set_label("Each group")
    ax.plot(groups.means, np.zeros_like(groups.means), "^", color=canvas.INK, clip_on=False, label="Means")
    ax.set_ylim(0, None)
    canvas.legend(ax, 2)
    return ax


def bhattacharya(groups: Bhattacharya, *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """Bhattacharya's (1967) plot of the differences between the log counts of neighbouring classes.

    A normal group is a falling line that crosses zero at its mean.

    Args:
        groups: the result of `lfjax.modes.bhattacharya`.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> groups = lfjax.modes.bhattacharya(lfjax.example("simulated").select(samples=6))
        >>> lfjax.plot.bhattacharya(groups, unit="cm").get_xlabel()
        'Class limit (cm)'
    """
    canvas.expect("groups", groups, Bhattacharya, "the result of lfjax.modes.bhattacharya")
    steps = np.diff(np.log(np.where(groups.counts > 0, groups.counts, np.nan)))
    ax = canvas.axes(ax, canvas.length(unit, "Class limit"), "ln (count above) − ln (count below)")
    ax.axhline(0, color=canvas.GREY, linewidth=0.6)
    ax.plot(groups.edges[1:-1], steps, "o", color=canvas.GREY, mfc="none", markersize=5, label="The sample")
    for number, line in enumerate(groups.lines):
        label = None if number else "Used, less the earlier groups"
        ax.plot(line.x, line.y, "o", color=canvas.BLUE, markersize=4, label=label)
        ax.plot(line.x, line.intercept + line.slope * line.x, color=canvas.RED)
    canvas.legend(ax, 2)
    return ax


def progression(result: Links | Means, *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """Each age group's mean and standard deviation by date.

    Args:
        result: that of `lfjax.modes.by_sample`; or of `link` or `progression`, which adds the links and
            the fitted cohorts.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> means = lfjax.modes.by_sample(lfjax.example("simulated"), "bhattacharya")
        >>> lfjax.plot.progression(means, unit="cm").get_ylabel()
        'Length (cm)'
    """
    canvas.expect("result", result, Links | Means, "the result of lfjax.modes.progression, link or by_sample")
    means = result.means if isinstance(result, Links) else result
    ax = canvas.axes(ax, "Date", canvas.length(unit), canvas.WIDE)
    points: dict[str, Any] = {
        "color": canvas.GREY,
        "markerfacecolor": "white",
        "markersize": 4,
        "elinewidth": 0.7,
    }
    ax.errorbar(means.time, means.mean, means.sd, fmt="o", label="Group mean ± sd", **points)
    ax.set(xlim=ax.get_xlim(), ylim=(0, ax.get_ylim()[1]))
    timeline.date_axis(ax)
    if isinstance(result, Links):
        for number, rows in enumerate(result.cohorts):
            style: dict[str, Any] = {
                "color": canvas.BLUE,
                "markersize": 4,
                "zorder": 3,
                "label": None if number else "Linked",
            }
            ax.plot(means.time[rows], means.mean[rows], "o-", **style)
        label, curve, _ = canvas.named_curves(result)[0]
        timeline.cohort_curves(ax, curve, color=canvas.RED, linestyle="--", linewidth=1, label=label)
    canvas.legend(ax, 3)
    return ax
