"""Measurements of single fish: growth increments from tags, and lengths at known ages."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import calendar, checks
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency

YEARS = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25}  # in each unit of age
OLDEST = 150.0  # years; a greater age suggests another unit
_SCALE_MISMATCH = 2.4  # just under the ratio of the two closest units, inches and centimetres


@dataclass(frozen=True, eq=False, repr=False)
class Tags:
    """Growth increments: each fish was `length1` long at `time1`, and `length2` long at `time2`.

    Times are dates or decimal years; one value stands for every fish. Fish that did not grow, or
    that seem to have shrunk, are kept, since leaving them out would overstate growth.

    Attributes:
        unit: "mm", "cm", "m" or "in", if known.
        dated: False if only the time at liberty is known, which rules out seasonal growth.
        notes: what was assumed in reading the data, in words.

    Example:
        >>> lfjax.increments.Tags([20, 31], [26, 33], "2020-01-01", ["2021-01-01", "2020-07-02"]).dl
        array([6., 2.])
    """

    length1: np.ndarray
    length2: np.ndarray
    time1: np.ndarray
    time2: np.ndarray
    unit: str | None = field(default=None, kw_only=True)
    dated: bool = field(default=True, kw_only=True)
    notes: Sequence[str] = field(default=(), kw_only=True)

    if TYPE_CHECKING:  # any sequence is taken, and is kept as an array

        def __init__(
            self,
            length1: ArrayLike,
            length2: ArrayLike,
            time1: calendar.Times,
            time2: calendar.Times,
            *,
            unit: str | None = None,
            dated: bool = True,
            notes: Sequence[str] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        lengths = {name: _lengths(name, getattr(self, name)) for name in ("length1", "length2")}
        times = {name: calendar.decimal_years(getattr(self, name), name) for name in ("time1", "time2")}
        _store(self, lengths, times)
        checks.require("time2", self.time2, self.dt > 0, "a time after the same fish's time1")

    @property
    def dt(self) -> np.ndarray:
        """Years at liberty."""
        return self.time2 - self.time1

    @property
    def dl(self) -> np.ndarray:
        """The gain in length."""
        return self.length2 - self.length1

    def take(self, rows: ArrayLike | slice) -> "Tags":
        """Some of the increments, by positions or by a mask."""
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS[Tags]})

    def __len__(self) -> int:
        return len(self.length1)

    def __repr__(self) -> str:
        return f"Tags({len(self)} increments, {self.dt.min():.3g} to {self.dt.max():.3g} years at liberty)"


@dataclass(frozen=True, eq=False, repr=False)
class Ages:
    """Lengths of fish of known age.

    Attributes:
        age: in years, if the fish are to be joined to a table or fitted with seasons.
        length: one for each age.
        time: the date or decimal year of each measurement, if known.
        individual: which fish each row belongs to, where fish were measured more than once.
        unit: "mm", "cm", "m" or "in", if known.
        notes: what was assumed in reading the data, in words.

    Example:
        >>> lfjax.increments.Ages([6, 18], [9, 21]).to_years("months").age
        array([0.5, 1.5])
    """

    age: np.ndarray
    length: np.ndarray
    time: np.ndarray | None = None
    individual: np.ndarray | None = None
    unit: str | None = field(default=None, kw_only=True)
    notes: Sequence[str] = field(default=(), kw_only=True)

    if TYPE_CHECKING:

        def __init__(
            self,
            age: ArrayLike,
            length: ArrayLike,
            time: calendar.Times | None = None,
            individual: ArrayLike | None = None,
            *,
            unit: str | None = None,
            notes: Sequence[str] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        columns = {"age": checks.numbers("age", self.age), "length": _lengths("length", self.length)}
        checks.require("age", columns["age"], columns["age"] >= 0, "an age of 0 or more")
        shared = {} if self.time is None else {"time": calendar.decimal_years(self.time, "time")}
        if self.individual is not None:
            shared["individual"] = np.asarray(self.individual).astype(str)
        _store(self, columns, shared)

    def take(self, rows: ArrayLike | slice) -> "Ages":
        """Some of the rows, by positions or by a mask."""
        columns = {name: getattr(self, name) for name in ("age", "length", "time", "individual")}
        return replace(self, **{name: x[rows] for name, x in columns.items() if x is not None})

    def to_years(self, unit: Literal["years", "months", "weeks", "days"]) -> "Ages":
        """The same fish, with ages that were in "days", "weeks" or "months" turned into years."""
        return replace(self, age=self.age * YEARS[checks.choice("unit", unit, YEARS)])

    def births(self, birth: float | None = None) -> np.ndarray:
        """Each fish's time of year at age zero: `birth`, or else its date less its age, or 1 January."""
        if birth is not None:
            return np.full(len(self), checks.number("birth", birth, 0, 1))
        return np.zeros(len(self)) if self.time is None else (self.time - self.age) % 1

    def birth(self, given: float | None = None) -> float:
        """The mean of `births`, on the circle of the year."""
        return mean_season(self.births(given))

    def __len__(self) -> int:
        return len(self.age)

    def __repr__(self) -> str:
        return f"Ages({len(self)} lengths, at ages {self.age.min():.3g} to {self.age.max():.3g})"


Fish = TypeVar("Fish", Tags, Ages)
_COLUMNS: dict[type, tuple[str, ...]] = {
    Tags: ("length1", "length2", "time1", "time2"),
    Ages: ("age", "length"),
}


def checked_fish(kind: type[Fish], *columns: Any) -> Fish:
    """`Tags` or `Ages` from its columns, or from one thing that holds them all.

    That is the container itself, a result that carries one, a tuple of columns, or a named tuple,
    mapping or data frame with the columns' names.
    """
    first, *rest = columns
    if any(column is not None for column in rest):
        return kind(*columns)
    names: tuple[str, ...] = _COLUMNS[kind]
    argument = kind.__name__.lower()
    first = first._asdict() if hasattr(first, "_asdict") else first
    present = getattr(first, "columns", first if hasattr(first, "keys") else ())
    if all(name in present for name in names):
        optional: list[str] = [name for name in ("time", "individual") if kind is Ages and name in present]
        return kind(**{name: first[name] for name in (*names, *optional)})
    held = getattr(first, argument, first)
    if isinstance(held, kind):
        return held
    if isinstance(first, tuple) and len(first) == len(names) and np.ndim(first[0]) == 1:
        return kind(*first)
    raise InputError(
        f"{argument} has the type {type(columns[0]).__name__}; expected the columns {', '.join(names)}: "
        f"in a tuple, a data frame or {kind.__name__}(...). "
        f"For a file, use lfjax.increments.read_{argument}(path)."
    )


def beside(data: LengthFrequency, kind: type[Fish], given: Any) -> Fish:
    """Checked fish in the table's unit. Lengths that cannot be in that unit are refused."""
    fish = checked_fish(kind, given)
    if isinstance(fish, Ages) and fish.age.max() > OLDEST:
        raise InputError(
            f"The ages reach {fish.age.max():g}; expected years. Convert them with Ages.to_years."
        )
    names = [name for name in _COLUMNS[kind] if name.startswith("length")]
    if fish.unit and data.unit:
        factor = UNITS[fish.unit] / UNITS[data.unit]
        return replace(fish, unit=data.unit, **{name: getattr(fish, name) * factor for name in names})
    lengths = np.concatenate([getattr(fish, name) for name in names])
    filled = np.flatnonzero(data.counts.any(axis=0))
    low, high = data.edges[filled[0]], data.edges[filled[-1] + 1]
    if np.median(lengths) > _SCALE_MISMATCH * high or lengths.max() < high / _SCALE_MISMATCH**2:
        raise InputError(
            f"The {kind.__name__.lower()} run from {lengths.min():g} to {lengths.max():g} in length, but the "
            f"table from {low:g} to {high:g}; expected the same unit. Convert one, or state the unit of both."
        )
    return fish


def mean_season(times: Any, weights: Any = 1.0) -> float:
    """The mean time of year, in [0, 1), where December and January are neighbours."""
    return float(np.angle(np.sum(weights * np.exp(2j * np.pi * (times % 1)))) / (2 * np.pi) % 1 % 1)


def _lengths(name: str, values: Any) -> np.ndarray:
    array = checks.numbers(name, values)
    checks.require(name, array, array > 0, "a length above 0")
    return array


def _store(fish: Tags | Ages, columns: dict[str, np.ndarray], shared: dict[str, np.ndarray]) -> None:
    """Set read-only columns of one length. Those in `shared` may be one value for every row."""
    leader, first = next(iter(columns.items()))
    if first.ndim != 1 or first.size == 0:
        raise InputError(f"{leader} has shape {first.shape}; expected a flat list, with one value a fish.")
    for name, column in {**columns, **shared}.items():
        if column.shape != first.shape and (column.ndim or name in columns):
            raise InputError(
                f"{name} has shape {column.shape}; expected {first.size} values, as many as {leader} has."
            )
        object.__setattr__(fish, name, np.broadcast_to(column, first.shape))
    if fish.unit is not None:
        checks.choice("unit", fish.unit, UNITS)
    object.__setattr__(fish, "notes", tuple(fish.notes))
