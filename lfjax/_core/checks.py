"""Host-side checks of arguments. Each returns the cleaned value or raises `InputError`."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from lfjax._core.errors import InputError


def numbers(name: str, values: Any) -> np.ndarray:
    """A new float64 array of finite numbers, of any shape."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {_brief(values)}; expected numbers, in rows of equal length.") from None
    if values is None:
        raise InputError(f"{name} is missing; give a number.")
    require(name, array, np.isfinite(array), "a finite number")
    return array


def require(name: str, array: np.ndarray, ok: np.ndarray, expected: str) -> None:
    """Name the first element of `array` for which `ok` is false."""
    if not np.all(ok):
        index = np.unravel_index(np.argmin(ok), array.shape)
        where = f"[{', '.join(str(i) for i in index)}]" if index else ""
        raise InputError(f"{name}{where} is {array[index]:g}; expected {expected}.")


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """One finite number from `low` to `high`, both included."""
    array = numbers(name, value)
    if array.ndim:
        raise InputError(f"{name} is {_brief(value)}; expected one number.")
    if not low <= array <= high:
        span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {array:g}; expected a number {span}.")
    return float(array)


def positive(name: str, value: Any) -> float:
    """One finite number above zero."""
    checked = number(name, value)
    if checked <= 0:
        raise InputError(f"{name} is {checked:g}; expected a number above 0.")
    return checked


def whole(name: str, value: Any, low: int = 0, high: float = math.inf) -> int:
    """One whole number from `low` to `high`, both included."""
    checked = number(name, value, low, high)
    if checked != int(checked):
        raise InputError(f"{name} is {checked:g}; expected a whole number.")
    return int(value) if isinstance(value, int) else int(checked)


def interval(name: str, value: Any) -> tuple[float, float]:
    """A pair (low, high) with low <= high."""
    array = numbers(name, value)
    if array.shape != (2,) or array[0] > array[1]:
        raise InputError(f"{name} is {_brief(value)}; expected a pair (low, high) with low <= high.")
    return float(array[0]), float(array[1])


def choice(name: str, value: Any, options: Iterable[str]) -> Any:
    """One of a few words, which the caller may hold as a `Literal` of them."""
    known = list(options)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{name} is {_brief(value)}; expected one of: {', '.join(known)}.")
    return value


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
