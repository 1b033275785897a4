"""Writing a table as a CSV that reads back the same. `table_reader` describes the format."""

import os

from lfjax._core import calendar, files
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import spreadsheet_safe
from lfjax._core.warnings import Caution
from lfjax._io.stored.table_reader import MARK, VERSION


def write(data: LengthFrequency, path: str | os.PathLike[str]) -> None:
    """Save a table as UTF-8 CSV, with its class limits, unit, sample sizes, notes and warnings.

    `lfjax.read` gives the same table back.

    Args:
        data: the table.
        path: the file. One that is already there is replaced only once the new one is complete.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     lfjax.write(lfjax.example("octopus"), pathlib.Path(folder) / "octopus.csv")
        ...     lfjax.read(pathlib.Path(folder) / "octopus.csv").unit
        'mm'
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; expected write(data, path), with a file name.")
    if os.fspath(path).lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError(f"{path} is named as a workbook, but tables are written as CSV. End it in .csv.")
    files.write_csv(path, _rows(data), escape=False)


def csv_text(data: LengthFrequency) -> str:
    """What `write` saves."""
    return files.csv_text(_rows(data), escape=False)


def _rows(data: LengthFrequency) -> list[list[str]]:
    if not isinstance(data, LengthFrequency):
        raise InputError(f"data is a {type(data).__name__}; expected a LengthFrequency.")
    rows = [[MARK, f"version {VERSION}"]]
    rows += [["# unit", data.unit]] if data.unit else []
    rows += [["# open_top"]] if data.open_top else []
    for note in data.notes:
        coded = [_text(note.code), note.severity] if isinstance(note, Caution) else []
        rows.append(["# warning" if coded else "# note", _text(note), *coded])
    rows += [] if data.dated else [["# undated"]]
    rows += [["# names", "", *map(_text, data.names)]] if data.names else []
    if data.sample_size is not None:
        rows.append(["# sample_size", "", *map(_number, data.sample_size)])
    headers = [_time(time) if data.dated else f"sample {i + 1}" for i, time in enumerate(data.times)]
    rows.append(["lower", "upper", *headers])
    for lower, upper, counts in zip(data.edges, data.edges[1:], data.counts.T.tolist(), strict=False):
        rows.append([*map(_number, (lower, upper, *counts))])
    return rows


def _text(text: str) -> str:
    """On one line, so that other programs can skip it as a comment."""
    return spreadsheet_safe(" ".join(text.replace("\0", " ").split()))


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _time(time: float) -> str:
    """The date if it gives exactly this time back, and otherwise the decimal year."""
    label = calendar.label(time)
    exact = 1800 <= time <= 2200 and calendar.decimal_years(label) == time
    return label if exact else repr(float(time))
