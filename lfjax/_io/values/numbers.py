"""Numbers, with either decimal mark and with thousands separators."""

import math
import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lfjax._io.sources.grid import Packed
from lfjax._io.values import words

_CHUNK = 16_384  # cells at a time, which stay in the cache
_TENS = 10 ** np.arange(19)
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


def parse_all(texts: Sequence[str]) -> Numbers:
    """Many numbers. Where there are very many, plain ones are read by array operations."""
    values, forms = np.empty(len(texts)), np.full(len(texts), Form.BAD, np.int8)
    for start in range(0, len(texts) if len(texts) > 500 else 0, _CHUNK):
        span = slice(start, start + _CHUNK)
        if isinstance(texts, Packed):
            cells = texts.cells[span]
        else:
            cells = np.array(
                [
                    text.encode() if len(text) < 30 and text.isprintable() and '"' not in text else b"?"
                    for text in texts[span]
                ]
            )
        values[span], forms[span] = _parse_plain(cells)
    for k in np.flatnonzero(forms == Form.BAD).tolist():
        values[k], forms[k] = parse(texts[k])
    return Numbers(values, forms)


def _parse_plain(cells: np.ndarray) -> Numbers:
    """Cells of bytes with up to 18 digits and one mark, perhaps in quotes. Any other is left as BAD.

    Up to 15 digits, the value is exactly that of `float`; past them it may be a last bit out.
    """
    octets = np.ascontiguousarray(cells.view(np.uint8).reshape(cells.size, -1).T)
    figures = octets - np.uint8(ord("0"))
    is_digit, is_comma, is_quote = figures < 10, octets == ord(","), octets == ord('"')
    is_mark = is_comma | (octets == ord("."))
    digits, marks, quotes = (each.sum(axis=0, dtype=np.uint8) for each in (is_digit, is_mark, is_quote))
    known = is_digit | is_mark | is_quote | (octets == 0)
    known[0] |= octets[0] == ord(" ")
    plain = known.all(axis=0) & (digits > 0) & (digits <= 18) & (marks <= 1) & (quotes == 2 * is_quote[0])
    whole, decimals, past = np.zeros(cells.size, np.int64), np.zeros(cells.size, np.uint8), is_mark[0]
    scales, figures = is_digit * np.uint8(9) + np.uint8(1), figures * is_digit
    for place in np.flatnonzero((is_digit | is_mark).any(axis=1)):
        whole *= scales[place]
        whole += figures[place]
        past = past | is_mark[place]
        decimals += past & is_digit[place]
    either = (decimals == 3) & (digits > 3) & (digits <= 6) & (whole >= _TENS[np.clip(digits, 1, 18) - 1])
    forms = np.where(either, Form.EITHER_POINT, Form.POINT) + is_comma.any(axis=0)
    forms = np.where(plain, np.where(marks, forms, Form.WHOLE), Form.BAD)
    return Numbers(whole / _TENS[np.minimum(decimals, 18)], forms)
