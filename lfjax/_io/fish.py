"""Reading tags, lengths at age and mean lengths, from any file or frame that `lfjax.read` can open."""

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.fish import OLDEST, Ages, Tags
from lfjax._core.warnings import Caution
from lfjax._io.assembly.hints import Source, lists_keywords, option
from lfjax._io.fish_columns import Columns, FishOptions

if TYPE_CHECKING:
    from lfjax.modes._means import Means

_LONGEST_LIBERTY = 30.0  # years; more suggests another unit
_MISTYPED = 5  # times the length that nine fish in ten stay under


@lists_keywords(FishOptions)
def read_tags(source: Source, **options: Unpack[FishOptions]) -> Tags:
    """Read a row for each recaptured fish.

    The columns are `length1`; `length2` or `gain`; and two of `time1`, `time2` and `liberty`, or `liberty`
    alone. They are found by their headers. Incomplete rows are left out, and listed in `notes`.

    Args:
        source: a file or a frame, as for `lfjax.read`.
        **options: a column for any of those roles, such as `length1="L at release"`; `time_unit`, which
            is that of `liberty`; `unit`, which is that of the lengths; and the options of `lfjax.read` that
            describe a file: sheet, encoding, separator, decimal, header_row, last_row, day_first,
            date_format and where.

    Returns:
        The increments, with times in years.

    Example:
        >>> lfjax.increments.read_tags({"L1": [20, 31], "L2": [26, 33], "days": [365, 146]})
        Tags(2 increments, 0.4 to 0.999 years at liberty)
    """
    return _tags(Columns(source, options))


@lists_keywords(FishOptions)
def read_ages(source: Source, **options: Unpack[FishOptions]) -> Ages:
    """Read a row for each aged fish: the columns `age` and `length`, and any `date` and `individual`.

    Args:
        source: a file or a frame, as for `lfjax.read`.
        **options: as for `read_tags`. Ages in days, weeks or months, by their header or by `time_unit`,
            are turned into years.

    Returns:
        The lengths, with ages in years.

    Example:
        >>> lfjax.increments.read_ages({"age (months)": [6, 18], "length": [9, 21]})
        Ages(2 lengths, at ages 0.5 to 1.5)
    """
    return _ages(Columns(source, options))


@lists_keywords(FishOptions)
def read_means(source: Source, **options: Unpack[FishOptions]) -> "Means":
    """Read a row for each mode: the columns `date`, `mean` and `sd`, and any `cohort`.

    Args:
        source: a file or a frame, as for `lfjax.read`.
        **options: as for `lfjax.increments.read_tags`.

    Returns:
        The mean lengths, for modal progression.

    Example:
        >>> modes = {"date": ["2020-01-16", "2020-04-16"], "mean": [10.2, 14.1], "sd": [1.1, 1.3]}
        >>> lfjax.modes.read_means(modes).mean.tolist()
        [10.2, 14.1]
    """
    return _means(Columns(source, options))


def read_any(source: Source, **options: Any) -> "Tags | Ages | Means":
    """Whichever of the three the columns describe."""
    columns = Columns(source, options)
    for role, reader in (("length1", _tags), ("length2", _tags), ("age", _ages), ("mean", _means)):
        if columns.has(role):
            return reader(columns)
    raise InputError(
        f"{columns.records.name} has the columns {columns.headers}; expected length1, length2, time1 and "
        "time2 for tags, age and length for aged fish, or date, mean and sd for modes. "
        f"Name them, as with {option('age')}."
    )


def _tags(columns: Columns) -> Tags:
    second = "gain" if columns.has("gain") and not columns.has("length2") else "length2"
    (length1, length2), unit = columns.lengths("length1", second)
    if second == "gain":
        length2 = length1 + length2
        columns.require("gain", length2 > 0, "a gain that leaves the length above 0")
    known = [role for role in ("time1", "time2") if columns.has(role)]
    if len(known) == 2 or not columns.has("liberty"):
        time1, time2 = columns.dates("time1", "time2")
        columns.require("time2", time2 > time1, "a date after the fish's release")
        known = ["time1", "time2"]
    else:
        liberty = columns.years("liberty", _LONGEST_LIBERTY)
        columns.require("liberty", liberty > 0, "a time above 0")
        time1 = columns.dates(*known)[0] - liberty * (known == ["time2"]) if known else np.zeros(liberty.size)
        time2 = time1 + liberty
    rows = (values[columns.kept] for values in (length1, length2, time1, time2))
    notes = columns.account() + _strays(columns, np.maximum(length1, length2))
    return Tags(*rows, unit=unit, dated=bool(known), notes=notes)


def _ages(columns: Columns) -> Ages:
    age = columns.years("age", OLDEST)
    columns.require("age", age >= 0, "an age of 0 or more")
    (length,), unit = columns.lengths("length")
    time, individual = columns.dates_if_complete("date"), columns.texts("individual")
    notes = columns.account() + _strays(columns, length)
    return Ages(age[columns.kept], length[columns.kept], time, individual, unit=unit, notes=notes)


def _means(columns: Columns) -> "Means":
    from lfjax.modes._means import Means  # here, since that package offers this module's reader

    (mean, sd), _ = columns.lengths("mean", "sd")
    (time,) = columns.dates("date")
    kept = columns.kept
    return Means(time[kept], mean[kept], sd[kept], columns.texts("cohort"), notes=columns.account())


def _strays(columns: Columns, lengths: np.ndarray) -> list[str]:
    """A note of lengths that look as if a decimal mark was lost."""
    stray = columns.kept & (lengths > _MISTYPED * np.quantile(lengths[columns.kept], 0.9, method="lower"))
    found = zip(columns.records.rows[stray][:5], lengths[stray], strict=False)
    return [
        Caution(
            f"Row {row} has a length of {length:g}, far above the rest. It was kept: check it.", "outliers"
        )
        for row, length in found
    ]
