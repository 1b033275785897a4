"""Mean lengths through time: a table of them, and the splitting of every sample that makes one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, Unpack, get_args

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import calendar, checks
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution
from lfjax._numerics.types import Times
from lfjax.modes import _bhattacharya, _mixture
from lfjax.modes._results import Groups
from lfjax.modes._samples import pooled
from lfjax.modes._searches import Family, Fixed, MeanModel, SdModel

SplitMethod = Literal["mixture", "normsep", "bhattacharya"]


class SplitOptions(TypedDict, total=False):
    """The keywords of `mixture`, `normsep` and `bhattacharya`."""

    components: int | None
    max_components: int
    family: Family
    sd: SdModel
    mean: MeanModel
    spacing: float
    means: ArrayLike | None
    sds: ArrayLike | None
    fixed: Fixed | None
    seed: int
    ranges: ArrayLike | None
    correct_grouping: bool


@dataclass(frozen=True, eq=False, init=False)
class Means(Result):
    """A row for each age group in each sample.

    Attributes:
        time: a date or decimal year.
        mean, sd: of length in the group.
        cohort: a name that rows of one cohort share, if they are already linked; "" for none.
        samples: the result for each sample, where the rows came from `by_sample`.
    """

    time: np.ndarray
    mean: np.ndarray
    sd: np.ndarray
    cohort: np.ndarray | None
    samples: tuple[Groups, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def __init__(
        self,
        time: Times,
        mean: ArrayLike,
        sd: ArrayLike,
        cohort: Iterable[object] | None = None,
        *,
        samples: Sequence[Groups] = (),
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
    ) -> None:
        columns = {"time": calendar.decimal_years(time, "time")}
        for name, given in (("mean", mean), ("sd", sd)):
            columns[name] = values = checks.numbers(name, given)
            checks.require(name, values, values > 0, "a number above 0")
        if cohort is not None:
            columns["cohort"] = np.array(["" if x is None or x != x else str(x) for x in cohort])
        for name, column in columns.items():
            if column.shape != (max(columns["time"].size, 1),):
                raise InputError(f"{name} has shape {column.shape}; expected a flat list, as long as time.")
        vars(self).update(cohort=None, samples=tuple(samples), notes=tuple(notes), warnings=tuple(warnings))
        vars(self).update(columns)
        self.__post_init__()

    def _frame(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time", "sample", "group", "mean", "sd", "cohort")}

    @property
    def sample(self) -> np.ndarray:
        """Each row's sample, counted from 0 in order of time."""
        return np.unique(self.time, return_inverse=True)[1]

    @property
    def group(self) -> np.ndarray:
        """Each row's place in its sample, counted from 0 in order of length."""
        order = np.lexsort((self.mean, self.time))
        return np.argsort(order) - np.searchsorted(self.time[order], self.time)

    def describe(self, row: int) -> str:
        """What to call a row in a message."""
        return f"The mean of {self.mean[row]:.4g} on {calendar.label(self.time[row])}"

    def __len__(self) -> int:
        return len(self.mean)

    def __repr__(self) -> str:
        return f"Means({len(self)} groups in {self.sample.max() + 1} samples)"


def checked_means(given: Any) -> Means:
    """`Means` itself, or one from a data frame or mapping with its columns' names."""
    if isinstance(given, Means):
        return given
    present = set(getattr(given, "columns", given if hasattr(given, "keys") else ()))
    if not {"time", "mean", "sd"} <= present:
        raise InputError(
            f"means is a {type(given).__name__}; expected the columns time, mean and sd. Get them from "
            "modes.by_sample(data), modes.read_means(path) or modes.Means(...)."
        )
    return Means(**{name: given[name] for name in ("time", "mean", "sd", "cohort") if name in present})


def by_sample(
    data: LengthFrequency, method: SplitMethod = "mixture", **options: Unpack[SplitOptions]
) -> Means:
    """Split each date's sample into age groups. Mixtures are fitted in one batch.

    Args:
        data: dated samples.
        method: "mixture", "normsep" or "bhattacharya", whose docstrings give the formulas and the papers.
        **options: that method's own.

    Returns:
        `Means`, with a row for each group. A sample that cannot be split is named in its `warnings`.

    Example:
        >>> lfjax.modes.by_sample(lfjax.example("octopus", width=10), "bhattacharya")
        Means(4 groups in 4 samples)
    """
    if not checked_table(data).dated:
        raise InputError("The samples have no dates, so their groups cannot be followed. Give dates.")
    results, warnings = split_each(data.pool("date"), method, **options)
    return Means(
        np.concatenate([np.full(groups.components, groups.time) for groups in results]),
        np.concatenate([groups.means for groups in results]),
        np.concatenate([groups.sds for groups in results]),
        samples=results,
        warnings=warnings,
    )


def split_each(
    data: LengthFrequency, method: str = "mixture", **options: Any
) -> tuple[list[Groups], list[Caution]]:
    """The groups of each sample that can be split, and a warning for each that cannot."""
    checks.choice("method", method, get_args(SplitMethod))
    named = checked_table(data).replace(names=data.labels)
    samples = [pooled(named.select(samples=i)) for i in np.flatnonzero(data.totals)]
    outcomes: list[Groups | InputError] = []
    if method == "mixture":
        outcomes += _mixture.fit_each(samples, **options)
    else:
        split: Any = _mixture.normsep_of if method == "normsep" else _bhattacharya.split
        for sample in samples:
            try:
                outcomes.append(split(sample, **options))
            except InputError as error:
                outcomes.append(error)
    results = [outcome for outcome in outcomes if isinstance(outcome, Groups)]
    if not results:
        raise InputError(f"{samples[0].label}: {outcomes[0]}")
    lost = [f"{data.labels[i]} has no fish." for i in np.flatnonzero(data.totals == 0)]
    tried = zip(samples, outcomes, strict=True)
    lost += [f"{sample.label} was left out. {e}" for sample, e in tried if isinstance(e, InputError)]
    return results, [Caution(text, "sample_left_out") for text in lost]
