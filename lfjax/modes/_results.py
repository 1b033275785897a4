"""What splitting one sample returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax.increments._lines import walford_line
from lfjax.increments._results import Line
from lfjax.modes._samples import Sample

FEWEST_FISH = 5  # in a group
_SEPARATE = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Groups(Result):
    """The age groups of one sample, in order of mean length.

    Attributes:
        method: "bhattacharya", "normsep" or "mixture".
        label, time: the sample's name, and its decimal year if it has one.
        edges, counts: the sample.
        fish: the number of independent fish that the counts were taken to be worth.
        means, sds: of length in each group.
        sizes: each group's count, in the units of `counts`.
        proportions: the sizes as shares of their sum.
        separation_index: of each pair of neighbours. Below 2 they cannot be told apart reliably.
        fitted: the expected counts, [group, class].
        growth: the curve through the means, if they are `spacing` years apart in age. It is None for
            fewer than three groups, or where the steps between them do not shrink.
    """

    method: str
    label: str
    time: float | None
    edges: np.ndarray
    counts: np.ndarray
    fish: float
    means: np.ndarray
    sds: np.ndarray
    sizes: np.ndarray
    proportions: np.ndarray
    separation_index: np.ndarray
    fitted: np.ndarray
    growth: Growth | None
    warnings: tuple[Caution, ...]
    open_top: bool = False

    @property
    def components(self) -> int:
        """The number of groups."""
        return self.means.size

    def _frame(self) -> dict[str, Any]:
        names = ("means", "sds", "sizes", "proportions", "se_means", "se_sds", "se_proportions")
        return {name: vars(self)[name] for name in names if name in vars(self)}

    def __repr__(self) -> str:
        groups = zip(self.means, self.sds, self.proportions, strict=True)
        shown = "; ".join(f"{mean:.4g}, sd {sd:.3g}, {share:.0%}" for mean, sd, share in groups)
        warned = f"; {len(self.warnings)} in .warnings" if self.warnings else ""
        return f"{type(self).__name__}({self.label}: {shown}{warned})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bhattacharya(Groups):
    """Groups taken from the left, each by a straight line.

    Attributes:
        ranges: the first and last mid-length used for each group, [group, 2].
        lines: each group's regression of log differences on class limits.
        residuals: the counts that no group explains.
    """

    ranges: np.ndarray
    lines: tuple[Line, ...]
    residuals: np.ndarray


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Mixture(Groups):
    """Groups fitted together by maximum likelihood.

    Attributes:
        se_means, se_sds, se_proportions: standard errors: 0 if fixed, and NaN if there is none.
        params, se: "linf" and "k" where the means follow a growth curve, and "cv" where it is constant.
        chi_square, df, p_value: the likelihood-ratio test of fit. The p-value is NaN if `df` is below 1.
        bic: `chi_square + q ln N`, for q free parameters.
        bic_by_components: the same for each number of groups that was tried.
        options: "family", "sd", "mean" and "spacing".
    """

    se_means: np.ndarray
    se_sds: np.ndarray
    se_proportions: np.ndarray
    params: Mapping[str, float]
    se: Mapping[str, float]
    chi_square: float
    df: int
    p_value: float
    bic: float
    bic_by_components: Mapping[int, float]
    converged: bool
    options: Mapping[str, Any]


def separation_index(means: ArrayLike, sds: ArrayLike) -> np.ndarray:
    """How far apart neighbouring groups lie: (mean2 - mean1) / ((sd1 + sd2)/2).

    Args:
        means: the groups' mean lengths.
        sds: their standard deviations, in the same unit.

    Returns:
        One value for each pair of neighbours, in order of length. Below 2 they cannot be told apart reliably.

    Example:
        >>> lfjax.modes.separation_index([12, 20, 24], [1.5, 2.5, 2.5])
        array([4. , 1.6])

    References:
        FiSAT II user's guide, "Bhattacharya's method".
    """
    means, sds = checks.numbers("means", means), checks.numbers("sds", sds)
    if means.ndim != 1 or means.shape != sds.shape:
        raise InputError(
            f"means has shape {means.shape} and sds {sds.shape}; expected two lists of one length."
        )
    checks.require("sds", sds, sds > 0, "a number above 0")
    order = np.argsort(means)
    return np.diff(means[order]) / ((sds[order][:-1] + sds[order][1:]) / 2)


def shared_fields(sample: Sample, means: Any, sds: Any, sizes: Any, own: list[Caution]) -> dict[str, Any]:
    """The fields of `Groups` that follow from the means, sds and sizes, with the usual warnings."""
    index, warnings = separation_index(means, sds), [*sample.warnings, *own]
    if pairs := ", ".join(f"{i + 1} and {i + 2}" for i in np.flatnonzero(index < _SEPARATE)):
        close = f"The separation index is below 2 for groups {pairs}; they cannot be told apart reliably."
        warnings.append(Caution(close, "groups_overlap"))
    if narrow := _groups(sds < sample.width / 2):
        heaped = f"The sd is under half a class in {narrow}. Look for heaping, or use finer classes."
        warnings.append(Caution(heaped, "narrow_group"))
    if few := _groups(sizes < FEWEST_FISH * sample.raising):
        warnings.append(Caution(f"There are fewer than {FEWEST_FISH} fish in {few}.", "small_group"))
    if hidden := _groups(~measurable(sample, means)):
        unknown = f"The mean of {hidden} lies in the open class, so it is a guess, and is left out of growth."
        warnings.append(Caution(unknown, "open_top_class"))
    return {
        **{name: getattr(sample, name) for name in ("label", "time", "edges", "counts", "fish", "open_top")},
        "means": means,
        "sds": sds,
        "sizes": sizes,
        "proportions": sizes / sizes.sum(),
        "separation_index": index,
        "warnings": ranked(warnings),
    }


def curve_through(
    means: np.ndarray, spacing: float, time: float | None, params: Mapping[str, float] | None = None
) -> Growth | None:
    """The Ford-Walford curve of the means, unless `params` has one, anchored on the first group."""
    if not params or "linf" not in params:
        try:
            params = walford_line(means, spacing)[0] if means.size >= 3 else None
        except InputError:
            return None
    if params is None or not 0 < means[0] < params["linf"]:
        return None
    age = float(Growth(params["linf"], params["k"]).age(means[0]))
    return Growth(params["linf"], params["k"], 0.0 if time is None else (time - age) % 1)


def measurable(sample: Sample | Groups, means: np.ndarray) -> np.ndarray:
    """Which means lie below any open top class."""
    return means < (sample.edges[-2] if sample.open_top else np.inf)


def _groups(which: np.ndarray) -> str:
    numbers = ", ".join(str(i + 1) for i in np.flatnonzero(which))
    return numbers and f"group{'s' * int(which.sum() > 1)} {numbers}"
