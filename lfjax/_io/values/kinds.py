"""A first look at a cell, before anything is known about its column."""

import functools
import re
from enum import IntEnum

from lfjax._io.values import labels, spellings

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
SERIALS = (10_000, 80_000)  # Excel's day numbers, from 1927 to 2119
LIKELY_SERIALS = (20_000, 60_000)  # those that pass for dates unasked, from 1954 to 2064


class Kind(IntEnum):
    """What a cell looks like."""

    BLANK = 0
    TEXT = 1
    DATE = 2
    DATE_NUMBER = 3  # a year, a decimal year, an Excel serial or 20200115
    NUMBER = 4
    RANGE = 5


@functools.lru_cache(maxsize=65536)
def kind(text: str) -> Kind:
    """What a cell looks like."""
    if _ISO.fullmatch(text):
        return Kind.DATE
    shape, value, _, _ = labels.parse(text)
    if shape == labels.Shape.MISSING:
        return Kind.BLANK
    if shape == labels.Shape.VALUE:
        dated = 1900 <= value <= 2100 or LIKELY_SERIALS[0] <= value <= LIKELY_SERIALS[1]
        return Kind.DATE_NUMBER if dated or (value > 1e5 and spellings.readings(text)) else Kind.NUMBER
    if spellings.looks_like_date(text):
        return Kind.DATE
    return Kind.TEXT if shape == labels.Shape.BAD else Kind.RANGE


def is_date(text: str) -> bool:
    """Whether a cell may be a date."""
    return kind(text) in (Kind.DATE, Kind.DATE_NUMBER)


def is_value(text: str) -> bool:
    """Whether a cell may be a length or a count."""
    return kind(text) >= Kind.DATE_NUMBER
