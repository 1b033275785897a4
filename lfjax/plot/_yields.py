"""Yield per recruit: against fishing, and over fishing and the size at first capture."""

from typing import Any, TypeAlias

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._workflows.assessment.results import Assessment
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes
from lfjax.plot._steps import step
from lfjax.yields._per_recruit import PerRecruit
from lfjax.yields._relative import RelativeYield
from lfjax.yields._selective import SelectiveYield
from lfjax.yields._surfaces import YieldSurface
from lfjax.yields._thompson_bell import ThompsonBell

Model: TypeAlias = SelectiveYield | PerRecruit | RelativeYield
_MAKERS = "lfjax.yields.with_selection, per_recruit or relative"
_RATES = {"f": "Fishing mortality, F (per year)", "e": "Exploitation rate, E = F/Z"}
_POINTS = {"f01": "F0.1", "fmax": "Fmax", "e01": "E0.1", "emax": "Emax", "x01": "F0.1", "xmax": "Fmax"}


def yield_curve(
    result: Assessment | Model | ThompsonBell, *, current: float | None = None, ax: Axes | None = None
) -> Axes:
    """Yield, biomass and SPR against fishing, each as a share of its highest, with the reference points.

    Args:
        result: an assessment, or the result of `with_selection`, `per_recruit`, `relative` or
            `thompson_bell` in `lfjax.yields`.
        current: the present F per year (or E, for `relative`), to mark. An assessment gives its own.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> model = lfjax.yields.relative(m_over_k=1.5, lc_over_linf=0.3)
        >>> lfjax.plot.yield_curve(model, current=0.5).get_xlabel()
        'Exploitation rate, E = F/Z'
    """
    model, _ = step(result, "yields", Model | ThompsonBell, f"{_MAKERS}, or thompson_bell")
    current = _current(result, current)
    curves: dict[str, Any]
    if isinstance(model, ThompsonBell):
        rate, label, rates = "x", "Fishing, as a multiple of the present F", model.multipliers
        curves = {"Yield": model.yields, "Biomass": model.biomass, "SPR": model.spr}
        current = 1.0 if current is None else current
    else:
        rate = "e" if isinstance(model, RelativeYield) else "f"
        label, rates = _RATES[rate], np.linspace(0, 0.99 if rate == "e" else _widest(model, current), 120)
        curves = {"Yield": model.yield_at(rates), "Biomass": model.biomass_at(rates)}
        curves["SPR"] = None if getattr(model, "lm50", None) is None else model.spr_at(rates)
    ax = canvas.axes(ax, label, "Share of its highest value")
    for (name, values), style in zip(curves.items(), canvas.lines(), strict=False):
        if values is not None:
            ax.plot(rates, values if name == "SPR" else values / np.nanmax(values), label=name, **style)
    markers = canvas.marks()
    next(markers)  # the star is the fishery's
    for name in (f"{rate}01", f"{rate}max"):
        if (at := getattr(model, name)) <= rates.max():
            share = np.interp(at, rates, curves["Yield"]) / np.nanmax(curves["Yield"])
            mark: dict[str, Any] = next(markers) | {"color": canvas.INK}
            ax.plot(at, share, label=f"{_POINTS[name]} {at:.3g}", **mark)
    if current is not None and current >= 0:
        ax.axvline(current, color=canvas.GREY, linestyle=":", label=f"Present {current:.3g}")
    ax.set(xlim=(0, rates.max()), ylim=(0, 1.05))
    canvas.legend(ax, 3)
    return ax


def isopleths(
    result: Assessment | Model | YieldSurface,
    *,
    current: float | None = None,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Yield per recruit over fishing and the size or age at first capture (Beverton and Holt 1957).

    Args:
        result: an assessment; the result of `with_selection`, `per_recruit` or `relative`; or its surface.
        current: the present F per year (or E), to mark at the model's size at capture. An assessment gives
            its own.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> model = lfjax.yields.relative(m_over_k=1.5, lc_over_linf=0.3)
        >>> lfjax.plot.isopleths(model).get_ylabel()
        'Length at first capture / Linf'
    """
    model, unit = step(result, "yields", Model | YieldSurface, _MAKERS, unit)
    current = _current(result, current)
    if isinstance(model, YieldSurface):
        if current is not None:
            raise InputError("A surface has no size at capture to mark current at. Give its model instead.")
        grid, label = model, "Yield per recruit"
    else:
        rates = None if isinstance(model, RelativeYield) else np.linspace(0, _widest(model, current), 96)
        grid = model.surface(rates)
        label = (
            "Yield per recruit (unit of Winf)"
            if isinstance(model, PerRecruit)
            else "Yield per recruit / Winf"
        )
    if min(grid.yields.shape) < 2:
        raise InputError(
            f"The surface has shape {grid.yields.shape}; expected two values or more on each axis."
        )
    captures = {
        "l50": canvas.length(unit, "Length at 50% capture"),
        "t_capture": "Age at first capture (years)",
        "lc_over_linf": "Length at first capture / Linf",
    }
    ax = canvas.axes(ax, _RATES[grid.rate_name], captures[grid.capture_name])
    shades = ax.contourf(grid.rates, grid.captures, grid.yields, 10, cmap=canvas.MAP)
    ax.contour(shades, colors="white", linewidths=0.4)
    canvas.colour_bar(ax, shades, label)
    ax.plot(grid.rates, grid.best_capture, "--", color=canvas.INK, linewidth=1.2, label="Best for each rate")
    if current is not None and current >= 0:
        ax.plot(current, getattr(model, grid.capture_name), label="Present", **next(canvas.marks()))
    canvas.legend(ax, 2)
    return ax


def _current(result: Any, given: float | None) -> float | None:
    if given is not None:
        return checks.number("current", given, 0)
    return result.values.get("f") if isinstance(result, Assessment) and not result.f_problem else None


def _widest(model: Any, current: float | None) -> float:
    """An F that leaves room for the reference points and the fishery. A far Fmax is not waited for."""
    near = [f for f in (model.f01, model.fmax) if f < 8 * model.m]
    return 1.4 * max(2 * model.m, current or 0, *near)
