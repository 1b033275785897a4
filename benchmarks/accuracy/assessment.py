"""The bias of `lfjax assess`, and how often its 95% intervals hold the truth, on simulated stocks.

    python -m benchmarks.accuracy.assessment [STOCKS]

Growth is by `lfjax.estimate`. The true M is given, except where it comes from a greatest age for which
Then's formula errs by its own prediction error. The true F0.1 and SPR are those of a fish with the mean Linf
and K. The last rows are of `lfjax.status.lbspr`, whose F/M is multiplied by the true M.
"""

import math
import sys

import numpy as np
from scipy import special

import lfjax

NAMES = ("z", "f", "l50", "f01", "spr")
STOCK = {
    "linf": 50,
    "k": 0.5,
    "m": 0.7,
    "f": 0.7,
    "l50": 15,
    "l95": 20,
    "spawning_sd": 0.08,
    "sample_size": 400,
}
MATURITY = {"lm50": 28, "lm75": 30}


def main(count: int = 20) -> None:
    l75 = STOCK["l50"] + (STOCK["l95"] - STOCK["l50"]) * math.log(3) / math.log(19)
    model = lfjax.yields.with_selection(
        lfjax.Growth(STOCK["linf"], STOCK["k"]), STOCK["m"], (STOCK["l50"], l75), **MATURITY
    )
    print("Each cell is the median bias in per cent, and the intervals that hold the truth.\n")
    truth = {**STOCK, "z": STOCK["m"] + STOCK["f"], "f01": model.f01, "spr": model.spr_at(STOCK["f"])}
    print(f"| CV of Linf and K | Options | {' | '.join(NAMES)} |\n|{'---|' * (len(NAMES) + 2)}")
    for cv in (0.05, 0.1):
        tables = [lfjax.simulate.stock(**STOCK, cv_linf=cv, cv_k=cv, seed=seed).data for seed in range(count)]
        fits = [(data, lfjax.estimate(data)) for data in tables]
        ages = (STOCK["m"] * np.exp(0.32 * special.ndtri((np.arange(count) + 0.5) / count)) / 4.899) ** (
            -1 / 0.916
        )
        known = {"m": STOCK["m"]}
        cases = {
            "True M": [known] * count,
            "True M, `--z-from fit --selection ramped`": [known | {"z_from": "fit", "selection": "ramped"}]
            * count,
            "M from `--tmax`": [{"tmax": age} for age in ages],
            "The same, with `--m-cv 0`": [{"tmax": age, "m_cv": 0} for age in ages],
        }
        for label, options in cases.items():
            found = [
                lfjax.assessment(*pair, **MATURITY, **own, draws=500).estimates
                for pair, own in zip(fits, options, strict=True)
            ]
            cells = (
                _cell(np.array([one.get(name, [np.nan] * 3) for one in found]) / truth[name])
                for name in NAMES
            )
            print(f"| {cv:.0%} | {label} | {' | '.join(cells)} |", flush=True)
        yearly = [lfjax.status.lbspr(*pair, **known, lm50=28, cv_linf=cv, draws=500) for pair in fits]
        rates = np.array([np.ravel([one.f_over_m, *one.interval()["f_over_m"]]) for one in yearly])
        print(
            f"| {cv:.0%} | True M, `lfjax status` | | {_cell(rates * STOCK['m'] / STOCK['f'])} | | | |",
            flush=True,
        )


def _cell(ratios: np.ndarray) -> str:
    value, low, high = ratios.T
    return f"{100 * (np.nanmedian(value) - 1):+.1f}, {np.sum((low <= 1) & (high >= 1))} of {len(value)}"


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
