"""How far an estimate moves: over bootstrap replicates, and over the choices of a sensitivity sweep."""

import math
from typing import Literal

import numpy as np

from lfjax._core import checks
from lfjax._numerics.intervals import CIRCULAR
from lfjax._workflows.bootstrap.results import Bootstrap, checked_level
from lfjax._workflows.sensitivity import Sensitivity
from lfjax.plot import _canvas as canvas, _timeline as timeline
from lfjax.plot._canvas import Axes

_SETTINGS = {
    "window": "Window",
    "width": "Class width",
    "max_age": "Oldest age",
    "leave_out": "One sample out",
}


def cloud(
    boot: Bootstrap, x: str = "linf", y: str = "k", *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """The replicates' estimates of two parameters. Linf and K also get their joint region.

    Times of year are drawn within half a year of the fit's.

    Args:
        boot: the result of `lfjax.bootstrap`.
        x: the name in `boot.draws` to draw across.
        y: the one to draw up.
        level: the share of the replicates that the region holds.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> boot = lfjax.bootstrap(lfjax.example("simulated"), "slca", n=32)
        >>> lfjax.plot.cloud(boot).get_ylabel()
        'K (per year)'
    """
    unit, level = _unit(boot), checked_level(level)
    estimate = {**boot.estimate, "score": boot.fit.score}

    def values(name: str) -> np.ndarray:
        draws = boot.draws[checks.choice("The parameter", name, estimate)]
        return draws - np.round(draws - estimate[name]) if name in CIRCULAR else draws

    across, up = values(x), values(y)
    ax = canvas.axes(ax, canvas.parameter(x, unit), canvas.parameter(y, unit))
    faint = float(np.clip(12 / math.sqrt(boot.n), 0.15, 0.8))
    ax.scatter(across, up, 10, canvas.BLUE, alpha=faint, linewidths=0, label=f"{boot.n:,} replicates")
    if {x, y} == {"linf", "k"} and min(np.nanstd(across), np.nanstd(up)) > 1e-9:
        region = boot.region(level)
        grid = (
            (region.linf, region.k, region.density.T)
            if x == "linf"
            else (region.k, region.linf, region.density)
        )
        ax.contour(*grid, [region.threshold], colors=canvas.INK, linewidths=1)
        ax.plot([], [], color=canvas.INK, linewidth=1, label=f"{100 * level:g}% region")
    ax.plot(estimate[x], estimate[y], label="Estimate", **next(canvas.marks()))
    canvas.legend(ax, 3)
    return ax


def band(
    boot: Bootstrap, *, level: float = 0.95, max_age: float | None = None, ax: Axes | None = None
) -> Axes:
    """The fitted curve, in a band of the replicates' curves.

    Args:
        boot: the result of `lfjax.bootstrap`.
        level: the share of the curves that the band holds at each age.
        max_age: where to stop, in years. By default at 95% of Linf.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> boot = lfjax.bootstrap(lfjax.example("simulated"), "slca", n=32)
        >>> lfjax.plot.band(boot).get_ylabel()
        'Length (cm)'
    """
    unit, level, growth = _unit(boot), checked_level(level), boot.growth
    oldest = -math.log(0.05) / growth.k if max_age is None else checks.positive("max_age", max_age)
    ages = np.linspace(0, oldest, 400)
    ends = timeline.length_band(boot.curves, growth.t_anchor, growth.t_anchor + ages, level)
    ax = canvas.axes(ax, "Age since length zero (years)", canvas.length(unit))
    ax.fill_between(ages, *ends, color=canvas.BLUE, alpha=0.25, lw=0, label=f"{100 * level:g}% of replicates")
    ax.plot(
        ages, growth.length(growth.t_anchor + ages), color=canvas.RED, label=canvas.named_curves(boot)[0][0]
    )
    ax.set(xlim=(0, oldest), ylim=(0, None))
    canvas.legend(ax, loc="lower right")
    return ax


def sensitivity(table: Sensitivity, parameter: Literal["k", "linf"] = "k", *, ax: Axes | None = None) -> Axes:
    """How far each change of a sensitivity sweep moved K or Linf, in percent.

    Args:
        table: the result of `lfjax.sensitivity`.
        parameter: the one to draw.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> table = lfjax.sensitivity(lfjax.example("simulated"), "slca")
        >>> lfjax.plot.sensitivity(table).get_xlabel()
        'Change in K (%)'
    """
    canvas.expect("table", table, Sensitivity, "the result of lfjax.sensitivity(data)")
    changes = 100 * table[checks.choice("parameter", parameter, ["k", "linf"]) + "_change"].astype(float)
    settings = [name for name in dict.fromkeys(table["setting"]) if name != "base"]
    ax = canvas.axes(ax, f"Change in {parameter.capitalize()} (%)", "What was changed")
    ax.axvline(0, color=canvas.GREY, linewidth=0.8)
    for row, name in enumerate(settings):
        own = changes[table["setting"] == name]
        spread = np.linspace(-0.2, 0.2, own.size + 2)[1:-1]  # so that equal values can be counted
        ax.plot(own, row + spread, "o", color=canvas.BLUE, alpha=0.7)
    ax.set_yticks(range(len(settings)), [_SETTINGS.get(name, name) for name in settings])
    ax.set_ylim(max(len(settings), 1) - 0.5, -0.5)
    return ax


def _unit(boot: Bootstrap) -> str | None:
    canvas.expect("boot", boot, Bootstrap, "the result of lfjax.bootstrap(data)")
    return None if boot.data is None else boot.data.unit
