"""The account of how a file was read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, Severity, as_json, ranked
from lfjax._io.assembly.hints import LAYOUTS

_ORDER = (
    "File",
    "Format",
    "Table",
    "Beside it",
    "Layout",
    "Columns",
    "Not used",
    "Kept",
    "Dates",
    "Samples",
    "Classes",
)


class ReadingWarning(UserWarning):
    """Part of a file was left out, or may not mean what it was taken to mean.

    The table keeps the same warnings, with their codes, in `data.warnings`.
    """


@dataclass
class Log:
    """What the steps of reading have to say: plain facts, assumptions, and reasons to look again."""

    facts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    skipped_rows: int = 0

    def warn(self, code: str, text: str, severity: Severity = "moderate") -> None:
        """Add a reason to look again."""
        self.warnings.append(Caution(text, code, severity))

    def __add__(self, other: "Log") -> "Log":
        return Log(
            self.facts | other.facts,
            list(dict.fromkeys(self.notes + other.notes)),
            list(dict.fromkeys(self.warnings + other.warnings)),
            self.skipped_rows + other.skipped_rows,
        )


@dataclass(frozen=True)
class Reading:
    """A table, and how it was read.

    Attributes:
        data: the table.
        source: the file's name.
        layout: the layout that it was read as, or None if it needed none.
        facts: what was found, by topic, in words.
        notes: what was assumed.
        doubts: what was left out of the file, or may have been misread.
        skipped_rows: the rows of data that were left out for want of a length or a date.
    """

    data: LengthFrequency
    source: str
    layout: str | None
    facts: Mapping[str, str]
    notes: tuple[str, ...]
    doubts: tuple[Caution, ...]
    skipped_rows: int

    @classmethod
    def of(
        cls, data: LengthFrequency, source: str, layout: str | None = None, log: Log | None = None
    ) -> "Reading":
        """The account of a table. The table's own notes gain those of the log."""
        log = Log(notes=list(data.notes)) + (log or Log())
        facts = {"File": source, **log.facts, **_describe(data)}
        if layout in LAYOUTS:
            facts["Layout"] = f"{layout}: {LAYOUTS[layout]}"
        facts = {**{topic: facts[topic] for topic in _ORDER if topic in facts}, **facts}
        data = data.replace(notes=list(dict.fromkeys([*log.notes, *log.warnings])))
        notes = tuple(note for note in log.notes if not isinstance(note, Caution))
        return cls(data, source, layout, facts, notes, tuple(log.warnings), log.skipped_rows)

    @property
    def empty_samples(self) -> list[str]:
        """The samples with no fish."""
        empty = self.data.totals == 0
        return np.array(self.data.labels)[empty].tolist() if empty.any() else []

    @property
    def outliers(self) -> list[float]:
        """The mid-lengths of classes that lie far beyond the other fish."""
        return self.data.outliers

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The table's warnings, with what else is odd about it, the most serious first."""
        found = list(self.data.warnings)
        if empty := self.empty_samples:
            found.append(Caution(f"No fish in {some(empty)}.", "empty_samples", "minor"))
        if self.data.measured() is None:
            text = (
                "Counts are not whole numbers. Standard errors and the bootstrap need the number of fish "
                "measured: give sample_size= (--sample-size)."
            )
            found.append(Caution(text, "no_sample_size", "minor"))
        return ranked(found)

    def to_dict(self) -> dict[str, Any]:
        """The table and the account as plain values, as `lfjax show --json` prints them."""
        table = ("edges", "midlengths", "counts", "totals", "labels", "dated", "unit", "sample_size")
        own = ("source", "layout", "facts", "notes", "skipped_rows", "empty_samples")
        values = {name: getattr(self.data, name) for name in (*table, "open_top", "outliers")}
        times = self.data.times if self.data.dated else None
        return plain({**values, "times": times, **{name: getattr(self, name) for name in own}}) | as_json(
            self.warnings
        )


def some(items: Iterable[Any], most: int = 6) -> str:
    """A list for a message, cut short if it is long."""
    items = items if isinstance(items, np.ndarray) else list(items)
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def quoted(text: str) -> str:
    """A user's text for a message: short, and with no control characters."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def _describe(data: LengthFrequency) -> dict[str, str]:
    widths, unit = np.diff(data.edges), f" {data.unit}" if data.unit else ""
    even = np.allclose(widths, widths[0], rtol=1e-6, atol=0)
    width = f"{widths[0]:g}" if even else f"{widths.min():g} to {widths.max():g}"
    ends = data.select(samples=[0, -1]).labels
    span = " to ".join(dict.fromkeys(ends)) if data.dated else "without dates"
    measured = "" if data.sample_size is None else f", from {data.sample_size.sum():,.10g} measured"
    top = f"{data.edges[-2]:g}+" if data.open_top else f"{data.edges[-1]:g}"
    return {
        "Samples": f"{len(data.times):,}, {span}",
        "Classes": f"{widths.size:,}, {width}{unit} wide, from {data.edges[0]:g} to {top}{unit}",
        "Fish": f"{data.counts.sum():,.10g}{measured}",
    }
