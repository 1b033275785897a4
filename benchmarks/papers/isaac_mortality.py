"""Isaac's (1990) tests of the Powell-Wetherall plot (Chapter 3) and the catch curve (Chapter 6).

    python -m benchmarks.papers.isaac_mortality [STOCKS]

Every figure is a bias in per cent of the truth. Hers are means of five stocks in Chapter 3, and single stocks
in Chapter 6. Ours are the mean of STOCKS, with their standard deviation where hers is a single stock.
"""

import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.papers.isaac.cases import CASES, Case
from lfjax import Growth, InputError, LengthFrequency, mortality, simulate

POINTS = {(1, 24): 3.75, (1, 10): -1.50, (1, 20): -0.63, (10, 20): 9.87, (20, 24): 13.31}  # Table 6.1
# Tables 6.2 to 6.4: case, first class, her bias with true growth, ELEFAN's curve, and her bias with it
# (The K of II-2 and II-3 is smudged in the copy used; it is read as the value that gives her Z.)
CURVES = [
    ("I-1", 1, 7.52, (30.46, 1.449), -16.06),
    ("I-2", 1, -1.47, (55.40, 0.489), 3.00),
    ("I-3", 1, -0.33, (91.90, 0.179), 7.17),
    ("I-4", 1, -3.00, (139.80, 0.088), 36.00),
    ("II-1", 1, -3.44, (50.01, 0.500), -3.44),
    ("II-2", 1, 5.69, (49.74, 0.504), 5.37),
    ("II-3", 1, -4.00, (45.97, 0.501), -18.75),
    ("II-5", 1, -4.38, (51.53, 0.483), -8.00),
    ("II-6", 1, -13.94, (49.98, 0.471), -19.00),
    ("II-8", 1, -7.63, (49.37, 0.431), -23.44),
    ("II-9", 1, -18.25, (55.85, 0.286), -41.88),
    ("IV-3", 7, 13.88, (52.53, 0.459), 19.2),
    ("IV-6", 8, -2.5, (55.15, 0.401), -10.5),
]
READINGS = {(6.5, -40): -50, (33, -6): 20}  # from her Figure 6.3: errors in Linf and K, and the bias of Z
ERRORS = (-40, -20, -10, 0, 10, 20, 40)


def wetherall_bias(stock: simulate.Stock, as_hers: bool) -> list[float]:
    """Of Linf and Z/K. She weighted by numbers, and used every class from the mode up."""
    data = stock.data
    span = data.edges[np.argmax(data.counts.sum(axis=0))], data.edges[-1]
    try:
        found = mortality.powell_wetherall(data, span, True) if as_hers else mortality.powell_wetherall(data)
    except InputError:
        return [np.nan, np.nan]
    return [100 * (getattr(found, name) / stock.truth[name] - 1) for name in ("linf", "z_over_k")]


def z_bias(
    stocks: list[simulate.Stock], growth: Growth | None, classes: tuple[int, int] | None
) -> np.ndarray:
    """For each stock, over a span of classes counted from 1, or else the automatic range."""

    def span(data: LengthFrequency) -> tuple[float, float] | None:
        return classes and tuple(data.midlengths[min(i, data.midlengths.size) - 1] for i in classes)

    found = [mortality.catch_curve(s.data, growth or s.growth, span(s.data)).z / s.truth["z"] for s in stocks]
    return 100 * (np.array(found) - 1)


def wetherall_rows(stocks: dict[str, list[simulate.Stock]]) -> Iterator[str]:
    yield "| Case | Stock | Linf | published | Z/K | published | Default: Linf, Z/K |"
    yield "|---|---|---|---|---|---|---|"
    failures = 0
    for name, case in CASES.items():
        if published := case.published.get("powell_wetherall"):
            hers, default = (
                np.array([wetherall_bias(s, mode) for s in stocks[name]]) for mode in (True, False)
            )
            failures += np.isnan(hers[:, 0]).sum() + np.isnan(default[:, 0]).sum()
            pairs = zip(np.nanmean(hers, axis=0), (published.get("linf"), published["z_over_k"]), strict=True)
            cells = " | ".join(
                f"{ours:.1f} | {'' if theirs is None else round(theirs, 1)}" for ours, theirs in pairs
            )
            of_linf, of_theta = np.nanmean(default, axis=0)
            yield f"| {_label(case)} | {cells} | {of_linf:.1f}, {of_theta:.1f} |"
    yield f"\n{failures} lines had an impossible slope."


def curve_rows(stocks: dict[str, list[simulate.Stock]]) -> Iterator[str]:
    yield "| Classes | Z | published |\n|---|---|---|"
    for classes, published in POINTS.items():
        ours = _spread(z_bias(stocks["VI-2"], None, classes))
        yield f"| {classes[0]} to {classes[1]} | {ours} | {published:.1f} |"
    yield "\n| Case | Stock | True growth | published | Her ELEFAN curve | published | Automatic range |"
    yield "|---|---|---|---|---|---|---|"
    for name, first, exact, curve, fitted in CURVES:
        true, hers = (
            _spread(z_bias(stocks[name], growth, (first, 999))) for growth in (None, Growth(*curve))
        )
        automatic = _spread(z_bias(stocks[name], None, None))
        yield f"| {_label(CASES[name])} | {true} | {exact:.1f} | {hers} | {fitted:.1f} | {automatic} |"


def sensitivity_rows(control: list[simulate.Stock]) -> Iterator[str]:
    def bias(of_linf: float, of_k: float) -> float:
        return z_bias(control, Growth(50 + of_linf / 2, 0.5 + of_k / 200), (1, 999)).mean()

    yield f"| Error in Linf | {' | '.join(f'K {e:+d}%' for e in ERRORS)} |\n|{'---|' * (len(ERRORS) + 1)}"
    for of_linf in ERRORS[1:]:
        yield f"| {of_linf:+d}% | {' | '.join(f'{bias(of_linf, of_k):.0f}' for of_k in ERRORS)} |"
    yield ""
    for (of_linf, of_k), published in READINGS.items():
        yield f"Linf {of_linf:+}%, K {of_k:+}%: {bias(of_linf, of_k):.0f}; she reads {published}."


def _label(case: Case) -> str:
    return f"{case.name} | {case.label}"


def _spread(values: np.ndarray) -> str:
    return f"{values.mean():.1f} ± {values.std(ddof=1):.1f}"


def main(count: int = 20) -> None:
    stocks = {name: [case.stock(seed) for seed in range(count)] for name, case in CASES.items()}
    for rows in (wetherall_rows(stocks), curve_rows(stocks), sensitivity_rows(stocks["II-1"])):
        print(*rows, "", sep="\n", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
