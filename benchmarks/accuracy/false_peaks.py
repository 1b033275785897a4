"""How often a fit with no options lands near the truth, on simulated stocks of many kinds.

python -m benchmarks.accuracy.false_peaks [--stocks 200]
"""

import argparse
import itertools

import numpy as np

import lfjax
from benchmarks.accuracy import mixed_stocks
from lfjax._core.warnings import has_code

FIRST_SEED = 1000
BANDS = (0.05, 0.12, 0.4, 1.5, 4, 10)
METHODS = ("elefan", "slca", "projmat")
NEAR = np.log(1.6)


def outcomes(seed: int) -> dict[str, float]:
    """One stock's true K, and what became of each fit. Seasons are fitted where there are any."""
    stock = mixed_stocks.stock(seed)
    truth, seasonal = stock.growth, stock.growth.c > 0
    fits = {method: lfjax.fit(stock.data, method, seasonal=seasonal) for method in METHODS}
    elefan = fits["elefan"]
    wide = lfjax.surface(
        stock.data, lfjax.Grid(np.linspace(*elefan.ranges["linf"], 20), np.geomspace(0.03, 16, 120))
    )
    near = {method: abs(np.log(fit.growth.k / truth.k)) < NEAR for method, fit in fits.items()}
    return {
        "k": truth.k,
        "Range holds the true K": elefan.ranges["k"][0] <= truth.k <= elefan.ranges["k"][1],
        **{f"{method.upper()} near": hit for method, hit in near.items()},
        "ELEFAN on an edge": has_code(elefan.warnings, "on_edge"),
        "ELEFAN near, or warned": near["elefan"] or bool(elefan.warnings),
        "Called undetermined": has_code(elefan.warnings, "growth_undetermined"),
        "Top of a wide ELEFAN grid near": abs(np.log(wide.best().k / truth.k)) < NEAR,
    }


def main() -> None:
    """Print the share of stocks with each outcome, by true K."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=200)
    rows = [outcomes(FIRST_SEED + number) for number in range(parser.parse_args().stocks)]
    k = np.array([row.pop("k") for row in rows])
    bands = {f"{low:g} to {high:g}": (k >= low) & (k < high) for low, high in itertools.pairwise(BANDS)}
    bands["All"] = k > 0
    print("| True K |", " | ".join(bands), "|\n" + "|---" * (len(bands) + 1) + "|")
    print("| Stocks |", " | ".join(str(band.sum()) for band in bands.values()), "|")
    for name in rows[0]:
        values = np.array([row[name] for row in rows], float)
        print(f"| {name} |", " | ".join(f"{values[band].mean():.0%}" for band in bands.values()), "|")


if __name__ == "__main__":
    main()
