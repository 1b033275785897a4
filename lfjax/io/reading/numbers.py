"""Numbers, with either decimal mark and with thousands separators."""

import math
import re
import unicodedata
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lfjax.io.reading import words

_CHUNK = 500
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,'’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)


class Form(IntEnum):
    """How a cell is written."""

    MISSING = 0
    BAD = 1
    WHOLE = 2
    POINT = 3  # shows that the decimal mark is a point
    COMMA = 4
    EITHER_POINT = 5  # 1.234, which may be a thousand and more
    EITHER_COMMA = 6


class Numbers(NamedTuple):
    """The value and form of each text. Where either reading fits, the value is the decimal one."""

    values: np.ndarray
    forms: np.ndarray


def parse(text: str) -> tuple[float, Form]:
    """One number. Its value is NaN if it is missing or is no number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").strip("\u200b\ufeff ")
    if _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
        if not abs(value) < 1e100:
            return math.nan, Form.BAD
        if _EITHER.fullmatch(text):
            return value, Form.EITHER_COMMA if "," in text else Form.EITHER_POINT
        return value, Form.COMMA if "," in text else Form.POINT if "." in text else Form.WHOLE
    if len(text) < 40 and (grouped := _GROUPED.fullmatch(text)):
        mark = grouped[2] or {",": ".", ".": ","}.get(grouped[1])
        form = {".": Form.POINT, ",": Form.COMMA, None: Form.WHOLE}[mark]
        return float(text.replace(grouped[1], "").replace(",", ".")), form
    return math.nan, Form.MISSING if text.lower() in words.MISSING else Form.BAD


def parse_all(texts: list[str]) -> Numbers:
    """Many numbers. Long runs of plain ones skip the regular expressions."""
    values, forms = np.empty(len(texts)), np.empty(len(texts), np.int8)
    for start in range(0, len(texts), _CHUNK):
        chunk = texts[start : start + _CHUNK]
        quick = _parse_plain(chunk) if len(chunk) == _CHUNK else None
        span = slice(start, start + _CHUNK)
        values[span], forms[span] = quick or zip(*map(parse, chunk), strict=True)
    return Numbers(values, forms)


def _parse_plain(texts: list[str]) -> Numbers | None:
    """Texts of digits and at most one mark, the same in all, or None if any is something else."""
    joined = "\n".join(texts)
    data, comma = joined.encode(), "," in joined
    if data.translate(None, b"0123456789\n," if comma else b"0123456789\n.") or data.count(10) >= len(texts):
        return None
    try:
        values = np.array(joined.replace(",", ".").split("\n") if comma else texts, dtype=float)
    except ValueError:
        return None
    octets = np.frombuffer(data + b"\n", np.uint8)
    ends, marks = np.flatnonzero(octets == 10), np.flatnonzero(octets == ord("," if comma else "."))
    marked = np.searchsorted(ends, marks)
    starts = np.append(0, ends + 1)[marked]
    either = (ends[marked] - marks == 4) & (marks - starts <= 3) & (octets[starts] > ord("0"))
    forms = np.full(len(texts), Form.WHOLE, np.int8)
    forms[marked] = np.where(either, Form.EITHER_POINT, Form.POINT) + comma
    return Numbers(values, forms) if values.max() < 1e100 else None
