"""Which columns are samples, and the dates in their headers."""

import re

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.layouts.block import Block
from lfjax._io.values import dates, spellings, words
from lfjax._io.values.kinds import Kind, is_date, is_value, kind


def header_date(name: str) -> str:
    """A header without the words that may surround its date, as in "n_2020" or "Jan 2020 (n)"."""
    for text in (name, bare := re.sub(r"\s*[(\[].*[)\]]$", "", name[:100])):
        if is_date(text):
            return text
    found = re.fullmatch(r"([^\W\d_]+)[ _.:]*(.*(?:19|20)\d\d.*|[34]\d{4})", bare)
    if found and is_date(found[2]) and (words.role(found[1]) or len(found[1]) < 3):
        return found[2]
    return name


def sample_columns(
    block: Block, rest: list[int], length: int
) -> tuple[list[int], np.ndarray | None, list[int]]:
    """Among `rest`: the columns of samples, their times if they have any, and the other columns of numbers.

    `length` is the column of classes, or -1 if the samples are raw lengths.
    """
    top = block.header.row or 0
    chosen = [block.named(name, "count") for name in listed(block.hints.count)]
    rest = rest if chosen or length < 0 else _first_table(block, rest, length)
    candidates = chosen or [
        j for j in rest if block.roles[j] == "length" or not words.is_total(block.names[j])
    ]
    texts = _with_years([header_date(block.names[j]) for j in candidates], block)
    times = dates.parse(texts, block.hints, block.log, lambda k: block.place(top, candidates[k]))
    dated = [j for j, time in zip(candidates, times, strict=True) if not np.isnan(time)]
    undated = [j for j in sorted(set(rest) - set(dated)) if j > min([length, *dated[:1]])]
    others = [j for j in undated if block.mostly(j, is_value)]
    for j in sorted(set(chosen or others) - set(dated)):
        if (dated and chosen) or _needs_a_date(block, j, dated):
            raise block.error(top, j, f"{dates.EXPECTED}, or list the samples in {option('count')}")
    if dated:
        times = times[~np.isnan(times)]
        _, member, sizes = np.unique(times, return_inverse=True, return_counts=True)
        if repeated := [block.title(j) for j, size in zip(dated, sizes[member], strict=True) if size > 1]:
            block.log.warn("repeated_dates", f"Columns of the same date were added up: {some(repeated)}.")
        return dated, times, others
    block.log.facts.pop("Dates", None)
    found = chosen or [
        j for j in sorted(set(others) & set(candidates)) if _may_be_a_sample(block, j, length < 0)
    ]
    if not found:
        raise InputError(
            f"{block.name} has no column of counts among {block.listing()}. Give {option('count')}."
        )
    return found, None, sorted(set(others) - set(found))


def _first_table(block: Block, rest: list[int], length: int) -> list[int]:
    """The columns before the header of the classes comes again."""
    name = block.names[length]
    again = next((j for j in rest if j > length + 1 and name and block.names[j] == name), None)
    if again is None:
        return rest
    block.log.warn("another_table", f"Another table starts in column {again + 1}; it was left out.")
    return [j for j in rest if j < again]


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


def _with_years(texts: list[str], block: Block) -> list[str]:
    """Give the user's year to months and days that have none, moving on at each New Year."""
    year, last, dated = dates.given_year(block.hints), 0, list(texts)
    for k, text in enumerate(texts):
        number = int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else spellings.month_number(text)
        _, month, day = spellings.day_and_month(text) or (None, number, None)
        if year and month and block.hints.date_format is None:
            year, last = year + (month < last), month
            dated[k] = f"{year}-{month:02}" + (f"-{day:02}" if day else "")
    return dated
