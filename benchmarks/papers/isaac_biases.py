"""Isaac's (1990) Tables 3.6, 3.9 and 3.10: seasons, correcting for selection, and pulses of recruits.

    python -m benchmarks.papers.isaac_biases [STOCKS]

Each figure is a mean bias in per cent over STOCKS simulated stocks; she had five, and one for Table 3.9.
Like her, it searches around the truth, and starts Powell-Wetherall at the mode, weighted by numbers.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

import lfjax
from benchmarks.papers.isaac.cases import CASES
from lfjax import InputError, LengthFrequency, mortality
from lfjax.simulate import Stock

RANGES: dict[str, Any] = {"linf": (35, 80), "k": (0.25, 1.0)}
TABLE_3_9 = {  # ELEFAN, SLCA and Powell-Wetherall, each before and after; two values have lost their signs
    "IV-3": [(5.05, -8.2), (4.8, -7.4), (2.2, -4.0), (1.0, -0.6), (-4.78, 37.0), (-0.42, -0.0)],
    "IV-4": [(2.0, -4.8), (1.8, -4.0), (0.6, 0.0), (0.6, 0.0), (2.28, 7.16), (8.94, 29.7)],
    "IV-5": [(9.8, -17.6), (9.5, -16.8), (2.8, -6.0), (2.0, -2.4), (-0.34, -7.81), (8.5, 23.4)],
    "IV-6": [(10.3, -19.8), (9.6, -15.4), (3.8, 6.0), (8.0, -3.0), (32.82, 60.31), (31.08, 87.6)],
    "IV-7": [(12.5, -25.2), (11.36, -23.0), (47.6, -37.0), (23.8, -16.2), (22.46, 41.22), (27.2, 55.1)],
    "IV-8": [(10.2, -20.6), (10.02, -20.2), (23.0, -2.4), (14.0, -22.6), (18.46, 38.09), (24.1, 63.7)],
}
SECOND_PULSE = {"V-3": (4.41, -10.92), "V-4": (3.11, -10.64)}  # Table 3.10's rows with an asterisk

Method = Callable[[LengthFrequency], dict[str, float]]


def search(method: str, **options: Any) -> Method:
    def fit(data: LengthFrequency) -> dict[str, float]:
        found = lfjax.fit(data, method, **RANGES, **options).growth
        return {"linf": found.linf, "k": found.k} | ({"c": found.c} if options.get("seasonal") else {})

    return fit


def wetherall(data: LengthFrequency) -> dict[str, float]:
    span = data.edges[np.argmax(data.counts.sum(axis=0))], data.edges[-1]
    line = mortality.powell_wetherall(data, span, True)
    return {"linf": line.linf, "z_over_k": line.z_over_k}


def corrected(method: Method, m: float) -> Method:
    """The method again, after ELEFAN II's correction with the curve that ELEFAN first gave."""

    def fit(data: LengthFrequency) -> dict[str, float]:
        curve = mortality.catch_curve(data, lfjax.Growth(**search("elefan")(data)))
        selection = mortality.selection(data, curve, method="ramped", m=min(m, curve.z))
        return method(mortality.correct_for_selection(data, selection))

    return fit


def row(case: str, label: str, method: Method, stocks: Sequence[Stock], published: Any) -> str:
    biases = []
    for stock in stocks:
        try:
            biases.append([100 * (x / stock.truth[name] - 1) for name, x in method(stock.data).items()])
        except InputError:
            continue
    ours = np.mean(biases, axis=0) if biases else ()
    cells = (", ".join(f"{x:+.1f}" for x in values) for values in (ours, published))
    return f"| {case}: {CASES[case].label} | {label} | {' | '.join(cells)} | {len(biases)} |"


METHODS = {"ELEFAN": search("elefan"), "SLCA": search("slca"), "Powell-Wetherall": wetherall}


def plain_rows(case: str, stocks: Sequence[Stock], *labels: str) -> Iterator[str]:
    for label in labels or METHODS:
        published = CASES[case].published[label.lower().replace("-", "_")]
        yield row(case, label, METHODS[label], stocks, published.values())


def seasons(case: str, stocks: Sequence[Stock]) -> Iterator[str]:
    published = CASES[case].published["elefan_seasonal"].values()
    yield row(case, "ELEFAN with C", search("elefan", seasonal=True), stocks, published)
    yield from plain_rows(case, stocks)


def selection(case: str, stocks: Sequence[Stock]) -> Iterator[str]:
    published = iter(TABLE_3_9[case])
    for label, method in METHODS.items():
        yield row(case, label, method, stocks, next(published))
        yield row(
            case, f"{label}, corrected", corrected(method, stocks[0].truth["m"]), stocks, next(published)
        )


def pulses(case: str, stocks: Sequence[Stock]) -> Iterator[str]:
    """ELEFAN's curve is held to the pulse's length in the first sample, as by her starting points."""
    starts = [("first", 0.5, CASES[case].published["elefan"].values())]
    starts += [("second", 0.8, SECOND_PULSE[case])] if case in SECOND_PULSE else []
    for name, age, published in starts:
        length = 50 * -np.expm1(-0.5 * (age + stocks[0].data.times[0] % 1))
        method = search("elefan", starting_point=(0, length))
        yield row(case, f"ELEFAN, {name} pulse", method, stocks, published)
    yield from plain_rows(case, stocks, "SLCA", "Powell-Wetherall")


def main(count: int = 5) -> None:
    for title, rows, cases in (
        ("3.6", seasons, ["III-1", "III-2"]),
        ("3.9", selection, list(TABLE_3_9)),
        ("3.10", pulses, ["V-1", "V-2", "V-3", "V-4"]),
    ):
        print(f"| Table {title} | Method | lfjax | published | Stocks |\n|{'---|' * 5}")
        for case in cases:
            print(*rows(case, [CASES[case].stock(seed) for seed in range(count)]), sep="\n", flush=True)
        print()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
