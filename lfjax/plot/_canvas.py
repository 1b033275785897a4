"""What all figures share: their axes, colours, labels and legends."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from lfjax._core import display
from lfjax._core.errors import InputError, import_extra
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.text import printable
from lfjax._numerics.types import GrowthLike
from lfjax._workflows import registry

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:

    class Axes:
        """Stands for matplotlib's `Axes` in annotations. matplotlib is imported only to draw."""


Curves: TypeAlias = GrowthLike | Sequence[GrowthLike] | Mapping[str, GrowthLike]
"""A curve or a result that has one, a list of them, or a dict that names them."""

# Okabe and Ito's colours, which colour-blind readers can tell apart. Series also differ in dash or
# marker, and maps run evenly from dark to light, so that nothing is lost in grey.
BLUE, RED, GREEN, ORANGE, PINK = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7"
INK, GREY, PALE = "#222222", "#777777", "#B9C2CA"
MAP = "cividis"
_COLOURS = (RED, BLUE, GREEN, INK, PINK, ORANGE)
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "*sD^v"

PLAIN, WIDE = (5.6, 4.0), (9.0, 4.4)
DEEPEST = 50.0  # of a log-likelihood below its top: further down, no shade is worth telling apart


def library(module: str) -> ModuleType:
    """One of matplotlib's modules, or an error that says how to install it."""
    return import_extra(f"matplotlib.{module}", "plot", "Drawing")


def axes(ax: Axes | None, xlabel: str, ylabel: str, size: tuple[float, float] = PLAIN) -> Axes:
    """The given axes or those of a new figure, labelled."""
    chosen = library("pyplot").subplots(figsize=size, layout="constrained")[1] if ax is None else ax
    expect("ax", chosen, library("axes").Axes, "one matplotlib Axes")
    chosen.set(xlabel=xlabel, ylabel=ylabel)
    chosen.spines[["top", "right"]].set_visible(False)
    return chosen


def expect(name: str, value: Any, kind: Any, wanted: str) -> None:
    """Refuse an argument of the wrong kind."""
    if not isinstance(value, kind):
        raise InputError(f"{name} is a {type(value).__name__}; expected {wanted}.")


def length(unit: str | None, what: str = "Length", per: str = "") -> str:
    """The label of an axis of lengths."""
    return f"{what} ({unit or 'unit of the data'}{per})"


def parameter(name: str, unit: str | None) -> str:
    """The label of an axis that holds a parameter."""
    return literal(display.label(name, unit or "unit of the data"))


def literal(text: Any) -> str:
    """A user's text, which matplotlib is not to read as mathematics."""
    return printable(str(text)).replace("$", r"\$")


def lines() -> Iterator[dict[str, Any]]:
    """An endless series of line styles."""
    return ({"color": c, "linestyle": d} for c, d in zip(cycle(_COLOURS), cycle(_DASHES)))


def marks() -> Iterator[dict[str, Any]]:
    """An endless series of marker styles that show on any background."""
    edge = {"markeredgecolor": "white", "markeredgewidth": 0.8, "linestyle": "none", "zorder": 5}
    for colour, marker in zip(cycle(_COLOURS), cycle(_MARKERS)):
        yield {"color": colour, "marker": marker, "markersize": 15 if marker == "*" else 8, **edge}


def method_label(result: Any) -> str | None:
    """What to call the method that made a result, if it names one."""
    return registry.method_of(result).label if isinstance(getattr(result, "method", None), str) else None


def named_curves(given: Any) -> list[tuple[str, Growth, Any]]:
    """A legend entry, a curve and its source, for one result, a list of them or a dict that names them."""
    if isinstance(given, Mapping):
        named = list(given.items())
    else:
        several = given if isinstance(given, list | tuple) else [] if given is None else [given]
        named = [(method_label(source), source) for source in several]
    found = []
    for name, source in named:
        curve = checked_growth(source)
        values = f"Linf {curve.linf:.3g}, K {curve.k:.3g}" + f", C {curve.c:.2f}" * (curve.c > 0)
        found.append((values if name is None else f"{literal(name)}: {values}", curve, source))
    return found


def legend(ax: Axes, columns: int = 0, **options: Any) -> None:
    """A legend inside the axes; or above them, in `columns`, where the data fill the frame."""
    if not ax.get_legend_handles_labels()[0]:
        return
    if columns:
        options |= {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": columns, "borderaxespad": 0.2}
    ax.legend(frameon=False, fontsize="small", **options)


def colour_bar(ax: Axes, shades: Any, label: str, **options: Any) -> None:
    """The key to a map, beside its axes."""
    ax.figure.colorbar(shades, ax=ax, label=label, pad=0.02, **options).outline.set_visible(False)


def is_geometric(values: np.ndarray) -> bool:
    """Whether ascending values are spaced more evenly in their logarithms."""
    if values.size < 3 or values[0] <= 0:
        return False
    plain, logs = np.diff(values), np.diff(np.log(values))
    return bool(logs.std() / logs.mean() < 0.5 * plain.std() / plain.mean())


def cell_limits(values: np.ndarray) -> np.ndarray:
    """Limits halfway between ascending values. The end cells stop at the end values, unless there is one."""
    if values.size == 1:
        return values * [0.98, 1.02]
    return np.concatenate([values[:1], (values[:-1] + values[1:]) / 2, values[-1:]])


def logarithmic(ax: Axes, which: str) -> None:
    """Make the "x" or "y" axis logarithmic, with plain numbers on it."""
    ticker, axis = library("ticker"), getattr(ax, f"{which}axis")
    low, high = axis.get_data_interval()
    getattr(ax, f"set_{which}scale")("log")
    if high > 8 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_locator(ticker.NullLocator())
