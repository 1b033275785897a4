"""Which columns count the fish of a row: by their headers, and by what their values show."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.layouts import columns
from lfjax._io.layouts.block import Block
from lfjax._io.values import names, words
from lfjax._io.values.kinds import is_value

_EXAMINED = 20_000  # rows
_ANIMALS = ("fish", "ind", "individual", "specimen")
_EITHER = f"or {option('layout', 'per_fish')} if each row is one fish"


def count_columns(block: Block, skip: set[int]) -> list[int]:
    """The columns that the user or their headers call counts. A running "No." is not one."""
    if block.hints.count is not None:
        return [block.named(name, "count") for name in listed(block.hints.count)]
    free = [j for j in range(len(block.names)) if j not in skip]
    named = [j for j in free if block.roles[j] == "count" and not _runs_on(block, j)]
    filled = [j for j in named if block.mostly(j, is_value)]
    totals = [j for j in free if words.key(block.names[j]) == "total" and block.mostly(j, is_value)]
    return filled or [j for j in named if block.peek(j) and len(words.key(block.names[j])) > 6] or totals


def by_sex(block: Block, skip: set[int], named: list[int]) -> list[int]:
    """The columns that count each sex, or the one that sums them up. Without such columns, `named`."""
    numeric = columns.numeric(block, skip)
    sexes = [j for j in numeric if _counts_a_sex(block, j)]
    found = {names.sex(block.names[j]) for j in sexes} | {words.key(block.names[j]) for j in sexes}
    if len(sexes) < 2 or not ("male" in found or {"j", "b"} <= found):
        return named
    counts, whole = block.values(sexes), [j for j in numeric if j not in sexes]
    if counts.max() <= 1:  # ticks that give the sex of single fish
        return [j for j in named if j not in sexes]
    whole = [j for j in whole if j in named or words.is_total(block.names[j])]
    if len(whole) == 1 and (block.values(whole)[:, 0] >= counts.sum(axis=1) - 1e-6).all():
        block.log.notes.append(f"{block.title(whole[0])} was used, which holds all the sexes.")
        return whole
    if not whole:
        first = option("count", block.names[sexes[0]])
        block.log.notes.append(f"Added up: {some(map(block.title, sexes))}. {first} reads one of them.")
    return sorted({*sexes, *whole})


def check_named(block: Block, found: list[int], used: set[int], length: int, sample: np.ndarray) -> None:
    """Ask if the counts may be some other number, and name any unused column that looks like counts too."""
    if len(found) > 1 and not all(names.sex(block.names[j]) for j in found):
        raise InputError(
            f"{block.name} has counts in {some(map(block.title, found))}. Name one in "
            f"{option('count')}, or several to add them up, {_EITHER}."
        )
    rows = block.rows[:_EXAMINED]
    sample, counts = sample[rows], block.values(found, rows).sum(axis=1)
    once = _distinct(sample, block.grid.column(length).codes[rows]) == rows.size
    sizes = np.mean(np.bincount(sample)[sample] == counts) > 0.5
    within = rows.size > 10 and _distinct(sample, counts) == rows.size and counts.max() <= rows.size
    if not once and np.median(counts) > 1 and (sizes or within):
        what = "the size of each sample" if sizes else "each fish's number"
        raise InputError(
            f"{block.name}: {block.title(found[0])} looks like {what}. Give "
            f"{option('count')} if it counts the fish of each length, {_EITHER}."
        )
    lengths = _lengths(block, length, rows)
    for j in _unnamed(block, used):
        values = block.values([j], rows)[:, 0]
        ratios = (values / np.where(counts > 0, counts, np.nan))[counts > 0]
        raised = ratios.size < 2 or np.isclose(ratios[1:], ratios[:-1], rtol=0.1).mean() > 0.6
        if _are_whole(values) and not raised and _rise_and_fall(values, lengths, sample):
            both = f"count={[block.names[k] for k in (*found, j)]!r} (--count twice)"
            text = (
                f"{block.title(j)} looks like counts too, but only {some(map(block.title, found))} was used."
            )
            block.log.warn("unused_counts", f"{text} {both} adds them up.")


def check_none(block: Block, used: set[int], length: int, sample: np.ndarray) -> None:
    """Ask wherever rows that list classes and their counts could be taken for single fish."""
    rows = block.rows[:_EXAMINED]
    sample, lengths = sample[rows], _lengths(block, length, rows)
    others = _unnamed(block, used)
    plainly = _distinct(sample, lengths) == rows.size and rows.size >= 4 and _in_order(lengths, sample)
    varied = [j for j in others if _changes(block, j, rows) > 0.3]
    plainly_listed = plainly or _are_listed(block, used, rows, sample, lengths)
    listed_once = plainly_listed or _climb_one_ladder(lengths)
    if block.hints.layout == "long" or (plainly and others) or (listed_once and varied):
        listing = some(map(block.title, varied or others)) or block.listing()
        raise InputError(
            f"{block.name} lists each length once for each sample, but no header means a count. Give "
            f"{option('count')} one of {listing}, {_EITHER}."
        )
    numeric = [j for j in columns.numeric(block, used) if block.roles[j] != "id"] if listed_once else []
    numeric = [
        j for j in numeric if not words.is_weight(block.names[j]) and not columns.numbers_rows(block, j)
    ]
    spare = some(block.title(j) for j in numeric if _changes(block, j, rows) > 0.3)
    if (plainly_listed or spare) and rows.size >= 10:
        block.log.warn(
            "no_counts",
            "Each length comes once in each sample, as classes do, but no column holds counts. Each row was "
            "read as one fish." + (f" If they are in {spare}, give {option('count')}." if spare else ""),
        )
    for j in () if listed_once else others:
        values = block.values([j], rows)[:, 0]
        if _count_batches(values, lengths) or _count_classes(values, lengths, sample):
            text = f"{block.title(j)} may count the fish of each row, but each row was read as one fish."
            block.log.warn("unused_counts", f"{text} Give {option('count', block.names[j])}, {_EITHER}.")


def _counts_a_sex(block: Block, j: int) -> bool:
    """Under one letter, which may also stand for a weight or a height, the values must be like counts."""
    key = words.key(block.names[j])
    if not names.sex(block.names[j]) or block.roles[j] in ("id", "length", "weak_length", "other"):
        return False
    values = block.values([j])[:, 0]
    return len(key) != 1 or key == "f" or (_are_whole(values) and values.min() <= (0 if key == "w" else 2))


def _runs_on(block: Block, j: int) -> bool:
    """Whether a column numbers the fish: it goes up by one, even if it starts again, or was sorted away."""
    key = words.key(block.names[j])
    values = block.plain(j).values[block.grid.column(j).codes[block.rows]]
    values = values[~np.isnan(values)]
    if key.startswith(("count", "fre")) or values.size < (3 if key == "no" else 8):
        return False
    return bool(max(np.mean(np.diff(each) == 1) for each in (values, np.sort(values))) > 0.75)


def _unnamed(block: Block, used: set[int]) -> list[int]:
    """The unused columns of numbers whose headers say nothing."""
    hints = block.hints
    asked = [*(hints.where or ()), hints.raising, hints.catch_weight, hints.sample_weight]
    used = used | {block.named(name, "where") for name in asked if isinstance(name, str)}
    found = [j for j in columns.numeric(block, used) if not block.roles[j] or _may_count(block, j)]
    return [j for j in found if not columns.numbers_rows(block, j)]


def _may_count(block: Block, j: int) -> bool:
    """Whether a column headed "Fish" or "Ind." has values that repeat, as numbers of single fish don't."""
    cells = block.peek(j)
    return (
        words.key(block.names[j]) in _ANIMALS
        and len(set(cells)) < 0.9 * len(cells)
        and not _runs_on(block, j)
    )


def _lengths(block: Block, j: int, rows: np.ndarray) -> np.ndarray:
    return np.nan_to_num(block.shapes(j).low[block.grid.column(j).codes[rows]])


def _distinct(*keys: np.ndarray) -> int:
    return int(_numbered(*keys).max(initial=-1)) + 1


def _numbered(*keys: np.ndarray) -> np.ndarray:
    """A number from 0 for each combination of the keys."""
    joint = np.zeros(keys[0].size, np.int64)
    for key in keys:
        joint = np.unique(joint * key.size + np.unique(key, return_inverse=True)[1], return_inverse=True)[1]
    return joint


def _changes(block: Block, j: int, rows: np.ndarray) -> float:
    """The share of rows in which a column differs from the row before."""
    return np.count_nonzero(np.diff(block.grid.column(j).codes[rows])) / max(rows.size - 1, 1)


def _are_whole(values: np.ndarray) -> bool:
    return bool((values >= 0).all() and not (values % 1).any())


def _in_order(lengths: np.ndarray, sample: np.ndarray) -> bool:
    """Whether the lengths look like classes: shared by the samples, or evenly stepped."""
    steps = np.diff(np.unique(lengths))
    even = steps.size > 1 and np.isclose(steps, np.median(steps)).mean() > 0.7
    return bool(even and (np.unique(sample).size == 1 or lengths.size > 1.5 * steps.size))


def _climb_one_ladder(lengths: np.ndarray) -> bool:
    """Whether the lengths rise by even steps, several times over, as the classes of several hauls do."""
    steps = np.diff(lengths)
    rising = steps[steps > 0]
    again = lengths.size >= 8 and steps.all() and _distinct(lengths) < 0.6 * lengths.size
    return bool(again and rising.size > 0.7 * steps.size and np.isclose(rising, rising.min()).mean() > 0.6)


def _are_listed(
    block: Block, used: set[int], rows: np.ndarray, sample: np.ndarray, lengths: np.ndarray
) -> bool:
    """Whether lengths repeat far less, within each sex, haul or other group, than those of fish would."""

    def pairs(codes: np.ndarray) -> float:
        sizes = np.bincount(codes).astype(float)
        return float(sizes @ (sizes - 1)) / 2

    if rows.size < 8:
        return False
    keys, chance = [sample], pairs(_numbered(lengths)) / pairs(np.zeros(rows.size, np.intp))
    for j in (j for j in range(len(block.names)) if j not in used and not _may_count(block, j)):
        labelled = block.roles[j] in ("group", "species", "id", "sample") or not block.mostly(j, is_value)
        codes = block.grid.column(j).codes[rows]
        if (labelled or _changes(block, j, rows) < 0.3) and 1 < _distinct(codes) <= rows.size / 3:
            keys.append(codes)
    group = _numbered(*keys)
    expected = chance * pairs(group)
    return expected >= 6 and pairs(_numbered(group, lengths)) <= 0.03 * expected


def _rise_and_fall(values: np.ndarray, lengths: np.ndarray, sample: np.ndarray) -> bool:
    """Whether values follow the lengths of a sample smoothly, but not one way as a weight or an age does."""
    order = np.lexsort((lengths, sample))
    values, steps = values[order], np.diff(values[order])[np.diff(sample[order]) == 0]
    if steps.size < 8 or np.unique(values).size < 5 or min(np.mean(steps > 0), np.mean(steps < 0)) < 0.2:
        return False
    return bool(values.min() <= 0.1 * values.max() and abs(_correlation(values, lengths[order])) < 0.5)


def _count_batches(values: np.ndarray, lengths: np.ndarray) -> bool:
    """Whether a column is mostly 1, with a thin tail of larger numbers that do not grow with length."""
    if values.size < 10 or not _are_whole(values) or values.min() < 1 or np.unique(values).size < 4:
        return False
    ones, twos = np.mean(values == 1), np.mean(values == 2)
    varied = min(np.mean(np.diff(values) > 0), np.mean(np.diff(values) < 0)) > 0.25 * (1 - ones)
    return bool(ones > max(0.3, twos) and values.max() > 4 and varied and _correlation(values, lengths) < 0.3)


def _count_classes(values: np.ndarray, lengths: np.ndarray, sample: np.ndarray) -> bool:
    """Whether whole numbers run past any scale of stages, do not grow with length, and are no serial numbers.

    They must also have the long tail of counts, or stand by lengths that a sample lists a few times each.
    """
    distinct, cells = np.unique(values).size, _numbered(sample, lengths)
    if distinct < 5 or not _are_whole(values) or values.max() < 10 or values.min() > 0.25 * values.max():
        return False
    varied = _distinct(sample, values) > 2 * _distinct(sample) and np.mean(np.diff(values) != 0) > 0.5
    if not varied or distinct > max(12, 0.8 * values.size) or _correlation(values, lengths) > 0.5:
        return False
    repeats = np.bincount(cells)
    few_times = 2 <= repeats.max() <= 4 and np.mean(repeats == repeats.max()) > 0.6
    return bool(few_times or np.mean((values - values.mean()) ** 3) > 0.8 * values.std() ** 3)


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.corrcoef(a, b)[0, 1]) if np.ptp(a) > 1e-50 and np.ptp(b) > 1e-50 else 0.0
