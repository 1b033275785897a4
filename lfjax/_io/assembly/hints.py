"""The options that override the reader's guesses."""

import codecs
import difflib
import inspect
import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import IO, Any, Literal, Protocol, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.calendar import Time
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.text import printable

LAYOUTS = {
    "wide": "a row for each class",
    "transposed": "a row for each sample",
    "long": "a row for each length and its count",
    "per_fish": "a row for each fish",
    "ragged": "a column of raw lengths for each sample",
    "datras": "ICES DATRAS HL records",
    "stock_synthesis": "Stock Synthesis length compositions",
}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|", "none": ""}
_CHOICES = {
    "layout": LAYOUTS,
    "labels": ("mid", "lower", "upper"),
    "pool": ("month", "quarter", "year", "all"),
    "unit": UNITS,
    "decimal": (".", ","),
}
Name = str | int  # a column's header, or its number from 1
Unit = Literal["mm", "cm", "m", "in"]
_Function = TypeVar("_Function", bound=Callable[..., Any])


class Frame(Protocol):
    """A pandas or polars frame or series, or an xarray array."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Source = str | os.PathLike[str] | bytes | IO[str] | IO[bytes] | Frame | Mapping[Any, Any] | LengthFrequency


class FileOptions(TypedDict, total=False):
    """The keywords that say how any file is written. `lfjax.read` describes each."""

    sheet: Name | None
    encoding: str | None
    separator: str | None
    decimal: Literal[".", ","] | None
    header_row: int | None
    last_row: int | None
    day_first: bool | None
    date_format: str | None
    where: Mapping[Any, object] | None
    unit: Unit | None


class ReadOptions(FileOptions, total=False):
    """The keywords of `lfjax.read`, which describes each."""

    layout: Literal["wide", "transposed", "long", "per_fish", "ragged", "datras", "stock_synthesis"] | None
    length: Name | None
    date: Name | Time | None
    count: Name | Sequence[Name] | None
    year: Name | None
    month: Name | None
    day: Name | None
    quarter: Name | None
    width: float | None
    start: float | None
    labels: Literal["mid", "lower", "upper"] | None
    uneven: bool | None
    pool: Literal["month", "quarter", "year", "all"] | None
    sample_size: ArrayLike | None
    raising: Name | None
    catch_weight: ArrayLike | str | None
    sample_weight: ArrayLike | str | None
    sample_ab: tuple[float, float] | None
    weight_ab: tuple[float, float] | None


def lists_keywords(options: type) -> Callable[[_Function], _Function]:
    """Spell a function's `**options` out in its signature, for `help` and for completion in notebooks."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
            for name, kind in options.__annotations__.items()
        ]
        own = list(signature.parameters.values())[:-1]
        function.__signature__ = signature.replace(parameters=[*own, *keywords])  # type: ignore[attr-defined]
        return function

    return decorate


@dataclass(frozen=True)
class Hints:
    """What the user said about a file. `lfjax.read` documents each field."""

    layout: str | None = None
    length: Name | None = None
    date: Any = None
    count: Name | Sequence[Name] | None = None
    year: Name | None = None
    month: Name | None = None
    day: Name | None = None
    quarter: Name | None = None
    day_first: bool | None = None
    date_format: str | None = None
    width: float | None = None
    start: float | None = None
    labels: str | None = None
    uneven: bool | None = None
    pool: str | None = None
    where: Mapping[Name, Any] | None = None
    sheet: Name | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    unit: str | None = None
    sample_size: Any = None
    raising: Name | None = None
    catch_weight: Any = None
    sample_weight: Any = None
    sample_ab: tuple[float, float] | None = None
    weight_ab: tuple[float, float] | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Hints":
        """Checked hints from keywords."""
        known = [field.name for field in fields(cls)]
        for name in given:
            if name not in known:
                near = difflib.get_close_matches(name, known, 1, 0.5) or known
                raise InputError(f"{name} is not an option for reading; did you mean {' or '.join(near)}?")
        return cls(**{name: _checked(name, value) for name, value in given.items() if value is not None})


def option(name: str, value: Any = ...) -> str:
    """An option as it is written in Python and on the command line."""
    flag = "--" + name.replace("_", "-")
    if value is ...:
        return f"{name}= ({flag})"
    if isinstance(value, bool):
        opposite = {"day_first": "--month-first", "uneven": "--even"}
        return f"{name}={value} ({flag if value else opposite[name]})"
    return f"{name}={value!r} ({flag} {printable(shlex.quote(str(value)))})"


def where_option(column: Name, value: str) -> str:
    """The option that keeps the rows with one value in a column."""
    return f"where={{{column!r}: {value!r}}} (--where {printable(shlex.quote(f'{column}={value}'))})"


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | set | range | np.ndarray) else [value]


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return checks.choice(name, value, _CHOICES[name])
    if name == "width":
        return checks.positive(name, value)
    if name == "start":
        return checks.number(name, value, 0)
    if name in ("header_row", "last_row"):
        return checks.whole(name, value)
    if name == "separator":
        return _separator(value)
    if name == "encoding":
        try:
            "a".encode(value)
            return codecs.lookup(value).name
        except (LookupError, TypeError, ValueError):
            raise InputError(f"encoding is {value!r}; expected a name such as utf-8 or cp1252.") from None
    if name in ("day_first", "uneven"):
        if value not in (True, False):
            raise InputError(f"{name} is {value!r}; expected True or False.")
        return bool(value)
    if name == "where" and not isinstance(value, Mapping):
        raise InputError(f"where is {value!r}; expected columns and values, such as {{'species': 'cod'}}.")
    if name == "date_format" and not isinstance(value, str):
        raise InputError(f"date_format is {value!r}; expected text, such as '%d/%m/%Y'.")
    if name in ("sample_ab", "weight_ab"):
        if (pair := checks.numbers(name, value)).shape != (2,):
            raise InputError(f"{name} is {value!r}; expected (a, b), for weight = a length^b.")
        return checks.positive("a", pair[0]), checks.number("b", pair[1], 1, 5)
    return value


def _separator(value: Any) -> str:
    mark = {**SEPARATORS, "\\t": "\t"}.get(value, value) if isinstance(value, str) else None
    if mark is None or len(mark) > 1 or not mark.isascii() or mark in ('"', "\n", "\r", "\0"):
        raise InputError(f"separator is {value!r}; expected one character, or {', '.join(SEPARATORS)}.")
    return mark
