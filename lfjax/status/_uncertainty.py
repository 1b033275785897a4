"""Refitting every year for other life histories: draws for the intervals, and one input at a time."""

from typing import NamedTuple

import numpy as np
from scipy import special

from lfjax.status._catches import Catches
from lfjax.status._fitting import ROUGH, Fits, Model, fishery, spread, take
from lfjax.status._grid import STEPS_IN_LINF
from lfjax.status._inputs import LABELS, Inputs
from lfjax.status._results import InputEffect
from lfjax.status.kernels import Stock

_SEVERAL = 5  # samples in a year, from which whole samples are redrawn
_NUDGE = 0.1  # the change in the logarithm of an input that has no stated error
_AT_ONCE = 8192  # fits, which bounds the memory


class Sampling(NamedTuple):
    """How each year's catch is redrawn.

    Attributes:
        by_sample: whether whole samples are.
        fish: how many fish are otherwise.
        scattered: whether the catch lies further from the model than chance allows. Then `fish` is the
            sample size that would explain that scatter.
    """

    by_sample: np.ndarray
    fish: np.ndarray
    scattered: np.ndarray


def sampling(catches: Catches, fits: Fits, expected: np.ndarray, resample: str) -> Sampling:
    """Choose between redrawing samples and fish, and allow for overdispersion."""
    samples = np.array([len(rows) for rows in catches.samples])
    by_sample = samples >= {"auto": _SEVERAL, "samples": 2, "fish": np.inf}[resample]
    classes = np.count_nonzero((catches.shares > 0) | (expected * catches.fish[:, None] > 1), axis=1)
    freedom, deviance = np.maximum(classes - 4, 1), 2 * np.maximum(fits.objective, 1e-9)
    scattered = ~(special.chdtrc(freedom, deviance * catches.fish) > 0.001)
    fish = np.where(scattered, freedom / deviance, catches.fish)
    return Sampling(by_sample, np.clip(np.round(np.nan_to_num(fish)), 4, 1e12).astype(np.int64), scattered)


def refit_draws(
    model: Model, inputs: Inputs, catches: Catches, fits: Fits, plan: Sampling, seed: int
) -> dict[str, np.ndarray]:
    """`values[draw, year]`. A draw has one life history for all years, and a new catch for each."""
    count, rng = np.size(inputs.draws.linf), np.random.default_rng([seed, 4])
    stocks, order = spread(inputs.draws, count), np.argsort(inputs.draws.linf, kind="stable")
    parts = []
    for chosen in np.array_split(order, min(-(-count * len(fits.x) // _AT_ONCE), count)):
        shares = np.stack([_redrawn(catches, plan, year, chosen.size, rng) for year in range(len(fits.x))], 1)
        parts.append(refit(model, inputs.stock, take(stocks, chosen), catches, fits, shares))
    back = np.argsort(order)
    return {name: np.concatenate([part[name] for part in parts])[back] for name in parts[0]}


def _redrawn(catches: Catches, plan: Sampling, year: int, count: int, rng: np.random.Generator) -> np.ndarray:
    if plan.by_sample[year]:  # one sample fewer than there are, which makes the variance unbiased
        samples = catches.samples[year]
        counts = rng.multinomial(len(samples) - 1, np.full(len(samples), 1 / len(samples)), count) @ samples
    else:
        counts = rng.multinomial(plan.fish[year], catches.shares[year], count)
    return counts / counts.sum(axis=1, keepdims=True)


def refit(
    model: Model, stock: Stock, others: Stock, catches: Catches, fits: Fits, shares: np.ndarray | None = None
) -> dict[str, np.ndarray]:
    """`values[life history, year]`, for the observed catches or for `shares[life history, year, class]`."""
    shape = np.size(others.linf), len(fits.x)
    which, year = np.indices(shape).reshape(2, -1)
    stocks = take(others, which)
    observed = catches.shares[year] if shares is None else shares.reshape(which.size, -1)
    # Start where Beverton and Holt's Z/K, (Linf - mean)/(mean - SL50), says that F/M has moved to.
    selected = catches.shares * (catches.lengths >= np.exp(fits.x[:, :1])) + 1e-300
    mean = (selected @ catches.lengths / selected.sum(axis=1))[year]
    room, usual = (np.maximum(linf - mean, 0.1 * linf) for linf in (stocks.linf, stock.linf))
    start = fits.x[year]
    start[:, 1] = np.maximum(start[:, 1], np.log(stock.linf / STEPS_IN_LINF))  # a knife edge has no slope
    start[:, 2] += np.log(room / usual * stock.m_over_k / stocks.m_over_k)
    x = model.fit(start, stocks, observed, ROUGH).x
    return {
        name: y.reshape(shape) for name, y in {"spr": model.spr(x, stocks), **fishery(x)._asdict()}.items()
    }


def alternatives(inputs: Inputs) -> Stock:
    """The life history with each input in turn lower and higher, by its error or else by a tenth."""
    stocks = Stock(*map(np.array, spread(inputs.stock, 2 * len(LABELS))))
    for i, name in enumerate(LABELS):
        factors = np.exp(np.array([-1, 1]) * (inputs.errors.get(name) or _NUDGE))
        for field in (name, "lm95") if name == "lm50" else (name,):
            getattr(stocks, field)[2 * i : 2 * i + 2] *= factors
    return stocks


def sensitivities(others: Stock, spr: np.ndarray) -> dict[str, InputEffect]:
    """What each input does to SPR, the largest effect first."""
    effects = {}
    for i, name in enumerate(LABELS):
        low, high = getattr(others, name)[2 * i : 2 * i + 2].tolist()
        effects[name] = InputEffect(low, high, spr[2 * i], spr[2 * i + 1])
    return dict(sorted(effects.items(), key=lambda item: -item[1].change))


def described(catches: Catches, plan: Sampling, draws: int) -> list[str]:
    """What the intervals carry, in words."""
    if not draws:
        return [
            "Intervals are from the standard errors. They take the inputs as exact, and fish as independent."
        ]
    ways = {
        "whole samples": plan.by_sample,
        "single fish": ~plan.by_sample & ~plan.scattered,
        "only as many fish as would explain its scatter about the model": ~plan.by_sample & plan.scattered,
    }
    used = [(way, which) for way, which in ways.items() if which.any()]
    how = "; ".join(way + catches.during(which) * (len(used) > 1) for way, which in used)
    return [f"Intervals are from {draws:,} draws of those inputs, each with a resampled catch ({how})."]
