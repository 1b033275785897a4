"""A table as a pandas frame or an xarray array. `lfjax.read` takes both back."""

from typing import TYPE_CHECKING, Any

import numpy as np

from lfjax._core import calendar
from lfjax._core.errors import import_extra
from lfjax._core.warnings import Caution

if TYPE_CHECKING:
    from pandas import DataFrame
    from xarray import DataArray

    from lfjax._core.table import LengthFrequency


def to_pandas(data: "LengthFrequency") -> "DataFrame":
    """A row for each sample and class."""
    pandas = import_extra("pandas", "pandas", "to_pandas")
    samples, classes = data.counts.shape
    if not data.dated:
        when = {"sample": np.array(data.labels)}
    elif (
        all(label.count("-") == 2 for label in data.labels) and 1900 <= data.times[0] <= data.times[-1] < 2100
    ):
        when = {"date": np.array([calendar.to_date(time) for time in data.times], dtype="datetime64[s]")}
    else:
        when = {"decimal_year": data.times}
    by_class = {"length": data.midlengths, "lower": data.edges[:-1], "upper": _upper(data)}
    columns = {name: np.repeat(values, classes) for name, values in when.items()}
    columns |= {name: np.tile(values, samples) for name, values in by_class.items()}
    columns["count"] = data.counts.flatten()
    if data.sample_size is not None:
        columns["sample_size"] = np.repeat(data.sample_size, classes)
    return pandas.DataFrame(columns | ({"unit": data.unit} if data.unit else {}))


def to_xarray(data: "LengthFrequency") -> "DataArray":
    """Counts over (time, length), or over (sample, length) where there are no dates."""
    xarray = import_extra("xarray", "xarray", "to_xarray")
    axis = "time" if data.dated else "sample"
    coords: dict[str, Any] = {
        "length": ("length", data.midlengths, {"units": data.unit} if data.unit else {}),
        "lower": ("length", data.edges[:-1]),
        "upper": ("length", _upper(data)),
    }
    if data.dated or data.names:
        coords[axis] = data.times if data.dated else list(data.labels)
    if data.sample_size is not None:
        coords["sample_size"] = (axis, data.sample_size)
    attrs = {"notes": "\n".join(" ".join(note.splitlines()) for note in data.notes)} if data.notes else {}
    codes = [f"{note.code} {note.severity}" if isinstance(note, Caution) else "" for note in data.notes]
    if any(codes):
        attrs["note_codes"] = "\n".join(codes)
    return xarray.DataArray(data.counts.copy(), coords, (axis, "length"), "count", attrs)


def _upper(data: "LengthFrequency") -> np.ndarray:
    """The upper limits. That of an open class is infinite, and its mid-length keeps its drawn width."""
    return np.append(data.edges[1:-1], np.inf if data.open_top else data.edges[-1])
