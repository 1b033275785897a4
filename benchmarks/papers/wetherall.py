"""The Monte Carlo experiments of Wetherall, Polovina and Ralston (1987), run again.

    python -m benchmarks.papers.wetherall [REPLICATES]

Linf is 1. They ran 200 replicates, and give no spacing for the regression's ten cutoffs; here they are even
steps to the largest length. Replicates in which a method has no finite estimate are left out and counted.
Experiment 1 is their Tables 4 and 5. Of Experiments 2 to 5 they print findings, but no figures.
"""

import functools
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax.mortality import length_kernels

METHODS = ("Beverton-Holt, Lmax", "Powell", "Regression", "Maximum likelihood")
CORRECTIONS = ("Lmax", "Lmax + its true shortfall", "`lmax_corrected`")
WEIGHTS = (("full", 10), ("variance", 10), ("variance", 20), ("numbers", 10), ("none", 10))

Estimators = Callable[[jax.Array, float], jax.Array]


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


def regression(
    lengths: jax.Array, cutoff: float, weighting: str = "full", parts: int = 10, width: float = 0.0
) -> jax.Array:
    """(Linf, Z/K) from `parts` even steps, which lie on class limits if lengths are grouped by `width`."""
    cutoffs = cutoff + (lengths.max() - cutoff) * jnp.arange(parts) / parts
    cutoffs = jnp.floor(cutoffs / width) * width if width else cutoffs
    above = jnp.sum(lengths >= cutoffs[:, None], axis=1)
    varied = jnp.min(jnp.where(lengths >= cutoffs[:, None], lengths, jnp.inf), axis=1) < lengths.max()
    use = varied & (jnp.diff(above, append=0) < 0)
    return length_kernels.powell_wetherall(lengths, jnp.ones_like(lengths), cutoffs, use, weighting).estimates


def four_methods(lengths: jax.Array, cutoff: float, width: float = 0.0) -> jax.Array:
    """(Linf, Z/K) by each of `METHODS`. Grouped lengths are mid-lengths, and Lmax is an upper limit."""
    lengths = (jnp.floor(lengths / width) + 0.5) * width if width else lengths
    fish, largest = jnp.ones_like(lengths), lengths.max() + width / 2
    return jnp.stack(
        [
            jnp.stack([largest, length_kernels.beverton_holt(lengths.mean(), cutoff, largest)]),
            length_kernels.powell_moments(lengths, fish, cutoff),
            regression(lengths, cutoff, width=width),
            length_kernels.maximum_likelihood(lengths, fish, cutoff)[0],
        ]
    )


def grouped(lengths: jax.Array, cutoff: float) -> jax.Array:
    """Experiment 5: classes of Linf/100."""
    return four_methods(lengths, cutoff, 0.01)


def corrected(lengths: jax.Array, cutoff: float) -> jax.Array:
    """Experiment 2, for a Z/K of 3: Lmax as it is, plus its true shortfall, and plus an estimated one."""
    mean, largest, n = lengths.mean(), lengths.max(), lengths.size
    tops = largest, largest + (1 - cutoff) * length_kernels.lmax_shortfall(3.0, n)
    known = [jnp.stack([top, length_kernels.beverton_holt(mean, cutoff, top)]) for top in tops]
    return jnp.stack([*known, length_kernels.lmax_corrected(mean, largest, n, cutoff)])


def weightings(lengths: jax.Array, cutoff: float) -> jax.Array:
    """Experiment 4: the regression under each of `WEIGHTS`."""
    return jnp.stack([regression(lengths, cutoff, *scheme) for scheme in WEIGHTS])


@functools.partial(jax.jit, static_argnums=0)
def _each(estimators: Estimators, samples: jax.Array, cutoff: float) -> jax.Array:
    return jax.lax.map(lambda lengths: estimators(lengths, cutoff), samples)


def errors(
    n: int, theta: float, replicates: int, estimators: Estimators = four_methods, cutoff: float = 0.0
) -> np.ndarray:
    """Per cent errors by [replicate, method, parameter]; NaN where a method failed."""
    left = np.random.default_rng([0, n, round(100 * theta)]).random((replicates, n)) ** (1 / theta)
    with jax.enable_x64(True):
        found = np.asarray(_each(estimators, 1 - (1 - cutoff) * left, cutoff))
    solved = np.all(np.isfinite(found) & (found > 0), axis=2, keepdims=True)
    return np.where(solved, 100 * (found / [1, theta] - 1), np.nan)


def summary(found: np.ndarray, methods: Sequence[str] = METHODS) -> dict[str, Cell]:
    """Each method's spread and bias."""
    both = np.stack([np.nanstd(found, axis=0, ddof=1), np.nanmean(found, axis=0)], axis=2)
    return {method: Cell(*row.ravel()) for method, row in zip(methods, both, strict=True)}


def main(replicates: int = 1000) -> None:
    print("Each cell is CV, bias of Linf / CV, bias of Z/K, in per cent.\n")
    print(f"| n | Z/K | | {' | '.join(METHODS)} | Largest gap | Failures |\n|{'---|' * 9}")
    for (n, theta), published in PUBLISHED.items():
        found = errors(n, theta, replicates)
        ours = list(summary(found).values())
        gap, failures = np.abs(np.subtract(ours, published)).max(), np.isnan(found[..., 0]).sum()
        print(f"| {n} | {theta} | lfjax | {' | '.join(map(str, ours))} | {gap:.1f} | {failures} |")
        print(f"| | | published | {' | '.join(str(Cell(*cell)) for cell in published)} | | |", flush=True)
    for title, runs in {
        "2, n 200": [("", CORRECTIONS, 200, corrected, 0.0)],
        "3, n 200": [(f", Lc/Linf {c}", METHODS, 200, four_methods, c) for c in (0.0, 0.5, 0.75)],
        "4, n 500": [("", [f"`{name}`, {parts} cutoffs" for name, parts in WEIGHTS], 500, weightings, 0.0)],
        "5, n 500": [("", METHODS, 500, four_methods, 0.0), (", grouped", METHODS, 500, grouped, 0.0)],
    }.items():
        print(
            f"\n| Experiment {title}, Z/K 3 | Linf: CV, bias, CE | Z/K: CV, bias, CE | Failures |\n"
            f"|{'---|' * 4}"
        )
        for label, methods, n, estimators, cutoff in runs:
            found = errors(n, 3, replicates, estimators, cutoff)
            failures = np.isnan(found[..., 0]).sum(axis=0)
            for (method, cell), lost in zip(summary(found, methods).items(), failures, strict=True):
                cells = (f"{cv:.1f}, {b:.1f}, {np.hypot(cv, b):.1f}" for cv, b in (cell[:2], cell[2:]))
                print(f"| {method}{label} | {' | '.join(cells)} | {lost} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
