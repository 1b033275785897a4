"""The length-frequency table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import calendar, checks, display, export, regroup
from lfjax._core.errors import InputError
from lfjax._core.warnings import Caution, ranked

if TYPE_CHECKING:
    import pandas
    import xarray

UNITS = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}  # centimetres in each unit


class TableFields(TypedDict, total=False):
    """The arguments of `LengthFrequency`."""

    edges: ArrayLike
    times: calendar.Times | None
    counts: ArrayLike
    unit: str | None
    sample_size: ArrayLike | None
    names: Sequence[str] | None
    notes: Sequence[str]
    open_top: bool


@dataclass(frozen=True, eq=False, init=False, repr=False)
class LengthFrequency:
    """Counts of fish by sample and length class. Immutable: every method returns a new table.

    Args:
        edges: ascending class limits, one more than there are classes. Classes are `[lower, upper)`.
        times: one date or decimal year for each sample, or None if the samples have no dates.
            Samples are put in order of time.
        counts: `counts[sample, class]`. They need not be whole numbers.
        unit: "mm", "cm", "m" or "in", if known.
        sample_size: the number of fish measured in each sample, where counts are raised or are shares.
        names: a name for each sample, used where there is no date to show.
        notes: what was assumed in making the table, in words. Those that are a `Caution` are also in
            `warnings`.
        open_top: whether the last class, as in "36+", holds every fish above its lower limit. Its upper
            edge then only gives it a width to be drawn with.

    Example:
        >>> data = lfjax.LengthFrequency([10, 12, 14], ["2020-01-16"], [[3, 5]], unit="cm", open_top=True)
        >>> data
        LengthFrequency(1 sample, 2020-01-16; 2 classes, 10 to 12+ cm; 8 fish)
    """

    edges: np.ndarray
    times: np.ndarray
    counts: np.ndarray
    dated: bool
    unit: str | None
    sample_size: np.ndarray | None
    names: tuple[str, ...] | None
    notes: tuple[str, ...]
    open_top: bool

    def __init__(
        self,
        edges: ArrayLike,
        times: calendar.Times | None,
        counts: ArrayLike,
        *,
        unit: str | None = None,
        sample_size: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        notes: Sequence[str] = (),
        open_top: bool = False,
    ) -> None:
        edges = checked_edges(edges)
        counts = np.atleast_2d(checks.numbers("counts", counts))
        checks.require("counts", counts, counts >= 0, "a count of 0 or more")
        dated = times is not None
        times = np.atleast_1d(calendar.decimal_years(times)) if times is not None else np.zeros(len(counts))
        if times.ndim != 1 or times.size == 0 or counts.shape != (times.size, edges.size - 1):
            raise InputError(
                f"counts has shape {counts.shape}, with {times.size} times and {edges.size} edges; expected "
                "counts[sample, class], with at least one sample, a row for each time, and one column fewer "
                "than there are edges."
            )
        if names is not None and len(names) != times.size:
            raise InputError(
                f"names has {len(names)} entries; expected one for each of {times.size} samples."
            )
        if sample_size is not None:
            sample_size = _per_sample("sample_size", sample_size, counts, "a number of fish above 0")
        order = np.argsort(times, kind="stable")
        fields = {
            "edges": edges,
            "times": times[order],
            "counts": counts[order],
            "dated": dated,
            "unit": None if unit is None else checks.choice("unit", unit, UNITS),
            "sample_size": None if sample_size is None else sample_size[order],
            "names": None if names is None else tuple(str(names[i]) for i in order),
            "notes": tuple(notes),
            "open_top": bool(open_top),
        }
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    @property
    def midlengths(self) -> np.ndarray:
        """The middle of each class."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def totals(self) -> np.ndarray:
        """The sum of each sample's counts."""
        return self.counts.sum(axis=1)

    @property
    def labels(self) -> tuple[str, ...]:
        """What to call each sample in a message: its date, or else its name or number."""
        if self.dated and (self.times % 1 == 0.5).all():  # whole years; only in leap years is that a date
            return tuple(repr(float(time)) for time in self.times)
        if self.dated:
            exact = map(calendar.label, self.times)
            return tuple(text if "-" in text[1:] else repr(round(float(text), 4)) for text in exact)
        return self.names or tuple(f"sample {i + 1}" for i in range(len(self.times)))

    @property
    def outliers(self) -> list[float]:
        """The mid-lengths of classes that lie far beyond the other fish."""
        first = regroup.ordinary_classes(self.edges, self.counts)
        return self.midlengths[first:][self.counts[:, first:].any(axis=0)].tolist()

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """What was left out of the file or may have been misread, and any outliers. Worst first."""
        found = [note for note in self.notes if isinstance(note, Caution)]
        if outliers := self.outliers:
            lengths = ", ".join(f"{length:g}" for length in outliers[:6]) + " and more" * (len(outliers) > 6)
            text = f"Outliers: fish near {lengths} lie far beyond the rest. Check for typing errors."
            gross = outliers[-1] > 3 * self.edges[regroup.ordinary_classes(self.edges, self.counts)]
            found.append(Caution(text, "outliers", "serious" if gross else "moderate"))
        return ranked(found)

    def measured(self) -> np.ndarray | None:
        """The fish measured in each sample, or None if counts are fractional and it was not given."""
        if self.sample_size is not None:
            return self.sample_size
        return self.totals if np.allclose(self.counts, np.round(self.counts), rtol=0, atol=1e-9) else None

    def replace(self, **changes: Unpack[TableFields]) -> "LengthFrequency":
        """A copy with some of the constructor's arguments changed."""
        kept: dict[str, Any] = {name: value for name, value in vars(self).items() if name != "dated"}
        kept["times"] = self.times if self.dated else None
        return LengthFrequency(**{**kept, **changes})

    def rebin(self, width: float | None = None, *, edges: ArrayLike | None = None) -> "LengthFrequency":
        """Regroup into classes of `width`, from the first edge, or into given `edges`. Totals are kept.

        A class that a new edge cuts is shared in proportion to length, and a note says so. An open
        top class is never cut: the new class that holds its lower limit is the last, and is open.
        """
        if (width is None) == (edges is None):
            raise InputError("rebin takes either width or edges; give exactly one of them.")
        new = checked_edges(edges) if width is None else regroup.even_edges(self.edges, width)
        old = self.edges
        if self.open_top:
            old, new = regroup.around_open_top(old, new)
        counts, split = regroup.rebin(old, self.counts, new)
        if not split:
            return self.replace(edges=new, counts=counts)
        note = "New class limits cut old classes, whose fish were shared in proportion to length."
        return self.replace(edges=new, counts=counts, sample_size=self.measured(), notes=(*self.notes, note))

    def pool(self, by: str = "all") -> "LengthFrequency":
        """Add samples up by "date", "month", "quarter", "year" or "all", each at its fish's mean time."""
        if not self.dated and by != "all":
            raise InputError(f"Samples without dates cannot be pooled by {by!r}. Give dates, or pool 'all'.")
        member = regroup.periods(self.times, by)
        return self.replace(
            times=regroup.mean_times(self.times, self.totals, member) if self.dated else None,
            counts=regroup.add_up(self.counts, member),
            sample_size=None if self.sample_size is None else regroup.add_up(self.sample_size, member),
            names=None,
        )

    def select(
        self,
        *,
        samples: ArrayLike | slice | None = None,
        times: calendar.Times | None = None,
        lengths: ArrayLike | None = None,
    ) -> "LengthFrequency":
        """Keep some samples and classes.

        Args:
            samples: positions, a slice or a mask.
            times: (first, last) as dates or decimal years, both included.
            lengths: (low, high): classes whose mid-lengths lie between them, both included.
        """
        rows = np.arange(len(self.times))
        try:
            rows = rows if samples is None else np.atleast_1d(rows[samples])  # type: ignore[index]
        except (IndexError, TypeError):
            raise InputError(f"samples is {samples!r}; expected positions below {rows.size}.") from None
        if times is not None:
            first, last = checks.interval("times", calendar.decimal_years(times))
            rows = rows[(self.times[rows] >= first - 1e-9) & (self.times[rows] <= last + 1e-9)]
        low, high = (0, np.inf) if lengths is None else checks.interval("lengths", lengths)
        slack = 1e-6 * np.diff(self.edges)
        columns = np.flatnonzero((self.midlengths >= low - slack) & (self.midlengths <= high + slack))
        if rows.size == 0 or columns.size == 0:
            raise InputError(f"Nothing is left of {self!r} after selecting. Widen the selection.")
        counts = self.counts[rows][:, columns]
        share = counts.sum(axis=1) / np.maximum(self.totals[rows], 1e-300)
        return self.replace(
            edges=self.edges[columns[0] : columns[-1] + 2],
            times=self.times[rows] if self.dated else None,
            counts=counts,
            sample_size=None if self.sample_size is None else self.sample_size[rows] * share,
            names=None if self.names is None else [self.names[i] for i in rows],
            open_top=self.open_top and columns[-1] == self.edges.size - 2,
        )

    def combine(self, *others: "LengthFrequency") -> "LengthFrequency":
        """Join tables whose class limits line up. Samples of the same date are added.

        If a table has an open top class, the others' fish above its lower limit join that class.
        """
        tables = (self, *others)
        units = {table.unit for table in tables} - {None}
        if len(units) > 1:
            raise InputError(f"The tables are in {sorted(map(str, units))}; convert them to one unit first.")
        if len({table.dated for table in tables}) > 1:
            raise InputError("Some tables have dates and some have none; give dates to all of them.")
        tops = [table.edges[-2:] for table in tables if table.open_top]
        parts = [(table.edges, table.counts) for table in tables]
        if tops:
            parts = [regroup.fold_top(*part, *min(map(tuple, tops))) for part in parts]
        edges = regroup.common_edges([limits for limits, _ in parts])
        sizes = [table.measured() for table in tables]
        known = [size for size in sizes if size is not None]
        sized = len(known) == len(sizes) and any(table.sample_size is not None for table in tables)
        joined = LengthFrequency(
            edges,
            np.concatenate([table.times for table in tables]) if self.dated else None,
            np.concatenate([regroup.rebin(*part, edges)[0] for part in parts]),
            unit=units.pop() if units else None,
            sample_size=np.concatenate(known) if sized else None,
            names=None if self.dated else [name for table in tables for name in table.labels],
            notes=list(dict.fromkeys(note for table in tables for note in table.notes)),
            open_top=bool(tops),
        )
        return joined.pool("date") if self.dated else joined

    def raised(
        self,
        catch_weight: ArrayLike,
        *,
        sample_weight: ArrayLike | None = None,
        a: float | None = None,
        b: float | None = None,
    ) -> "LengthFrequency":
        """Multiply each sample by its catch's weight over its own, keeping the number of fish measured.

        Args:
            catch_weight: one weight, or one for each sample.
            sample_weight: likewise, in the same unit.
            a, b: in place of `sample_weight`, which is then the sum of a L^b over the sample's fish, each
                at its mid-length. `a` must give weights in the unit of the catch.
        """
        if (sample_weight is None) == (a is None) or (a is None) != (b is None):
            raise InputError(
                "Raising needs the weight of each sample: give either sample_weight= (--sample-weight), or "
                "both a and b of weight = a L^b (--sample-ab A:B)."
            )
        if sample_weight is None:
            each = checks.positive("a", a) * self.midlengths ** checks.number("b", b, 1, 5)
            sample_weight = self.counts @ each
        catch = _per_sample("catch_weight", catch_weight, self.counts, "a weight above 0")
        sample = _per_sample("sample_weight", sample_weight, self.counts, "a weight above 0")
        factors = catch / np.where(sample > 0, sample, 1)
        notes = ["Counts were raised to the weight of the catch; the number of fish measured is kept."]
        if (factors[sample > 0] < 0.5).any():
            text = "Some samples weigh over twice their catch. Check that the weights share one unit."
            notes.append(Caution(text, "sample_over_catch"))
        if self.open_top and a is not None:
            text = "The open top class was weighed at its drawn mid-length, so counts are raised too far."
            notes.append(Caution(text, "open_top_class"))
        counts = self.counts * factors[:, None]
        return self.replace(counts=counts, sample_size=self.measured(), notes=(*self.notes, *notes))

    def to_unit(self, unit: str) -> "LengthFrequency":
        """The same table with its lengths converted to "mm", "cm", "m" or "in"."""
        checks.choice("unit", unit, UNITS)
        if self.unit is None:
            raise InputError("The table's unit is unknown. State it first, as with data.replace(unit='mm').")
        return self.replace(edges=np.round(self.edges * UNITS[self.unit] / UNITS[unit], 12), unit=unit)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with a row for each sample and class: its date, length, lower, upper and count."""
        return export.to_pandas(self)

    def to_xarray(self) -> "xarray.DataArray":
        """A DataArray of counts over time and length, with the class limits as coordinates."""
        return export.to_xarray(self)

    def _repr_html_(self) -> str:
        return display.table_card(self)

    def __repr__(self) -> str:
        labels, classes = self.labels, len(self.edges) - 1
        when = " to ".join(dict.fromkeys((labels[0], labels[-1]))) if self.dated else "undated"
        unit = f" {self.unit}" if self.unit else ""
        top = f"{self.edges[-2]:g}+" if self.open_top else f"{self.edges[-1]:g}"
        return (
            f"LengthFrequency({len(labels)} sample{'s' * (len(labels) > 1)}, {when}; "
            f"{classes} class{'es' * (classes > 1)}, "
            f"{self.edges[0]:g} to {top}{unit}; {self.counts.sum():.10g} fish)"
        )


def checked_table(data: Any) -> LengthFrequency:
    """`data` itself, if it is a table that holds some fish."""
    if not isinstance(data, LengthFrequency):
        raise InputError(
            f"data is a {type(data).__name__}; expected a LengthFrequency. Get one from lfjax.read(...)."
        )
    if not data.counts.any():
        raise InputError(
            "Every count in the table is 0; expected some fish. Check the file or the selection."
        )
    return data


def checked_edges(values: Any) -> np.ndarray:
    """Class limits that ascend. Only a first class centred near zero may reach below it."""
    edges = checks.numbers("edges", values)
    if edges.ndim != 1 or edges.size < 2:
        raise InputError(f"edges has shape {edges.shape}; expected a list of at least two class limits.")
    lowest = np.append(-edges[1] * (1 + 1e-9), np.zeros(edges.size - 1))
    checks.require("edges", edges, edges >= np.minimum(lowest, 0), "a length of 0 or more")
    ascending = np.concatenate([[True], np.diff(edges) > 0])
    checks.require("edges", edges, ascending, "more than the edge before it. Sort the classes by length")
    return edges


def _per_sample(name: str, values: Any, counts: np.ndarray, expected: str) -> np.ndarray:
    """One number for each sample: above 0 where it has fish, and 0 where it has none."""
    sizes = checks.numbers(name, values)
    if sizes.shape not in ((), (len(counts),)):
        raise InputError(f"{name} has shape {sizes.shape}; expected one number, or {len(counts)}.")
    sizes = np.broadcast_to(sizes, len(counts))
    filled = counts.any(axis=1)
    checks.require(name, sizes, (sizes > 0) | ((sizes == 0) & ~filled), expected)
    return np.where(filled, sizes, 0.0)
