"""The frame of dated figures: samples along a time axis, and cohorts growing across it."""

import math
import numbers
from typing import Any

import numpy as np

from lfjax._core.growth import FIELDS, Growth
from lfjax._core.table import LengthFrequency
from lfjax.plot import _canvas as canvas
from lfjax.plot._canvas import Axes

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600)  # months between ticks
_MOST_TICKS = 8
_OLDEST = 100


def places(data: LengthFrequency) -> tuple[np.ndarray, float]:
    """Where each sample stands, and the room that its histogram may take."""
    x = data.times if data.dated else np.arange(len(data.times), dtype=float)
    gaps = np.diff(np.unique(x))
    if gaps.size == 0:
        return x, 0.5
    # Samples that crowd into a few days overlap, which is better than being too thin to see.
    return x, 0.9 * min(max(gaps.min(), 0.7 * np.median(gaps), 0.6 * gaps.mean()), 1.0)


def shares(values: np.ndarray, axis: int | None = 1) -> np.ndarray:
    """`values[sample, class]` over the largest in size, in each sample or, with no `axis`, in all."""
    reach = np.abs(values).max(axis=axis, keepdims=True)
    return values / np.where(reach > 0, reach, 1)


def frame(ax: Axes | None, data: LengthFrequency, before: float, after: float) -> Axes:
    """Axes of length against time, with room `before` the first sample and `after` the last."""
    x, _ = places(data)
    ax = canvas.axes(ax, "Sample", canvas.length(data.unit), canvas.WIDE)
    ax.set(xlim=(x[0] - before, x[-1] + after), ylim=(min(data.edges[0], 0), data.edges[-1] * 1.02))
    if data.open_top:
        _open_top(ax, *data.edges[-2:])
    if data.dated:
        date_axis(ax)
    else:
        shown = slice(None, None, math.ceil(x.size / 12))
        names = [canvas.literal(name if len(name) <= 14 else name[:13] + "…") for name in data.labels]
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if x.size > 5 else {}
        ax.set_xticks(x[shown], names[shown], **slant)
    return ax


def _open_top(ax: Axes, lower: float, upper: float) -> None:
    """Hatch the last class, which holds every fish from its lower limit up."""
    look: dict[str, Any] = {"facecolor": "none", "edgecolor": canvas.PALE, "hatch": "////", "linewidth": 0}
    ax.axhspan(lower, upper * 1.02, zorder=0, label=f"Open class, {lower:g}+", **look)


def date_axis(ax: Axes) -> None:
    """Label decimal years as months. Times that are not calendar years stay numbers."""
    first, last = ax.get_xlim()
    if first < 1000:
        ax.set_xlabel("Time (years)")
        return
    step = next((step for step in _STEPS if (last - first) * 12 <= _MOST_TICKS * step), _STEPS[-1])

    def text(time: float, _: Any) -> str:
        year, month = divmod(round(time * 12), 12)
        return str(year) if step >= 12 else f"{_MONTHS[month]}\n{year}"

    ax.xaxis.set_major_locator(canvas.library("ticker").MultipleLocator(step / 12))
    ax.xaxis.set_major_formatter(text)
    ax.set_xlabel("Date")


def bars(ax: Axes, edges: np.ndarray, x: np.ndarray, widths: np.ndarray, **style: Any) -> None:
    """A sideways histogram of `widths[sample, class]` from each place in `x`."""
    y = np.repeat(edges, 2)
    outlines = [
        np.column_stack([at + np.pad(np.repeat(row, 2), 1), y]) for at, row in zip(x, widths, strict=True)
    ]
    ax.add_collection(canvas.library("collections").PolyCollection(outlines, **style), autolim=False)


def max_age(result: Any) -> float | None:
    """The oldest age that a fit or a surface places, if its options set one."""
    age = getattr(getattr(result, "fit", result), "options", {}).get("max_age")
    return float(age) if isinstance(age, numbers.Real) and float(age) > 0 else None


def cohort_times(growth: Growth, span: tuple[float, float], max_age: float | None) -> dict[int, np.ndarray]:
    """For each cohort alive within `span`, by its year, the times at which to draw it.

    Cohorts end at `max_age`; by default at 95% of Linf, rounded up to whole years, as in ELEFAN.
    """
    oldest = min(max_age or math.ceil(-math.log(0.05) / growth.k), _OLDEST)
    found = {}
    for year in range(math.floor(span[0] - oldest - growth.t_anchor), math.ceil(span[1] - growth.t_anchor)):
        first, last = max(year + growth.t_anchor, span[0]), min(year + growth.t_anchor + oldest, span[1])
        if first < last:
            found[year] = np.linspace(first, last, max(60, math.ceil(24 * (last - first))))
    return found


def cohort_curves(ax: Axes, growth: Growth, max_age: float | None = None, **style: Any) -> None:
    """Every cohort in view, as one broken line."""
    pieces = [
        np.vstack([np.column_stack([t, growth.length(t, year)]), [np.nan, np.nan]])
        for year, t in cohort_times(growth, ax.get_xlim(), max_age).items()
    ]
    ax.plot(*np.vstack([np.empty((0, 2)), *pieces]).T, scalex=False, scaley=False, **style)


def length_band(curves: Growth, anchor: float, times: np.ndarray, level: float) -> np.ndarray:
    """The central share `level` of a batch of curves at each time, for the cohort that starts at `anchor`."""
    fields = {name: getattr(curves, name)[:, None] for name in FIELDS}
    # An anchor of 0.98 and one of 0.02 belong to the same cohort.
    fields["t_anchor"] = fields["t_anchor"] - np.round(fields["t_anchor"] - anchor)
    return np.quantile(Growth(**fields).length(times), [(1 - level) / 2, (1 + level) / 2], axis=0)
