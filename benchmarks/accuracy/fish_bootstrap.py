"""How often the 95% intervals of a fit to tags or ages hold the truth: by bootstrap, and by standard errors.

python -m benchmarks.accuracy.fish_bootstrap [STOCKS] [REPLICATES]
"""

import sys

import numpy as np

import lfjax

STUDIES = {
    "40 tags, fish alike": (0.0, lambda stock: stock.tagging(40)),
    "40 tags, CVs 10%": (0.1, lambda stock: stock.tagging(40)),
    "60 ages, CVs 10%": (0.1, lambda stock: stock.length_at_age(60)),
}


def main(stocks: int = 100, replicates: int = 199) -> None:
    print(f"| Fish | Bootstrap: Linf, K | Estimate ± 1.96 se: Linf, K | Median error of K |\n|{'---|' * 4}")
    for label, (cv, draw) in STUDIES.items():
        held, errors = [], []
        for seed in range(stocks):
            stock = lfjax.simulate.stock(cv_linf=cv, cv_k=cv, length_sd=0.3, sample_size=20, seed=seed)
            boot = lfjax.bootstrap(draw(stock), n=replicates)
            fit, spans, truth = boot.fit, boot.interval(), {name: stock.truth[name] for name in ("linf", "k")}
            by_draws = [spans[name][0] <= x <= spans[name][1] for name, x in truth.items()]
            held.append(
                [by_draws, [abs(fit.params[name] - x) <= 1.96 * fit.se[name] for name, x in truth.items()]]
            )
            errors.append(fit.growth.k / truth["k"] - 1)
        cells = (f"{linf:.0%}, {k:.0%}" for linf, k in np.mean(held, axis=0))
        print(f"| {label} | {' | '.join(cells)} | {np.median(errors):+.0%} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
