"""From labels that are ranges (10-12) or open classes (<10, 50+) to class limits."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import classes
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.classes import OFFSETS, Lengths, tidy
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.sources import limits
from lfjax._io.values.labels import Shape

_PRECISIONS = (1, 0.5, 0.1, 0.01, 0.001)  # to which lengths are recorded


def from_labels(lengths: Lengths, point: str, hints: Hints, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """Class limits, and the class of each label. An open class is as wide as its neighbour."""
    under, over, inner = _open_ends(lengths, log)
    if inner.labels.shapes[0] == Shape.RANGE:
        edges, index = _from_ranges(inner, hints, log)
    else:
        edges, index = classes.from_values(inner, point, None, hints, log)
    if over:
        width = edges[-1] - edges[-2]
        added = max(int((lengths.labels.low[-1] - edges[-1]) / width + 1e-6), 0) + 1
        limits.check(lengths.place(lengths.fish.size - 1), "classes", edges.size + added)
        edges = np.append(edges, edges[-1] + width * np.arange(1, added + 1))
        index = np.append(index, edges.size - 2)
    if under and edges[0] > 0:
        edges, index = np.append(max(2 * edges[0] - edges[1], 0), edges), index + 1
    return tidy(edges), np.append(0, index) if under else index


def _open_ends(lengths: Lengths, log: Log) -> tuple[bool, bool, Lengths]:
    """Whether there is a first class such as <10 and a last such as 50+, and the labels between."""
    shapes = lengths.labels.shapes
    under, over = bool(shapes[0] == Shape.UNDER), bool(shapes[-1] == Shape.OVER)
    inner = np.arange(int(under), shapes.size - over)
    wrong = inner[shapes[inner] != (Shape.RANGE if (shapes == Shape.RANGE).any() else Shape.VALUE)]
    if wrong.size or not inner.size:
        place = lengths.place(int(wrong[0]) if wrong.size else 0)
        raise InputError(f"{place}; expected classes all written one way, with open ones only at the ends.")
    if over and lengths.labels.low[-2] > lengths.labels.low[-1]:
        raise InputError(
            f"{lengths.place(shapes.size - 1)}, but {lengths.place(shapes.size - 2)}, which lies in that "
            "open class. Give every sample the same open class."
        )
    for k, side in [(0, "under")] * under + [(-1, "over")] * over:
        text = f"The open class {side} {lengths.labels.low[k]:g} ({lengths.fish[k]:g} fish)"
        if not lengths.fish[k]:
            log.notes.append(f"{text} was given the width of its neighbour.")
        elif k:
            text += " is drawn as wide as its neighbour. Methods treat it as open, or leave it out."
            log.warn("open_top_class", text, "minor")
        else:
            log.warn("open_bottom_class", f"{text} was given the width of its neighbour.", "minor")
    between = Lengths(lengths.labels.take(inner), lengths.fish[inner], lambda k: lengths.place(k + under))
    return under, over, between


def _from_ranges(lengths: Lengths, hints: Hints, log: Log) -> tuple[np.ndarray, np.ndarray]:
    low, high = lengths.labels.low, lengths.labels.high
    gaps = low[1:] - high[:-1]
    if (gaps < -1e-9 * high[-1]).any():
        place = lengths.place(int(np.argmin(gaps)) + 1)
        raise InputError(f"{place}, which overlaps the class before it. Mend it.")
    gap = float(f"{gaps.min():.6g}") if gaps.size else 0.0
    if gap in _PRECISIONS and gap <= np.median(high - low) + 1e-9:
        low, high = _closed(low, high, gap, hints, log)
    low, high = np.split(tidy(np.concatenate([low, high])), 2)
    edges, widths = np.union1d(low, high), high - low
    if not widths.all():
        raise InputError(
            f"{lengths.place(int(np.argmax(widths)))}, too large beside the other classes. Mend it."
        )
    if edges.size > low.size + 1:
        log.notes.append("Classes that are not listed were taken to be empty.")
        rungs = (low - low[0]) / widths[0]
        if np.allclose(widths, widths[0]) and np.allclose(rungs, np.round(rungs), rtol=0, atol=1e-6):
            edges = classes.even_classes(lengths.at(low), low[0], widths[0])[0]
    return edges, np.searchsorted(edges, (low + high) / 2) - 1


def _closed(
    low: np.ndarray, high: np.ndarray, gap: float, hints: Hints, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """10-14, 15-19 list the lengths as they were recorded, so each class is one step wider."""
    rungs = low / (high + gap - low)
    rounded_down = gap < 0.5 or np.allclose(rungs, np.round(rungs))
    shift = gap * OFFSETS[hints.labels or ("lower" if rounded_down else "mid")]
    lower, upper = np.maximum(low - shift, 0), high + gap - shift
    log.notes.append(
        f"Ranges include both ends: {low[0]:g}-{high[0]:g} was read as {lower[0]:g} to {upper[0]:g}. "
        f"{option('labels')} says whether lengths were rounded down (lower) or to the nearest (mid)."
    )
    return lower, upper
