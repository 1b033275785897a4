"""An estimate: its prior, what the data say, and the result."""

import numpy as np

from lfjax._search.surfaces import Surface
from lfjax._workflows.estimate.result import Estimate
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes

_DEEPEST = 8.0  # of the log likelihood below its top
_PRIOR_DROP = 2.7  # of the log prior, at the ends of its 95% interval


def estimate(answer: Estimate, *, ax: Axes | None = None) -> Axes:
    """A map over Linf and K of what decided an estimate.

    The shades show what the data alone support, and light is high. The dashed lines enclose 95% of the
    prior. The solid lines enclose 50% and 95% of the result, and the star is the curve that is reported.

    Args:
        answer: the result of `lfjax.estimate`.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> lfjax.plot.estimate(lfjax.estimate(lfjax.example("octopus"))).get_ylabel()
        'K (per year)'
    """
    canvas.expect("answer", answer, Estimate, "the result of lfjax.estimate")
    linf, k = answer.surface.grid.linf, answer.surface.grid.k
    ax = canvas.axes(ax, canvas.parameter("linf", answer.unit), canvas.parameter("k", answer.unit))
    shades = ax.pcolormesh(
        linf,
        k,
        _map(answer.data_surface),
        cmap=canvas.MAP,
        vmin=-_DEEPEST,
        vmax=0,
        shading="gouraud",
        rasterized=True,
    )
    canvas.colour_bar(ax, shades, "Log likelihood of the data alone", extend="min")
    outlined = [canvas.library("patheffects").withStroke(linewidth=2.8, foreground="white")]
    prior = _map(answer.prior_surface)
    for values, levels, colour, dashes, label in (
        (prior, [-_PRIOR_DROP], canvas.INK, "dashed", "Prior (95%)"),
        (
            _map(answer.surface),
            _enclosing(answer.surface, [0.95, 0.5]),
            canvas.RED,
            "solid",
            "Result (50%, 95%)",
        ),
    ):
        if values.min() < levels[0]:
            lines = ax.contour(linf, k, values, levels, colors=colour, linestyles=dashes, linewidths=1.4)
            lines.set_path_effects(outlined)
            ax.plot([], [], color=colour, linestyle=dashes, label=label)
    ax.plot(answer.growth.linf, answer.growth.k, label="Estimate", **next(canvas.marks()))
    for which in "xy":
        canvas.logarithmic(ax, which)
    ax.set(xlim=(linf[0], linf[-1]), ylim=(k[0], k[-1]))
    canvas.legend(ax, 3, columnspacing=1.0)
    return ax


def _map(surface: Surface) -> np.ndarray:
    return surface.profile("k", "linf")


def _enclosing(surface: Surface, shares: list[float]) -> list[float]:
    """The log densities above which these shares of the mass lie."""
    values = np.sort(surface.score, axis=None)[::-1]
    mass = np.cumsum(np.exp(values))
    return np.interp(shares, mass / mass[-1], values).tolist()
