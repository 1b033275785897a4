"""Lengths and class labels: 10.5, 23 cm, 10-12, [10,12), 50+."""

import math
import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lfjax._io.values import numbers, words

_NUMBER = r"(\d+(?:[.,]\d+)?|[.,]\d+)"
_POINTED = r"(\d+(?:\.\d*)?(?:e\+?\d\d?)?)"
NO_LIMITS = (999, 9999, 99999)  # written as the upper limit of an open class
_UNIT = re.compile(r"(?<=[\d+)\]]) ?\(?(mm|cm|in|m)\b\)?\.?")
_PREFIX = re.compile(r"^(x|l|lc|tl|fl|sl|cl|len|length|size|class|bin|talla|n|f|m)[ _.]?(?=[\d\[(])")


class Shape(IntEnum):
    """What a label says."""

    MISSING = 0
    BAD = 1
    VALUE = 2
    RANGE = 3
    OVER = 4
    UNDER = 5


# The words beside the number of an open top class: one or more of the first kind, and any of the second.
_MORE = frozenset(
    words.split(
        "+ plus plusgroup inf ∞ over above more up larger longer greater bigger mas mayor mayores adelante "
        "mais maior maiores acima sup superior superiores superieur superieure dessus uber ab mehr grosser "
        "daruber oltre piu meer mer lebih atas keatas diatas 以上"
    )
)
_JOINING = frozenset(
    words.split(
        "and or than to group grp y o e a de do que en ou et au und oder u als og och dari atau ke di"
    )
)
_SHAPES = (
    (Shape.RANGE, rf"[\[(\]] ?{_POINTED} ?, ?{_POINTED} ?[\])\[]"),
    (Shape.RANGE, rf"[\[(\]>]?=? ?{_NUMBER} ?(?:[-–—−;~<]|to|a|s/d|sd|\|-|-\|) ?<?=? ?{_NUMBER} ?[\])\[]?"),
    (Shape.RANGE, rf"[\[(\]] ?{_NUMBER}, {_NUMBER} ?[\])\[]"),
    (Shape.OVER, rf"{_NUMBER} ?-? ?(?:>|<=?)"),
    (Shape.OVER, rf"(?:>=?|=>) ?{_NUMBER}"),
    (Shape.UNDER, rf"(?:<=?|=<|≤|under|below|less than|menos de|moins de|unter) ?{_NUMBER}"),
)
_PATTERNS = [(shape, re.compile(pattern)) for shape, pattern in _SHAPES]


class Labels(NamedTuple):
    """For each label: its shape, its one number or its two limits, and its unit ("" if none)."""

    shapes: np.ndarray
    low: np.ndarray
    high: np.ndarray
    units: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray) -> "Labels":
        """Labels that are plain numbers."""
        return cls(np.full(values.size, Shape.VALUE, np.int8), values, values, np.zeros(values.size, "U2"))

    def take(self, chosen: np.ndarray) -> "Labels":
        """Some of the labels."""
        return Labels(*(field[chosen] for field in self))


def parse(text: str, header: bool = False) -> tuple[Shape, float, float, str]:
    """One label. In a `header` it may have a prefix, as in X34 or L_10.5."""
    value, form = numbers.parse(text)
    if form != numbers.Form.BAD:
        return Shape.VALUE if form else Shape.MISSING, value, value, ""
    text = words.fold(re.sub("[≥≧⩾]", ">=", text).replace("≤", "<=")) if len(text) < 50 else ""
    text = re.sub(r"^x(\d+)\.$", r"\1+", text) if header else text  # as R rewrites 36+
    text = _PREFIX.sub("", text) if header else text
    units = set(_UNIT.findall(text))
    text, unit = _UNIT.sub("", text).strip(), "".join(units)
    if len(units) < 2:
        value, form = numbers.parse(text)
        if form > numbers.Form.BAD:
            return Shape.VALUE, value, value, unit
        for shape, pattern in _PATTERNS:
            if match := pattern.fullmatch(text):
                limits = [float(part.replace(",", ".")) for part in match.groups()]
                if shape == Shape.RANGE and limits[1] in NO_LIMITS and limits[1] > 3 * limits[0]:
                    return Shape.OVER, limits[0], limits[0], unit
                if shape != Shape.RANGE or limits[0] < limits[1]:
                    return shape, limits[0], limits[-1], unit
        if match := re.fullmatch(rf"(\D*?){_NUMBER}(\D*)", text):
            beside = set(re.findall(r"[^\W_]+|[+∞<]", f"{match[1]} {match[3]}"))
            if beside & _MORE and beside <= _MORE | _JOINING:
                value = float(match[2].replace(",", "."))
                return Shape.OVER, value, value, unit
    return Shape.BAD, math.nan, math.nan, ""


def parse_all(texts: Sequence[str], plain: numbers.Numbers, header: bool = False) -> Labels:
    """Labels from texts that have been read as `plain` numbers already."""
    shapes = np.minimum(plain.forms, Shape.VALUE)
    found = Labels(shapes, plain.values.copy(), plain.values.copy(), np.zeros(len(texts), "U2"))
    for k in np.flatnonzero(shapes == Shape.BAD).tolist():
        found.shapes[k], found.low[k], found.high[k], found.units[k] = parse(texts[k], header)
    signed = [k for k, text in enumerate(texts) if text[:1] == "+"] if len(texts) < 500 else []
    if len(signed) == 1 and shapes[signed[0]] == Shape.VALUE:  # "+36", among labels that have no sign
        shapes[signed[0]] = Shape.OVER
    return found
