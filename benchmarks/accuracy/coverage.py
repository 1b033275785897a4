"""How often each method's 95% bootstrap intervals hold the truth, on simulated stocks.

    python -m benchmarks.accuracy.coverage [--stocks 40] [--replicates 39] [--method M]... [--results FILE]

Every fit has default options. With 39 replicates an interval runs from the least to the greatest,
which on average holds 95% of the bootstrap distribution, as it would with a thousand.
"""

import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import lfjax
from lfjax._cli.output import print_table
from lfjax._workflows.registry import NAMES

CASES = {"fish alike": 0.0, "CVs 10%": 0.1}
PARAMETERS = {"linf": "Linf", "k": "K", "phi_prime": "phi'"}


def trial(case: str, method: str, seed: int, replicates: int) -> dict[str, Any]:
    """Isaac's control stock, in twelve monthly samples of 400 fish."""
    anchor, cv = np.random.default_rng(seed).random(), CASES[case]
    stock = lfjax.simulate.stock(cv_linf=cv, cv_k=cv, t_anchor=anchor, sample_size=400, seed=seed)
    boot = lfjax.bootstrap(stock.data, method, n=replicates, seed=seed)
    return {name: [stock.truth[name], boot.estimate[name], *boot.interval()[name]] for name in PARAMETERS}


def summary(trials: list[dict[str, Any]]) -> list[str]:
    """Coverage of each parameter, with a Wilson interval; then K's bias, scatter and interval width."""
    cells = []
    for name in PARAMETERS:
        truth, _, low, high = np.array([found[name] for found in trials]).T
        test = stats.binomtest(int(((low <= truth) & (truth <= high)).sum()), len(trials))
        least, most = test.proportion_ci(method="wilson")
        cells.append(f"{test.statistic:.0%} ({100 * least:.0f}-{100 * most:.0f})")
    truth, *values = np.array([found["k"] for found in trials]).T
    estimate, low, high = np.array(values) / truth
    return [*cells, f"{estimate.mean() - 1:+.1%}", f"{estimate.std():.1%}", f"{np.median(high - low):.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=40)
    parser.add_argument("--replicates", type=int, default=39)
    parser.add_argument("--method", action="append", choices=NAMES)
    parser.add_argument("--results", type=Path, help="keeps each trial as it ends, so that a rerun resumes")
    arguments = parser.parse_args()
    groups = [(case, method) for case in CASES for method in arguments.method or NAMES]
    with open(arguments.results, "a+") if arguments.results else tempfile.TemporaryFile("a+") as file:
        file.seek(0)
        done = {tuple(key): found for key, found in map(json.loads, file)}
        for seed in range(arguments.stocks):
            for group in groups:
                if (key := (*group, seed, arguments.replicates)) not in done:
                    done[key] = trial(*key)
                    print(json.dumps([key, done[key]]), file=file, flush=True)
    seeds = range(arguments.stocks)
    print_table(
        ["stock", "method", *PARAMETERS.values(), "bias of K", "SD of K", "width for K"],
        [[*g, *summary([done[(*g, seed, arguments.replicates)] for seed in seeds])] for g in groups],
    )


if __name__ == "__main__":
    main()
