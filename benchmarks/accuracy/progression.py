"""How near modal progression comes to the truth, by each way of fitting the links.

    python -m benchmarks.accuracy.progression [--stocks 12]

Every stock has Linf 50 and K 0.5, and is split and linked with the default options.
"""

import argparse
from typing import Any

import numpy as np

import lfjax
from lfjax import modes
from lfjax._cli.output import print_table

QUARTERLY = {"samples": 8, "interval": 0.25, "span": 0, "sample_size": 1000, "m": 0.4}
DESIGNS: dict[str, dict[str, Any]] = {
    "8 quarters of 1000, CVs 5%": {**QUARTERLY, "cv_linf": 0.05, "cv_k": 0.05},
    "12 months of 400, CVs 5%": {"sample_size": 400, "cv_linf": 0.05, "cv_k": 0.05},
    "12 months of 400, CVs 10%": {"sample_size": 400, "cv_linf": 0.1, "cv_k": 0.1},
}
FITS = ("cohorts", "gulland_holt", "fabens")


def errors(means: modes.Means, fit: str) -> list[float]:
    """The relative errors of Linf and K; infinite if the links give no curve."""
    try:
        growth = modes.link(means, fit=fit).growth
    except lfjax.InputError:
        return [np.inf, np.inf]
    return [abs(growth.linf / 50 - 1), abs(growth.k / 0.5 - 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=12)
    seeds, rows = range(100, 100 + parser.parse_args().stocks), []
    for name, design in DESIGNS.items():
        anchors = np.random.default_rng(0).random(len(seeds))
        stocks = [
            lfjax.simulate.stock(seed=seed, t_anchor=anchor, recruit_age=0.4, **design)
            for seed, anchor in zip(seeds, anchors, strict=True)
        ]
        tables = [modes.by_sample(stock.data) for stock in stocks]
        medians = (np.median([errors(means, fit) for means in tables], axis=0) for fit in FITS)
        rows.append([name, *(f"{linf:.0%}, {k:.0%}" for linf, k in medians)])
    print("Median absolute error in Linf and K")
    print_table(["samples", *FITS], rows)


if __name__ == "__main__":
    main()
