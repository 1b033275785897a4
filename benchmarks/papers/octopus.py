"""Five methods on Octopus maya, beside Table 4 of Arreguín-Sánchez, Solís, Sánchez, Valero and González.

    python -m benchmarks.papers.octopus

As in the paper, Bhattacharya, MIX and ELEFAN get 10 mm classes, and ELEFAN alone has seasons.
"""

from itertools import pairwise
from typing import Any

import numpy as np

import lfjax
from lfjax import Growth, LengthFrequency, increments, modes
from lfjax._cli.output import print_table

RANGES: dict[str, Any] = {"linf": (150, 350), "k": (0.2, 3)}
SEXES = ("females", "males", "both")
TABLE_4 = {
    "bhattacharya": (Growth(226.9, 0.344), Growth(193.3, 0.651), Growth(230.3, 0.333)),
    "mixture": (Growth(221.8, 0.411), Growth(233.3, 0.380), Growth(197.1, 0.731)),
    "elefan": (Growth(250, 0.9, 0, 0.1, 0.6), Growth(250, 1.0, 0, 0.9, 0.6), Growth(250, 1.0, 0, 0.5, 0.6)),
    "slca": (Growth(270, 0.9), Growth(270, 1.0), Growth(230, 1.2)),
    "projmat": (Growth(260, 0.7), Growth(260, 0.8), Growth(260, 0.7)),
}
TABLE_2A = (  # the paper's Bhattacharya means for both sexes, August to November
    (98.4, 123.3, 154.3, 178.6),
    (112.2, 141.7, 160.9, 186.2),
    (111.1, 134.7, 160.8, 186.2),
    (116.6, 137.4, 157.9),
)


def shown(growth: Growth) -> str:
    return f"{growth.linf:.0f}, {growth.k:.2f}"


def of_modes(data: LengthFrequency, method: str, paper: Growth) -> list[str]:
    """Growth from automatic links, K with Linf held at the paper's, and the groups in each month."""
    means = modes.by_sample(data.rebin(10), method)
    try:
        held = f"{modes.link(means, linf=paper.linf).growth.k:.2f}"
    except lfjax.InputError:
        held = "no growth"
    return [
        shown(modes.link(means).growth),
        held,
        " ".join(str(groups.components) for groups in means.samples),
    ]


def of_surface(data: LengthFrequency, method: str, paper: Growth) -> list[str]:
    """The best curve, K with Linf held at the paper's, and the scores of the paper's curve and the best."""
    options: dict[str, Any] = {"window": 5} if method == "elefan" else {}
    data, seasonal = (data.rebin(10), True) if method == "elefan" else (data, False)
    fit = lfjax.fit(data, method, seasonal=seasonal, **RANGES, **options)
    held = lfjax.fit(data, method, seasonal=seasonal, linf=(paper.linf, paper.linf), k=RANGES["k"], **options)
    cell = lfjax.surface(data, lfjax.Grid(paper.linf, paper.k, paper.c, paper.wp), method, **options)
    return [shown(fit.growth), f"{held.growth.k:.2f}", f"{cell.score.item():.3g}", f"{fit.score:.3g}"]


def main() -> None:
    females, males = lfjax.example("octopus"), lfjax.example("octopus_males")
    tables = (females, males, females.combine(males))
    for methods, compare, more in (
        (("bhattacharya", "mixture"), of_modes, ["groups a month"]),
        (("elefan", "slca", "projmat"), of_surface, ["paper's score", "best score"]),
    ):
        rows = [
            [method, sex, shown(paper), *compare(data, method, paper)]
            for method in methods
            for sex, data, paper in zip(SEXES, tables, TABLE_4[method], strict=True)
        ]
        print_table(["method", "sex", "Table 4", "lfjax", "K at the paper's Linf", *more], rows)
        print()

    both = tables[-1]
    mean = both.counts @ both.midlengths / both.totals
    rate = np.polyfit(both.times, mean, 1)[0]
    print(f"Mean length: {mean[0]:.0f} to {mean[-1]:.0f} mm, or {rate:.0f} mm a year")
    print(f"The adopted curve at that size: {1.1 * (250 - mean.mean()):.0f} mm a year")
    younger, older = np.transpose([pair for month in TABLE_2A for pair in pairwise(month)])
    for years in (1, 0.5, 1 / 3):
        k = increments.munro(younger, older, 0, years, linf=TABLE_4["bhattacharya"][-1].linf).k
        print(f"Table 2a's groups, {12 * years:.0f} months apart, at Table 4's Linf: K {k:.2f}")
    for edges in (np.arange(62.5, 210, 10), np.arange(57.5, 210, 10)):
        fit = lfjax.fit(females.rebin(edges=edges), seasonal=True, window=5, **RANGES)
        print(f"ELEFAN on females, with classes from {edges[0]}: {shown(fit.growth)}")


if __name__ == "__main__":
    main()
