"""Results as HTML, for notebooks and the report. Everything given to these functions is plain text."""

import dataclasses
import html
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lfjax._core.text import printable

Table = tuple[Sequence[str], Sequence[Sequence[Any]]]

_LABELS = {
    "linf": "Linf{length}",
    "k": "K (per year)",
    "t_anchor": "Anchor (year fraction)",
    "c": "C (seasonal amplitude)",
    "wp": "WP (year fraction)",
    "phi_prime": "φ′",
    "z": "Z (per year)",
    "cv_linf": "CV of Linf",
    "cv_k": "CV of K",
    "recruit_sd": "Spread of births (years)",
    "l50": "L50{length}",
    "l95": "L95{length}",
    "pooled": "Share of that spread from pooling",
    "outliers": "Share of outliers",
    "score": "Score",
}
_MOST_ROWS = 24


def label(name: str, unit: str | None = None) -> str:
    """What to call a parameter, with its unit."""
    return _LABELS[name].format(length=f" ({unit})" if unit else "") if name in _LABELS else name


def cell(value: Any) -> str:
    """A value as plain text, with numbers to four figures."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        number = float(value)
        return "" if math.isnan(number) else format(number, ".0f" if 1e3 <= abs(number) < 1e12 else ".4g")
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {cell(item)}" for name, item in value.items())
    if isinstance(value, tuple | list):
        pair = len(value) == 2 and all(isinstance(item, numbers.Real) for item in value)
        return (" to " if pair else ", ").join(map(cell, value))
    return "" if value is None else str(value)


def escape(value: Any) -> str:
    """A value as HTML text, or as the content of a quoted attribute."""
    return html.escape(printable(cell(value)).encode(errors="backslashreplace").decode())


def table(header: Sequence[str], rows: Sequence[Sequence[Any]], most: float = math.inf) -> str:
    """A table whose first column heads the rows. Beyond `most` rows, the middle is left out."""
    if len(rows) > most:
        half, width = int(most) // 2, len(rows[0])
        rows = [*rows[:half], [f"… {len(rows) - 2 * half:,} more", *[""] * (width - 1)], *rows[-half:]]
    top = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    body = "".join(
        f'<tr><th scope="row">{escape(first)}</th>{"".join(f"<td>{escape(x)}</td>" for x in rest)}</tr>'
        for first, *rest in rows
    )
    head = f"<thead><tr>{top}</tr></thead>" if header else ""
    return f'<div style="overflow-x:auto"><table>{head}<tbody>{body}</tbody></table></div>'


def bullets(sentences: Iterable[str]) -> str:
    """A list, or nothing if there is nothing to list."""
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f"<ul>{items}</ul>" if items else ""


def card(title: str, *tables: Table, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> str:
    """A result for a notebook: its title, its warnings, its tables and its notes. It sets no text colour."""
    doubts = bullets(f"Warning: {warning}" for warning in warnings)
    parts = [
        f"<p><strong>{escape(title)}</strong></p>",
        doubts and f'<div style="border-left:4px solid #D55E00">{doubts}</div>',
        *(table(header, rows, _MOST_ROWS) for header, rows in tables if len(rows)),
        bullets(notes),
    ]
    # Without these classes, a notebook would typeset whatever lies between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def table_card(data: Any) -> str:
    """A table of length frequencies, by sample."""
    return card(
        repr(data).removeprefix("LengthFrequency(").removesuffix(")"), samples(data), notes=data.notes
    )


def samples(data: Any) -> Table:
    """Each sample's fish and mean length."""
    means = data.counts @ data.midlengths / np.where(data.totals > 0, data.totals, np.nan)
    header = ["Sample", "Fish", "Mean length" + f" ({data.unit})" * bool(data.unit)]
    return header, list(zip(data.labels, data.totals, means, strict=True))


def members(result: Any, hidden: bool = True) -> dict[str, Any]:
    """A dataclass's or named tuple's fields, or else public attributes. `repr=False` hides a field."""
    if dataclasses.is_dataclass(result):
        return {f.name: getattr(result, f.name) for f in dataclasses.fields(result) if hidden or f.repr}
    if hasattr(result, "_asdict"):
        return dict(result._asdict())
    return {name: value for name, value in vars(result).items() if not name.startswith("_")}


def fields(result: Any) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """A result's fields that are not arrays, and its arrays of the commonest length."""
    shown = members(result, hidden=False).items()
    values = {name: value for name, value in shown if name != "warnings" and value is not None}
    scalars = {name: value for name, value in values.items() if not isinstance(value, np.ndarray)}
    vectors = {
        name: value for name, value in values.items() if isinstance(value, np.ndarray) and value.ndim == 1
    }
    sizes = [value.size for value in vectors.values()]
    return scalars, {name: v for name, v in vectors.items() if v.size == max(sizes, key=sizes.count)}


def fields_card(result: Any) -> str:
    """A result by its fields. Arrays of the commonest length make a second table."""
    scalars, columns = fields(result)
    arrays = list(columns), list(zip(*columns.values(), strict=True))
    rows = list(scalars.items())
    return card(type(result).__name__, ([], rows), arrays, warnings=getattr(result, "warnings", ()))
