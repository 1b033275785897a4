"""How far twenty aged fish or thirty tags narrow the ridge along which Linf trades against K.

    python -m benchmarks.accuracy.ridge [--stocks 40] [--method M]...

Each stock has Linf 50 and K 0.5 with CVs of 10%, Z 1.6, and a gear that misses fish under 15 cm. It is
sampled 100 fish a month for a year. Four fish of each age from 0 to 4 are aged, and tags are out for 0.25
to 1.5 years. Every length has an error of 0.5 cm. The ridge's length is the range of the middle 80% of
the estimates across stocks.
"""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np

import lfjax
from lfjax import increments
from lfjax._cli.output import print_table

SETTINGS = {
    "cv_linf": 0.1,
    "cv_k": 0.1,
    "l50": 15,
    "l95": 20,
    "sample_size": 100,
    "width": 2,
    "length_sd": 0.5,
}
RANGES: dict[str, Any] = {"linf": (30, 90), "k": (0.15, 1.5)}  # wide, so that they do not cut the ridge short
TRUTH = np.array([50, 0.5])


def fits(seed: int, methods: list[str]) -> Iterator[tuple[tuple[str, str], Any]]:
    """Each method's fit to one stock, with each kind of data."""
    stock = lfjax.simulate.stock(seed=seed, t_anchor=np.random.default_rng(seed).random(), **SETTINGS)
    ages = increments.Ages(*stock.length_at_age(3000, per_age=4))
    ages, tags = ages.take(np.argsort(ages.age)[:20]), stock.tagging(30, liberty=(0.25, 1.5))
    extras: dict[str, dict[str, Any]] = {
        "lengths": {},
        "+ 20 ages": {"ages": ages},
        "+ 30 tags": {"tags": tags},
        "+ both": {"ages": ages, "tags": tags},
    }
    for method in methods:
        for name, extra in extras.items():
            yield (method, name), lfjax.fit(stock.data, method, **RANGES, **extra)
    yield ("length_at_age", "20 ages alone"), increments.length_at_age(ages)
    yield ("fabens", "30 tags alone"), increments.fabens(tags)


def summary(results: list[Any]) -> list[str]:
    """For Linf and then K: the median error, the ridge's length, and the median standard error."""
    errors = np.array([[fit.growth.linf, fit.growth.k] for fit in results]) / TRUTH - 1
    cells = []
    for name, truth, (low, middle, high) in zip(
        ("linf", "k"), TRUTH, np.quantile(errors, [0.1, 0.5, 0.9], axis=0).T, strict=True
    ):
        se = [fit.se[name] / truth for fit in results if np.isfinite(fit.se.get(name, np.nan))]
        cells += [f"{middle:+.1%}", f"{high - low:.1%}", f"{np.median(se):.1%}" if se else ""]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=40)
    parser.add_argument("--method", action="append", choices=["elefan", "likelihood"])
    options = parser.parse_args()
    found: dict[tuple[str, str], list[Any]] = {}
    for seed in range(options.stocks):
        for key, fit in fits(seed, options.method or ["elefan", "likelihood"]):
            found.setdefault(key, []).append(fit)
    header = [f"{name} {part}" for name in ("Linf", "K") for part in ("bias", "ridge", "se")]
    print_table(["method", "data", *header], ([*key, *summary(results)] for key, results in found.items()))


if __name__ == "__main__":
    main()
