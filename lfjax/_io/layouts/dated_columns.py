"""Which columns are samples, and the dates in their headers."""

import re

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import quoted, some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.layouts import sub_headers
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.matrices import sum_of_others
from lfjax._io.values import dates, names, spellings, words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind


def sample_columns(
    block: Block, rest: list[int], length: int
) -> tuple[list[int], np.ndarray | None, list[int]]:
    """Among `rest`: the columns of samples, their times if they have any, and the other columns of numbers.

    `length` is the column of classes, or -1 if the samples are raw lengths.
    """
    top = block.header.row or 0
    parts = {j: sub_headers.split(block.names[j]) for j in range(len(block.names))}
    subs = {j: sub for j, (_, sub) in parts.items()}
    chosen = [j for name in listed(block.hints.count) for j in _chosen(block, name, subs)]
    candidates = chosen or [
        j for j in rest if block.roles[j] == "length" or subs[j] or not words.is_total(block.names[j])
    ]
    texts = _with_years([parts[j] for j in candidates], block)
    times = dates.parse(texts, block.hints, block.log, lambda k: block.place(top, candidates[k]))
    dated = [j for j, time in zip(candidates, times, strict=True) if not np.isnan(time)]
    undated = [j for j in sorted(set(rest) - set(dated)) if j > min([length, *dated[:1]])]
    others = [j for j in undated if block.mostly(j, is_value)]
    for j in sorted(set(chosen or others) - set(dated)):
        if (dated and chosen) or _needs_a_date(block, j, dated):
            raise block.error(top, j, f"{dates.EXPECTED}, or list the samples in {option('count')}")
    if dated:
        time_of = dict(zip(dated, times[~np.isnan(times)].tolist(), strict=True))
        dated = dated if chosen else _counted(block, time_of, subs, raw=length < 0)
        _report_repeats(block, {j: time_of[j] for j in dated}, subs, asked=bool(chosen))
        return dated, np.array([time_of[j] for j in dated]), others
    block.log.facts.pop("Dates", None)
    found = chosen or [
        j for j in sorted(set(others) & set(candidates)) if _may_be_a_sample(block, j, length < 0)
    ]
    if not found:
        raise InputError(
            f"{block.name} has no column of counts among {block.listing()}. Give {option('count')}."
        )
    if not chosen and length >= 0 and (total := sum_of_others(block.values(found).T)) is not None:
        del found[total]
    for row in range(max(top - 3, 0), top):
        if sum(is_date(cell) for j, cell in enumerate(block.grid.row(row)) if j in found) > 1:
            text = (
                f"The dates in {block.numbered([row])} were not used: it is unclear which columns they head."
            )
            block.log.warn("unused_dates", f"{text} Give each column of counts its own full date.")
    return found, None, sorted(set(others) - set(found))


def _chosen(block: Block, name: str | int, subs: dict[int, str]) -> list[int]:
    """The column with this header, or all those with this sub-header."""
    found = [j for j, sub in subs.items() if sub and words.fold(sub) == words.fold(str(name))]
    return found if found and name not in block.names else [block.named(name, "count")]


def _by_time(time_of: dict[int, float]) -> list[list[int]]:
    groups: dict[float, list[int]] = {}
    for j, time in time_of.items():
        groups.setdefault(time, []).append(j)
    return list(groups.values())


def _counted(block: Block, time_of: dict[int, float], subs: dict[int, str], raw: bool) -> list[int]:
    """The dated columns, without those that hold a date's total, percentages or weights."""
    left_out: list[int] = []
    for group in (group for group in _by_time(time_of) if len(group) > 1):
        fish = [j for j in group if not _is_derived(subs[j], raw)] or group
        parts = [j for j in fish if raw or not words.is_total(subs[j]) or names.sex(subs[j])] or fish
        if raw:
            parts = [j for j in parts if words.role(subs[j]) == "length"] or parts
        elif (total := sum_of_others(block.values(parts).T)) is not None and subs[parts[total]]:
            parts = parts if names.sex(subs[parts[total]]) else parts[:total] + parts[total + 1 :]
        sums = block.values(parts).sum(axis=1)
        for j in (j for j in fish if j not in parts and not raw):
            if not np.allclose(block.values([j])[:, 0], sums, rtol=1e-3):
                text = f"{block.title(j)} is not the sum of the columns beside it, which were used."
                block.log.warn("totals_differ", f"{text} {option('count', subs[j])} reads it instead.")
        left_out += [j for j in group if j not in parts]
    if left_out:
        titles = some(map(quoted, dict.fromkeys(subs[j] for j in left_out)))
        block.log.notes.append(f"Left out under each date, as totals or other quantities: {titles}.")
    return [j for j in time_of if j not in left_out]


def _is_derived(sub: str, raw: bool) -> bool:
    return "%" in sub or (words.role(sub) == "other" and not (raw and names.is_measure(sub)))


def _report_repeats(block: Block, time_of: dict[int, float], subs: dict[int, str], asked: bool) -> None:
    """Say which columns are added up. Species, and kinds of length, are not added unasked."""
    groups = [group for group in _by_time(time_of) if len(group) > 1]
    labels = list(dict.fromkeys(subs[j] for j in time_of if subs[j]))
    listing = some(map(quoted, labels))
    for what, test in (("species", names.is_species), ("kinds of length", names.is_measure)):
        if not asked and sum(map(test, labels)) > 1:
            raise InputError(
                f"{block.name} has columns for several {what}: {listing}. Choose one, as with "
                f"{option('count', labels[0])}, or list those to add up."
            )
    apart = all(len({subs[j] for j in group} - {""}) == len(group) for group in groups)
    known = all(names.sex(label) or words.role(label) == "group" for label in labels)
    if groups and apart and (known or asked):
        advice = "" if asked else f" {option('count', labels[0])} reads one of them."
        block.log.notes.append(f"Added up for each date: {listing}.{advice}")
    elif groups:
        repeated = some(block.title(j) for group in groups for j in group)
        block.log.warn("repeated_dates", f"Columns of the same date were added up: {repeated}.")


def _needs_a_date(block: Block, j: int, dated: list[int]) -> bool:
    """Whether a column of numbers is a sample whose date is mistyped or lost."""
    name = block.names[j]
    if kind(name) == Kind.DATE:
        return True
    if not dated:
        return block.hints.date_format is not None
    if not name:
        return dated[0] < j < dated[-1]
    return bool(re.search(r"\d", name)) and not block.roles[j] and not words.is_total(name)


def _may_be_a_sample(block: Block, j: int, raw: bool) -> bool:
    unwanted = ("other", "id", "sample_size", *(() if raw else ("length", "weak_length")))
    return block.roles[j] not in unwanted or bool(re.search(r"\d", block.names[j]))


def _with_years(parts: list[tuple[str, str]], block: Block) -> list[str]:
    """Give the user's year to months and days that have none, moving on at each New Year."""
    first = year = dates.given_year(block.hints) or 0
    last, opening, seen, dated = 0, 0, set(), [text for text, _ in parts]
    for k, (text, sub) in enumerate(parts):
        number = int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else spellings.month_number(text)
        _, month, day = spellings.day_and_month(text) or (None, number, None)
        if year and month and block.hints.date_format is None:
            opening = opening or month
            again = sub not in seen and month == opening  # the same months, for the next sex or site
            year, last = first if again else year + (month < last), month
            dated[k] = f"{year}-{month:02}" + (f"-{day:02}" if day else "")
            seen.add(sub)
    return dated
