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
        value = [value.edges, value.times, value.counts, value.dated, value.sample_size, value.unit]
    elif isinstance(value, functools.partial):
        value = [value.func, value.args, value.keywords]
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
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


def _source(function: Any) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return getattr(function, "__qualname__", type(function).__qualname__)
