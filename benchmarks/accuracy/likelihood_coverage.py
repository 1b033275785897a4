"""How often the likelihood's 95% intervals hold the truth, on simulated stocks that all differ.

    python -m benchmarks.accuracy.likelihood_coverage [--stocks 200] [--results FILE]

Each stock gives twelve monthly samples of 400 fish. Every fit has default options, with seasons fitted
where the stock has them. Fits are kept in the results file as they finish, so a run resumes.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from lfjax import likelihood, simulate
from lfjax._cli.output import print_table

PARAMETERS = {"linf": "Linf", "k": "K", "z": "Z"}


def stock(seed: int) -> simulate.Stock:
    """K from 0.2 to 1.2, Z/K from 2 to 4, CVs from 5 to 15%, uneven cohorts; half have seasons."""
    rng = np.random.default_rng([4, seed])
    k, l50 = np.exp(rng.uniform(np.log(0.2), np.log(1.2))), rng.uniform(5, 15)
    return simulate.stock(
        seed=seed,
        k=k,
        m=k * rng.uniform(1, 2),
        t_anchor=rng.random(),
        c=rng.uniform(0.2, 0.8) * (seed % 2),
        wp=rng.random(),
        cv_linf=rng.uniform(0.05, 0.15),
        cv_k=rng.uniform(0.05, 0.15),
        cohort_log_sd=rng.uniform(0, 0.4),
        spawning_sd=rng.uniform(0, 0.08),
        l50=l50,
        l95=1.3 * l50,
        sample_size=400,
        width=1.25,
    )


def trial(seed: int) -> dict[str, Any]:
    """For each parameter: the truth, the estimate, its standard error and its profile interval."""
    made = stock(seed)
    fit = likelihood.fit(made.data, seasonal=made.settings.c > 0)
    profiled = likelihood.intervals(made.data, fit)
    return {name: [made.truth[name], fit.params[name], fit.se[name], *profiled[name]] for name in PARAMETERS}


def summary(trials: list[dict[str, Any]], name: str) -> list[str]:
    """Bias, scatter, and the coverage of each kind of interval with a Wilson interval."""
    truth, estimate, se, low, high = np.array([found[name] for found in trials]).T
    cells = [f"{np.mean(estimate / truth) - 1:+.1%}", f"{np.std(estimate / truth):.1%}"]
    for held in (np.abs(estimate - truth) <= 1.96 * se, (low <= truth) & (truth <= high)):
        least, most = stats.binomtest(int(held.sum()), held.size).proportion_ci(method="wilson")
        cells.append(f"{held.mean():.1%} ({100 * least:.0f}-{100 * most:.0f})")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--results", type=Path, default=Path("build/likelihood_coverage.jsonl"))
    args = parser.parse_args()
    args.results.parent.mkdir(parents=True, exist_ok=True)
    args.results.touch()
    trials = [json.loads(line) for line in args.results.read_text().splitlines()]
    for seed in range(len(trials), args.stocks):
        trials.append(trial(seed))
        with args.results.open("a") as file:
            print(json.dumps(trials[-1]), file=file)
    rows = [[label, *summary(trials, name)] for name, label in PARAMETERS.items()]
    print_table([f"{len(trials)} stocks", "bias", "scatter", "± 1.96 se", "profile"], rows)


if __name__ == "__main__":
    main()
