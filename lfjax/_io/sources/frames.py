"""Tables that are already in memory: pandas, polars, xarray and dicts. None of them is imported."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import SEVERITIES, Caution
from lfjax._io.sources.grid import Column, Grid, cell_text
from lfjax._io.values import words
from lfjax._io.values.kinds import is_date


def is_frame(source: Any) -> bool:
    """Whether `frame_grid` can take it."""
    kinds = ("iloc", "get_column", "to_frame", "data_vars", "dims")
    return isinstance(source, Mapping) or any(hasattr(type(source), name) for name in kinds)


def frame_grid(frame: Any) -> Grid:
    """The cells of a frame under its column names. Its first row is row 0."""
    if hasattr(type(frame), "dims"):
        frame = _from_xarray(frame)
    if not isinstance(frame, Mapping) and not hasattr(type(frame), "columns"):
        frame = frame.to_frame()
    if hasattr(type(frame), "iloc"):
        names, series = _pandas_columns(frame)
    else:
        names = list(frame if isinstance(frame, Mapping) else frame.columns)
        series = [frame[name] for name in names]
    heights = {len(each) if np.ndim(each) == 1 else -1 for each in series}
    if len(heights) != 1 or -1 in heights:
        raise InputError("The frame needs at least one column, and columns that are lists of one length.")
    height, arrays = heights.pop() + 1, [getattr(each, "array", each) for each in series]

    def column(j: int) -> Column:
        texts, codes = _factorised(series[j])
        return Column([*texts, _header(names[j])], np.concatenate([[len(texts)], codes]).astype(np.intp))

    def row(i: int) -> list[str]:
        return [cell_text(cells[int(i) - 1]) for cells in arrays] if i else list(map(_header, names))

    return Grid("the frame", np.full(height, len(names)), np.zeros(height, bool), row, column, first_row=-1)


def labelled_table(source: Any) -> LengthFrequency | None:
    """The table in an array that `to_xarray` made, or None for anything else."""
    if not hasattr(type(source), "dims"):
        return None
    array = _only_variable(source)
    if array.ndim != 2 or "length" not in array.dims or not {"lower", "upper"} <= set(array.coords):
        return None
    array = array.sortby("length").transpose(..., "length")
    lower, upper, axis = array["lower"].values, array["upper"].values, array.dims[0]
    if not np.array_equal(lower[1:], upper[:-1]):
        raise InputError("The array's classes have gaps between them; select one unbroken range of lengths.")
    open_top = bool(np.isposinf(upper[-1:]).any())
    return LengthFrequency(
        np.append(lower, 2 * array["length"].values[-1] - lower[-1] if open_top else upper[-1:]),
        array["time"].values if "time" in array.coords else None,
        array.values,
        unit=array["length"].attrs.get("units"),
        sample_size=array["sample_size"].values if "sample_size" in array.coords else None,
        names=list(array[axis].values) if axis == "sample" and axis in array.coords else None,
        notes=_notes(array.attrs),
        open_top=open_top,
    )


def _notes(attrs: Mapping[str, str]) -> list[str]:
    """An array's notes. Those with a code and a severity on their line of "note_codes" are warnings."""
    codes = itertools.chain(attrs.get("note_codes", "").splitlines(), itertools.repeat(""))
    notes: list[str] = []
    for text, line in zip(attrs.get("notes", "").splitlines(), codes, strict=False):
        code, _, stated = line.rpartition(" ")
        severity = next((each for each in SEVERITIES if each == stated), None)
        notes.append(Caution(text, code, severity) if severity else text)
    return notes


def _only_variable(source: Any) -> Any:
    if not hasattr(type(source), "data_vars"):
        return source
    if len(source.data_vars) != 1:
        raise InputError(f"The dataset holds {list(source.data_vars)}; pass the one array that has counts.")
    return next(iter(source.data_vars.values()))


def _from_xarray(source: Any) -> Any:
    return _only_variable(source).rename("count").to_series().reset_index()


def _pandas_columns(frame: Any) -> tuple[list[Any], list[Any]]:
    """The columns, led by the index unless it only numbers the rows."""
    names, series = list(frame.columns), [frame.iloc[:, j] for j in range(frame.shape[1])]
    if names == list(range(len(names))):
        names = [""] * len(names)
    index = frame.index
    numbered = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    keyed = any(words.role(_header(name)) in ("length", "date") for name in names)
    if numbered and (keyed or not index.min() > 0):
        return names, series
    return [*index.names, *names], [*map(index.get_level_values, range(index.nlevels)), *series]


def _header(name: Any) -> str:
    if isinstance(name, tuple):  # pivot tables put the name of the values above each date
        parts = [part for part in map(cell_text, name) if part]
        dated = [part for part in parts if any(map(str.isdigit, part))]
        worded = " ".join(part for part in parts if part not in dated)
        return (
            f"{'-'.join(dated)} ({worded})"
            if dated and worded and is_date("-".join(dated))
            else "-".join(dated) or worded
        )
    text = cell_text(name)
    return "" if text.startswith("Unnamed: ") else text


def _factorised(series: Any) -> tuple[Sequence[str], np.ndarray]:
    if hasattr(series, "factorize"):
        try:
            codes, values = series.factorize()
        except TypeError:
            return Column.of([cell_text(value) for value in series])
        values = values.to_numpy() if values.dtype.kind == "f" else values
        return [*map(cell_text, values), ""], np.where(codes < 0, len(values), codes)
    array = series.to_numpy() if hasattr(series, "to_numpy") else series
    if isinstance(array, np.ndarray) and array.dtype.kind in "iufM":
        values, codes = np.unique(array, return_inverse=True)
        return list(map(cell_text, values)), codes
    return Column.of(list(map(cell_text, array)))
