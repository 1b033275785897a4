"""Options that differ between the stocks of a batch, from a dict or from a small table."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from lfjax._core.errors import InputError

_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None}
_BLANK = ("", "na", "nan", "n/a")


def option_value(text: str) -> Any:
    """A number, a range LO:HI, true or false, or else a word."""
    with suppress(ValueError):
        numbers = [int(part) if part.isdigit() else float(part) for part in text.split(":")]
        if all(map(math.isfinite, numbers)):
            return numbers[0] if len(numbers) == 1 else tuple(numbers)
    return _WORDS.get(text.lower(), text)


def read_stock_options(source: object) -> dict[str, Mapping[str, Any]]:
    """Each stock's options, by its name. A table has a column "stock", and its blank cells give nothing."""
    if source is None:
        return {}
    if not isinstance(source, Mapping):
        return _read(source)
    if not all(isinstance(options, Mapping) for options in source.values()):
        raise InputError(
            f"stock_options is {source!r}; expected options by stock, as in {{'cod': {{'lm50': 35}}}}."
        )
    return {str(name): options for name, options in source.items()}


def _read(source: object) -> dict[str, Mapping[str, Any]]:
    from lfjax._io.assembly.account import Log
    from lfjax._io.assembly.hints import Hints
    from lfjax._io.sources.load import grids

    grid = next(iter(grids(source, Hints.of({}), Log())))
    lines = [grid.row(i) for i in range(grid.height) if not grid.blank[i]] or [[]]
    top = next((k for k, line in enumerate(lines) if "stock" in map(str.lower, line)), 0)  # under any title
    header, *rows = lines[top:]
    names = [name.lower().replace("-", "_").replace(" ", "_") for name in header]
    if "stock" not in names or len({*filter(None, names)}) < len([*filter(None, names)]):
        raise InputError(
            f"{grid.name} has the columns {', '.join(header)}; "
            "expected one called stock, and one for each option."
        )
    found: dict[str, Mapping[str, Any]] = {}
    for row in rows:
        cells = {name: cell for name, cell in zip(names, row, strict=False) if cell.lower() not in _BLANK}
        stock = cells.pop("stock", None)
        if stock is None or stock in found or "" in cells or any(row[len(names) :]):
            raise InputError(
                f"{grid.name} has the row {', '.join(row)}; expected one row for each stock, "
                "with its name, and with a header over every value."
            )
        comma = grid.separator in (";", "\t")  # may be the decimal mark
        found[stock] = {
            name: option_value(cell.replace(",", ".") if comma else cell) for name, cell in cells.items()
        }
    return found
