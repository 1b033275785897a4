"""Short digests of data and settings, the same in every process."""

import dataclasses
import functools
import hashlib
import inspect
import numbers
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lfjax._core.table import LengthFrequency

# The fields that lfjax 0.1.0 digested. One added since counts only if set, so that its checkpoints open.
_FIRST_FIELDS = {
    "Method": "name prepare score sweep smooth fit refit pad block exact anchor statistics",
    "Fit": "method growth score converged warnings peaks params se ranges options statistics",
    "Tags": "length1 length2 time1 time2 unit dated notes",
    "Ages": "age length time individual unit notes",
}
_WORDS = ("label", "score_name", "citation", "revision")  # of a Method, which do not say what the work is


def fingerprint(value: Any) -> str:
    """A digest of nested tables, arrays, dataclasses, mappings, functions and plain values.

    Equal numbers agree whatever holds them, so `[1, 2]`, `(1.0, 2.0)` and an array are one setting.
    """
    digest = hashlib.sha256()
    for piece in _pieces(value):
        encoded = piece if isinstance(piece, bytes) else piece.encode(errors="backslashreplace")
        digest.update(b"%d:%s" % (len(encoded), encoded))
    return digest.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[str | bytes]:
    if isinstance(value, LengthFrequency):  # its notes change no result
        table = [value.edges, value.times, value.counts, value.dated, value.sample_size, value.unit]
        value = table + ["open top"] * value.open_top
    elif isinstance(value, functools.partial):
        value = [value.func, value.args, value.keywords]
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = dict(_fields(value))
    elif hasattr(value, "tolist"):
        value = value.tolist()

    if isinstance(value, Mapping):
        yield f"mapping of {len(value)}"
        for key in sorted(value, key=str):
            yield from _pieces([key, value[key]])
    elif isinstance(value, list | tuple | range):
        yield f"list of {len(value)}"
        if all(type(item) in (int, float) and abs(item) < 2**53 for item in value):
            yield np.array(value, dtype="<f8").tobytes()
        else:
            for item in value:
                yield from _pieces(item)
    elif isinstance(value, numbers.Real):
        yield str(int(value)) if value % 1 == 0 else repr(value)  # type: ignore[call-overload]
    elif isinstance(value, os.PathLike):
        yield repr(os.fspath(value))
    elif callable(value):
        yield _source(value)
    else:
        yield repr(value)


def _fields(value: Any) -> Iterator[tuple[str, Any]]:
    first = _FIRST_FIELDS.get(type(value).__name__, "").split()
    for field in dataclasses.fields(value):
        item = getattr(value, field.name)
        if not first or field.name in first or (field.name not in _WORDS and item is not field.default):
            yield field.name, item


def _source(function: Any) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return getattr(function, "__qualname__", type(function).__qualname__)
