"""Decimal years: the year, plus whole days since 1 January over the days in that year."""

import calendar
import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError

Time = float | str | dt.date | np.datetime64  # a decimal year or a date
Times = Time | Sequence[Time] | ArrayLike


def decimal_years(times: Times, name: str = "times") -> np.ndarray:
    """Decimal years from numbers, dates, `datetime64` values or ISO dates, in any mixture."""
    array = np.asarray(times)
    if array.dtype.kind == "M":
        years = _from_days(array.astype("datetime64[D]"))
        return checks.numbers(name, years)
    if array.dtype.kind in "iuf":
        return checks.numbers(name, array)
    items = np.asarray(times, dtype=object)
    return checks.numbers(name, np.reshape([_one(item, name) for item in items.flat], items.shape))


def to_date(time: float) -> dt.date:
    """The day in which a decimal year falls."""
    year = math.floor(time)
    days = 365 + calendar.isleap(year)
    return dt.date(year, 1, 1) + dt.timedelta(days=min(math.floor((time - year) * days + 1e-6), days - 1))


def label(time: float) -> str:
    """The ISO date if `time` is exactly one, and otherwise the decimal year."""
    if 1000 <= time < 9999:
        date = to_date(time)
        if abs(_one(date, "time") - time) < 1e-9:
            return date.isoformat()
    return repr(float(time))


def _from_days(days: np.ndarray) -> np.ndarray:
    year = days.astype("datetime64[Y]")
    start, end = year.astype("datetime64[D]"), (year + np.timedelta64(1, "Y")).astype("datetime64[D]")
    return 1970 + year.astype(np.float64) + (days - start) / (end - start)


def _one(item: Any, name: str) -> float:
    try:
        if isinstance(item, np.datetime64):
            return float(_from_days(np.asarray(item, dtype="datetime64[D]")))
        if isinstance(item, str) and item.count("-") >= 2:
            item = dt.datetime.fromisoformat(item.strip())
        if isinstance(item, dt.date):
            return item.year + (item.timetuple().tm_yday - 1) / (365 + calendar.isleap(item.year))
        return float(item)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} holds {item!r}; expected a date, an ISO date such as 2020-01-16, or a decimal year."
        ) from None
