"""Length compositions of Stock Synthesis: in its data file, or in the table that r4ss makes of them.

A row is year, month, fleet, sex, partition, Nsamp, and a value for each bin: those of females first, if
the model has two sexes. A bin is named by its lower limit, and the last holds all longer fish. Nsamp is
the sample's weight in the model, and not the fish measured.
"""

import datetime as dt
import re

import numpy as np

from lfjax._core import calendar
from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, some
from lfjax._io.assembly.hints import listed, option, where_option
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts import body, columns
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.matrices import read_matrix
from lfjax._io.sources.grid import Grid
from lfjax._io.values import spellings, words
from lfjax._io.values.kinds import is_value
from lfjax._io.values.labels import Labels, Shape

_FIELDS = {
    "year": ("year", "yr"),
    "month": ("month", "seas", "season"),
    "fleet": ("fleet", "fltsvy", "flt"),
    "sex": ("sex", "gender"),
    "part": ("part", "partition"),
    "nsamp": ("nsamp", "inputn", "nsamps", "neff", "effn"),
}
_BIN = re.compile(r"(?i)([lfmux]|len|female|male)?[ _.-]?(\d+(?:\.\d+)?)")
_BIN_COUNT = re.compile(r"(?im)^[ \t]*(\d{1,4})[ \t]*#[ _]*N[ _]?(?:Length ?Bins|lbins)\b")
_AGEING = re.compile("age(ing)?err(or)?|lbinlow?")
_END = -9999


def data_file(text: str, name: str) -> Grid | None:
    """The compositions in a model's data file, under a header, or None for any other text."""
    found = _BIN_COUNT.search(text) if "#" in text[:2000] else None
    lacking = InputError(
        f"{name} is a Stock Synthesis data file in which no length compositions were found. If it has "
        "some, mark the number of their bins with #_N_LengthBins, or export the table with r4ss."
    )
    if found is None:
        if text.startswith("#V3."):
            raise lacking
        return None
    size, top = int(found[1]), text.count("\n", 0, found.start())
    lines = [line.partition("#")[0].split() for line in text.split("\n")]
    filled = (k for k in range(top + 1, len(lines)) if lines[k])
    bins: list[str] = []
    while len(bins) < size and (top := next(filled, -1)) >= 0:
        bins += lines[top]
    rows: list[list[str]] = [[""] for _ in lines]
    widths = (6 + size, 6 + 2 * size)
    for k in filled:
        if len(lines[k]) == 1 and len(widths) == 2:
            continue  # the number of rows, in version 3.24
        if len(lines[k]) == 1 or lines[k][0] == str(_END):
            break
        if len(lines[k]) not in widths:
            raise InputError(
                f"{name}, row {k + 1} has {len(lines[k])} values; expected a length composition on one line, "
                f"with {' or '.join(map(str, widths))}. Mend it, or export the table with r4ss."
            )
        rows[k], widths = lines[k], (len(lines[k]),)  # type: ignore[assignment]
    if len(bins) != size or len(widths) > 1:
        raise lacking
    sexes = "l" if widths[0] == 6 + size else "fm"
    rows[top] = [
        "year",
        "month",
        "fleet",
        "sex",
        "part",
        "Nsamp",
        *(sex + low for sex in sexes for low in bins),
    ]
    return Grid.of(name, rows)


def recognised(block: Block) -> bool:
    """Whether the header is that of length compositions."""
    fields = _fields(block)
    return {"year", "nsamp"} <= set(fields) and len(fields) > 3 and len(_bins(block)[0]) > 2


class StockSynthesis:
    """A row for each composition. Rows of one month are added up."""

    name = "stock_synthesis"

    def __init__(self, block: Block) -> None:
        self.block, self.fields = block, _fields(block)
        self.first, self.males = _bins(block)
        if "year" not in self.fields or len(self.first) < 2:
            raise InputError(
                f"{block.name} lacks a year, or bins such as l10 or f10; it has {block.listing()}."
            )
        if ageing := [j for j, name in enumerate(block.names) if _AGEING.fullmatch(words.key(name))]:
            raise InputError(
                f"{block.name} has the column {block.title(ageing[0])}, so its bins are ages; expected "
                "length compositions. Give the table of those."
            )
        self.limits = np.array([_limit(block.names[j]) for j in self.first])
        male_limits = [_limit(block.names[j]) for j in self.males]
        if (np.diff(self.limits) <= 0).any() or (self.males and len(male_limits) != len(self.first)):
            raise InputError(f"{block.name}: expected bins that ascend, and the same ones for each sex.")
        year = self.fields["year"]
        body.trim(block, body.has_label(block, year), [year], self.first)
        self.used = {*self.first, *self.males, *(j for f, j in self.fields.items() if f in ("year", "month"))}
        block.log.facts["Columns"] = (
            f"bins in {block.title(self.first[0])} to {block.title((self.males or self.first)[-1])}"
        )

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        block = self.block
        rows = self._in_use(rows[self._values("year", rows) != _END], log)
        counts, size = self._counts(rows, log), len(self.first)
        log.notes.append("Bins are lower limits, and the last is open. Nsamp is a weight, and was not used.")
        if np.unique(fleets := np.abs(self._values("fleet", rows))).size > 1:
            column, first = block.names[self.fields["fleet"]], f"{fleets[0]:g}"
            log.warn(
                "mixed_fleets",
                f"Fleets {some(f'{fleet:g}' for fleet in np.unique(fleets))} were added up, though each "
                f"selects its own sizes. Choose one, as with {where_option(column, first)}.",
            )
        limits = np.append(self.limits, 2 * self.limits[-1] - self.limits[-2])
        found = Labels.of(limits[:-1])._replace(shapes=np.full(size, Shape.RANGE), high=limits[1:])
        return Tally(
            found,
            np.tile(np.arange(size), rows.size),
            np.repeat(np.arange(rows.size), size),
            counts.ravel(),
            np.repeat(rows, size),
            self._times(rows, log),
            None,
            binned=True,
            place=lambda k: block.place(block.header.row or 0, self.first[k]),
            unit=columns.unit(block, [], found, rows, log),
            open_top=bool(counts[:, -1].any()),
        )

    def _values(self, field: str, rows: np.ndarray) -> np.ndarray:
        """A field's numbers. A fleet or a sex may be a name, which counts as 0."""
        return (
            self.block.values([self.fields[field]], rows)[:, 0]
            if field in self.fields
            else np.zeros(rows.size)
        )

    def _in_use(self, rows: np.ndarray, log: Log) -> np.ndarray:
        """A negative year or fleet keeps a row out of the model's fit. Such rows often repeat others."""
        off = (self._values("year", rows) < 0) | (self._values("fleet", rows) < 0)
        if not off.any() or off.all():
            return rows
        log.notes.append(
            f"Left out, as the model leaves out a negative year or fleet: {self.block.numbered(rows[off])}."
        )
        return rows[~off]

    def _counts(self, rows: np.ndarray, log: Log) -> np.ndarray:
        """Sex 0 (combined) and 1 are in the first bins, 2 in the males', and 3 in both."""
        block, sex = self.block, self._values("sex", rows)[:, None]
        chosen = {block.named(name, "count") for name in listed(block.hints.count)}
        first = read_matrix(block, self.first, rows) * [j in chosen or not chosen for j in self.first]
        if not self.males:
            return first
        males = read_matrix(block, self.males, rows) * [j in chosen or not chosen for j in self.males]
        if "sex" in self.fields and block.mostly(self.fields["sex"], is_value):
            first, males = first * (sex != 2), males * (sex >= 2)
        if first.any() and males.any():
            log.notes.append(f"Females and males were added up. {option('count')} can list the bins of one.")
        return first + males

    def _times(self, rows: np.ndarray, log: Log) -> np.ndarray:
        """Month 7 is the start of July, and 7.5 its middle. A negative month only joins periods."""
        block, years = self.block, np.abs(self._values("year", rows))
        ok = (years >= spellings.FIRST_YEAR) & (years < spellings.LAST_YEAR) & (years % 1 == 0)
        block.require(
            ok, rows, self.fields["year"], "a calendar year such as 2020. Add the first year to each"
        )
        if "month" not in self.fields:
            return years + 0.5
        j, months = self.fields["month"], np.abs(self._values("month", rows))
        block.require((months >= 1) & (months < 13), rows, j, "a month from 1 to 12. Mend the cell")
        if block.roles[j] != "month":
            log.notes.append(f"{block.title(j)} was read as the month, as it is from version 3.30.")
        days = [
            dt.date(int(y), int(m), 1) + dt.timedelta(int(30 * (m % 1)))
            for y, m in zip(years, months, strict=True)
        ]
        return calendar.decimal_years(days)


def _fields(block: Block) -> dict[str, int]:
    keys = [words.key(name) for name in block.names]
    return {field: keys.index(key) for field, known in _FIELDS.items() for key in known if key in keys}


def _limit(name: str) -> float:
    found = _BIN.fullmatch(name)
    return float(found[2]) if found else np.nan


def _bins(block: Block) -> tuple[list[int], list[int]]:
    """The bins of females or of both sexes, and those of males, which are where the limits start again."""
    found = [j for j, name in enumerate(block.names) if _BIN.fullmatch(name)]
    again = np.flatnonzero(np.diff([_limit(block.names[j]) for j in found]) < 0)
    cut = int(again[0]) + 1 if again.size else len(found)
    first, second = found[:cut], found[cut:]
    return (second, first) if second and block.names[first[0]][0] in "mM" else (first, second)
