"""`fit` and `refit`: the search's optima as estimates with standard errors."""

from typing import Any, Unpack

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._search.bounds import check_seasons
from lfjax._search.results import Fit, Peak
from lfjax.likelihood._fitting import spreads, warnings
from lfjax.likelihood._fitting.climbs import climb
from lfjax.likelihood._fitting.results import LikelihoodFit, checksum, restore, values
from lfjax.likelihood._fitting.search import Found, search
from lfjax.likelihood._model import parameters
from lfjax.likelihood._model.ages import TRACKED
from lfjax.likelihood._model.options import FitOptions, Options, checked
from lfjax.likelihood._model.parameters import COUNT, INDEX, NAMES, PARAMETERS
from lfjax.likelihood._model.prepared import box, first_unborn, first_year, merge_newborn, with_constant
from lfjax.likelihood._model.shares import blocks

_SEEN = 1.0  # the information on a cohort's log-strength, about its number of fish, from which it is listed


def fit(
    data: LengthFrequency, *, progress: Progress | None = None, **options: Unpack[FitOptions]
) -> LikelihoodFit:
    """Estimate growth, its variation between fish, mortality and selection. No starting values are needed.

    Each fish has its own Linf (normal), K (gamma) and date of birth (normal), and grows as
    L = Linf (1 - exp(-K age)), with age in seasonal growth time if asked. Each sample is multinomial about
    the lengths of the survivors that the gear keeps. The fit maximises the sum of n ln(expected share),
    over the dispersion. Growth that varies between fish follows Sainsbury (1980), Can. J. Fish. Aquat.
    Sci. 37: 241-247, and the seasons follow Somers (1988), Fishbyte 6(1): 8-11.

    Args:
        data: the table. An open top class takes every fish above its lower limit.
        progress: called with the steps done and their total.
        **options: `seasonal=True` fits C and WP. `pulses=2` adds a second yearly pulse of recruits, and
            `year_round=True` a share that is born evenly through the year. `selection=False` takes the
            gear to keep small fish, and `dome=True` to lose large ones. `cohort_timing=True` lets each
            cohort be born early or late, and `age_shares=True` gives each sample its own mix of ages.
            `max_sample_size=n` lets no sample count as more than n fish drawn at random.
            `fixed={name: value}` holds parameters, `ranges={name: (low, high)}` bounds them, and
            `priors={name: (mean, sd)}` adds normal priors. A parameter's own name does for the first two,
            as in `z=1.2` or `linf=(40, 70)`. `tags` and `ages` add measured fish. Lengths are in the
            table's unit, times in years, and K and Z per year.

    Returns:
        The estimates with their standard errors, the rival optima, and any warnings.

    Example:
        >>> found = fit(lfjax.example("simulated"), seasonal=True)
        >>> round(found.params["k"], 1), round(found.params["z"], 1)
        (0.5, 1.2)
    """
    checked_table(data)
    given: dict[str, Any] = {**options}
    model = checked(**given)
    if {"c", "wp"} & set(model.free):
        check_seasons(data)
    found = search(data, model, progress)
    best, prepared = found.points[0], with_constant(found.prepared)
    estimates = [values(point.x, prepared, model) for point in found.points]
    peaks = tuple(
        Peak(Growth(*(estimate[name] for name in FIELDS)), point.value + float(prepared.constant))
        for estimate, point in zip(estimates, found.points, strict=True)
    )
    covariance = spreads.covariance(found.slope, found.box)
    se, named_covariance = _errors(found, covariance, model)
    count = spreads.estimated(found.slope, prepared, found.box)
    count += "dispersion" not in model.fixed and float(prepared.dispersion) != 1
    penalty = np.sum((prepared.pull * (best.x - prepared.centre)) ** 2)
    growth, (cohorts, delays) = covariance[:2, :2], _cohorts(data, found)
    statistics = {
        "aic": 2 * count - 2 * peaks[0].score - penalty,
        "parameters": count,
        **found.spreads,
        "phi_prime_se": np.sqrt([2, 1] @ growth @ [2, 1]) / np.log(10),
        "linf_k_correlation": growth[0, 1] / (np.sqrt(growth[0, 0] * growth[1, 1]) or 1),
    }
    return LikelihoodFit(
        method="likelihood",
        growth=peaks[0].growth,
        score=peaks[0].score,
        converged=best.converged,
        warnings=warnings.about_fit(data, found, model, estimates, se),
        peaks=peaks,
        params=estimates[0],
        se=se,
        ranges=_ranges(found, model, estimates[0]),
        options=model.keywords(),
        statistics={name: float(value) for name, value in statistics.items()},
        cohorts=cohorts,
        delays=delays,
        covariance=named_covariance,
        optima=tuple(tuple(point.x.tolist()) for point in found.points),
        checksum=checksum(data),
    )


def refit(data: LengthFrequency, counts: np.ndarray, fit: Fit) -> dict[str, np.ndarray]:
    """Fit each of `counts[replicate, sample, class]` from every optimum of `fit`, and keep the best.

    The dispersion and the spread of cohort strengths stay at the fit's. Replicates are fitted one by
    one, so none depends on another.
    """
    prepared, model = restore(data, fit)
    assert isinstance(fit, LikelihoodFit)
    limits, sizes = box(data, prepared, model), prepared.counts.sum(axis=1, keepdims=True)
    if np.shape(counts)[1:] != data.counts.shape:
        raise InputError(
            f"counts has shape {np.shape(counts)}; expected tables of shape {data.counts.shape}."
        )
    results = {name: np.full(len(counts), np.nan) for name in (*model.names, "score")}
    results["converged"] = np.zeros(len(counts), bool)
    for row, table in enumerate(counts):
        if not np.any(table):
            continue
        drawn = merge_newborn(data, np.asarray(table, float))
        drawn *= sizes / np.maximum(drawn.sum(axis=1, keepdims=True), 1e-300)
        replicate = with_constant(prepared._replace(counts=drawn))
        ends = [climb(np.array(x), replicate, limits) for x in fit.optima]
        best = max(ends, key=lambda point: point.value)
        for name, value in {**values(best.x, replicate, model), "score": best.value}.items():
            results[name][row] = value
        results["converged"][row] = best.converged
    return results


def _errors(
    found: Found, covariance: np.ndarray, model: Options
) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
    """Standard errors and covariances on the natural scale, by the delta method.

    A spread's slope is taken over a standard error each way, since it is infinite where the spread is 0.
    """
    x, prepared = found.points[0].x, found.prepared
    named = covariance[:COUNT, :COUNT]
    slopes = np.zeros((COUNT, COUNT))
    for name in model.free:
        at = INDEX[name]
        spread = PARAMETERS[name].kind == "spread"
        step = np.eye(x.size)[at] * (min(named[at, at] ** 0.5, 3) if spread else 1e-6)
        up, down = (parameters.scaled_values(x + s, prepared.design.fixed_l95) for s in (step, -step))
        slopes[:, at] = (up - down) * parameters.units(float(prepared.scale)) / (2 * step[at])
    slopes[INDEX["c"]] *= -1 if x[INDEX["c"]] < 0 else 1
    natural = slopes @ named @ slopes.T
    table = {a: {b: float(natural[INDEX[a], INDEX[b]]) for b in model.free} for a in model.free}
    return {name: table[name][name] ** 0.5 for name in model.free}, table


def _ranges(found: Found, model: Options, estimate: dict[str, float]) -> dict[str, tuple[float, float]]:
    unit = dict(zip(NAMES, parameters.units(float(found.prepared.scale)).tolist(), strict=True))
    spans = {name: (p.low * unit[name], p.high * unit[name]) for name, p in PARAMETERS.items()}
    spans |= {"wp": (0.0, 1.0), **model.ranges}
    return {
        name: spans[name] if name in model.free else (estimate[name],) * 2
        for name in ("linf", "k", "c", "wp")
    }


def _cohorts(data: LengthFrequency, found: Found) -> tuple[dict[int, float], dict[int, float]]:
    """The strength of each cohort that is seen, and its delay if the model has one, by year."""
    x, prepared = found.points[0].x, found.prepared
    oldest = first_year(data) - TRACKED + int(np.floor(x[INDEX["t_anchor"]]))
    told = np.diag(found.slope.information) - prepared.pull**2
    seen = np.flatnonzero(told[COUNT : first_unborn(prepared.design)] >= _SEEN).tolist()
    strengths, delays, _ = (x[block] for block in blocks(prepared.design, x.size))
    return (
        {oldest + at: float(np.exp(strengths[at])) for at in seen},
        {oldest + at: float(delays[at]) for at in seen if delays.size},
    )
