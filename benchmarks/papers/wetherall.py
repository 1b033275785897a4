"""The Monte Carlo study of Wetherall, Polovina and Ralston (1987, Tables 4 and 5), run again.

    python -m benchmarks.papers.wetherall [REPLICATES]

Linf is 1, the cutoff 0, and lengths are not grouped. They ran 200 replicates, and give no spacing for the
regression's ten cutoffs; here they are tenths of the largest length. Replicates in which a method has no
finite estimate are left out and counted.
"""

import sys
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.mortality import length_kernels as kernels

METHODS = ("Beverton-Holt, Lmax", "Powell", "Regression", "Maximum likelihood")


class Cell(NamedTuple):
    """In per cent of the true value."""

    linf_cv: float
    linf_bias: float
    z_over_k_cv: float
    z_over_k_bias: float

    def __str__(self) -> str:
        return "{:.1f}, {:.1f} / {:.1f}, {:.1f}".format(*self)


# fmt: off
PUBLISHED = {  # by (n, Z/K), a cell for each method
    (200, 2): [(3.3, -5.9, 8.7, -9.0), (10.7, 2.1, 20.0, 3.5),
               (5.8, -1.0, 12.2, -3.0), (4.7, -1.7, 12.2, -3.0)],
    (200, 3): [(6.1, -15.3, 8.8, -20.3), (15.9, 1.8, 24.0, 3.0),
               (10.3, -5.3, 16.7, -8.0), (10.5, -3.2, 17.3, -4.3)],
    (200, 4): [(7.1, -23.2, 9.7, -28.5), (39.5, 12.4, 54.8, 17.5),
               (19.2, -7.2, 28.6, -9.0), (25.2, 3.7, 36.3, 5.8)],
    (500, 2): [(2.2, -3.7, 5.0, -5.0), (6.6, 0.8, 12.2, 1.5),
               (3.4, -0.4, 7.1, -0.5), (2.6, -0.7, 7.1, -1.0)],
    (500, 3): [(4.0, -11.4, 5.8, -15.0), (11.2, 1.7, 17.0, 3.0),
               (6.6, -1.9, 10.5, -2.7), (6.0, -1.1, 10.5, -1.3)],
    (500, 4): [(5.8, -19.2, 7.5, -23.8), (13.0, 1.3, 18.0, 2.0),
               (11.1, -4.2, 16.4, -4.8), (9.6, -1.5, 13.9, -1.5)],
    (1000, 2): [(1.7, -2.7, 5.0, -4.0), (4.6, -0.1, 8.7, -0.5),
                (2.4, -0.4, 5.0, -1.0), (1.8, -0.6, 5.0, -1.0)],
    (1000, 3): [(3.5, -8.6, 5.8, -10.7), (7.3, 1.2, 11.1, 2.3),
                (5.0, -0.8, 8.2, -0.3), (4.5, -0.2, 7.5, 0.3)],
    (1000, 4): [(4.6, -16.7, 6.1, -20.7), (11.6, 0.8, 15.4, 1.3),
                (7.9, -3.8, 10.6, -5.0), (7.5, -1.5, 10.3, -2.0)],
}
# fmt: on


def _estimates(lengths: jax.Array) -> jax.Array:
    """(Linf, Z/K) by each method."""
    fish, largest = jnp.ones_like(lengths), lengths.max()
    cutoffs = largest * jnp.arange(10) / 10
    above = jnp.sum(lengths >= cutoffs[:, None], axis=1)
    use = (above >= 2) & (jnp.diff(above, append=0) < 0)
    return jnp.stack(
        [
            jnp.stack([largest, kernels.beverton_holt(lengths.mean(), 0, largest)]),
            kernels.powell_moments(lengths, fish, 0.0),
            kernels.powell_wetherall(lengths, fish, cutoffs, use, "full").estimates,
            kernels.maximum_likelihood(lengths, fish, 0.0)[0],
        ]
    )


@jax.jit
def _all(samples: jax.Array) -> jax.Array:
    return jax.lax.map(_estimates, samples)


def errors(n: int, theta: float, replicates: int, seed: int = 0) -> np.ndarray:
    """Per cent errors by [replicate, method, parameter]; NaN where a method failed."""
    samples = 1 - np.random.default_rng([seed, n, round(100 * theta)]).random((replicates, n)) ** (1 / theta)
    with jax.enable_x64(True):
        found = np.asarray(_all(samples))
    return np.where(
        np.all(np.isfinite(found) & (found > 0), axis=2, keepdims=True),
        100 * (found / [1, theta] - 1),
        np.nan,
    )


def summary(found: np.ndarray) -> dict[str, Cell]:
    """Each method's spread and bias."""
    both = np.stack([np.nanstd(found, axis=0, ddof=1), np.nanmean(found, axis=0)], axis=2)
    return {method: Cell(*row.ravel()) for method, row in zip(METHODS, both, strict=True)}


def main(replicates: int = 1000) -> None:
    print("Each cell is CV, bias of Linf / CV, bias of Z/K, in per cent.\n")
    print(f"| n | Z/K | | {' | '.join(METHODS)} | Largest gap | Failures |\n|{'---|' * 9}")
    for (n, theta), published in PUBLISHED.items():
        found = errors(n, theta, replicates)
        ours = list(summary(found).values())
        gap, failures = np.abs(np.subtract(ours, published)).max(), np.isnan(found[..., 0]).sum()
        print(f"| {n} | {theta} | lfjax | {' | '.join(map(str, ours))} | {gap:.1f} | {failures} |")
        print(f"| | | published | {' | '.join(str(Cell(*cell)) for cell in published)} | | |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
