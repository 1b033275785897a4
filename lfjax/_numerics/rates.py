"""Checks of mortality rates, and of other arguments that cannot be negative."""

from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError


def nonnegative(name: str, values: Any) -> np.ndarray:
    """Finite numbers of 0 or more, of any shape."""
    array = checks.numbers(name, values)
    checks.require(name, array, array >= 0, "a number of 0 or more")
    return array


def natural_rate(m: Any) -> float:
    """One value of M."""
    if m is None:
        raise InputError("M is missing. Give m=, such as from mortality.natural(...).")
    return checks.positive("m", m)


def by_class(name: str, values: Any, classes: int, zero: bool = False) -> np.ndarray:
    """A rate for each class, from one number or a list."""
    array = nonnegative(name, values)
    checks.require(name, array, (array > 0) | zero, "a number above 0")
    if array.shape not in ((), (classes,)):
        raise InputError(f"{name} has shape {array.shape}; expected one number, or {classes}: one a class.")
    return np.broadcast_to(array, classes).copy()
