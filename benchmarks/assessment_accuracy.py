"""The bias of `lfjax assess`, and how often its 95% intervals hold the truth, on simulated stocks.

    python -m benchmarks.assessment_accuracy [STOCKS]

Growth is fitted by the likelihood, and the true M is given. The true F0.1 and SPR are those of a fish with
the mean Linf and K.
"""

import math
import sys

import numpy as np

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


def main(count: int = 30) -> None:
    l75 = STOCK["l50"] + (STOCK["l95"] - STOCK["l50"]) * math.log(3) / math.log(19)
    model = lfjax.yields.with_selection(
        lfjax.Growth(STOCK["linf"], STOCK["k"]), STOCK["m"], (STOCK["l50"], l75), **MATURITY
    )
    print("Each cell is the median bias in per cent, and the intervals that hold the truth.\n")
    print(f"| CV of Linf and K | {' | '.join(NAMES)} |\n|{'---|' * (len(NAMES) + 1)}")
    for cv in (0.05, 0.1):
        rows = []
        for seed in range(count):
            stock = lfjax.simulate.stock(**STOCK, cv_linf=cv, cv_k=cv, seed=seed)
            found = lfjax.assessment(
                stock.data, lfjax.fit(stock.data, "likelihood"), m=STOCK["m"], **MATURITY
            )
            truth = {**stock.truth, "f01": model.f01, "spr": model.spr_at(STOCK["f"])}
            rows.append([np.divide(found.estimates.get(name, [np.nan] * 3), truth[name]) for name in NAMES])
        value, low, high = np.transpose(rows, (2, 0, 1))
        pairs = zip(
            100 * (np.nanmedian(value, axis=0) - 1), np.sum((low <= 1) & (high >= 1), axis=0), strict=True
        )
        print(
            f"| {cv:.0%} | {' | '.join(f'{bias:+.1f}, {held} of {count}' for bias, held in pairs)} |",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
