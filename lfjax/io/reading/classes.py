"""From class labels to class limits."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lfjax.core import regroup
from lfjax.core.errors import InputError
from lfjax.io.reading import limits
from lfjax.io.reading.account import Log, some
from lfjax.io.reading.hints import Hints, option
from lfjax.io.reading.labels import Labels, Shape

_OFFSETS = {"lower": 0.0, "mid": 0.5, "upper": 1.0}  # of a label in its class, in widths
_ROUNDING = 0.035  # of a width: labels such as 0.33, 0.67, 1.00 still step evenly


@dataclass(frozen=True)
class Lengths:
    """Distinct labels in ascending order, with the fish of each and a way to say where each is."""

    labels: Labels
    fish: np.ndarray
    place: Callable[[int], str]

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
    values, shapes = lengths.labels.low, lengths.labels.shapes
    if (shapes != Shape.VALUE).any():
        return _with_open_ends(lengths, point, step, hints, log)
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
    first = values[0] - _OFFSETS[point] * step
    if first + step / 2 < -1e-9 * step:
        raise InputError(f"{lengths.place(0)}; expected a length above 0. Check {option('labels')}.")
    if first < -1e-9 * step:
        log.warnings.append(
            f"Labels start at {values[0]:g} and were read as mid-lengths. If they are lower limits, give "
            f"{option('labels', 'lower')}."
        )
    middles = values + (0.5 - _OFFSETS[point]) * step
    edges, index = even_classes(Lengths(Labels.of(middles), lengths.fish, lengths.place), first, step)
    _note_gaps(lengths, edges[:-1] + _OFFSETS[point] * step, index, hints, log)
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
    log.warnings.append("Labels step unevenly, so class limits were put halfway between them.")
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


def _open_ends(lengths: Lengths, log: Log) -> tuple[bool, bool, Lengths]:
    """Whether there is a first class such as <10 and a last such as 50+, and the labels between."""
    shapes = lengths.labels.shapes
    under, over = bool(shapes[0] == Shape.UNDER), bool(shapes[-1] == Shape.OVER)
    inner = np.arange(under, shapes.size - over)
    wrong = inner[shapes[inner] != (Shape.RANGE if (shapes == Shape.RANGE).any() else Shape.VALUE)]
    if wrong.size or not inner.size:
        place = lengths.place(int(wrong[0]) if wrong.size else 0)
        raise InputError(f"{place}; expected classes all written one way, with open ones only at the ends.")
    for k, is_open in ((0, under), (shapes.size - 1, over)):
        if is_open:
            (log.warnings if lengths.fish[k] else log.notes).append(
                f"The open class {'over' if k else 'under'} {lengths.labels.low[k]:g} "
                f"({lengths.fish[k]:g} fish) was given the width of its neighbour."
            )
    return (
        under,
        over,
        Lengths(lengths.labels.take(inner), lengths.fish[inner], lambda k: lengths.place(k + under)),
    )


def _extended(edges: np.ndarray, index: np.ndarray, under: bool, over: bool) -> tuple[np.ndarray, np.ndarray]:
    if over:
        edges, index = np.append(edges, 2 * edges[-1] - edges[-2]), np.append(index, edges.size - 1)
    if under and edges[0] > 0:
        return tidy(np.append(max(2 * edges[0] - edges[1], 0), edges)), np.append(0, index + 1)
    return tidy(edges), np.append(0, index) if under else index


def _with_open_ends(
    lengths: Lengths, point: str, step: float | None, hints: Hints, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    under, over, inner = _open_ends(lengths, log)
    edges, index = from_values(inner, point, step, hints, log)
    return _reaching(lengths, edges, index, under, over)


def _reaching(
    lengths: Lengths, edges: np.ndarray, index: np.ndarray, under: bool, over: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Add the open classes, after any empty ones that lie between the last class and the plus group."""
    width = edges[-1] - edges[-2]
    skipped = max(int((lengths.labels.low[-1] - edges[-1]) / width + 1e-6), 0) if over else 0
    limits.check(lengths.place(lengths.fish.size - 1), "classes", edges.size + skipped)
    return _extended(np.append(edges, edges[-1] + width * np.arange(1, skipped + 1)), index, under, over)


def from_ranges(lengths: Lengths, hints: Hints, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """Limits for labels such as 10-12, and the class of each label."""
    under, over, inner = _open_ends(lengths, log)
    low, high = inner.labels.low, inner.labels.high
    gaps = low[1:] - high[:-1]
    if (gaps < -1e-9 * high[-1]).any():
        raise InputError(
            f"{inner.place(int(np.argmin(gaps)) + 1)}, which overlaps the class before it. Mend it."
        )
    gap = float(f"{gaps.min():.6g}") if gaps.size else 0.0
    if gap in (1, 0.5, 0.1, 0.01, 0.001) and gap <= np.median(high - low) + 1e-9:
        # 10-14, 15-19 list the lengths as they were recorded, so each class is one step wider.
        widths = high + gap - low
        point = hints.labels or (
            "lower" if np.allclose(low / widths, np.round(low / widths)) or gap < 0.5 else "mid"
        )
        example = f"{low[0]:g}-{high[0]:g}"
        low = np.maximum(low - _OFFSETS[point] * gap, 0)
        high = high + (1 - _OFFSETS[point]) * gap
        log.notes.append(
            f"Ranges include both ends: {example} was read as {low[0]:g} to {high[0]:g}. {option('labels')} "
            "says whether lengths were rounded down (lower) or to the nearest (mid)."
        )
    low, high = np.split(tidy(np.concatenate([low, high])), 2)
    edges = np.union1d(low, high)
    widths = high - low
    rungs = (low - low[0]) / widths[0]
    if np.allclose(widths, widths[0]) and np.allclose(rungs, np.round(rungs), rtol=0, atol=1e-6):
        edges = (
            even_classes(Lengths(inner.labels._replace(low=low), inner.fish, inner.place), low[0], widths[0])[
                0
            ]
            if edges.size > low.size + 1
            else edges
        )
    if edges.size > low.size + 1:
        log.notes.append("Classes that are not listed were taken to be empty.")
    return _reaching(lengths, edges, np.searchsorted(edges, (low + high) / 2) - 1, under, over)
