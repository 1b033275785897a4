"""The yearly catches that the model can be fitted to, as shares of the grid's classes."""

from dataclasses import dataclass

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, has_code
from lfjax.status._inputs import Inputs
from lfjax.status._years import Years, during
from lfjax.status.kernels import LengthGrid

_FEWEST_CLASSES = 4  # with fish: one more than there are parameters


@dataclass(frozen=True)
class Catches:
    """The years that are fitted. Classes are the grid's: the table's, and one more at each end.

    Attributes:
        years: all the table's years.
        fitted: which of them these are.
        shares: `shares[year, class]`.
        totals, fish: each year's sum of counts, and the random sample that it is worth (or NaN).
        samples: for each year, the counts of its samples that have fish.
        lengths: the middle of each class.
        beyond: the classes that no fish can grow into.
    """

    years: np.ndarray
    fitted: np.ndarray
    shares: np.ndarray
    totals: np.ndarray
    fish: np.ndarray
    samples: list[np.ndarray]
    lengths: np.ndarray
    beyond: np.ndarray
    warnings: list[Caution]

    def placed(self, values: np.ndarray) -> np.ndarray:
        """Rows for the fitted years as rows for all years, with NaN for the rest."""
        found = np.full((self.years.size, *values.shape[1:]), np.nan)
        found[self.fitted] = values
        return found

    def during(self, which: np.ndarray) -> str:
        """Some of the fitted years, in words."""
        return during(self.years, self.placed(which) == 1)


def yearly_catches(data: LengthFrequency, years: Years, grid: LengthGrid, inputs: Inputs) -> Catches:
    """The years that have enough classes with fish. If there are none, that is an error."""
    stock, ends = inputs.stock, ((0, 0), (1, 1))
    samples, counts = (np.pad(x, ends) * grid.counted for x in (data.counts, years.counts))
    largest = stock.linf * (1 + stock.cv_linf * np.max(grid.deviates))
    beyond = np.append(0, data.edges) >= largest
    if counts[:, beyond].sum() > counts.sum() / 2:
        hints = [text for text in inputs.warnings if has_code([text], "unit_mismatch")]
        raise InputError(
            f"Most fish are longer than {largest:.4g}, which none can reach if Linf is {stock.linf:.4g}. "
            + (" ".join(hints) or "Check Linf and its unit.")
        )
    fitted = np.count_nonzero(counts[:, ~beyond], axis=1) >= _FEWEST_CLASSES
    if not fitted.any():
        raise InputError(
            f"No year has fish in {_FEWEST_CLASSES} length classes or more, which LBSPR needs. "
            "Use narrower classes or a wider length range, or pool the years."
        )
    warnings = []
    if (sparse := years.filled & ~fitted).any():
        message = f"Fewer than {_FEWEST_CLASSES} classes have fish{during(years.years, sparse)}: no estimate."
        warnings.append(Caution(message, "too_few_classes"))
    totals = counts[fitted].sum(axis=1)
    return Catches(
        years=years.years,
        fitted=fitted,
        shares=counts[fitted] / totals[:, None],
        totals=totals,
        fish=years.fish[fitted] * totals / years.counts[fitted].sum(axis=1),
        samples=[samples[(years.member == year) & samples.any(axis=1)] for year in np.flatnonzero(fitted)],
        lengths=np.pad(data.midlengths, 1, mode="edge"),
        beyond=beyond,
        warnings=warnings,
    )
