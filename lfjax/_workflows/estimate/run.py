"""`estimate`: the two stages, mixed, as draws and surfaces."""

from dataclasses import replace
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.grid import Grid
from lfjax._core.growth import FIELDS, Growth, phi_prime
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._numerics.intervals import unwrapped
from lfjax._search.bounds import check_seasons, checked_range
from lfjax._search.options import Bound
from lfjax._search.results import Peak
from lfjax._search.surfaces import Surface
from lfjax._workflows.estimate import advice, strict, warnings
from lfjax._workflows.estimate.lengths import timing
from lfjax._workflows.estimate.result import Estimate
from lfjax._workflows.estimate.rough import Rough
from lfjax.life_history._priors import Priors, Taxon, checked_prior

DRAWS = 2000
_SURFACE = (56, 80)
_NO_SEASON = timing.Season(0.0, 0.0, False, (np.zeros(DRAWS), np.zeros(DRAWS)))


def estimate(
    data: LengthFrequency,
    *,
    seed: int = 0,
    priors: Priors = None,
    temperature: float | None = None,
    taxon: Taxon | None = None,
    tags: object = None,
    ages: object = None,
    seasonal: bool | None = None,
    linf: Bound | None = None,
    k: Bound | None = None,
) -> Estimate:
    """Estimate growth, with an interval that allows for the faults of real samples. No option is needed.

    The posterior of Linf and K is prior × lengths × tags × ages. A network that was trained on untidy
    simulated tables reads the lengths, and `lfjax.likelihood` sharpens the result where its model fits.
    Where the lengths show little, the answer is what is usual for such animals, and `basis` says so.
    Nothing is compiled. The priors for fish are regressions on FishBase (Froese and Pauly), as supplied
    with FishLife (Thorson et al. 2017).

    Args:
        data: the table. Give it a unit, since the prior for fish depends on their size.
        seed: fixes the draws. The curve itself does not depend on it.
        priors: values from other studies, as `{"linf": (60, 5), "longevity": 12}`. The names are "linf" (in
            the table's unit), "k" (per year), "phi_prime" and "longevity" (years), and each value is a mean
            or (mean, sd). False turns off what is known of such animals in general.
        temperature: the mean temperature of the water, in °C.
        taxon: the kind of animal. By default it is a fish.
        tags: growth increments of tagged animals, as `lfjax.increments.read_tags` gives.
        ages: lengths at age, as `lfjax.increments.read_ages` gives.
        seasonal: whether growth varies with the season. By default the data decide.
        linf: (low, high) outside which Linf cannot lie, or one value to hold.
        k: likewise for K, per year.

    Returns:
        The curve, with its draws, intervals, surfaces, basis, advice and warnings.

    Example:
        >>> answer = lfjax.estimate(lfjax.example("simulated"))
        >>> round(answer.growth.linf, -1), round(answer.growth.k, 1), answer.basis
        (50.0, 0.5, 'data')
    """
    prior = checked_prior(checked_table(data).unit, priors, temperature, taxon)
    bounds = {name: ends for name, x in (("linf", linf), ("k", k)) if (ends := checked_range(name, x))}
    rng = np.random.default_rng(checks.whole("seed", seed))
    if seasonal not in (None, True, False):
        raise InputError(f"seasonal is {seasonal!r}; expected True or False, or None to let the data decide.")
    if seasonal:
        check_seasons(data)
    rough = Rough(data, replace(prior, bounds=bounds), tags, ages)
    sharp = strict.sharpen(rough, seasonal) if data.dated else None

    season = timing.season(rough.lengths.table, *rough.curve, DRAWS, rng)
    if sharp is not None and sharp.leads:
        seasonal = sharp.fit.growth.c > 0
    elif seasonal is None:
        seasonal = season.clear and rough.basis(rough.width(rough.cells)) != "prior"
    season = season if seasonal else _NO_SEASON
    draws = _draws(rough, sharp, season, rng)
    params = _best(rough, sharp, season)
    growth = Growth(*(params[name] for name in FIELDS))

    low, high = np.quantile(draws["gain"], [0.025, 0.975])
    basis = rough.basis(high / low)
    surfaces = _surfaces(rough, sharp, growth)
    statistics: dict[str, Any] = {
        "small": rough.small,
        "gain": rough.gain(growth.linf, growth.k),
        "gain_years": rough.years,
    }
    statistics |= {"width": high / low, "sharpened": sharp.share if sharp else 0.0}
    given: dict[str, Any] = {"seed": seed, "priors": priors, "temperature": temperature, "taxon": taxon}
    given |= {"tags": rough.tags, "ages": rough.ages, **bounds, "seasonal": bool(seasonal)}
    grid = surfaces["surface"].grid
    return Estimate(
        method="estimate",
        growth=growth,
        score=0.0,
        converged=True,
        warnings=warnings.about(data, rough, growth, basis),
        peaks=(Peak(growth, 0.0),),
        params=params,
        se={name: float(unwrapped(name, draws[name]).std()) for name in params},
        ranges={name: (float(axis[0]), float(axis[-1])) for name, axis in vars(grid).items()},
        options={name: value for name, value in given.items() if value is not None},
        statistics={name: float(value) for name, value in statistics.items()},
        basis=basis,
        draws=draws,
        advice=advice.narrowing(rough, draws, float(high / low)),
        prior=rough.prior.describe(),
        citations=rough.prior.citations(),
        unit=data.unit,
        **surfaces,
    )


def _best(rough: Rough, sharp: strict.Strict | None, season: timing.Season) -> dict[str, float]:
    """The first stage's centre or, if it leads, the second's peak, which its long tails do not move."""
    leads = sharp is not None and sharp.leads
    linf, k = _bounded(rough, *np.transpose([sharp.cells.top() if sharp and leads else rough.curve]))
    if sharp and leads:
        others = sharp.others(linf, k, None)
    else:
        others = _others(rough, linf, k, np.array([season.c]), np.array([season.wp]), None)
    return {name: float(values[0]) for name, values in {"linf": linf, "k": k, **others}.items()}


def _draws(
    rough: Rough, sharp: strict.Strict | None, season: timing.Season, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    count = DRAWS - round(DRAWS * sharp.share) if sharp else DRAWS
    linf, k = _bounded(rough, *rough.cells.draw(count, rng))
    parts = [
        {
            "linf": linf,
            "k": k,
            **_others(rough, linf, k, season.draws[0][:count], season.draws[1][:count], rng),
        }
    ]
    if sharp and count < DRAWS:
        linf, k = _bounded(rough, *sharp.cells.draw(DRAWS - count, rng))
        parts.append({"linf": linf, "k": k, **sharp.others(linf, k, rng)})
    order = rng.permutation(DRAWS)
    draws = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
    if season is _NO_SEASON:
        draws |= dict(zip(("c", "wp"), np.zeros((2, DRAWS)), strict=True))
    linf, k = draws["linf"], draws["k"]
    draws |= {"phi_prime": phi_prime(linf, k), "z_over_k": draws["z"] / k, "gain": rough.gain(linf, k)}
    for values in draws.values():
        values.flags.writeable = False
    return draws


def _bounded(rough: Rough, linf: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    bounds = rough.prior.bounds
    return np.clip(linf, *bounds.get("linf", (0, np.inf))), np.clip(k, *bounds.get("k", (0, np.inf)))


def _others(
    rough: Rough,
    linf: np.ndarray,
    k: np.ndarray,
    c: np.ndarray,
    wp: np.ndarray,
    rng: np.random.Generator | None,
) -> dict[str, np.ndarray]:
    anchors = timing.anchors(rough.lengths.table, linf, k, c, wp)
    return {"t_anchor": anchors, "c": c, "wp": wp, "z": k * rough.lengths.z_over_k(linf, k, rng)}


def _surfaces(rough: Rough, sharp: strict.Strict | None, growth: Growth) -> dict[str, Surface]:
    """The posterior, the prior and the data alone, on a grid with a margin around the posterior."""
    axes = []
    for (low, high), best, margin, count in zip(
        rough.spans(0.005), (growth.linf, growth.k), (1.05, 1.6), _SURFACE, strict=True
    ):
        axes.append(np.geomspace(min(low, best) / margin, max(high, best) * margin, count))
    grid = Grid(axes[0], axes[1], growth.c, growth.wp)
    linf, k = (values.ravel() for values in np.meshgrid(*axes, indexing="ij"))
    prior, seen = rough.prior.log_density(linf, k), rough.log_likelihood(linf, k)
    if sharp is not None and sharp.share > 0:
        odds = np.log(sharp.share / (1 - sharp.share)) + rough.cells.log_total - sharp.cells.log_total
        seen = np.logaddexp(seen, sharp.log_density(linf, k) + odds)
    anchors = timing.anchors(rough.lengths.table, linf, k, np.array([growth.c]), np.array([growth.wp]))
    if sharp is not None and sharp.leads:  # so that the cells about the top agree with the curve itself
        at_best = timing.anchors(
            rough.lengths.table, *np.array([[growth.linf, growth.k, growth.c, growth.wp]]).T
        )
        anchors = (anchors + growth.t_anchor - at_best) % 1 % 1

    def surface(values: np.ndarray) -> Surface:
        cells = (values - values.max()).reshape(grid.shape), anchors.reshape(grid.shape)
        return Surface("estimate", grid, {}, rough.data.unit, cells)

    return {"surface": surface(prior + seen), "prior_surface": surface(prior), "data_surface": surface(seen)}
