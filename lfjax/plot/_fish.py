"""Growth of single fish: increments from tags, and lengths at age."""

from typing import Any, Literal

import numpy as np

from lfjax._core import checks
from lfjax.increments._results import AgeFit, IncrementFit, IndividualFits
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes


def increments(
    fit: IncrementFit, *, kind: Literal["rate", "curve", "residuals"] = "rate", ax: Axes | None = None
) -> Axes:
    """A fit to tags, or to linked modes.

    Args:
        fit: such as the result of `lfjax.increments.fabens`.
        kind: "rate" is Gulland and Holt's (1959) plot, in which growth rate = K (Linf − mean length).
            "curve" starts each fish on the fitted curve, without its seasons, and shows where it ended.
            "residuals" has observed less fitted gain.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> fit = lfjax.increments.gulland_holt(lfjax.simulate.stock().tagging(60))
        >>> lfjax.plot.increments(fit, kind="curve").get_xlabel()
        'Relative age (years)'
    """
    canvas.expect("fit", fit, IncrementFit, "a fit to tags, such as that of lfjax.increments.fabens")
    checks.choice("kind", kind, ["rate", "curve", "residuals"])
    tags, growth, label = fit.tags, fit.growth, canvas.named_curves(fit)[0][0]
    dots: dict[str, Any] = {"color": canvas.BLUE, "markersize": 4, "alpha": 0.7, "markeredgewidth": 0}
    if kind == "rate":
        rate = canvas.length(tags.unit, "Growth rate", " per year")
        ax = canvas.axes(ax, canvas.length(tags.unit, "Mean length"), rate)
        middles = (tags.length1 + tags.length2) / 2
        ax.plot(middles, tags.dl / tags.dt, "o", label="Observed", **dots)
        ends = np.array([middles.min(), min(max(growth.linf, middles.max()), 2 * middles.max())])
        ax.plot(ends, growth.k * (growth.linf - ends), color=canvas.RED, label=label)
        ax.axhline(0, color=canvas.GREY, linewidth=0.6)
    elif kind == "curve":
        ax = canvas.axes(ax, "Relative age (years)", canvas.length(tags.unit))
        start = growth.age(np.minimum(tags.length1, 0.99 * growth.linf))
        ax.plot([start, start + tags.dt], [tags.length1, tags.length2], color=canvas.PALE, linewidth=0.7)
        ax.plot(start + tags.dt, tags.length2, "o", label="Recaptured", **dots)
        ages = np.linspace(0, (start + tags.dt).max(), 200)
        ax.plot(ages, -growth.linf * np.expm1(-growth.k * ages), color=canvas.RED, label=label)
    else:
        residual = canvas.length(tags.unit, "Observed − fitted gain")
        ax = canvas.axes(ax, canvas.length(tags.unit, "Length at release"), residual)
        ax.plot(tags.length1, fit.residuals, "o", **dots)
        ax.axhline(0, color=canvas.RED, linewidth=1)
    canvas.legend(ax, 1)
    return ax


def length_at_age(fit: AgeFit | IndividualFits, *, age_unit: str = "years", ax: Axes | None = None) -> Axes:
    """Aged fish and their fitted curve; or, from `individuals`, a curve for each fish.

    Args:
        fit: such as the result of `lfjax.increments.length_at_age`.
        age_unit: the unit that the ages were given in, for the label.
        ax: the matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> fit = lfjax.increments.ford_walford([1, 2, 3, 4], [19.7, 31.6, 38.8, 43.2])
        >>> lfjax.plot.length_at_age(fit).get_xlabel()
        'Age (years)'
    """
    wanted = "a fit to ages, such as that of lfjax.increments.length_at_age"
    canvas.expect("fit", fit, AgeFit | IndividualFits, wanted)
    fits = list(fit.fits.values()) if isinstance(fit, IndividualFits) else [fit]
    ax = canvas.axes(ax, f"Age ({canvas.literal(age_unit)})", canvas.length(fits[0].ages.unit))
    for one in fits:
        ax.plot(one.ages.age, one.ages.length, "o", color=canvas.BLUE, markersize=4, alpha=0.5, mew=0)
        ages = np.linspace(min(max(one.t0, 0), one.ages.age.min()), one.ages.age.max(), 300)
        (line,) = ax.plot(
            ages, one.length(ages), color=canvas.RED, lw=1.5 if len(fits) == 1 else 0.7, zorder=3
        )
    line.set_label(
        canvas.named_curves(fit)[0][0] if len(fits) == 1 else f"{len(fits)} fish, each with its curve"
    )
    ax.set_ylim(0, None)
    canvas.legend(ax, loc="lower right")
    return ax
