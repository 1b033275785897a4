"""From labels of one number each to class limits."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lfjax._core import regroup
from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.sources import limits
from lfjax._io.values.labels import Labels

OFFSETS = {"lower": 0.0, "mid": 0.5, "upper": 1.0}  # of a label in its class, in widths
_ROUNDING = 0.035  # of a width: labels such as 0.33, 0.67, 1.00 still step evenly


@dataclass(frozen=True)
class Lengths:
    """Distinct labels in ascending order, with the fish of each and a way to say where each is."""

    labels: Labels
    fish: np.ndarray
    place: Callable[[int], str]

    def at(self, values: np.ndarray) -> "Lengths":
        """The same fish at other lengths."""
        return Lengths(Labels.of(values), self.fish, self.place)

    @functools.cached_property
    def ordinary(self) -> int:
        """How many of them come before any strays, which must not decide the class width."""
        size = regroup.ordinary_lengths(self.labels.low, self.fish)
        return size if self.fish[size:].any() else self.fish.size


def tidy(edges: np.ndarray) -> np.ndarray:
    """Limits without floating-point dust: 3.15, not 3.1499999999999995."""
    return np.round(edges, int(np.clip(13 - np.log10(max(edges[-1], 1e-100)), 0, 100))) + 0.0


def even_classes(lengths: Lengths, first: float, width: float) -> tuple[np.ndarray, np.ndarray]:
    """Limits `width` apart from `first`, and the class of each length. A length on a limit goes above it.

    The tolerance covers 0.3 / 0.1 = 2.9999999999999996, and lengths that were once single precision.
    """
    values = lengths.labels.low
    index = np.floor((values * (1 + 2e-7) - first) / width + 1e-9)
    advice = f"Mend that length if it is a slip, or give a larger {option('width')}."
    limits.check(
        f"{lengths.place(values.size - 1)}, in classes {width:g} wide", "classes", index[-1] + 1, advice
    )
    return tidy(first + width * np.arange(index[-1] + 2)), index.astype(np.intp)


def lattice_step(values: np.ndarray) -> float | None:
    """The step between labels if they all lie on one ladder, with or without missing rungs."""
    steps = np.diff(values)
    if not steps.size:
        return None
    rungs = np.round(steps / np.median(steps[steps < 1.25 * steps.min()]))
    step = float(values[-1] - values[0]) / rungs.sum()
    off = np.abs(values - values[0] - step * np.append(0, np.cumsum(rungs))).max()
    return float(f"{step:.12g}") if off <= _ROUNDING * step else None


def from_values(
    lengths: Lengths, point: str, step: float | None, hints: Hints, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """Limits for labels of one number each, and the class of each label."""
    values = lengths.labels.low
    ordinary = values[: lengths.ordinary]
    step = step or (None if hints.uneven else lattice_step(ordinary))
    if hints.width and not hints.uneven and (step is None or values.size < 3):
        rungs = (ordinary - values[0]) / hints.width
        step = hints.width if np.allclose(rungs, np.round(rungs), atol=_ROUNDING) else step
    if values.size == 1 and step is None:
        raise InputError(
            f"{lengths.place(0)}, the only class, so its width is unknown. Give {option('width')}."
        )
    if step is None:
        return _uneven(lengths, point, hints, log), np.arange(values.size)
    first = values[0] - OFFSETS[point] * step
    if first + step / 2 < -1e-9 * step:
        raise InputError(f"{lengths.place(0)}; expected a length above 0. Check {option('labels')}.")
    if first < -1e-9 * step:
        log.warn(
            "labels_from_zero",
            f"Labels start at {values[0]:g} and were read as mid-lengths. If they are lower limits, give "
            f"{option('labels', 'lower')}.",
        )
    middles = values + (0.5 - OFFSETS[point]) * step
    edges, index = even_classes(lengths.at(middles), first, step)
    _note_gaps(lengths, edges[:-1] + OFFSETS[point] * step, index, hints, log)
    return edges, index


def _note_gaps(lengths: Lengths, rungs: np.ndarray, index: np.ndarray, hints: Hints, log: Log) -> None:
    size = lengths.ordinary
    gaps = np.diff(index[:size])
    if not (gaps > 1).any():
        return
    # Equal wide steps among many fish are wider classes, or a typing slip; by chance they come in thin tails.
    wide = np.flatnonzero((gaps[2:] > 1) & (gaps[2:] == gaps[1:-1]) & (gaps[2:] == gaps[:-2]))
    fish = lengths.fish[np.unique(wide[:, None] + np.arange(1, 4))].sum()
    if hints.uneven is None and fish > max(0.05 * lengths.fish.sum(), 10 * (wide.size + 2)):
        raise InputError(
            f"{lengths.place(int(wide[0]) + 1)}, and the labels step more widely from here. Give "
            f"{option('uneven', True)} for wider classes, or {option('uneven', False)} for missing ones."
        )
    missing = np.delete(rungs[: index[size - 1] + 1], index[:size])
    log.notes.append(
        f"Classes that are not listed were taken to be empty: {some(f'{x:g}' for x in missing)}."
    )


def _uneven(lengths: Lengths, point: str, hints: Hints, log: Log) -> np.ndarray:
    values = lengths.labels.low
    steps = np.diff(values)
    limits.check(lengths.place(values.size - 1), "classes", values.size)
    if not hints.uneven:
        usual = np.median(steps)
        rungs = (values - values[np.argmin(np.abs(steps - usual))]) / usual
        off = np.flatnonzero(np.abs(rungs - np.round(rungs)) > _ROUNDING)
        if hints.uneven is False or (off.size == 1 and values.size > 5 and 0 < off[0] < values.size - 1):
            raise InputError(
                f"{lengths.place(int(off[0]) if off.size else 0)}; expected steps of {usual:g}, like the "
                f"other classes. Mend it, or give {option('uneven', True)}."
            )
    if point != "mid":
        end = "last" if point == "lower" else "first"
        log.notes.append(f"Classes are uneven; the {end} was given the width of its neighbour.")
        ends = (
            (values, [values[-1] + steps[-1]])
            if point == "lower"
            else ([max(values[0] - steps[0], 0)], values)
        )
        return tidy(np.concatenate(ends))
    edges = around_middles(values)
    if edges is not None:
        log.notes.append("Classes are uneven; their limits were worked out from the mid-lengths.")
        return edges
    log.warn("uneven_labels", "Labels step unevenly, so class limits were put halfway between them.")
    halves = (values[1:] + values[:-1]) / 2
    return tidy(np.concatenate([[max(values[0] - steps[0] / 2, 0)], halves, [values[-1] + steps[-1] / 2]]))


def around_middles(values: np.ndarray) -> np.ndarray | None:
    """Limits that have exactly these mid-lengths, if three labels in a row show one class's width."""
    steps = np.diff(values)
    even = np.flatnonzero(np.isclose(steps[1:], steps[:-1]))
    if not even.size:
        return None
    # e[i + 1] = 2 m[i] - e[i], so (-1)^i e[i] is a running sum.
    signs = (-1.0) ** np.arange(values.size + 1)
    running = np.append(0, np.cumsum(2 * values * signs[1:]))
    k = even[0] + 1
    edges = signs * (running - running[k] + signs[k] * (values[k] - steps[k] / 2))
    widths = np.diff(edges)
    turns = np.diff(np.sign(np.round(np.diff(widths), 9))[np.round(np.diff(widths), 9) != 0])
    return tidy(edges) if edges[0] > -1e-9 and widths.min() > 1e-9 and np.count_nonzero(turns) < 2 else None
