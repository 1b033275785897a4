"""The base of all results."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from lfjax._core import display
from lfjax._core.errors import import_extra
from lfjax._core.text import plain
from lfjax._core.warnings import as_json

if TYPE_CHECKING:
    import pandas

_LONGEST_SHOWN = 6  # items of a tuple, in a result's one line


class Result:
    """The base of all results. Each prints, shows as a table in a notebook, and becomes a dict or a frame.

    By default all of these are made from a dataclass's fields, or from another class's public
    attributes. A result overrides whichever does not suit it.
    """

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # or @dataclass would write its own

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values that JSON can hold, with None for numbers that are not finite."""
        return plain(display.members(self) | (as_json(self.warnings) if hasattr(self, "warnings") else {}))

    def to_pandas(self) -> "pandas.DataFrame":
        """The result as a data frame, with its warnings in `frame.attrs["warnings"]`. It needs pandas."""
        frame = import_extra("pandas", "pandas", "A data frame").DataFrame(self._frame())
        frame.attrs["warnings"] = tuple(getattr(self, "warnings", ()))
        return frame

    def _frame(self) -> Mapping[str, Any] | list[dict[str, Any]]:
        """The frame's columns, or its rows: the arrays if there are any, and otherwise one row of fields."""
        scalars, columns = display.fields(self)
        return columns or [dict(_flat(scalars))]

    def _repr_html_(self) -> str:
        return display.fields_card(self)

    def __repr__(self) -> str:
        shown = []
        for name, value in display.members(self, hidden=False).items():
            if name == "warnings":
                shown += [f"{len(value)} in .warnings"] * bool(value)
            elif value is not None and not isinstance(value, np.ndarray):
                shown.append(f"{name}={_brief(value)}")
        return f"{type(self).__name__}({', '.join(shown)})"


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested fields side by side, so that `se["k"]` is "se_k"."""
    for name, value in values.items():
        if dataclasses.is_dataclass(value):
            yield from _flat(display.fields(value)[0], f"{prefix}{name}_")
        elif isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{name}_")
        else:
            yield f"{prefix}{name}", value


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return (
            f"({', '.join(map(_brief, value))})" if len(value) <= _LONGEST_SHOWN else f"({len(value)} items)"
        )
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{name!r}: {_brief(item)}' for name, item in value.items())}}}"
    if isinstance(value, np.ndarray) and value.ndim:
        return f"({' x '.join(map(str, value.shape))} values)"
    return f"{value:.4g}" if isinstance(value, float) else repr(value)
