"""The arithmetic of regrouping classes and samples, on plain arrays."""

from collections.abc import Sequence

import numpy as np

from lfjax._core import calendar, checks
from lfjax._core.errors import InputError

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_MOST_CLASSES = 100_000
_SLACK = 1e-6  # of a class width: limits closer than this are the same limit


def even_edges(edges: np.ndarray, width: float) -> np.ndarray:
    """Limits `width` apart that start with `edges` and cover them."""
    width = checks.positive("width", width)
    classes = max(np.ceil((edges[-1] - edges[0]) / width - _SLACK), 1)
    if classes > _MOST_CLASSES:
        raise InputError(f"width is {width:g}, which makes {classes:.0f} classes. Use a larger width.")
    return edges[0] + width * np.arange(classes + 1)


def rebin(edges: np.ndarray, counts: np.ndarray, new: np.ndarray) -> tuple[np.ndarray, bool]:
    """Counts in the `new` classes, and whether any class with fish had to be split."""
    position = np.interp(new, edges, np.arange(edges.size))
    position = np.where(np.abs(position - np.round(position)) < _SLACK, np.round(position), position)
    filled = np.flatnonzero(counts.any(axis=0))
    if filled.size and (position[0] > filled[0] or position[-1] < filled[-1] + 1):
        raise InputError(
            f"The new edges run from {new[0]:g} to {new[-1]:g}, but there are fish from "
            f"{edges[filled[0]]:g} to {edges[filled[-1] + 1]:g}. Cover them all, or use select first."
        )
    cuts = np.union1d(position, np.arange(position[0], position[-1]).astype(int) + 1)
    cuts = cuts[cuts <= position[-1]]
    old = cuts[:-1].astype(int)
    shares = np.diff(cuts)
    result = np.zeros((new.size - 1, len(counts)))
    np.add.at(result, np.searchsorted(position, cuts[:-1], side="right") - 1, (counts[:, old] * shares).T)
    return result.T, bool(counts[:, old[shares < 1]].any())


def around_open_top(edges: np.ndarray, new: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Old and new limits that end together, with no new limit inside the old open class."""
    limit = edges[-2] + _SLACK * (edges[-1] - edges[-2])
    below, above = new[new <= limit], new[new > limit]
    if not below.size or not above.size:
        raise InputError(
            f"The new edges run from {new[0]:g} to {new[-1]:g}; expected them to hold the open class, "
            f"which starts at {edges[-2]:g}. Cover it, or use select first."
        )
    return np.append(edges[:-1], above[0]), np.append(below, above[0])


def fold_top(
    edges: np.ndarray, counts: np.ndarray, lower: float, upper: float
) -> tuple[np.ndarray, np.ndarray]:
    """The same fish, with all classes from `lower` upwards as one class that is drawn as far as `upper`."""
    slack = _SLACK * (upper - lower)
    kept = int(np.searchsorted(edges, lower - slack))
    if edges[-1] <= lower + slack:
        return edges, counts
    if kept and edges[kept] > lower + slack:
        raise InputError(
            f"One table's open class starts at {lower:g}, inside another's class from {edges[kept - 1]:g} to "
            f"{edges[kept]:g}; expected limits that line up. Bring them to the same classes with rebin first."
        )
    return np.append(edges[:kept], [lower, upper]), np.column_stack(
        [counts[:, :kept], counts[:, kept:].sum(1)]
    )


def common_edges(all_edges: Sequence[np.ndarray]) -> np.ndarray:
    """The union of class limits, provided that it cuts no table's classes."""
    slack = _SLACK * min(np.diff(edges).min() for edges in all_edges)
    merged = np.unique(np.concatenate(all_edges))
    merged = merged[np.concatenate([[True], np.diff(merged) > slack])]
    for edges in all_edges:
        inside = merged[(merged >= edges[0] - slack) & (merged <= edges[-1] + slack)]
        if inside.size != edges.size:
            found = " and ".join(f"{e[1] - e[0]:g} wide from {e[0]:g}" for e in all_edges)
            raise InputError(
                f"The tables' classes are {found}; expected limits that line up. {_advice(all_edges)}"
            )
    return merged


def _advice(all_edges: Sequence[np.ndarray]) -> str:
    """How to bring tables to the narrowest even classes that cut none of theirs."""
    low, high = min(edges[0] for edges in all_edges), max(edges[-1] for edges in all_edges)
    widest = max(np.diff(edges).max() for edges in all_edges)

    def cuts(limit: float) -> bool:
        return any(e[0] < limit < e[-1] and np.abs(e - limit).min() > _SLACK * widest for e in all_edges)

    last_start = max(edges[0] for edges in all_edges)
    shared = [e for e in np.unique(np.concatenate(all_edges))[:2000] if e >= last_start and not cuts(e)]
    for width in widest * np.arange(1, 21) if shared else ():
        first = shared[0] - width * np.ceil((shared[0] - low) / width - _SLACK)
        new = even_edges(np.array([first, high]), width)
        if first < -_SLACK * width or new.size < 3 or any(map(cuts, new[:2000])):
            continue
        offsets = np.array([edges[0] - first for edges in all_edges]) / width
        call = f"rebin({width:g})"
        if not np.allclose(offsets, np.round(offsets), rtol=0, atol=_SLACK):
            call = f"rebin(edges={first:g} + {width:g} * np.arange({new.size}))"
        return f"Call {call} on each first: {width:g} is the narrowest width that cuts no class."
    return (
        "No even classes hold them all uncut. Call rebin(edges=...) on each first, with the same edges: "
        "it shares a cut class in proportion to length."
    )


def periods(times: np.ndarray, by: str) -> np.ndarray:
    """For each time, the number of the period that it falls in, counting only periods with samples."""
    by = checks.choice("by", by, ["date", *_MONTHS, "all"])
    if by == "all":
        return np.zeros(times.size, dtype=int)
    if by == "date":
        return np.unique(times, return_inverse=True)[1]
    # The calendar repeats every 400 years, which lets times such as 0.25 have a month too.
    months = [int(time // 1) * 12 + calendar.to_date(2000 + time % 400).month - 1 for time in times]
    return np.unique(np.array(months) // _MONTHS[by], return_inverse=True)[1]


def add_up(values: np.ndarray, member: np.ndarray) -> np.ndarray:
    """Sum the rows of `values` that are members of the same period."""
    sums = np.zeros((member.max() + 1, *values.shape[1:]))
    np.add.at(sums, member, values)
    return sums


def mean_times(times: np.ndarray, totals: np.ndarray, member: np.ndarray) -> np.ndarray:
    """Each period's mean time, weighted by fish where it has any. `times` must ascend."""
    weights = np.where(add_up(totals, member)[member] > 0, totals, 1.0)
    first = times[np.unique(member, return_index=True)[1]]
    return first + add_up(weights * (times - first[member]), member) / add_up(weights, member)


def ordinary_classes(edges: np.ndarray, counts: np.ndarray) -> int:
    """The number of leading classes, up to the last with fish, once strays are left off the end."""
    return ordinary_lengths((edges[:-1] + edges[1:]) / 2, counts.sum(axis=0))


def ordinary_lengths(lengths: np.ndarray, fish: np.ndarray) -> int:
    """The number of ascending `lengths` that come before any strays, such as a length typed ten times over.

    Strays lie past a gap, at more than 1.5 times the next largest fish. They are at most 1% of the
    fish, or else under 10% of them and over three times the next.
    """
    filled = np.flatnonzero(fish > 0)
    if filled.size < 4:
        return int(filled[-1]) + 1 if filled.size else lengths.size
    sizes = lengths[filled]
    beyond = 1 - np.cumsum(fish[filled])[:-1] / fish.sum()
    gap = np.diff(sizes) > 3 * np.median(np.diff(sizes))
    stray = gap & (sizes[1:] > np.where(beyond <= 0.01, 1.5, 3) * sizes[:-1]) & (beyond < 0.1)
    return int(filled[np.argmax(stray) if stray.any() else -1]) + 1
