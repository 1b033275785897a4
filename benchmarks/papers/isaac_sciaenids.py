"""Isaac's (1990) comparison of four methods on real sciaenids (Chapter 5, Tables 5.3 to 5.5).

    python -m benchmarks.papers.isaac_sciaenids

She prints her estimates, but not the 23 length tables. So the summaries and rank tests can be repeated,
and the fits cannot.
"""

from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

from lfjax import Growth

METHODS = {"elefan": "ELEFAN", "seasonal": "ELEFAN-C", "slca": "SLCA", "wetherall": "P-W"}
SUMMARIES = {  # Table 5.3: each method's mean, median and standard deviation
    "linf": [(56.01, 50.74, 24.01), (53.94, 48.42, 22.57), (50.97, 42.90, 20.50), (50.62, 43.35, 21.20)],
    "k": [(0.300, 0.256, 0.122), (0.339, 0.282, 0.141), (0.378, 0.400, 0.145)],
    "phi": [(2.878, 2.845, 0.314), (2.901, 2.973, 0.330), (2.896, 2.901, 0.390)],
}
RANK_TESTS = {"linf": ((70, 62, 45, 43), 5.719), "k": ((36, 46, 50), 2.528), "phi": ((39, 45, 48), 0.952)}
LEAST_DIFFERENCE = 15.533  # of the rank sums of Linf


class Friedman(NamedTuple):
    """Conover's F form of Friedman's test, with the least difference in rank sums that matters at 5%."""

    sums: np.ndarray
    statistic: float
    p_value: float
    least_difference: float


def estimates() -> dict[str, np.ndarray]:
    """[stock, method] for each parameter. Like her, it leaves out the one stock with a single sample."""
    table = np.genfromtxt(Path(__file__).parent / "data" / "sciaenids.csv", delimiter=",", names=True)
    table = table[np.isfinite(table["seasonal_k"])]
    columns = {name: [f"{m}_{name}" for m in METHODS][: len(rows)] for name, rows in SUMMARIES.items()}
    return {name: np.column_stack([table[column] for column in names]) for name, names in columns.items()}


def friedman(values: np.ndarray) -> Friedman:
    """The test that the columns of `values[block, treatment]` rank alike."""
    (blocks, treatments), ranks = values.shape, stats.rankdata(values, axis=1)
    chi_square, degrees = stats.friedmanchisquare(*values.T).statistic, (blocks - 1) * (treatments - 1)
    statistic, sums = (blocks - 1) * chi_square / (blocks * (treatments - 1) - chi_square), ranks.sum(axis=0)
    least = stats.t.ppf(0.975, degrees) * np.sqrt(2 * (blocks * np.sum(ranks**2) - sums @ sums) / degrees)
    return Friedman(sums, statistic, stats.f.sf(statistic, treatments - 1, degrees), least)


def main() -> None:
    found, labels = estimates(), list(METHODS.values())
    print(f"| Parameter | Method | Mean, median, SD | published |\n|{'---|' * 4}")
    for name, published in SUMMARIES.items():
        for label, x, theirs in zip(labels, found[name].T, published, strict=False):
            rows = (x.mean(), np.median(x), x.std(ddof=1)), theirs
            print(f"| {name} | {label} | {' | '.join(', '.join(f'{v:#.4g}' for v in r) for r in rows)} |")
    print(f"\n| Parameter | Rank sums | published | F | published | p |\n|{'---|' * 6}")
    for name, (sums, statistic) in RANK_TESTS.items():
        test = friedman(found[name])
        ours, theirs = (", ".join(f"{x:g}" for x in row) for row in (test.sums, sums))
        print(f"| {name} | {ours} | {theirs} | {test.statistic:.3f} | {statistic} | {test.p_value:.3f} |")
    test = friedman(found["linf"])
    pairs = [
        (i, j)
        for i, j in combinations(range(4), 2)
        if abs(test.sums[i] - test.sums[j]) > test.least_difference
    ]
    print(
        f"\nRank sums of Linf differ by over {test.least_difference:.3f} (published: {LEAST_DIFFERENCE}) for"
    )
    print("; ".join(f"{labels[i]} and {labels[j]}" for i, j in pairs))
    phi = Growth(found["linf"][:, :3], found["k"]).phi_prime
    print(f"Her phi' is within {np.abs(phi - found['phi']).max():.3f} of that of her Linf and K.")
    linf, k = (
        np.median(found[name][:, :3].max(axis=1) / found[name][:, :3].min(axis=1)) for name in ("linf", "k")
    )
    print(f"In the median stock, the highest of 3 fits is {linf:.2f} times the lowest in Linf, {k:.2f} in K.")


if __name__ == "__main__":
    main()
