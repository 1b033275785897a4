"""Leaving chosen fish out of a fit, as FiSAT II's users do with the mouse."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Fish, Tags


def leave_out(fish: Fish, rows: ArrayLike, *, first: int = 0) -> Fish:
    """The same tags or ages without some rows, and with a note that says which.

    Leave out only what you know to be wrong. Dropping every fish that seems to have shrunk overstates growth.

    Args:
        fish: `Tags` or `Ages`.
        rows: the rows' numbers, such as a fit's `outliers`; or a mask that is true for each row to drop.
        first: the number of the first row: 0, as in Python, or 1, as on the command line.

    Returns:
        `Tags` or `Ages`, for any fit.

    Example:
        >>> tags = lfjax.increments.Tags([10, 20, 30, 25], [19, 27, 34.5, 52], 2020, 2020.5)
        >>> kept = lfjax.increments.leave_out(tags, [3])
        >>> round(lfjax.increments.gulland_holt(kept).linf)
        50

    References:
        FiSAT II user's guide, "Analysis of growth increment data".
    """
    if not isinstance(fish, Tags | Ages):
        raise InputError(f"Rows can be left out of Tags or Ages, but this is {type(fish).__name__}.")
    numbers, given = first + np.arange(len(fish)), checks.numbers("rows", rows)
    if np.asarray(rows).dtype == bool:
        if given.shape != numbers.shape:
            raise InputError(f"The mask has shape {given.shape}; expected {numbers.size} values, one a row.")
        given = numbers[given > 0]
    checks.require("rows", given, np.isin(given, numbers), f"a row from {first} to {numbers[-1]}")
    dropped = np.isin(numbers, given)
    if dropped.all():
        raise InputError(f"All {dropped.size} rows would be left out. Keep some.")
    note = f"Left out by choice, counting from {first}: rows {', '.join(map(str, numbers[dropped]))}."
    return replace(fish.take(~dropped), notes=(*fish.notes, note)) if dropped.any() else fish
