"""The base of all results."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from lfjax._core import display
from lfjax._core.text import plain
from lfjax._core.warnings import as_json

if TYPE_CHECKING:
    import pandas


class Result:
    """The base of the frozen dataclasses that results are. Each prints, and becomes a dict or a frame."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def to_dict(self) -> dict[str, Any]:
        """Every field as plain values, with None for numbers that are not finite."""
        values = plain(self)
        return values | as_json(self.warnings) if hasattr(self, "warnings") else values

    def to_pandas(self) -> "pandas.DataFrame":
        """A data frame: the arrays as columns if there are any, and otherwise the fields as one row."""
        import pandas

        scalars, columns = display.fields(self)
        return pandas.DataFrame(columns or [scalars])

    def _repr_html_(self) -> str:
        return display.fields_card(self)

    def __repr__(self) -> str:
        shown = []
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if field.name == "warnings":
                shown += [f"{len(value)} in .warnings"] * bool(value)
            elif field.repr and value is not None and not isinstance(value, np.ndarray):
                shown.append(f"{field.name}={_brief(value)}")
        return f"{type(self).__name__}({', '.join(shown)})"


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_brief, value))})"
    return f"{value:.4g}" if isinstance(value, float) else repr(value)
