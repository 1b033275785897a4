"""The estimate on stocks simulated fish by fish: clean ones, Isaac's, and ones with real samples' faults.

python -m benchmarks.accuracy.estimate [--stocks 10] [--sets clean isaac faults] [--likelihood]
"""

import argparse
from typing import Any

import numpy as np

import lfjax
from benchmarks.papers.isaac.broken import BROKEN
from benchmarks.papers.isaac.cases import series
from lfjax.simulate import Settings

_TIDY: dict[str, Any] = {"cv_linf": 0.08, "cv_k": 0.08, "spawning_sd": 0.04, "sample_size": 400}
_USUAL = {**_TIDY, "k": 0.3, "l50": 12, "l95": 17, "cohort_log_sd": 0.5, "spawning_sd": 0.07}
CLEAN = {
    "Linf 150, K 1.2": Settings(linf=150, k=1.2, **_TIDY),
    "Linf 9, K 0.3": Settings(linf=9, k=0.3, **_TIDY),
    "Linf 20, K 3": Settings(linf=20, k=3, **_TIDY),
    "Strong seasons": Settings(c=0.9, wp=0.3, **_TIDY),
}
FAULTS = {
    name: Settings(**{**_USUAL, **changes})
    for name, changes in {
        "Very uneven year classes": {"cohort_log_sd": 1.5},
        "Ages come and go": {"age_share_sd": 1.0, "size_bias_sd": 2},
        "Cohorts early or late": {"spawning_shift_sd": 0.1, "cohort_growth_sd": 0.04},
        "Spawning all year": {"year_round_share": 1},
        "Late selection": {"l50": 34, "l95": 40},
        "A dome": {"dome_l50": 30, "dome_l05": 42},
        "One pile of adults": {"m": 0.08, "f": 0.02, "l50": 30, "l95": 40},
        "Raised counts": {"raising": 40, "age_share_sd": 0.4},
        "Two dates": {"samples": 2, "interval": 0.5, "span": 0},
    }.items()
}
SETS = {
    "clean": CLEAN,
    "isaac": {case.name: case.settings for case in [*series("I", "II", "III", "IV"), *BROKEN[2:4]]},
    "faults": FAULTS,
}


def _bias(found: list[Any], truth: Settings) -> str:
    errors = np.array([[one.growth.linf / truth.linf, one.growth.k / truth.k] for one in found]) * 100 - 100
    return ", ".join(
        f"{mean:+.0f} ({sd:.0f})" for mean, sd in zip(errors.mean(0), errors.std(0), strict=True)
    )


def row(truth: Settings, stocks: int, likelihood: bool) -> str:
    """Bias and scatter in per cent, how often the intervals hold the truth, K's width, and the bases."""
    tables = [lfjax.simulate.stock(truth, seed=seed).data for seed in range(stocks)]
    answers = [lfjax.estimate(data) for data in tables]
    ends = {name: np.array([one.interval()[name] for one in answers]) for name in ("linf", "k")}
    held = [sum(low <= getattr(truth, name) <= high for low, high in pairs) for name, pairs in ends.items()]
    bases = [sum(one.basis == basis for one in answers) for basis in ("data", "mixed", "prior")]
    cells = [
        _bias(answers, truth),
        "{}, {}".format(*held),
        f"{np.median(ends['k'][:, 1] / ends['k'][:, 0]):.2f}",
    ]
    cells.append("{}, {}, {}".format(*bases))
    if likelihood:
        cells.append(_bias([lfjax.fit(data, "likelihood", seasonal=truth.c > 0) for data in tables], truth))
    return " | ".join(cells)


def main() -> None:
    """Print a row for each kind of stock."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=10)
    parser.add_argument("--sets", nargs="+", default=list(SETS), choices=list(SETS))
    parser.add_argument("--likelihood", action="store_true", help="also fit the likelihood alone")
    given = parser.parse_args()
    header = [
        "Stock",
        "% error of Linf, K (sd)",
        "Intervals that hold Linf, K",
        "Width for K",
        "Data, mixed, prior",
    ]
    header += ["Likelihood alone"] * given.likelihood
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for name, truth in (item for chosen in given.sets for item in SETS[chosen].items()):
        print(f"| {name} | {row(truth, given.stocks, given.likelihood)} |", flush=True)


if __name__ == "__main__":
    main()
