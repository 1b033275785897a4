"""The samples through time: with cohort curves, or against what the likelihood expects."""

from typing import Any, Literal

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._search.results import Fit
from lfjax._search.surfaces import Surface
from lfjax._workflows import registry
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax.elefan._method import METHOD as ELEFAN
from lfjax.likelihood import _diagnostics as diagnostics
from lfjax.plot import _canvas as canvas, _timeline as timeline
from lfjax.plot._canvas import Axes, Curves

_LARGEST_RESIDUAL = 4.0


def histograms(
    data: LengthFrequency,
    growth: Curves | None = None,
    *,
    restructured: bool = False,
    window: int | None = None,
    scale: Literal["sample", "table"] = "sample",
    ax: Axes | None = None,
) -> Axes:
    """Each sample's histogram at its date, with the cohorts' curves.

    A good curve meets each sample's upright line at the height of a mode. An open top class is hatched.
    The figure follows Pauly and David (1981).

    Args:
        data: the table.
        growth: a `Growth`, a fit, an estimate, or a bootstrap, which adds its 95% band; or a list or dict
            of them.
        restructured: draw ELEFAN's peaks (dark, to the right) and troughs (open, to the left).
        window: the classes in the restructuring's moving average. By default that of the ELEFAN fit that
            is drawn, or else 5.
        scale: "sample" gives every sample's tallest bar one size; "table" puts all on one scale.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data = lfjax.example("simulated")
        >>> lfjax.plot.histograms(data, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)).get_ylabel()
        'Length (cm)'
    """
    checked_table(data)
    checks.choice("scale", scale, ["sample", "table"])
    curves = canvas.named_curves(growth)
    if curves and not data.dated:
        raise InputError(
            "The samples have no dates, so no curve can be drawn through them. Leave out growth."
        )
    if window is not None and not restructured:
        raise InputError("window is for restructured histograms. Add restructured=True, or leave it out.")
    viewer = next((source for _, _, source in curves if restructures(source)), None)
    x, room = timeline.places(data)
    values = restructured_points(data, viewer, window) if restructured else data.counts
    widths = timeline.shares(values, 1 if scale == "sample" else None) * room * (0.6 if restructured else 1)

    ax = timeline.frame(ax, data, room * (0.7 if restructured else 0.3), room * 1.1)
    ax.vlines(x, data.edges[0], data.edges[-1], color=canvas.GREY, linewidth=0.5)
    if restructured:
        timeline.bars(ax, data.edges, x, np.maximum(widths, 0), facecolor="#555555", linewidth=0)
        troughs = {"facecolor": "none", "edgecolor": canvas.GREY, "linewidth": 0.5}
        timeline.bars(ax, data.edges, x, np.minimum(widths, 0), **troughs)
    else:
        _counts(ax, data, widths)
    for (label, curve, source), style in zip(curves, canvas.lines(), strict=False):
        oldest = timeline.max_age(source)
        timeline.cohort_curves(ax, curve, oldest, label=label, linewidth=1.3, **style)
        if isinstance(source, Bootstrap):
            for year, t in timeline.cohort_times(curve, ax.get_xlim(), oldest).items():
                ends = timeline.length_band(source.curves, curve.t_anchor, t - year, 0.95)
                ax.fill_between(t, *ends, color=style["color"], alpha=0.15, linewidth=0, zorder=0)
    canvas.legend(ax, 2)
    return ax


def fitted(data: LengthFrequency, fit: Fit, *, ages: bool = False, ax: Axes | None = None) -> Axes:
    """Each sample's histogram, with the frequencies that a likelihood fit expects.

    Args:
        data: the table that was fitted.
        fit: a fit by the likelihood.
        ages: also draw what is expected of each age.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.fit(data, "likelihood", seasonal=True)
        >>> lfjax.plot.fitted(data, fit).get_ylabel()
        'Length (cm)'
    """
    expected = diagnostics.expected(checked_table(data), fit)
    x, room = timeline.places(data)
    reach = np.maximum(data.counts, expected).max(axis=1, keepdims=True)
    factor = room / np.where(reach > 0, reach, np.inf)
    ax = timeline.frame(ax, data, room * 0.3, room * 1.1)
    _counts(ax, data, data.counts * factor, label="Observed")

    def outline(values: np.ndarray, **style: Any) -> None:
        across = np.pad(x[:, None] + values * factor, [(0, 0), (0, 1)], constant_values=np.nan)
        ax.plot(across.ravel(), np.tile(np.append(data.midlengths, np.nan), x.size), **style)

    if ages:
        for age, part in enumerate(np.moveaxis(diagnostics.age_composition(data, fit).expected, 2, 0)):
            part = np.where(part > 0.002 * reach, part, np.nan)
            outline(part, color=canvas.BLUE, linewidth=0.7, linestyle="--", label=None if age else "By age")
    outline(expected, color=canvas.RED, linewidth=1.2, label="Fitted")
    canvas.legend(ax, 3)
    return ax


def residuals(
    data: LengthFrequency,
    fit: Fit,
    *,
    kind: Literal["deviance", "pearson"] = "deviance",
    ax: Axes | None = None,
) -> Axes:
    """A likelihood fit's residuals, as circles whose area is their size, up to 4.

    Filled circles are more fish than fitted, and open ones fewer. Runs of one sign show misfit.

    Args:
        data: the table that was fitted.
        fit: a fit by the likelihood.
        kind: "deviance" or "pearson", as in `lfjax.likelihood.residuals`.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.fit(data, "likelihood", seasonal=True)
        >>> lfjax.plot.residuals(data, fit).get_ylabel()
        'Length (cm)'
    """
    values = diagnostics.residuals(checked_table(data), fit, kind)
    x, room = timeline.places(data)
    ax = timeline.frame(ax, data, room * 0.6, room * 0.6)
    across, up = np.meshgrid(x, data.midlengths, indexing="ij")
    unit = float(np.clip(900 / max(values.shape), 3, 45))  # the area of a residual of 1
    areas = unit * np.minimum(np.abs(values), _LARGEST_RESIDUAL)
    for sign, word, face, edge in ((1, "more", canvas.BLUE, canvas.BLUE), (-1, "fewer", "none", canvas.RED)):
        style: dict[str, Any] = {"facecolors": face, "edgecolors": edge, "linewidths": 0.7, "alpha": 0.8}
        shown = sign * values > 0.02
        ax.scatter(across[shown], up[shown], areas[shown], **style)
        ax.scatter([], [], 2 * unit, label=f"{2 * sign:+d}: {word} fish than fitted", **style)
    canvas.legend(ax, 2)
    return ax


def _counts(ax: Axes, data: LengthFrequency, widths: np.ndarray, **style: Any) -> None:
    look = {"facecolor": canvas.PALE, "edgecolor": canvas.GREY, "linewidth": 0.4, "alpha": 0.85}
    timeline.bars(ax, data.edges, timeline.places(data)[0], widths, **look, **style)


def restructured_points(data: LengthFrequency, result: Any = None, window: int | None = None) -> np.ndarray:
    """Peaks and troughs as the method of a fit or a surface sees them, or else as ELEFAN does."""
    restructure, options = ELEFAN.restructure, {}
    if restructures(result):
        restructure, options = registry.method_of(result).restructure, getattr(result, "fit", result).options
    assert restructure is not None
    return restructure(data, **{**options, **({} if window is None else {"window": window})})


def restructures(result: Any) -> bool:
    """Whether this is the result of a method that restructures the counts in its own way."""
    return isinstance(result, Fit | Bootstrap | Surface) and bool(registry.method_of(result).restructure)
