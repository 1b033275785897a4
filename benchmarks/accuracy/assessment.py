"""How near `lfjax assess` and `lfjax status` come to the truth, when growth is from `lfjax.estimate`.

    python -m benchmarks.accuracy.assessment [STOCKS]

The true SPR is worked out by age, apart from both. Where M comes from a greatest age, that age is chosen so
that Then's formula errs by its own prediction error.
"""

import sys
from collections import defaultdict
from typing import Any

import numpy as np

import lfjax
from benchmarks.accuracy.status import Stock, by_age
from benchmarks.speed.common import show

KINDS = {  # SL50 over Linf, and the simulator's other settings
    "Clear modes": ((0.15, 0.35), {"spawning_sd": 0.05, "cv_k": 0.05}),
    "Blurred modes": ((0.35, 0.6), {"spawning_sd": 0.15, "cv_k": 0.1, "cohort_log_sd": 0.5}),
}


def sampled(kind: str, seed: int) -> tuple[Stock, lfjax.LengthFrequency]:
    """A stock, and twelve monthly samples of 300 fish from it."""
    rng, (selected, faults) = np.random.default_rng([seed, 16]), KINDS[kind]
    linf, k, m_over_k, f_over_m = np.exp(rng.uniform(np.log([25, 0.2, 1, 0.4]), np.log([90, 1, 2, 2])))
    stock = Stock(linf, k, m_over_k, 0.55 * linf, rng.uniform(*selected) * linf, f_over_m)
    gear = {"m": m_over_k * k, "f": f_over_m * m_over_k * k, "l50": stock.sl50, "l95": 1.2 * stock.sl50}
    fish = {"linf": linf, "k": k, "cv_linf": 0.1, "sample_size": 300, "width": linf / 30}
    return stock, lfjax.simulate.stock(**fish, **gear, **faults, seed=seed).data


def ratios(kind: str, seed: int) -> dict[str, list[np.ndarray]]:
    """For each way of assessing one stock, the estimate and the interval of Z, F and SPR, over the truth."""
    stock, data = sampled(kind, seed)
    m, growth, nothing = stock.m_over_k * stock.k, lfjax.estimate(data), np.full(3, np.nan)
    truth = {"z": m * (1 + stock.f_over_m), "f": m * stock.f_over_m, "spr": by_age(stock)[-1]}
    age = (m * np.random.default_rng(seed).lognormal(0, 0.32) / 4.899) ** (-1 / 0.916)
    ways: dict[str, dict[str, Any]] = {
        "`assess`, true M": {"m": m},
        "`assess`, true M, `--z-from catch_curve`": {"m": m, "z_from": "catch_curve"},
        "`assess --tmax`": {"tmax": age},
        "`assess --tmax`, `--m-cv 0`": {"tmax": age, "m_cv": 0},
    }
    found = {}
    for way, options in ways.items():
        try:
            shown = lfjax.assessment(data, growth, lm50=stock.lm50, draws=256, **options).reported
        except lfjax.InputError:
            shown = {}
        found[way] = [np.array(shown.get(name, nothing)) / value for name, value in truth.items()]
    status = lfjax.status.lbspr(data, growth, m=m, lm50=stock.lm50, draws=256)
    rate, spr = (np.ravel([getattr(status, name), *status.interval()[name]]) for name in ("f_over_m", "spr"))
    return found | {
        "`status`, true M": [m * (1 + rate) / truth["z"], m * rate / truth["f"], spr / truth["spr"]]
    }


def cell(found: np.ndarray) -> str:
    """The median error, the median size of the error, and the intervals that hold the truth."""
    value, low, high = found.T
    errors = value - 1
    return f"{np.nanmedian(errors):+.0%}, {np.nanmedian(abs(errors)):.0%}, {np.sum((low <= 1) & (high >= 1))}"


def main(count: int = 40) -> None:
    for kind in KINDS:
        found = defaultdict(list)
        for seed in range(count):
            for way, values in ratios(kind, seed).items():
                found[way].append(values)
        rows = (
            [way, *map(cell, np.swapaxes(values, 0, 1)), str(np.isnan(np.array(values)[:, 1, 0]).sum())]
            for way, values in found.items()
        )
        show(f"{kind}: {count} stocks", ["Command", "Z", "F", "SPR", "No F"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
