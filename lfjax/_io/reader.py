"""Reading length frequencies from the files and frames that users have."""

import dataclasses
import warnings
from collections.abc import Sequence
from typing import Any, Literal, Unpack, overload

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._io.assembly import assemble, groups, mixtures
from lfjax._io.assembly.account import Log, Reading, ReadingWarning, some
from lfjax._io.assembly.hints import Hints, Name, ReadOptions, Source, listed, lists_keywords, option
from lfjax._io.assembly.tally import Layout
from lfjax._io.layouts import detect as layouts
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.opening import open_block
from lfjax._io.sources import frames
from lfjax._io.stored import table_reader as stored

_FOR_ANY_TABLE = {
    "width",
    "start",
    "pool",
    "unit",
    "sample_size",
    "catch_weight",
    "sample_weight",
    "sample_ab",
}
_FOR_ANY_FILE = {"sheet", "encoding", "separator", "decimal", "day_first", "date_format", "last_row"}


@lists_keywords(ReadOptions)
def read(source: Source, **hints: Unpack[ReadOptions]) -> LengthFrequency:
    """Read a table of length frequencies, working out its layout and form.

    What was assumed is in the table's `notes`. Anything left out or in doubt is in its `warnings`, and
    also gives a `ReadingWarning`. Where a file is ambiguous, the `InputError` names the option
    that settles it.

    Args:
        source: a path (CSV or other text, xlsx, xls, ods), "-" for standard input, an open file, a pandas
            or polars frame, a dict of columns, or an xarray array.
        layout: "wide", "transposed", "long", "per_fish", "ragged", "datras" or "stock_synthesis".
        length, date, count: columns, by header or by number from 1. `count` may list several: the samples
            of a wide table, or counts to add up. It may be a sub-header, such as "F" under each date.
            `date` may be the date of a file with one sample.
        year, month, day, quarter: columns with the parts of a date. `year` may be the year itself.
        day_first: whether 1/6/2021 is in June.
        date_format: a `strptime` pattern, "dmy", "mdy", "ymd", "ydm", "excel", "excel1904" or "decimal".
        width, start: the class width, and the first class limit.
        labels: whether a class's label is its "mid" (default), "lower" or "upper" point.
        uneven: whether wider steps between labels are wider classes, or classes that are not listed.
        pool: add samples up by "month", "quarter", "year" or "all".
        where: rows to keep, such as {"species": "cod", "sex": ["F", "U"]}. "*" keeps every value.
        sheet: a sheet's name, or its number from 1.
        encoding, separator, decimal: how the text is written.
        header_row, last_row: where the table is, counting from 1. A `header_row` of 0 means no header.
        unit: "mm", "cm", "m" or "in".
        sample_size: the fish measured in each sample, where counts are raised or are shares.
        raising: a column of factors that multiply each row's fish.
        catch_weight, sample_weight, sample_ab: raise each sample to its catch. The weights are numbers, in
            order of date, or columns. `sample_ab` is (a, b), where a sample's weight is the sum of a L^b.
        weight_ab: (a, b), if the file holds weights W in place of lengths. Each becomes L = (W / a)^(1 / b).

    Returns:
        The table, with its samples in order of time.

    Example:
        >>> read({"length": [10.5, 11.5], "2020-01-16": [3, 5]}).edges
        array([10., 11., 12.])
    """
    reading = explain(source, **hints)
    gross = [each for each in reading.data.warnings if (each.code, each.severity) == ("outliers", "serious")]
    for doubt in (*reading.doubts, *gross):
        warnings.warn(f"{reading.source}: {doubt}", ReadingWarning, stacklevel=2)
    return reading.data


def explain(source: Source, **hints: Any) -> Reading:
    """Read as `read` does, and return the table with the account that `lfjax show` prints."""
    found = _open(source, Hints.of(hints))
    return found if isinstance(found, Reading) else _reading(found, groups.select(found.block))


@overload
def read_groups(
    source: Source,
    by: Name | Sequence[Name] | None = None,
    *,
    errors: Literal["raise"] = "raise",
    **hints: Unpack[ReadOptions],
) -> dict[str, LengthFrequency]: ...
@overload
def read_groups(
    source: Source,
    by: Name | Sequence[Name] | None = None,
    *,
    errors: Literal["keep"],
    **hints: Unpack[ReadOptions],
) -> dict[str, LengthFrequency | InputError]: ...
@lists_keywords(ReadOptions)
def read_groups(
    source: Source,
    by: Name | Sequence[Name] | None = None,
    *,
    errors: Literal["raise", "keep"] = "raise",
    **hints: Unpack[ReadOptions],
) -> dict[str, Any]:
    """Read a table for each species, sex, site or other group. It takes the options of `read`.

    Args:
        source: a file or a frame, as for `read`.
        by: the columns to split by. The default is the species, or else one group called "all".
        errors: "keep" puts a group's `InputError` in place of its table, and reads the others.

    Returns:
        Tables by the groups' values, joined by " / ". Each has its own `notes` and `warnings`.

    Example:
        >>> fish = {"species": ["cod", "cod", "ling"], "length": [31, 33, 52]}
        >>> {name: int(data.totals[0]) for name, data in lfjax.read_groups(fish).items()}
        {'cod': 2, 'ling': 1}
    """
    checks.choice("errors", errors, ("raise", "keep"))
    layout = _open(source, Hints.of(hints))
    if isinstance(layout, Reading):
        if listed(by):
            raise InputError(f"{layout.source} is one table, with no column {by!r} to split by.")
        return {"all": layout.data}
    block = layout.block
    columns = [block.named(name, "by") for name in listed(by)] or mixtures.species_columns(
        block, layout.used
    )[:1]
    tables: dict[str, Any] = {}
    for name, rows in groups.split(block, groups.select(block), columns).items():
        try:
            tables[name] = _reading(layout, rows, columns).data
        except InputError as error:
            if errors == "raise":
                raise InputError(f"In the group {name!r}: {error}") from None
            tables[name] = error
    return tables


def _open(source: Any, hints: Hints) -> Layout | Reading:
    """The layout of a user's table, or the whole reading of one that lfjax made."""
    data = source if isinstance(source, LengthFrequency) else frames.labelled_table(source)
    if data is not None:
        return _ready(data, "the table", hints, Log())
    block = open_block(source, hints)
    if stored.is_stored(block.grid) and hints.header_row is None:
        return _ready(stored.read(block), block.name, hints, block.log)
    return layouts.choose(block)


def _ready(data: LengthFrequency, name: str, hints: Hints, log: Log) -> Reading:
    for field in dataclasses.fields(hints):
        if getattr(hints, field.name) is not None and field.name not in _FOR_ANY_TABLE | _FOR_ANY_FILE:
            raise InputError(f"{name} has its classes and samples already. Leave out {option(field.name)}.")
    if hints.unit and data.unit and hints.unit != data.unit:
        log.warn(
            "unit_overridden", f"The table says {data.unit}; its numbers were taken to be in {hints.unit}."
        )
    data = data.replace(unit=hints.unit or data.unit)
    weights = {"catch_weight": hints.catch_weight, "sample_weight": hints.sample_weight}
    return Reading.of(assemble.finish(data, hints, regroup=True, **weights), name, log=log)


def _reading(layout: Layout, rows: np.ndarray, split: Sequence[int] = ()) -> Reading:
    block, log = layout.block, Log()
    mixtures.check(block, layout.used, rows, log)
    tally = mixtures.without_totals(block, layout.used, layout.tally(rows, log), log)
    data = assemble.table(block, tally, log)
    if unused := _unused(block, layout.used | set(split)):
        log.facts["Not used"] = some(unused, 12)
    return Reading.of(data, block.name, layout.name, block.log + log)


def _unused(block: Block, used: set[int]) -> list[str]:
    hints = block.hints
    asked = [*(hints.where or ()), hints.raising, hints.catch_weight, hints.sample_weight]
    used = used | {block.named(name, "where") for name in asked if isinstance(name, str)}
    return [block.title(j) for j, name in enumerate(block.names) if name and j not in used]
