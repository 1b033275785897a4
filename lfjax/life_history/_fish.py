"""Single fish that were weighed, or examined for maturity."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result


@dataclass(frozen=True, eq=False)
class Specimens(Result):
    """The rows of a file of fish. A column that the file lacks is None, and a blank is NaN.

    Attributes:
        lengths: each fish's length, or each class's middle.
        weights: each fish's weight, in the file's own unit.
        mature: 1 or 0 for each fish, or the number mature in each class.
        examined: the number of fish in each class, where rows are classes.
        notes: what was assumed in reading the file.
    """

    lengths: np.ndarray
    weights: np.ndarray | None = None
    mature: np.ndarray | None = None
    examined: np.ndarray | None = None
    unit: str | None = None
    notes: tuple[str, ...] = ()


def measurements(
    source: Specimens | ArrayLike, name: str, values: ArrayLike | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Checked lengths, another column of the same fish, and which of the rows those are."""
    if isinstance(source, Specimens):
        if values is not None:
            raise InputError(f"Both a file's fish and {name} were given. Give the fish alone, or two arrays.")
        if (column := getattr(source, name)) is None:
            raise InputError(
                f"The file has no column for {name}. Name it in read_fish({name.rstrip('s')}=...)."
            )
        kept = ~np.isnan(column)
        return source.lengths[kept], column[kept], kept
    lengths, others = checks.numbers("lengths", source), checks.numbers(name, values)
    if lengths.ndim != 1 or others.shape != lengths.shape:
        raise InputError(
            f"lengths has shape {lengths.shape} and {name} {others.shape}; expected two equal lists."
        )
    checks.require("lengths", lengths, lengths > 0, "a length above 0")
    return lengths, others, np.ones(lengths.size, bool)
