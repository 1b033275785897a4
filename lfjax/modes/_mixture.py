"""MIX and NORMSEP: all the groups of a sample at once, by maximum likelihood."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._jax.padding import bucket
from lfjax._numerics import multistart
from lfjax._numerics.multistart import Found, Problem
from lfjax.modes import _bhattacharya, _likelihood, _searches, _summaries
from lfjax.modes._results import Mixture
from lfjax.modes._samples import Sample, pooled
from lfjax.modes._searches import Constraints, Family, Fixed, Guess, MeanModel, SdModel

_MOST_GROUPS = 24

Tried = dict[int, tuple[Problem, Found]]  # by the number of groups


def mixture(
    data: LengthFrequency,
    components: int | None = None,
    family: Family = "normal",
    *,
    sd: SdModel = "free",
    mean: MeanModel = "free",
    max_components: int = 6,
    spacing: float = 1.0,
    means: ArrayLike | None = None,
    sds: ArrayLike | None = None,
    fixed: Fixed | None = None,
    seed: int = 0,
) -> Mixture:
    """Split a sample into age groups by maximum likelihood, from sixteen starts or more.

        log L = Σ n_j ln Σ p_g (F_g(upper_j) - F_g(lower_j))

    F_g is the distribution of length in group g. The first and last classes are open-ended.

    Args:
        data: a table. Its samples are pooled.
        components: the number of groups. By default, that with the lowest BIC up to `max_components`.
        family: "normal", "lognormal" or "gamma". Means and sds are always those of length itself.
        sd: "free", "equal" or "constant_cv".
        mean: "free", or "growth_curve" for three or more groups that are `spacing` years apart.
        max_components: the most groups to try.
        spacing: the years between groups.
        means: one more start, which also sets the number of groups.
        sds: that start's standard deviations.
        fixed: values to hold, such as `{"means": [14, None, None]}`. The names are "means", "sds",
            "proportions", "cv", "linf" and "k".
        seed: fixes the jitter of the starts.

    Returns:
        A `Mixture`, with each group's mean, sd and proportion, their errors, and a test of fit.

    Example:
        >>> counts = [5, 40, 150, 220, 150, 40, 10, 22, 75, 110, 75, 20, 5]
        >>> sample = lfjax.LengthFrequency(range(10, 37, 2), None, counts)
        >>> lfjax.modes.mixture(sample, components=2).proportions.round(1)
        array([0.7, 0.3])

    References:
        Macdonald and Pitcher (1979).
    """
    model = _searches.constraints(family, sd, mean, spacing, fixed)
    return _only(_fit([pooled(data)], model, components, max_components, _given(means, sds), seed))


def normsep(
    data: LengthFrequency,
    means: ArrayLike | None = None,
    sds: ArrayLike | None = None,
    *,
    spacing: float = 1.0,
) -> Mixture:
    """Split a sample into free normal groups by the likelihood of `mixture`, as NORMSEP does.

    Args:
        data: a table. Its samples are pooled.
        means: a starting mean for each group. By default, those that Bhattacharya's method finds.
        sds: their starting standard deviations.
        spacing: the years between groups, for the result's `growth`.

    Returns:
        A `Mixture`.

    Example:
        >>> counts = [5, 40, 150, 220, 150, 40, 10, 22, 75, 110, 75, 20, 5]
        >>> sample = lfjax.LengthFrequency(range(10, 37, 2), None, counts)
        >>> lfjax.modes.normsep(sample).means.round()
        array([17., 29.])

    References:
        Hasselblad (1966).
    """
    return normsep_of(pooled(data), means, sds, spacing=spacing)


def normsep_of(
    sample: Sample, means: ArrayLike | None = None, sds: ArrayLike | None = None, *, spacing: float = 1.0
) -> Mixture:
    """`normsep`, for one sample."""
    if means is None and sds is None:
        runs = _bhattacharya.automatic(sample)
        if not runs:
            raise InputError(
                "Bhattacharya's method finds no group to start NORMSEP from. Give means, or fit a mixture."
            )
        means, sds = [run.mean for run in runs], [run.sd for run in runs]
    model = _searches.constraints(spacing=spacing)
    return replace(_only(_fit([sample], model, given=_given(means, sds))), method="normsep")


def fit_each(samples: Sequence[Sample], **options: Any) -> list[Mixture | InputError]:
    """`mixture` for each sample, in one batch. A sample that cannot be fitted gives its error."""
    given = _given(options.pop("means", None), options.pop("sds", None))
    search = {name: options.pop(name) for name in ("components", "max_components", "seed") if name in options}
    return _fit(samples, _searches.constraints(**options), given=given, whole_table=False, **search)


def _only(outcomes: list[Mixture | InputError]) -> Mixture:
    if isinstance(outcomes[0], InputError):
        raise outcomes[0]
    return outcomes[0]


def _fit(
    samples: Sequence[Sample],
    model: Constraints,
    components: int | None = None,
    max_components: int = 6,
    given: Sequence[Guess] = (),
    seed: int = 0,
    whole_table: bool = True,
) -> list[Mixture | InputError]:
    """Without `whole_table`, a number of groups is not tried if even a perfect fit would lose on BIC."""
    seed, given = checks.whole("seed", seed), list(given)
    counts = _counts(model, components, max_components, given)
    room = bucket(counts[-1], 6)
    starts = 16 if len(counts) > 1 else 48  # more where no smaller fit can suggest some
    kernel = _likelihood.gamma_model if model.family == "gamma" else _likelihood.normal_model
    rough = [_bhattacharya.automatic(sample) for sample in samples]
    tried: list[Tried] = [{} for _ in samples]
    for count in counts:  # in turn, since the best fit with one group fewer gives some of the starts
        problems = {}
        for i, sample in enumerate(samples):
            guesses = given + _from_runs(rough[i], count) + _with_one_more(sample, tried[i].get(count - 1))
            problem = _searches.problem(sample, model, count, room, guesses, starts, seed)
            bics = [_summaries.bic(sample, search, found.value) for search, found in tried[i].values()]
            hopeful = whole_table or _summaries.bic(sample, problem, 0) < min(bics, default=np.inf)
            if hopeful and problem.free.sum() < sample.counts.size:
                problems[i] = problem
        ends = multistart.solve(kernel, list(problems.values())) if problems else []
        for (i, problem), found in zip(problems.items(), ends, strict=True):
            tried[i][count] = problem, found
    return [
        _summaries.best(sample, model, kernel, fits, counts)
        if fits
        else InputError(
            f"A mixture of {counts[0]} groups has more parameters than {sample.counts.size} classes allow. "
            "Use fewer groups, finer classes, or sd='equal' (--sd equal)."
        )
        for sample, fits in zip(samples, tried, strict=True)
    ]


def _given(means: Any, sds: Any) -> list[Guess]:
    if means is None:
        if sds is not None:
            raise InputError("sds was given without means; expected both, or means alone.")
        return []
    means = np.atleast_1d(checks.numbers("means", means))
    sds = None if sds is None else np.atleast_1d(checks.numbers("sds", sds))
    for name, values in (("means", means), ("sds", means if sds is None else sds)):
        if values.shape != (max(means.size, 1),):
            raise InputError(f"{name} has shape {values.shape}; expected one value for each group.")
        checks.require(name, values, values > 0, "a number above 0")
    order = np.argsort(means)
    return [(means[order], None if sds is None else sds[order], None)]


def _counts(model: Constraints, components: int | None, most: int, given: list[Guess]) -> range:
    """The numbers of groups to try."""
    fewest = 3 if model.on_curve else 1
    why = " (on a growth curve)" * model.on_curve
    listed = [guess[0].size for guess in given] + [x.size for x in model.fixed.values() if np.ndim(x)]
    if components is None and not listed:
        return range(fewest, checks.whole(f"max_components{why}", most, fewest, _MOST_GROUPS) + 1)
    count = checks.whole(
        f"components{why}", listed[0] if components is None else components, fewest, _MOST_GROUPS
    )
    if any(size != count for size in listed):
        raise InputError(
            f"Lists of {listed} values were given for {count} groups; expected one for each group."
        )
    return range(count, count + 1)


def _from_runs(runs: list[_bhattacharya.Run], count: int) -> list[Guess]:
    """Bhattacharya's groups, or the largest of them."""
    if len(runs) < count:
        return []
    kept = sorted(sorted(runs, key=lambda run: -run.size)[:count], key=lambda run: run.mean)
    means, sds, sizes = np.transpose([(run.mean, run.sd, run.size) for run in kept])
    return [(means, sds, sizes / sizes.sum())]


def _with_one_more(sample: Sample, fewer: tuple[Problem, Found] | None) -> list[Guess]:
    """A fit with each group in turn split in two, and with a small group added after the last."""
    if fewer is None:
        return []
    layout, x = fewer[0].data, fewer[1].x
    rows = np.transpose(_likelihood.groups(x, layout, np))[layout.real]
    longest = sample.midlengths[sample.counts > 0][-1]
    variants = [np.vstack([rows, [0.01, longest, max(rows[:, 2].min(), sample.width)]])]
    for i, (p, m, s) in enumerate(rows):
        halves = [[p / 2, m - s / 2, s * 0.87], [p / 2, m + s / 2, s * 0.87]]
        variants.append(np.vstack([np.delete(rows, i, axis=0), halves]))
    ordered = (variant[np.argsort(variant[:, 1])].T for variant in variants)
    return [(means, sds, proportions) for proportions, means, sds in ordered]
