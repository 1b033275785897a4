"""How a score varies: a surface's profiles over two axes or one, and a profile likelihood."""

from typing import Any, Literal

import numpy as np
from scipy import interpolate, special

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import phi_prime
from lfjax._search.surfaces import Surface
from lfjax._workflows import registry
from lfjax.likelihood._profiles import Profile
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes, Curves

Axis = Literal["linf", "k", "c", "wp"]


def surface(
    surface: Surface,
    x: Axis = "linf",
    y: Axis = "k",
    *,
    peaks: int = 3,
    phi: bool = True,
    mark: Curves | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A map of the best score for each pair of values of two axes. Light is high.

    The lower half of the cells share the darkest shade, so that the top can be read. A likelihood
    gains a contour 3 below its top.

    Args:
        surface: the result of `lfjax.surface`.
        x: the parameter across.
        y: the parameter up.
        peaks: how many separate peaks to number.
        phi: on a map of Linf and K, draw lines of equal φ′ = log10 K + 2 log10 Linf.
        mark: a `Growth` or a fit to mark, or a list or dict of them.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> scores = lfjax.surface(lfjax.example("simulated"), grid, "slca")
        >>> lfjax.plot.surface(scores).get_ylabel()
        'K (per year)'
    """
    _check(surface)
    scores = surface.profile(x, checks.choice("y", y, ["linf", "k", "c", "wp"]))
    (across, columns), (up, rows) = _axis(surface, x), _axis(surface, y)
    scores = np.ma.masked_invalid(scores[np.ix_(columns, rows)].T)
    found = surface.peaks(peaks) if checks.whole("peaks", peaks) else ()
    marked = canvas.named_curves(mark)
    top, low = scores.max(), np.median(scores.compressed())
    likelihood = registry.method_of(surface).log_likelihood
    low = max(low, top - canvas.DEEPEST) if likelihood else low

    ax = canvas.axes(ax, canvas.parameter(x, surface.unit), canvas.parameter(y, surface.unit))
    limits = canvas.cell_limits(across), canvas.cell_limits(up)
    shades = ax.pcolormesh(*limits, scores, cmap=canvas.MAP, vmin=low, vmax=top, rasterized=True)
    for which, values, ends in zip("xy", (across, up), limits, strict=True):
        if canvas.is_geometric(values):
            canvas.logarithmic(ax, which)
        ax.set(**{f"{which}lim": (ends[0], ends[-1])})
    canvas.colour_bar(ax, shades, _score_label(surface), extend="min")
    if likelihood and scores.min() < top - 3:
        ax.contour(
            *_finer(across, up, scores), [top - 3], colors=canvas.RED, linewidths=1.2, linestyles="solid"
        )
    if phi and {x, y} == {"linf", "k"}:
        _phi_lines(ax, x, across, up)
    outlined = [canvas.library("patheffects").withStroke(linewidth=2, foreground="white")]
    for rank, peak in enumerate(found, 1):
        place = getattr(peak, x), getattr(peak, y)
        ax.plot(*place, "o", color=canvas.INK, markerfacecolor="white", markersize=5, zorder=6)
        inward = np.where(_in_frame(ax, place) > 0.92, -8, 8)
        text: dict[str, Any] = {
            "textcoords": "offset points",
            "fontsize": "small",
            "ha": "center",
            "va": "center",
            "zorder": 7,
        }
        ax.annotate(str(rank), place, tuple(inward), color=canvas.INK, path_effects=outlined, **text)
    for (label, curve, _), style in zip(marked, canvas.marks(), strict=False):
        ax.plot(getattr(curve, x), getattr(curve, y), label=label, **style)
    canvas.legend(ax, 1)
    return ax


def k_scan(surface: Surface, linf: float | None = None, *, ax: Axes | None = None) -> Axes:
    """The best score at each K, as in FiSAT's K-scan.

    Args:
        surface: the result of `lfjax.surface`.
        linf: scan at the grid's Linf nearest to this, in the table's unit. By default each K has its best.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> scores = lfjax.surface(lfjax.example("simulated"), grid, "slca")
        >>> lfjax.plot.k_scan(scores, linf=50).get_xlabel()
        'K (per year)'
    """
    _check(surface)
    k, order = _axis(surface, "k")
    scores, values = surface.profile("linf", "k")[:, order], surface.grid.linf
    if linf is not None:
        row = np.abs(values - checks.number("linf", linf, values.min(), values.max())).argmin()
        scores, values = scores[[row]], values[[row]]
    best = np.ma.masked_invalid(np.fmax.reduce(scores, axis=0))
    if not best.count():
        raise InputError(f"No K has a finite score at Linf {values[0]:g}. Choose another linf.")
    ax = canvas.axes(ax, canvas.parameter("k", None), _score_label(surface))
    held = f"Linf {values[0]:.4g}" if values.size == 1 else "At the best Linf for each K"
    ax.plot(k, best, color=canvas.BLUE, label=held)
    ax.plot(k[best.argmax()], best.max(), label=f"Highest: K {k[best.argmax()]:.3g}", **next(canvas.marks()))
    if canvas.is_geometric(k):
        canvas.logarithmic(ax, "x")
    canvas.legend(ax, 2)
    return ax


def profile(profile: Profile, *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """A parameter's profile likelihood, and its interval.

    The interval ends where the log-likelihood is χ²(level)/2 below its top, which is 1.92 for 95%.

    Args:
        profile: the result of `lfjax.likelihood.profile`.
        unit: the unit of length, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.fit(data, "likelihood", seasonal=True)
        >>> lfjax.plot.profile(lfjax.likelihood.profile(data, fit, "k")).get_xlabel()
        'K (per year)'
    """
    canvas.expect("profile", profile, Profile, "the result of lfjax.likelihood.profile(data, fit, name)")
    drop, (low, high) = special.erfinv(profile.level) ** 2, profile.interval
    ax = canvas.axes(ax, canvas.parameter(profile.name, unit), "Log-likelihood, less its highest")
    ax.plot(profile.values, profile.scores - np.nanmax(profile.scores), "o-", color=canvas.BLUE, markersize=3)
    span = f"{100 * profile.level:g}% interval: {low:.3g} to {high:.3g}"
    ax.axvspan(
        low, high, color=canvas.PALE, alpha=0.4, lw=0, label=span + " (open)" * (not all(profile.closed))
    )
    ax.axhline(-drop, color=canvas.RED, linestyle="--", linewidth=1)
    ax.set_ylim(-2.5 * drop, 0.15 * drop)
    canvas.legend(ax, 1)
    return ax


def _check(surface: Any) -> None:
    canvas.expect("surface", surface, Surface, "the result of lfjax.surface(data, grid)")
    surface.best()  # refuses a surface without a finite score


def _score_label(surface: Surface) -> str:
    return canvas.literal(registry.method_of(surface).score_name)


def _axis(surface: Surface, name: str) -> tuple[np.ndarray, np.ndarray]:
    """An axis's distinct values in ascending order, and their places in the grid."""
    values, order = np.unique(getattr(surface.grid, name), return_index=True)
    if values.size < 2:
        raise InputError(
            f"The grid has one value of {name}; expected at least two. Choose another axis, or for one "
            "Linf use lfjax.plot.k_scan."
        )
    return values, order


def _finer(across: np.ndarray, up: np.ndarray, scores: np.ma.MaskedArray) -> tuple[np.ndarray, ...]:
    """A smooth score on a finer grid, since a coarse one breaks a narrow ridge's contour into islands."""
    if min(scores.shape) < 4 or max(scores.shape) > 100 or np.ma.is_masked(scores):
        return across, up, scores
    x, y = (np.linspace(values[0], values[-1], 300) for values in (across, up))
    return x, y, interpolate.RectBivariateSpline(up, across, scores.data)(y, x)


def _phi_lines(ax: Axes, x: str, across: np.ndarray, up: np.ndarray) -> None:
    mesh = np.meshgrid(*(np.geomspace(values[0], values[-1], 60) for values in (across, up)))
    index = phi_prime(*(mesh if x == "linf" else mesh[::-1]))
    levels = (
        canvas.library("ticker")
        .MaxNLocator(7, steps=[1, 2, 2.5, 5, 10])
        .tick_values(index.min(), index.max())
    )
    drawn = ax.contour(*mesh, index, levels, colors="white", linewidths=0.7, linestyles="dashed", alpha=0.85)
    text: dict[str, Any] = {"fontsize": "x-small", "color": canvas.INK, "ha": "center", "va": "center"}
    backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
    for level, path in zip(drawn.levels, drawn.get_paths(), strict=True):
        # Peaks gather in the middle, so a line is labelled at its left, just clear of the frame.
        points = np.asarray(path.vertices)
        inside = points[(np.abs(_in_frame(ax, points) - 0.5) < (0.41, 0.45)).all(axis=1)]
        if inside.size:
            left = inside[inside[:, 0].argmin()]
            ax.text(left[0], left[1], f"φ′ {level:g}", bbox=backing, **text)


def _in_frame(ax: Axes, points: Any) -> np.ndarray:
    """Places as fractions of the frame's width and height."""
    return (ax.transScale + ax.transLimits).transform(points)
