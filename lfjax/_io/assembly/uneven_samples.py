"""Samples that were not measured as the others were: in other classes, or in another unit."""

from dataclasses import replace

import numpy as np

from lfjax._core import calendar
from lfjax._core.table import LengthFrequency
from lfjax._io.assembly import classes
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import option
from lfjax._io.assembly.tally import Tally
from lfjax._io.values.labels import Labels, Shape

# A sample shows its class width, and not a chance run of gaps, with this many equal steps and fish.
_STEPS, _FISH = 3, 15
_MOST_CELLS = 2_000_000


def aligned(tally: Tally, log: Log) -> Tally:
    """The same fish on one ladder of classes, where some samples have 10, 12, 14 and others 11, 13, 15.

    The fish of an offset class are shared between the two that it overlaps, in proportion to length.
    """
    found, size = tally.labels, int(tally.sample.max()) + 1
    if size < 2 or size * found.low.size > _MOST_CELLS:
        return tally
    used = np.flatnonzero(np.bincount(tally.label, minlength=found.low.size))
    shape, span = found.shapes[used[0]], found.high[used[0]] - found.low[used[0]]
    alike = (found.shapes[used] == shape).all() and np.allclose(found.high[used] - found.low[used], span)
    if not alike or shape not in (Shape.VALUE, Shape.RANGE):
        return tally
    values, member = np.unique(np.nan_to_num(found.low), return_inverse=True)
    fish = np.bincount(tally.sample * values.size + member[tally.label], tally.counts, size * values.size)
    fish = fish.reshape(size, -1)
    largest = int(np.argmax(np.count_nonzero(fish, axis=1)))
    if (width := _width(values, fish[largest])) is None:
        return tally
    origin = values[np.argmax(fish[largest])]
    phases = np.round((values - origin) / width % 1, 1) % 1
    own = phases[np.argmax(fish, axis=1)]
    if ((fish > 0) & (phases != own[:, None])).any() or np.unique(own[fish.any(axis=1)]).size < 2:
        return tally
    usual = max(np.unique(own), key=lambda phase: (np.sum((own == phase) & fish.any(axis=1)), phase == 0))
    offset = np.flatnonzero((own != usual) & fish.any(axis=1)).tolist()
    log.warn(
        "offset_classes",
        f"The classes of {some(dict.fromkeys(_label(tally, k) for k in offset))} are offset from the others, "
        f"which are also {width:g} wide. Their fish were shared between the classes that they overlap, which "
        f"blurs their peaks. Check those labels, or give a larger {option('width')}.",
    )
    origin = values[np.argmax((phases == usual) & fish.any(axis=0))]
    place = (values[member[tally.label]] - origin) / width
    place = np.where(phases[member[tally.label]] == usual, np.round(place), place)
    rungs, shares = (
        np.concatenate([np.floor(place), np.ceil(place)]),
        np.concatenate([1 - place % 1, place % 1]),
    )
    rungs = np.maximum(rungs, np.ceil(-origin / width - 1e-9))
    counts = np.tile(tally.counts, 2) * shares
    rungs, first, label = np.unique(np.clip(rungs, *_ends(rungs[counts > 0])), True, True)
    low = classes.tidy(origin + width * rungs)
    return replace(
        tally,
        labels=Labels.of(low)._replace(shapes=np.full(low.size, shape), high=low + span),
        label=label,
        sample=np.tile(tally.sample, 2),
        counts=counts,
        rows=np.tile(tally.rows, 2),
        raising=None if tally.raising is None else np.tile(tally.raising, 2),
        place=lambda k: tally.place(int(tally.label[first[k] % tally.label.size])),
        binned=True,
        step=width,
        shared=True,
    )


def check(data: LengthFrequency, log: Log) -> None:
    """Name the samples that fill only every second or later class, or whose lengths are on another scale."""
    filled = np.flatnonzero(data.counts.any(axis=1))
    if filled.size < 2 or data.counts.size > _MOST_CELLS:
        return
    occupied, middles = data.counts > 0, data.midlengths
    sparse = [k for k in filled if not (occupied[k, 1:] & occupied[k, :-1]).any()]
    widths = {k: _width(middles, data.counts[k]) for k in sparse[:1000]}
    coarse = [k for k, width in widths.items() if width is not None]
    if coarse and len(sparse) < filled.size:
        width = max(widths[k] or 0 for k in coarse)
        log.warn(
            "coarse_classes",
            f"The lengths of {some(np.array(data.labels)[coarse])} step by {width:g}, more than those of the "
            f"others, which makes false peaks. Give {option('width', float(f'{width:.6g}'))}.",
        )
    means = data.counts[filled] @ middles / data.totals[filled]
    order = np.argsort(means)
    low, high = middles[occupied[filled].argmax(axis=1)], middles[-1 - occupied[filled, ::-1].argmax(axis=1)]
    for k in np.flatnonzero(means[order][1:] > 6 * means[order][:-1])[:1] + 1:
        if low[order[k:]].min() > 2 * high[order[:k]].max():
            few, size = (order[k:], "large") if 2 * k >= filled.size else (order[:k], "small")
            ratio = np.median(means[order[k:]]) / np.median(means[order[:k]])
            log.warn(
                "mixed_units",
                f"The fish of {some(np.array(data.labels)[np.sort(filled[few])])} are about "
                f"{ratio:.0f} times too {size} beside the others. Check that all lengths are in one unit.",
                "serious",
            )


def _width(values: np.ndarray, fish: np.ndarray) -> float | None:
    """The step between a sample's lengths, if it has enough of them to show one."""
    own = values[fish > 0]
    width = classes.lattice_step(own) if own.size > _STEPS and fish.sum() >= _FISH else None
    even = 0 if width is None else np.count_nonzero(np.isclose(np.diff(own), width, rtol=0.05))
    return width if even >= max(_STEPS, 0.6 * (own.size - 1)) else None


def _ends(values: np.ndarray) -> tuple[float, float]:
    return values.min(), values.max()


def _label(tally: Tally, sample: int) -> str:
    if tally.times is not None:
        return calendar.label(tally.times[sample])
    return tally.names[sample] if tally.names else f"sample {sample + 1}"
