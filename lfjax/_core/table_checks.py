"""What a method should check of a table before it uses it: the open top class, and the unit of lengths."""

import numpy as np

from lfjax._core import regroup
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.warnings import Caution

# The usual bounds of a length over that of the largest fish. Outside them, another unit is the likely cause.
_LINF, _LM50 = (0.45, 3.5), (0.15, 2.5)


def without_open_top(
    data: LengthFrequency, method: str = "The analysis"
) -> tuple[LengthFrequency, tuple[Caution, ...]]:
    """The table without an open class such as "36+", and a warning that `method` left its fish out.

    A table with no open class comes back as it is, with no warning. What is left is cut off at the
    open class's lower limit, so its mean length and its largest fish are too small.
    """
    if not data.open_top:
        return data, ()
    fish, limit = data.counts[:, -1].sum(), data.edges[-2]
    if not data.counts[:, :-1].any():
        raise InputError(f"Every fish is in the open class from {limit:g}; expected some of known length.")
    share = fish / data.counts.sum()
    warning = Caution(
        f"{method} left out the open class {limit:g}+ ({fish:,.6g} fish, {100 * share:.2g}% of all), "
        "whose lengths are unknown.",
        "open_top_class",
        "moderate" if share > 0.01 else "minor",
    )
    return data.select(lengths=(0, limit)), (warning,) if fish else ()


def unit_warnings(
    data: LengthFrequency, *, linf: float | None = None, lm50: float | None = None
) -> tuple[Caution, ...]:
    """A serious warning, "unit_mismatch", for each of Linf and Lm50 that seems to be in another unit."""
    filled = np.flatnonzero(data.counts.any(axis=0))
    if not filled.size:
        return ()
    smallest = float(data.edges[filled[0]])
    largest = float(data.edges[regroup.ordinary_classes(data.edges, data.counts)])
    unit = f" {data.unit}" if data.unit else ""
    found = []
    for name, value, (low, high) in (("Linf", linf, _LINF), ("lm50", lm50, _LM50)):
        if value is None or not 0 < value < np.inf:
            continue
        ratio = value / largest
        if data.unit == "in":  # centimetres are only 2.54 times too large
            high = min(high, 2.2)
        if name == "lm50" and value < smallest and ratio < 2 * low:
            fault = f"below the smallest fish ({smallest:g}{unit})"
        elif ratio < low:
            fault = f"only {ratio:.2g} of the largest fish ({largest:g}{unit})"
        elif ratio > high:
            fault = f"about {float(f'{ratio:.2g}'):g} times the largest fish ({largest:g}{unit})"
        else:
            continue
        advice = _conversion(data.unit, value, ratio, low, high)
        found.append(Caution(f"{name} is {value:g}, {fault}. {advice}", "unit_mismatch", "serious"))
    return tuple(found)


def _conversion(unit: str | None, value: float, ratio: float, low: float, high: float) -> str:
    """What to do, with the converted value if another unit would explain it."""
    if unit is None:
        return "Check that it is in the unit of the table's lengths."
    advice = f"Check its unit: the table is in {unit}."
    factors = {other: size / UNITS[unit] for other, size in UNITS.items()}
    other = min(factors, key=lambda name: abs(np.log(ratio * factors[name] / np.sqrt(low * high))))
    if other == unit or not low < ratio * factors[other] < high:
        return advice
    return f"{advice} If it is in {'inches' if other == 'in' else other}, give {value * factors[other]:.4g}."
