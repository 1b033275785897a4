"""The formulas of Wetherall, Polovina and Ralston (1987) against simulation, and their Tables 1 to 3.

python -m benchmarks.papers.wetherall_formulas
"""

import itertools

import numpy as np

from lfjax import Growth, mortality

THETAS, CUTOFFS = np.array([2, 3, 4]), (0.0, 0.5, 0.75)
SIZES = (200, 500, 1000, np.inf)
TABLE_1 = [  # by Lc/Linf and n, a value for each Z/K
    *([6.2, 15.2, 24.1], [4.0, 11.2, 19.2], [2.8, 8.9, 16.1], [0, 0, 0]),
    *([3.1, 7.6, 12.0], [2.0, 5.6, 9.6], [1.4, 4.5, 8.0], [0, 0, 0]),
    *([1.6, 3.8, 6.0], [1.0, 2.8, 4.7], [0.7, 2.2, 4.0], [0, 0, 0]),
]
TABLE_2 = [
    [48.0, 42.7, 40.0],
    [96.0, 85.3, 80.0],
    [192.0, 170.7, 160.0],
]  # for 32%; the rest are in proportion
TABLE_3 = [  # the scan has lost the signs of -25.1 and -8.7
    *([-1.9, -14.3, -25.1], [1.6, -8.7, -18.7], [3.5, -5.5, -14.6], [7.9, 7.0, 6.6]),
    *([6.0, -7.3, -18.4], [9.5, -1.7, -12.1], [11.4, 1.4, -7.9], [15.8, 14.0, 13.2]),
    *([21.5, 6.7, -5.3], [25.3, 12.3, 1.6], [27.2, 15.7, 5.3], [31.6, 28.1, 26.3]),
]


def bias(linf: float | np.ndarray, cutoff: float) -> np.ndarray:
    """Of Beverton and Holt's Z/K, in per cent, when the true Linf of 1 is taken to be `linf`."""
    mean = 1 - (1 - cutoff) * THETAS / (THETAS + 1)
    return 100 * (mortality.length_kernels.beverton_holt(mean, cutoff, linf) / THETAS - 1)


def tables() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Their Tables 1, 2 and 3, in the layout of the published ones above."""
    cases = list(itertools.product(CUTOFFS, SIZES))
    short = np.array([mortality.lmax_shortfall(THETAS, n, c) if n < np.inf else 0 * THETAS for c, n in cases])
    third = [bias((1 - row) / 0.95, cutoff) for row, (cutoff, _) in zip(short, cases, strict=True)]
    return 100 * short, np.array([bias(1.32, cutoff) for cutoff in CUTOFFS]), np.array(third)


def samples(n: int, theta: float, replicates: int) -> np.ndarray:
    """Lengths from 0 to a Linf of 1. Antithetic pairs take much of the noise out of a mean."""
    u = np.random.default_rng([n, round(theta)]).random((replicates // 2, n))
    return 1 - np.concatenate([u, 1 - u]) ** (1 / theta)


def main() -> None:
    first, second, third = tables()
    listed = ("{:.1f}, {:.1f}, {:.1f}").format
    print(f"| Lc/Linf | n | Table 1 | published | Table 3 | published |\n|{'---|' * 6}")
    for (c, n), *rows in zip(itertools.product(CUTOFFS, SIZES), first, TABLE_1, third, TABLE_3, strict=True):
        print(f"| {c} | {n} | {' | '.join(listed(*row) for row in rows)} |")
    print(f"\n| Lc/Linf | Table 2, for an error of 32% | published |\n|{'---|' * 3}")
    for cutoff, ours, theirs in zip(CUTOFFS, second, TABLE_2, strict=True):
        print(f"| {cutoff} | {listed(*ours)} | {listed(*theirs)} |")

    print(f"\n| n | Z/K | Bias | formula (9) | With `unbiased=True` | SD | formula (10) |\n|{'---|' * 7}")
    for n, theta in itertools.product((10, 30), (2, 4)):
        drawn = samples(n, theta, 4000)
        plain = [mortality.beverton_holt(lengths, Growth(1, 1), 0).z for lengths in drawn]
        less = [mortality.beverton_holt(lengths, Growth(1, 1), 0, unbiased=True).z for lengths in drawn]
        due = theta * (theta + 1) / (n * (theta + 2))
        cells = np.mean(plain) - theta, due, np.mean(less) - theta, np.std(plain), (due * (theta + 1)) ** 0.5
        print(f"| {n} | {theta} | {' | '.join(f'{x:.3f}' for x in cells)} |")

    print(
        f"\n| Weights | Covariance of the estimates | Median of formula (26) | Correlation |\n|{'---|' * 4}"
    )
    for weighting in mortality.length_kernels.WEIGHTINGS:
        lines = [mortality.powell_wetherall(x, (0, 0.6), weighting) for x in samples(1000, 3, 1000)]
        estimates = [[line.linf for line in lines], [line.z_over_k for line in lines]]
        stated, r = np.median([line.covariance for line in lines]), np.corrcoef(estimates)[0, 1]
        print(f"| {weighting} | {np.cov(estimates)[0, 1]:.4f} | {stated:.4f} | {r:.2f} |")


if __name__ == "__main__":
    main()
