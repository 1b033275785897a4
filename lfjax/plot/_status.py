"""Stock status: SPR by year, the fit behind it, what it is sensitive to, and the indicators."""

from itertools import islice
from typing import Any, Literal

import numpy as np

from lfjax._core import checks
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes
from lfjax.status._indicators import REFERENCES, Indicators
from lfjax.status._inputs import LABELS
from lfjax.status._results import StockStatus
from lfjax.status._surfaces import StatusSurface
from lfjax.status._years import labels

_LBSPR = "the result of lfjax.status.lbspr"
_REGION = 3.0  # the fall in log-likelihood that bounds a 95% region for two parameters


def status(
    result: StockStatus,
    quantity: Literal["spr", "f_over_m", "sl50", "sl95"] = "spr",
    *,
    ax: Axes | None = None,
) -> Axes:
    """One quantity by year, with its intervals and its reference points.

    Args:
        result: the result of `lfjax.status.lbspr`.
        quantity: what to draw.
        ax: the axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> found = lfjax.status.lbspr(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25, draws=0)
        >>> ax = lfjax.plot.status(found)
    """
    canvas.expect("result", result, StockStatus, _LBSPR)
    names = {"spr": "Spawning potential ratio (SPR)", "f_over_m": "F/M"}
    names |= {name: canvas.length(result.unit, name.upper()) for name in ("sl50", "sl95")}
    ax = canvas.axes(ax, "Year", names[checks.choice("quantity", quantity, names)])
    x, values = _year_axis(ax, result.years), getattr(result, quantity)
    for level, width, colour in ((result.level, 1.2, canvas.GREY), (0.5, 4, canvas.BLUE)):
        ends = result.interval(level)[quantity]
        ax.vlines(x, *ends, color=colour, linewidth=width, alpha=0.6, label=f"{100 * level:g}% interval")
    ax.plot(*_with_gaps(x, values), "o-", color=canvas.INK, markersize=4, linewidth=1, label="Estimate")
    if result.smoothed and x.size > 1:
        ax.plot(x, result.smoothed[quantity], "-.", color=canvas.PINK, label="Smoothed")
    if quantity == "spr":
        ax.axhline(
            result.target_spr, color=canvas.GREEN, linestyle="--", label=f"Target {result.target_spr:g}"
        )
        ax.axhline(result.limit_spr, color=canvas.RED, linestyle=":", label=f"Limit {result.limit_spr:g}")
        ax.set_ylim(0, 1.03)
    elif quantity == "f_over_m":
        ax.axhline(1, color=canvas.GREEN, linestyle="--", label="F = M")
        ax.set_ylim(0, min(ax.get_ylim()[1], 3 * max(np.nanmax(values), 1)))
    else:
        ax.axhline(result.inputs["lm50"], color=canvas.GREEN, linestyle="--", label="Lm50")
    canvas.legend(ax, 3)
    return ax


def status_fit(result: StockStatus, year: float | None = None, *, ax: Axes | None = None) -> Axes:
    """One year's catch at length under the model's, with the lengths of selection and maturity, and Linf.

    Args:
        result: the result of `lfjax.status.lbspr`.
        year: by default the last that was fitted.
        ax: the axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> found = lfjax.status.lbspr(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25, draws=0)
        >>> ax = lfjax.plot.status_fit(found)
    """
    canvas.expect("result", result, StockStatus, _LBSPR)
    i, edges = result.position(year), result.edges
    ax, widths = canvas.axes(ax, canvas.length(result.unit), "Share of the catch"), np.diff(edges)
    observed, expected = (
        shares[i] * np.median(widths) / widths for shares in (result.observed, result.expected)
    )
    ax.stairs(observed, edges, fill=True, color=canvas.PALE, label=f"Catch, {labels(result.years)[i]}")
    ax.plot(edges[:-1] + widths / 2, expected, color=canvas.RED, label="Model")
    marks = {"SL50": result.sl50[i], "Lm50": result.inputs["lm50"], "Linf": result.inputs["linf"]}
    styles = islice(canvas.lines(), 1, None)  # the first is the model's
    for (name, length), style in zip(marks.items(), styles, strict=False):
        ax.axvline(length, linewidth=1, label=f"{name} {length:.3g}", **style)
    canvas.legend(ax, 3)
    return ax


def status_sensitivity(result: StockStatus, year: float | None = None, *, ax: Axes | None = None) -> Axes:
    """How one year's SPR moves with each input. The input's own value stands at each end of its bar.

    Args:
        result: the result of `lfjax.status.lbspr`.
        year: by default the last that was fitted.
        ax: the axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> found = lfjax.status.lbspr(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25, draws=0)
        >>> ax = lfjax.plot.status_sensitivity(found)
    """
    canvas.expect("result", result, StockStatus, _LBSPR)
    i = result.position(year)
    ax, spr = canvas.axes(ax, f"SPR, {labels(result.years)[i]}", ""), result.spr[i]
    for row, effect in enumerate(result.sensitivity.values()):
        ends = (effect.low, effect.spr_at_low[i]), (effect.high, effect.spr_at_high[i])
        sides = (1, -1) if ends[0][1] > ends[1][1] else (-1, 1)
        styles = (canvas.BLUE, "Input lower"), (canvas.ORANGE, "Input higher")
        for (value, end), side, (colour, label) in zip(ends, sides, styles, strict=True):
            ax.barh(row, end - spr, 0.55, left=spr, color=colour, label=None if row else label)
            where: dict[str, Any] = {
                "textcoords": "offset points",
                "va": "center",
                "ha": "left" if side > 0 else "right",
            }
            ax.annotate(f"{value:.3g}", (end, row), (4 * side, 0), fontsize="small", **where)
    ax.axvline(spr, color=canvas.INK, linewidth=1)
    ax.set_yticks(range(len(LABELS)), [LABELS[name].removeprefix("the ") for name in result.sensitivity])
    ax.invert_yaxis()
    ax.use_sticky_edges = False
    ax.margins(x=0.15)
    ax.set_xlim(min(ax.get_xlim()[0], spr - 0.05), max(ax.get_xlim()[1], spr + 0.05))
    canvas.legend(ax, 2)
    return ax


def status_surface(result: StockStatus | StatusSurface, *, ax: Axes | None = None) -> Axes:
    """The likelihood over SL50 and F/M, with its 95% region and lines of equal SPR.

    Args:
        result: the result of `lfjax.status.lbspr`, for its last year; or one of its surfaces.
        ax: the axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> found = lfjax.status.lbspr(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25, draws=0)
        >>> ax = lfjax.plot.status_surface(found)
    """
    canvas.expect("result", result, StockStatus | StatusSurface, f"{_LBSPR}, or its surface")
    surface = result.surface() if isinstance(result, StockStatus) else result
    checks.whole("The number of values on the surface's shorter axis", min(surface.spr.shape), 2)
    ax, axes = canvas.axes(ax, canvas.length(surface.unit, "SL50"), "F/M"), (surface.sl50, surface.f_over_m)
    fall = surface.log_likelihood - np.nanmax(surface.log_likelihood)
    shades = ax.contourf(*axes, fall, np.linspace(-30, 0, 11), cmap=canvas.MAP, extend="min")
    canvas.colour_bar(ax, shades, "Log-likelihood, less its highest")
    if np.nanmin(fall) < -_REGION:
        ax.contour(*axes, fall, [-_REGION], colors=canvas.RED, linestyles="solid")
        ax.plot([], [], color=canvas.RED, label="95% region")
    lines = ax.contour(*axes, surface.spr, 5, colors=canvas.INK, linewidths=0.6)
    halo = [canvas.library("patheffects").withStroke(linewidth=1.8, foreground="white")]
    for artist in (lines, *ax.clabel(lines, fmt="SPR %g", fontsize="small")):
        artist.set_path_effects(halo)
    row, column = np.unravel_index(np.nanargmax(fall), fall.shape)
    best = f"Best, {labels(np.array([surface.year]))[0]}"
    ax.plot(surface.sl50[column], surface.f_over_m[row], label=best, **next(canvas.marks()))
    canvas.legend(ax, 2)
    return ax


def indicators(result: Indicators, *, ax: Axes | None = None) -> Axes:
    """The ICES indicators by year. Blue meets the reference point, and orange with a star misses it.

    Args:
        result: the result of `lfjax.status.indicators`.
        ax: the axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> found = lfjax.status.indicators(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25)
        >>> ax = lfjax.plot.indicators(found)
    """
    canvas.expect("result", result, Indicators, "the result of lfjax.status.indicators")
    ax, met, count = canvas.axes(ax, "Year", ""), result.met, result.years.size
    values, good = np.array([getattr(result, name) for name in met]), np.array(list(met.values()))
    colours = canvas.library("colors").ListedColormap([canvas.ORANGE, canvas.BLUE])
    shown = np.ma.masked_where(np.isnan(values), good * 1.0)
    ax.pcolormesh(shown, cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=0.5)
    for row, column in np.argwhere(np.isfinite(values)):
        text = "*" * (not good[row, column]) + f"{values[row, column]:.2f}" * (count <= 10)
        style: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "color": "white" if good[row, column] else canvas.INK,
        }
        ax.text(column + 0.5, row + 0.5, text, fontsize="x-small", **style)
    every = -(-count // 8)
    ax.set_xticks(np.arange(count)[::every] + 0.5, labels(result.years)[::every])
    names = [f"{REFERENCES[name].label} > {REFERENCES[name].point:g}" for name in met]
    ax.set_yticks(np.arange(len(met)) + 0.5, names)
    ax.invert_yaxis()
    ax.set_title("Blue meets its aim; orange, with a star, misses it", fontsize="small", loc="left")
    return ax


def overview(result: StockStatus, found: Indicators) -> Any:
    """All of these in one figure, as `lfjax status --plot` saves it."""
    figure = canvas.library("figure").Figure(figsize=(15, 8.4), layout="constrained")
    panels = figure.subplots(2, 3).ravel()
    status(result, ax=panels[0])
    status(result, "f_over_m", ax=panels[1])
    status_sensitivity(result, ax=panels[2])
    status_fit(result, ax=panels[3])
    status_surface(result, ax=panels[4])
    indicators(found, ax=panels[5])
    return figure


def _year_axis(ax: Axes, years: np.ndarray) -> np.ndarray:
    """Tick whole years, and return where each is drawn."""
    x = np.nan_to_num(years)
    if x.size == 1:
        ax.set_xticks(x, labels(years))
    else:
        ax.xaxis.set_major_locator(canvas.library("ticker").MaxNLocator(8, integer=True))
        ax.ticklabel_format(axis="x", useOffset=False)
    ax.set_xlim(x[0] - 0.6, x[-1] + 0.6)
    return x


def _with_gaps(years: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points for a line that breaks where years are missing."""
    gaps = np.flatnonzero(np.diff(years) > 1) + 1
    return np.insert(years * 1.0, gaps, np.nan), np.insert(values, gaps, np.nan)
