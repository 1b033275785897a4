"""From finished searches to a `Mixture`: the choice by BIC, standard errors and the test of fit."""

from collections.abc import Iterator, Mapping

import numpy as np

from lfjax._core.warnings import Caution
from lfjax._numerics import multistart
from lfjax._numerics.covariances import covariance
from lfjax._numerics.multistart import Found, Problem
from lfjax.increments._lines import wrong_unit
from lfjax.modes import _likelihood
from lfjax.modes._likelihood import Layout
from lfjax.modes._results import Mixture, curve_through, measurable, shared_fields
from lfjax.modes._samples import Sample
from lfjax.modes._searches import SEARCHED_FISH, Constraints

_COUNTED = 5e-6  # the share above which a class is a degree of freedom


def best(
    sample: Sample,
    model: Constraints,
    kernel: multistart.Model,
    tried: Mapping[int, tuple[Problem, Found]],
    counts: range,
) -> Mixture:
    """The fit with the lowest BIC. `counts` are the numbers of groups that were asked for."""
    from scipy import special

    bics = {count: bic(sample, problem, found.value) for count, (problem, found) in tried.items()}
    count = min(bics, key=lambda n: bics[n])
    problem, found = tried[count]
    chi_square, weight = _chi_square(sample, found.value), sample.fish / SEARCHED_FISH

    values = _reported(found.x, problem.data, model)
    errors = _errors(problem, found, model, weight * multistart.hessian(kernel, problem, found.x))
    order = np.argsort(values[count : 2 * count])
    proportions, means, sds = values[: 3 * count].reshape(3, count)[:, order]
    by_class = _likelihood.shares(found.x, problem.data, model.family == "gamma", np, special)
    by_class = by_class[order, : sample.counts.size]
    df = int(np.sum(by_class.sum(axis=0) > _COUNTED) - 1 - problem.free.sum())
    p_value = float(special.chdtrc(df, chi_square)) if df >= 1 and sample.known else np.nan

    warnings = list(_warnings(found, errors, chi_square, df, p_value))
    warnings += wrong_unit(model.fixed.get("linf"), sample.edges[-1])
    if len(counts) > 1 and count == counts[-1]:
        warnings.append(Caution(f"BIC is lowest at {count} groups, the most that were tried.", "most_groups"))
    errors = errors if sample.known else np.full_like(errors, np.nan)
    se_proportions, se_means, se_sds = errors[: 3 * count].reshape(3, count)[:, order]
    names = ["cv"] * (model.sd == "constant_cv") + ["linf", "k"] * model.on_curve
    params, se = (dict(zip(names, x[3 * count :].tolist(), strict=True)) for x in (values, errors))
    return Mixture(
        method="mixture",
        **shared_fields(sample, means, sds, proportions * sample.counts.sum(), warnings),
        fitted=by_class * sample.counts.sum(),
        growth=curve_through(means[measurable(sample, means)], model.spacing, sample.time, params),
        se_means=se_means,
        se_sds=se_sds,
        se_proportions=se_proportions,
        params=params,
        se=se,
        chi_square=chi_square,
        df=df,
        p_value=p_value,
        bic=bics[count],
        bic_by_components=bics,
        converged=bool(found.converged),
        options={name: getattr(model, name) for name in ("family", "sd", "mean", "spacing")},
    )


def bic(sample: Sample, problem: Problem, value: float) -> float:
    """chi-square + q ln N, given the value at which a search ended."""
    return _chi_square(sample, value) + float(problem.free.sum() * np.log(max(sample.fish, 2)))


def _warnings(found: Found, errors: np.ndarray, chi_square: float, df: int, p: float) -> Iterator[Caution]:
    if not found.converged:
        yield multistart.NOT_CONVERGED.reworded(
            "The search did not converge. Try fewer groups, or equal sds."
        )
    if found.on_bound.any():
        yield Caution("A parameter ended on a bound, so it is not determined. Try fewer groups.", "on_bound")
    if np.isnan(errors).any():
        yield Caution("The covariance is singular, so some estimates have no standard error.", "no_errors")
    if p < 0.01:
        poor = f"The fit is poor (chi-square {chi_square:.1f} on {df} df), so the errors are too small."
        yield Caution(f"{poor} Lengths may be heaped, or the counts raised or clustered.", "poor_fit")


def _chi_square(sample: Sample, value: float) -> float:
    return max(-2 * float(value) * sample.fish / SEARCHED_FISH, 0.0)


def _reported(x: np.ndarray, layout: Layout, model: Constraints) -> np.ndarray:
    """The proportions, means and sds, then the CV, Linf and K where the model has them."""
    proportions, means, sds = (values[layout.real] for values in _likelihood.groups(x, layout, np))
    rest = [sds[0] / means[0]] * (model.sd == "constant_cv")
    if model.on_curve:
        rate = np.exp(x[-1])
        rest += [layout.linf or means[0] - (means[1] - means[0]) / np.expm1(-rate), rate / model.spacing]
    return np.concatenate([proportions, means, sds, rest])


def _errors(problem: Problem, found: Found, model: Constraints, information: np.ndarray) -> np.ndarray:
    """The delta method. An estimate that depends on an undetermined parameter has no error."""
    steps = np.diag(1e-6 * problem.scale)
    ahead, behind = (
        np.array([_reported(x, problem.data, model) for x in found.x + d]) for d in (steps, -steps)
    )
    slopes = (ahead - behind).T / (2 * np.diag(steps))
    inverse = covariance(information, problem.free & ~found.on_bound)
    lost = np.isinf(np.diag(inverse)) | found.on_bound
    variances = np.einsum("ri,ij,rj->r", slopes, np.where(np.isinf(inverse), 0, inverse), slopes)
    return np.where(slopes[:, lost].any(axis=1), np.nan, np.sqrt(np.maximum(variances, 0)))
