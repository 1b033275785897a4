"""Which columns are samples, and the dates in their headers."""

import re

import numpy as np

from lfjax.core.errors import InputError
from lfjax.io.reading import dates, spellings, words
from lfjax.io.reading.account import some
from lfjax.io.reading.block import Block
from lfjax.io.reading.hints import listed, option
from lfjax.io.reading.kinds import Kind, is_date, is_value, kind


def header_date(name: str) -> str:
    """A header without the words that may surround its date, as in "n_2020" or "Jan 2020 (n)"."""
    if is_date(name):
        return name
    bare = re.sub(r"\s*[(\[].*[)\]]$", "", name[:100])
    after_word = re.sub(r"^[^\W\d_]+[ _.:]*(?=\w*\d)", "", bare) if not is_date(bare) else bare
    plain_word = words.role(bare[: len(bare) - len(after_word)]) or len(bare) - len(after_word) < 3
    dated = is_date(after_word) and re.search(r"(19|20)\d\d|^[34]\d{4}$", after_word) and plain_word
    return bare if is_date(bare) else after_word if dated and not words.is_total(name) else name


def sample_columns(
    block: Block, rest: list[int], length: int
) -> tuple[list[int], np.ndarray | None, list[int]]:
    """The columns of samples, their times if they have any, and the other columns of numbers."""
    hints, top = block.hints, block.header.row or 0
    chosen = [block.named(name, "count") for name in listed(hints.count)]
    again = [
        j for j in rest if j > length + 2 > 1 and block.names[j] and block.names[j] == block.names[length]
    ]
    if again and not chosen:
        rest = [j for j in rest if j < again[0]]
        block.log.warnings.append(f"Another table starts in column {again[0] + 1}; it was left out.")
    candidates = chosen or [
        j for j in rest if not words.is_total(block.names[j]) or block.roles[j] == "length"
    ]
    texts = _with_years([header_date(block.names[j]) for j in candidates], block)
    times = dates.parse(texts, hints, block.log, lambda k: block.place(top, candidates[k]))
    dated = [j for j, time in zip(candidates, times, strict=True) if not np.isnan(time)]
    undated = [j for j in sorted(set(rest) - set(dated)) if j > min([length, *dated[:1]])]
    filled = [j for j in undated if block.mostly(j, is_value)]
    for j in set(chosen or filled) - set(dated):
        name, inside = block.names[j], bool(dated) and dated[0] < j < dated[-1]
        misspelt = bool(dated) and re.search(r"\d", name) and not block.roles[j] and not words.is_total(name)
        if (
            kind(name) == Kind.DATE
            or misspelt
            or (dated and chosen)
            or (inside and not name)
            or (hints.date_format and not dated)
        ):
            raise block.error(top, j, f"{dates.EXPECTED}, or list the samples in {option('count')}")
    if dated:
        times = times[~np.isnan(times)]
        if np.unique(times).size < times.size:
            repeated = [
                j for j, time in zip(dated, times, strict=True) if np.count_nonzero(times == time) > 1
            ]
            block.log.warnings.append(
                f"Columns of the same date were added up: {some(map(block.title, repeated))}."
            )
        return dated, times, filled
    block.log.facts.pop("Dates", None)
    unwanted = ("other", "id", "sample_size", *(("length", "weak_length") if length >= 0 else ()))
    found = chosen or [
        j
        for j in filled
        if j in candidates and (block.roles[j] not in unwanted or re.search(r"\d", block.names[j]))
    ]
    if not found:
        raise InputError(
            f"{block.name} has no column of counts among {block.listing()}. Give {option('count')}."
        )
    return found, None, [j for j in filled if j not in found]


def _with_years(texts: list[str], block: Block) -> list[str]:
    """Date months that have only a name or a number: from the year given, moving on at each New Year."""
    year, last, dated = dates.given_year(block.hints), 0, []
    for text in texts:
        month = spellings.month_number(text) or (int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else None)
        if year and month:
            year, last = year + (month < last), month
        dated.append(f"{year}-{month:02}" if year and month else text)
    return dated
