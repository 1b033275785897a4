"""Isaac's (1990) Series VII: what aged fish change in a fit to length frequencies.

    python -m benchmarks.papers.isaac.series_vii [--stocks 10]

Her Table 3.12 is from one stock. She does not list the ages of her independent fish, so here they are
evenly spaced, with lengths exactly on the curve. "As Isaac" pairs fish at random and scores a variance.
"""

import argparse
from typing import Any

import numpy as np

import lfjax
from benchmarks.papers.isaac.cases import CASES
from lfjax._cli.output import print_table
from lfjax.increments import Ages

RANGES: dict[str, Any] = {"linf": (30, 90), "k": (0.15, 1.5)}
FITS: dict[str, dict[str, Any]] = {
    "ELEFAN as Isaac": {"method": "elefan", "pairs": "random", "spread": "variance"},
    "ELEFAN": {"method": "elefan"},
    "likelihood": {"method": "likelihood"},
}


def on_curve(linf: float, k: float, youngest: float, oldest: float, n: int) -> Ages:
    """Fish of evenly spaced ages, without scatter."""
    age = np.linspace(youngest, oldest, n)
    return Ages(age, lfjax.Growth(linf, k).length(age))


# The aged fish, or how many to take from the stock; then her % bias in Linf and K.
ROWS: dict[str, tuple[Ages | int, float, float]] = {
    "none": (0, 1.44, -7.0),
    "36 from the stock": (36, 1.44, -7.0),
    "120 from the stock": (120, 1.44, -7.0),
    "5 on its curve": (on_curve(50, 0.5, 0.5, 4.5, 5), 1.42, -6.4),
    "20 on its curve": (on_curve(50, 0.5, 0.2, 4.95, 20), 1.42, -6.4),
    "5 of age 0": (on_curve(50, 0.5, 0.1, 0.9, 5), 1.42, -6.4),
    "5 of age 4": (on_curve(50, 0.5, 4.1, 4.9, 5), 1.42, -6.4),
    "20 on Linf 60, K 0.4": (on_curve(60, 0.4, 0.2, 4.95, 20), 2.6, -9.4),
    "20 on Linf 40, K 0.6": (on_curve(40, 0.6, 0.2, 4.95, 20), -1.3, 2.8),
}


def bias(stocks: list[Any], aged: Ages | int, options: dict[str, Any]) -> str:
    """The mean % error in Linf and K."""
    errors = []
    for stock in stocks:
        ages = aged if isinstance(aged, Ages) else stock.length_at_age(aged) if aged else None
        growth = lfjax.fit(stock.data, ages=ages, **RANGES, **options).growth
        errors.append([growth.linf / stock.truth["linf"] - 1, growth.k / stock.truth["k"] - 1])
    linf, k = 100 * np.mean(errors, axis=0)
    return f"{linf:+.1f}, {k:+.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=10)
    stocks = [CASES["VII-1"].stock(seed) for seed in range(parser.parse_args().stocks)]
    rows = [
        [name, f"{linf:+.1f}, {k:+.1f}", *(bias(stocks, aged, options) for options in FITS.values())]
        for name, (aged, linf, k) in ROWS.items()
    ]
    print("Bias in Linf and K, %")
    print_table(["aged fish", "Table 3.12", *FITS], rows)


if __name__ == "__main__":
    main()
