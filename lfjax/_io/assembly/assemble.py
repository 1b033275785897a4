"""From a tally to a table: classes, samples, raising and pooling."""

from dataclasses import replace
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._io.assembly import binning, classes, ranges, uneven_samples, weights
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts.block import Block
from lfjax._io.sources import limits
from lfjax._io.sources.grid import distinct
from lfjax._io.values.labels import Labels, Shape


def table(block: Block, tally: Tally, log: Log) -> LengthFrequency:
    """The table, with every option applied."""
    hints = block.hints
    if not tally.counts.any():
        raise InputError(f"{block.name} holds no fish: every count is 0, or no row has a length.")
    if tally.binned is not False or (hints.width is None and hints.start is None):
        tally = uneven_samples.aligned(tally, log)
    if hints.weight_ab is None:
        edges, index, binned = _classes(tally, hints, log)
    else:
        edges, index, binned = _classes_from_weights(tally, hints, hints.weight_ab, log)
    sample, times, names = _samples(tally)
    size = int(sample.max()) + 1
    limits.check(block.name, "samples", size, "Give the rows coarser dates, or split the file.")
    limits.check(block.name, "classes", edges.size - 1, f"Give a larger {option('width')}.")
    limits.check(block.name, "counts", size * (edges.size - 1), f"Give a larger {option('width')}.")
    factors = _row_factors(block, tally)
    fish = tally.counts if factors is None else tally.counts * factors
    counts = np.bincount(sample * (edges.size - 1) + index, fish, size * (edges.size - 1)).reshape(size, -1)
    sizes = None if factors is None and not _was_shared(tally) else np.bincount(sample, tally.counts)
    stated = next((j for j, role in enumerate(block.roles) if role == "sample_size"), None)
    if stated is not None and tally.binned is not False and hints.sample_size is None and factors is None:
        sizes = _per_sample(block, stated, tally, sample, required=False)
    open_top = tally.open_top or bool(tally.counts[tally.labels.shapes[tally.label] == Shape.OVER].any())
    data = LengthFrequency(
        edges, times, counts, unit=tally.unit, sample_size=sizes, names=names, open_top=open_top
    )
    if hints.weight_ab is not None and binned:
        data, hints = weights.in_even_classes(data, hints), replace(hints, width=None, start=None)
    if factors is not None:
        log.notes.append("Counts were raised row by row; the number of fish measured is kept.")
    if not data.dated:
        log.notes.append(f"No dates were found; {option('date')} or {option('date_format')} can give them.")
    elif not binned and hints.pool is None and size > 24 and np.median(data.totals) < 30:
        log.notes.append(f"Most dates have few fish; {option('pool', 'month')} pools them.")
    catch = {}
    for name in ("catch_weight", "sample_weight"):
        if isinstance(value := getattr(hints, name), str) and not _by_rows(hints):
            value = _per_sample(block, block.named(value, name), tally, sample)
        catch[name] = None if _by_rows(hints) else value
    data = finish(data, hints, regroup=binned, **catch)
    uneven_samples.check(data, log)
    return data


def finish(
    data: LengthFrequency, hints: Hints, *, regroup: bool, catch_weight: Any, sample_weight: Any
) -> LengthFrequency:
    """Apply the options that act on a whole table."""
    if hints.sample_size is not None:
        data = data.replace(sample_size=hints.sample_size)
    if catch_weight is not None:
        a, b = (None, None) if hints.sample_ab is None else hints.sample_ab
        data = data.raised(catch_weight, sample_weight=sample_weight, a=a, b=b)
    elif sample_weight is not None or hints.sample_ab is not None:
        raise InputError(f"Raising needs the weight of the catch too. Give {option('catch_weight')}.")
    widths = np.diff(data.edges)
    if regroup and (hints.start is not None or (hints.width and not np.allclose(widths, hints.width))):
        width = hints.width or float(widths.max())
        first = data.edges[0] if hints.start is None else hints.start
        size = max(np.ceil((data.edges[-1] - first) / width - 1e-6), 1)
        for what, amount in (("classes", size), ("counts", size * len(data.times))):
            limits.check(f"A width of {width:g}", what, amount, f"Give a larger {option('width')}.")
        edges = classes.tidy(first + width * np.arange(size + 1))
        data = data.rebin(edges=np.maximum(edges, min(0, -width / 2)))
    return data if hints.pool is None else data.pool(hints.pool)


def _classes(tally: Tally, hints: Hints, log: Log) -> tuple[np.ndarray, np.ndarray, bool]:
    """The class limits, the class of each entry, and whether the file had classes of its own."""
    lengths, label = _in_order(tally)
    shapes = lengths.labels.shapes
    simple = bool((shapes == Shape.VALUE).all())
    if lengths.labels.low[0] + lengths.labels.high[0] < 0:
        raise InputError(f"{lengths.place(0)}; expected a length of 0 or more. Mend the cell.")
    binned = not simple or (_are_classes(lengths, tally, hints) if tally.binned is None else tally.binned)
    point = hints.labels or tally.point or "mid"
    if binned and not (shapes == Shape.RANGE).any():
        log.facts["Labels"] = {"mid": "mid-lengths", "lower": "lower limits", "upper": "upper limits"}[point]
    if simple and lengths.ordinary < lengths.fish.size:
        log.notes.append(
            f"The largest length is far beyond the rest: {lengths.place(lengths.fish.size - 1)}."
        )
    if not simple:
        edges, index = ranges.from_labels(lengths, point, hints, log)
    elif binned:
        edges, index = classes.from_values(lengths, point, tally.step, hints, log)
    else:
        log.facts["Lengths"] = f"{lengths.labels.low[0]:g} to {lengths.labels.low[-1]:g}"
        edges, index = binning.bin_lengths(lengths, hints, log)
    return edges, index[label], binned


def _classes_from_weights(
    tally: Tally, hints: Hints, ab: tuple[float, float], log: Log
) -> tuple[np.ndarray, np.ndarray, bool]:
    """As `_classes`. Weight classes keep their own limits, converted; single weights are converted first."""
    log.notes.append(f"Weights were turned into lengths by weight = {ab[0]:g} length^{ab[1]:g}.")
    found = _in_order(tally)[0]
    simple = (found.labels.shapes == Shape.VALUE).all()
    if not simple or (_are_classes(found, tally, hints) if tally.binned is None else tally.binned):
        edges, index, _ = _classes(replace(tally, binned=True), replace(hints, width=None, start=None), log)
        return weights.lengths_of(edges, *ab), index, True
    lengths = Labels.of(weights.lengths_of(np.nan_to_num(tally.labels.low), *ab))
    return _classes(replace(tally, labels=lengths, binned=False), hints, log)


def _was_shared(tally: Tally) -> bool:
    """Whether whole fish became fractions in the reading."""
    totals = np.bincount(tally.sample, tally.counts) if tally.shared else np.zeros(1)
    return tally.shared and (tally.raising is not None or np.allclose(totals, np.round(totals)))


def _in_order(tally: Tally) -> tuple[classes.Lengths, np.ndarray]:
    """The distinct lengths in ascending order, and which of them each entry has."""
    used, label = distinct(tally.label, len(tally.labels.low))
    if (tally.labels.shapes[used] == Shape.VALUE).all():
        values, member = np.unique(tally.labels.low[used], return_inverse=True)
        found = Labels.of(values)
    else:
        found = tally.labels.take(used)
        rank = np.select([found.shapes == Shape.UNDER, found.shapes == Shape.OVER], [-1, 1], 0)
        keys = np.column_stack([rank, found.low, found.high, found.shapes])
        _, first, member = np.unique(keys, True, True, axis=0)
        found = found.take(first)
    label = member.ravel()[label]

    def place(k: int) -> str:
        return tally.place(int(tally.label[np.argmax(label == k)]))

    return classes.Lengths(found, np.bincount(label, tally.counts), place), label


def _are_classes(lengths: classes.Lengths, tally: Tally, hints: Hints) -> bool:
    """Whether lengths that come with counts are class labels, and not measurements."""
    values = lengths.labels.low[: lengths.ordinary]
    if hints.uneven or hints.labels or tally.point or not tally.counts.all():
        return True
    if (step := classes.lattice_step(values)) is None:
        return (
            values.size < 100 and classes.around_middles(values) is not None and np.median(tally.counts) > 1
        )
    return bool(values[-1] - values[0] <= 100 * step or np.median(tally.counts) > 1)


def _samples(tally: Tally) -> tuple[np.ndarray, np.ndarray | None, list[str] | None]:
    """The sample of each entry, and the samples' times or names. Samples of one date become one."""
    used, sample = distinct(tally.sample, int(tally.sample.max()) + 1)
    if tally.times is not None:
        times, member = np.unique(tally.times[used], return_inverse=True)
        return member[sample], times, None
    if tally.names is None:
        return sample, None, None
    order = np.argsort(np.unique(sample, return_index=True)[1])  # as they come in the file
    return np.argsort(order)[sample], None, [tally.names[k] for k in used[order]]


def _by_rows(hints: Hints) -> bool:
    return isinstance(hints.catch_weight, str) and isinstance(hints.sample_weight, str)


def _positive(block: Block, j: int, tally: Tally) -> np.ndarray:
    values = block.numbers(j, tally.rows)
    block.require((values > 0) | (tally.counts == 0), tally.rows, j, "a number above 0. Fill it in")
    return np.where(values > 0, values, 1.0)


def _row_factors(block: Block, tally: Tally) -> np.ndarray | None:
    hints, factors = block.hints, None
    if hints.raising is not None:
        factors = _positive(block, block.named(hints.raising, "raising"), tally)
        factors = factors if tally.raising is None else factors * tally.raising
    if _by_rows(hints):
        catch = _positive(block, block.named(hints.catch_weight, "catch_weight"), tally)
        sample = _positive(block, block.named(hints.sample_weight, "sample_weight"), tally)
        factors = catch / sample * (1 if factors is None else factors)
    return factors


def _per_sample(
    block: Block, j: int, tally: Tally, sample: np.ndarray, required: bool = True
) -> np.ndarray | None:
    """A column's one value in each sample."""
    if (
        not required
        and not (block.plain(j).values[block.grid.column(j).codes[tally.rows]] > 0)[tally.counts > 0].all()
    ):
        return None
    values, filled = _positive(block, j, tally), tally.counts > 0
    each = np.ones(int(sample.max()) + 1)
    each[sample[filled]] = values[filled]
    same = (values == each[sample]) | ~filled
    if required:
        advice = (
            f"one value for each date. For several catches a day, name a column in {option('sample_weight')}"
        )
        block.require(same, tally.rows, j, advice)
    return each if same.all() else None
