"""Modal progression: join the groups of successive samples into cohorts, and fit growth to the links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, Unpack, get_args

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks, display
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, mean_season
from lfjax._core.growth import Growth, calendar_time
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json, ranked
from lfjax._numerics.types import Columns, Limit
from lfjax._search import summaries
from lfjax.increments._by_name import fit_named
from lfjax.increments._results import IncrementFit
from lfjax.modes import _cohorts, _matching
from lfjax.modes._means import Means, SplitMethod, SplitOptions, by_sample, checked_means
from lfjax.modes._spread import Spread, regress

LinkFit = Literal["cohorts", "gulland_holt", "munro", "fabens", "appeldoorn", "sainsbury"]
FITS = get_args(LinkFit)
_FEWEST_LINKS, _FEW_LINKS = 3, 6
_ABOVE_LINF = 0.1  # of the fish


@dataclass(frozen=True, eq=False)
class Links(Result):
    """Groups joined into cohorts, and the growth that they show.

    Attributes:
        means: the table of groups.
        cohorts: each one's rows of `means`, in order of time.
        pairs: the two rows of each link, [link, 2].
        scores: from 0 to 1, how well each link agrees with `trial`.
        trial: the curve that chose automatic links, or the fitted one for links that were given.
        tags: the links as increments.
        fit: growth from the links, anchored on the linked means.
        spread: the CV of length against the rate of growth.
    """

    means: Means
    cohorts: tuple[np.ndarray, ...]
    pairs: np.ndarray
    scores: np.ndarray
    trial: Growth
    tags: Tags
    fit: IncrementFit
    spread: Spread
    warnings: tuple[Caution, ...]

    @property
    def growth(self) -> Growth:
        """The fitted curve."""
        return self.fit.growth

    def cohort_ages(self, cohort: int) -> Ages:
        """One cohort's mean lengths by time since its first. A t0 fitted to them means nothing."""
        rows = self.cohorts[checks.whole("cohort", cohort, 0, len(self.cohorts) - 1)]
        time = self.means.time[rows]
        return Ages(time - time[0], self.means.mean[rows], time)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values."""
        means = {name: getattr(self.means, name) for name in ("time", "mean", "sd", "sample", "group")}
        return plain({**vars(self), "means": means, "fit": self.fit.to_dict()} | as_json(self.warnings))

    def _frame(self) -> dict[str, np.ndarray]:
        columns = {name: getattr(self.tags, name) for name in ("time1", "time2", "length1", "length2")}
        return columns | {"fitted": self.fit.fitted, "score": self.scores}

    def _repr_html_(self) -> str:
        return display.card(repr(self), summaries.parameters(self.fit), warnings=self.warnings)

    def __repr__(self) -> str:
        return f"Links({len(self.pairs)} links in {len(self.cohorts)} cohorts; {self.fit!r})"


def link(
    means: Means | Columns,
    cohorts: Sequence[ArrayLike] | None = None,
    *,
    fit: LinkFit = "cohorts",
    seasonal: bool = False,
    keep_oldest: bool = False,
    linf: Limit = None,
    k: Limit = None,
    c: Limit = None,
    wp: Limit = None,
) -> Links:
    """Link mean lengths from sample to sample into cohorts, and estimate growth from the links.

    A trial curve projects each mean to the next sample, and a link scores max(1 - z², 0), where z is the
    miss in standard deviations. The default fit is least squares on

        mean = Linf - a exp(-K tau(t)),  with one `a` for each cohort

    Args:
        means: `Means`, or a data frame or dict with the columns time, mean and sd.
        cohorts: for each cohort, its groups in order of time: as rows of `means`, or as (sample, group)
            pairs counted from 0. By default they come from `means.cohort`, or else are found.
        fit: "cohorts" fits each cohort's whole series. "gulland_holt", "munro", "fabens", "appeldoorn"
            and "sainsbury" take each link as an increment.
        seasonal: fit C and WP too, as giving either of them also does.
        keep_oldest: where `by_sample` found three groups or more, the last also holds all the older fish,
            and automatic links leave it out unless this is set.
        linf: a number fixes Linf, and a pair (low, high) bounds it.
        k: the growth coefficient, likewise.
        c: the amplitude of the seasons, from 0 to 1, likewise.
        wp: the year fraction of slowest growth, likewise.

    Returns:
        `Links`, with `growth`, the `cohorts`, and each link's score.

    Example:
        >>> means = lfjax.modes.Means([2020, 2020.5, 2021, 2021.5, 2022], [11, 20, 26, 32, 36], [2] * 5)
        >>> lfjax.modes.link(means, fit="gulland_holt")
        Links(4 links in 1 cohorts; IncrementFit(gulland_holt: linf=50.8 ± 6.1, k=0.4916 ± 0.11; 1 warnings))

    References:
        FiSAT II user's guide, "Linking of means".
    """
    checks.choice("fit", fit, FITS)
    means = checked_means(means)
    seasonal = seasonal or c is not None or wp is not None
    held: dict[str, Any] = {"linf": linf, "k": k, "c": c, "wp": wp}
    if cohorts is None and means.cohort is not None and (means.cohort != "").any():
        named = (np.flatnonzero(means.cohort == name) for name in dict.fromkeys(means.cohort) if name)
        cohorts = [rows[np.argsort(means.time[rows])] for rows in named if rows.size > 1]
    if cohorts is not None:
        return _estimate(means, _given(means, cohorts), None, fit, seasonal, held)
    usable, trials = _matching.usable(means, keep_oldest), _matching.grid(means, linf, k)
    seasons = (held["c"], held["wp"]) if np.isscalar(c) and np.isscalar(wp) else (0.0, 0.0)
    first = _estimate(means, *_matching.best(means, usable, trials, *seasons), fit, seasonal, held).growth
    # The grid is coarse beside a young group's sd and knows no seasons, so the fitted curve is tried too.
    trials = np.column_stack([trials, [first.linf, first.k]])
    return _estimate(means, *_matching.best(means, usable, trials, first.c, first.wp), fit, seasonal, held)


class ProgressionOptions(SplitOptions, total=False):
    """The keywords of `by_sample` and of `link`."""

    cohorts: Sequence[ArrayLike] | None
    fit: LinkFit
    seasonal: bool
    keep_oldest: bool
    linf: Limit
    k: Limit
    c: Limit
    wp: Limit


def progression(
    data: LengthFrequency, method: SplitMethod = "mixture", **options: Unpack[ProgressionOptions]
) -> Links:
    """Estimate growth from a table by following its modes: `by_sample`, and then `link`.

    Args:
        data: samples of several dates.
        method: "mixture", "normsep" or "bhattacharya".
        **options: those of that method, and those of `link`. Their docstrings give the formulas.

    Returns:
        `Links`, with `growth`, the `cohorts`, and each sample's groups in `means.samples`.

    Example:
        >>> stock = lfjax.simulate.stock(cv_linf=0.05, cv_k=0.05, samples=8, interval=0.25, sample_size=1000)
        >>> links = lfjax.modes.progression(stock.data, "bhattacharya", fit="gulland_holt", linf=50)
        >>> round(links.growth.k, 1)
        0.5
    """
    linking: dict[str, Any] = dict(options)
    splitting = {name: linking.pop(name) for name in options if name in SplitOptions.__annotations__}
    return link(by_sample(data, method, **splitting), **linking)


def _given(means: Means, cohorts: Sequence[Any]) -> list[np.ndarray]:
    places = {place: row for row, place in enumerate(zip(means.sample, means.group, strict=True))}
    found, taken = [], set[int]()
    for i, cohort in enumerate(cohorts):
        listed = checks.numbers(f"cohorts[{i}]", cohort)
        if listed.ndim == 0 or len(listed) < 2 or listed.shape[1:] not in ((), (2,)):
            raise InputError(
                f"cohorts[{i}] is {cohort!r}; expected two or more rows, or (sample, group) pairs."
            )
        rows = []
        for item in listed.tolist():
            row = places.get(tuple(item), -1) if listed.ndim == 2 else item
            if row not in range(len(means)):
                raise InputError(f"cohorts[{i}] names {item}; expected one of the {means!r}, counted from 0.")
            rows.append(int(row))
            if rows[-1] in taken:
                raise InputError(
                    f"{means.describe(rows[-1])} is linked twice; expected it in one cohort only."
                )
            taken.add(rows[-1])
            if len(rows) > 1 and means.time[rows[-1]] <= means.time[rows[-2]]:
                raise InputError(f"{means.describe(rows[-1])} is no later than the one linked before it.")
        found.append(np.array(rows))
    return found


def _estimate(
    means: Means, cohorts: list[np.ndarray], trial: Growth | None, method: str, seasonal: bool, held: dict
) -> Links:
    pairs = np.array([pair for rows in cohorts for pair in pairwise(rows)], int)
    if len(pairs) < _FEWEST_LINKS:
        raise InputError(
            f"There are {len(pairs)} links between samples; expected at least {_FEWEST_LINKS}. Growth from "
            "modes needs groups that can be followed through several dates. Add samples, give the links, "
            "or only split the samples (--no-link)."
        )
    tags = Tags(*means.mean[pairs].T, *means.time[pairs].T)
    if tags.dl.mean() <= 0:
        raise InputError(
            f"The linked means change by {tags.dl.mean():.3g} on average; expected them to grow. "
            "Give the links, or split the samples in another way."
        )
    if method == "cohorts":
        fit = _cohorts.fit(means, cohorts, tags, seasonal, held)
    else:
        fit = fit_named(method, tags, seasonal=seasonal, **held)
    growth = _anchored(fit.growth, means, np.concatenate(cohorts))
    fit = replace(fit, growth=growth, warnings=ranked([*fit.warnings, *_warnings(means, len(pairs), growth)]))
    trial, warnings = trial or growth, ranked([*means.warnings, *fit.warnings])
    scores = _matching.scores(means, pairs[:, 0], pairs[:, 1], trial)
    spread = regress(tags.dl / tags.dt, (means.sd / means.mean)[pairs].mean(axis=1))
    return Links(means, tuple(cohorts), pairs, scores, trial, tags, fit, spread, warnings)


def _warnings(means: Means, links: int, growth: Growth) -> Iterator[Caution]:
    if links < _FEW_LINKS:
        yield Caution(f"Growth rests on only {links} links; check each of them.", "few_links")
    above = sum(groups.counts[groups.edges[:-1] >= growth.linf].sum() for groups in means.samples)
    if above and (share := above / sum(groups.counts.sum() for groups in means.samples)) > _ABOVE_LINF:
        astray = f"{share:.0%} of the fish are longer than Linf, so the links may not follow cohorts."
        yield Caution(astray, "growth_doubtful", "serious")


def _anchored(growth: Growth, means: Means, rows: np.ndarray) -> Growth:
    """The curve with the mean time of birth that the groups imply. Small fish date it best."""
    rows = rows[means.mean[rows] < growth.linf]
    born = growth.growth_time(means.time[rows] % 1) - growth.age(means.mean[rows])
    season = mean_season(born, ((growth.linf - means.mean[rows]) / means.sd[rows]) ** 2)
    return replace(growth, t_anchor=float(calendar_time(season, growth.c, growth.wp, np)) % 1)
