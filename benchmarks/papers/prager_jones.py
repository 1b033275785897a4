"""The F0.1 values of Prager and Jones (1990, Tables 1 to 4), their Monte Carlo study, and its figures.

    python -m benchmarks.papers.prager_jones [FIGURE.png]

They print each growth parameter's CV, but no correlations and no ages. In least squares the correlations
follow from the spread of the ages, so that spread is chosen to give the printed CVs. Nothing else is
fitted. Winf is Linf³/100, which gives their yields, although their text divides by 200.
"""

import sys
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from lfjax import Growth, yields

HERRING, SHAD, BASS = (1.1, 2, 3), (1.1, 1, 2), (0.2, 1, 2)  # M, and the ages at recruitment and capture


class Stock(NamedTuple):
    """One sample's inputs, as printed, and its published F0.1 and Y0.1."""

    name: str
    life: tuple[float, float, float]
    linf: float
    k: float
    t0: float
    f01: float
    y01: float

    def model(self) -> dict[str, float]:
        names = ("m", "t_recruit", "t_capture")
        return dict(zip(names, self.life, strict=True)) | {"t0": self.t0, "t_max": 50, "a": 0.01}

    def point(self) -> yields.PerRecruit:
        return yields.per_recruit(Growth(self.linf, self.k), **self.model())


STOCKS = [
    Stock("Alewife 1989", HERRING, 519.4, 0.041, -10.92, 2.063, 26_870),
    Stock("Alewife 1989, males", HERRING, 531.7, 0.028, -16.78, 2.148, 26_840),
    Stock("Blueback herring 1989", HERRING, 492.1, 0.044, -10.40, 2.054, 23_730),
    Stock("Shad, Upper Bay 1987", SHAD, 1587, 0.044, -2.37, 1.359, 52_280),
    Stock("Shad, Upper Bay 1987, females", SHAD, 1074, 0.077, -2.989, 1.532, 76_330),
    Stock("Shad, Upper Bay 1987, males", SHAD, 1986, 0.026, -4.139, 1.570, 59_350),
    Stock("Shad, Upper Bay 1988", SHAD, 704.3, 0.204, -0.185, 1.091, 42_950),
    Stock("Shad, Upper Bay 1988, females", SHAD, 3272, 0.016, -4.689, 1.601, 85_250),
    Stock("Shad, Upper Bay 1988, males", SHAD, 771.2, 0.140, -1.088, 1.279, 48_600),
    Stock("Shad, Nanticoke 1988", SHAD, 555.5, 0.422, 0.844, 0.883, 33_890),
    Stock("Shad, Nanticoke 1988, females", SHAD, 577.9, 0.339, 0.024, 1.213, 59_260),
    Stock("Shad, Nanticoke 1988, males", SHAD, 488.3, 0.551, 0.975, 0.924, 32_980),
    Stock("Shad, Nanticoke 1989", SHAD, 744.2, 0.133, -1.415, 1.354, 48_180),
    Stock("Shad, Nanticoke 1989, females", SHAD, 780.1, 0.079, -5.951, 1.881, 111_000),
    Stock("Striped bass 1982", BASS, 1937, 0.051, -1.978, 0.101, 749_100),
    Stock("Striped bass 1983", BASS, 1423, 0.076, -1.807, 0.115, 694_000),
    Stock("Striped bass 1984", BASS, 1529, 0.067, -1.876, 0.110, 676_200),
    Stock("Striped bass 1985", BASS, 2038, 0.038, -3.481, 0.110, 650_100),
    Stock("Striped bass 1986", BASS, 701.5, 0.286, -0.304, 0.180, 524_900),
    Stock("Striped bass 1987", BASS, 1124, 0.144, -0.609, 0.105, 556_200),
    Stock("Striped bass 1988", BASS, 2341, 0.046, 0.484, 0.072, 509_000),
]
# For each of STOCKS: the CVs of Linf, K and t0; then the relative range and bias of F0.1, and of Y0.1.
MONTE_CARLO = [
    (0.977, 1.922, 0.75, 3.7, -2.8, 73.8, -55.3),  # t0's CV is printed as 0.075, out of line with the rest
    (3.578, 6.629, 2.120, 2.4, -1.6, 72.9, -57.7),
    (0.561, 1.146, 0.477, 2.7, -2.3, 71.0, -48.8),
    (1.000, 1.411, 0.534, 5.4, -1.9, 72.6, -52.3),
    (0.982, 1.709, 1.007, 13.9, -7.3, 72.9, -55.6),
    (2.991, 3.736, 0.754, 3.8, -0.6, 73.1, -54.5),
    (0.061, 0.133, 0.886, 4.1, -0.3, 6.4, -2.5),
    (7.932, 9.292, 1.340, 5.1, -0.7, 71.7, -53.4),
    (0.323, 0.644, 0.808, 7.3, -3.6, 50.9, -35.1),
    (0.049, 0.232, 0.495, 20.3, -1.9, 22.7, -7.0),
    (0.084, 0.447, 46.99, 29.1, -7.7, 44.2, -23.7),
    (0.053, 0.304, 0.516, 23.9, -3.5, 28.7, -11.3),
    (0.139, 0.319, 0.448, 7.0, -1.3, 17.9, -13.2),
    (0.635, 1.608, 1.095, 26.0, -16.9, 73.8, -55.6),
    (0.091, 0.133, 0.084, 3.0, -0.4, 3.8, -2.8),
    (0.046, 0.084, 0.087, 2.6, -0.4, 1.9, -1.0),
    (0.234, 0.341, 0.169, 11.8, -0.6, 21.3, -16.0),
    (0.481, 0.640, 0.183, 14.5, -0.6, 58.6, -39.1),
    (0.054, 0.134, 0.455, 7.2, -0.3, 3.5, -1.6),
    (0.059, 0.098, 0.115, 3.8, -0.2, 3.8, -1.2),
    (0.513, 0.617, 0.420, 16.7, -0.0, 58.0, -38.8),
]


def mended(stock: Stock) -> Stock:
    """Striped bass 1987 with a positive t0, as the sign of its printed CV also says."""
    return stock._replace(t0=0.609) if stock.name == "Striped bass 1987" else stock


def covariance(stock: Stock, cvs: tuple[float, ...]) -> np.ndarray:
    """Of (Linf, K, t0): the printed errors, and the correlations of lognormal ages that best give them."""
    sd, scores = np.abs([stock.linf, stock.k, stock.t0]) * cvs, stats.norm.ppf((np.arange(200) + 0.5) / 200)

    def unscaled(x: np.ndarray) -> np.ndarray:
        age = np.exp(x[0] + np.exp(x[1]) * scores) - stock.t0
        left = np.exp(-stock.k * age)
        inverse = np.linalg.pinv(
            np.stack([1 - left, stock.linf * age * left, -stock.linf * stock.k * left], 1)
        )
        return inverse @ inverse.T

    def misfit(x: np.ndarray) -> np.ndarray:
        ratios = np.log(np.sqrt(np.diag(unscaled(x))) / sd)
        return ratios - ratios.mean()

    matrix = unscaled(optimize.least_squares(misfit, [1.5, -1.2], bounds=([0, -3], [3, 0])).x)
    scale = sd / np.sqrt(np.diag(matrix))
    return matrix * np.outer(scale, scale)


def monte_carlo(draws: int = 5000) -> dict[str, yields.Propagation]:
    """Every sample's propagation, by name."""
    return {
        s.name: yields.propagate(
            Growth(s.linf, s.k), covariance=covariance(s, row[:3]), draws=draws, **s.model()
        )
        for s, row in zip(map(mended, STOCKS), MONTE_CARLO, strict=True)
    }


def one_percent_age(point: yields.PerRecruit, f: float) -> float:
    """The age that 1% of the recruits reach."""
    return optimize.brentq(lambda age: point.survival(age, f) - 0.01, point.t_recruit, 100)


def figure(found: dict[str, yields.Propagation], path: str) -> None:
    """Their Figures 1 to 8, in their order."""
    from matplotlib.figure import Figure

    males, females = "Shad, Nanticoke 1988, males", "Shad, Nanticoke 1988, females"
    bass, labels = (
        "Striped bass 198",
        {"k": "K (per year)", "linf": "Linf (mm)", "f01": "F0.1", "y01": "Y0.1"},
    )
    sheet = Figure(figsize=(12, 10), layout="constrained")
    panels = iter(sheet.subplots(4, 4).flat)
    for number, name, y in (
        *(("1a", males, "linf"), ("1b", bass + "8", "linf"), ("2a", bass + "2", "f01")),
        *(("2b", females, "f01"), ("3a", bass + "5", "y01"), ("3b", females, "y01")),
    ):
        ax, draws = next(panels), found[name].draws
        ax.plot(draws["k"][:1000], draws[y][:1000], ".", markersize=2)
        ax.axvline(found[name].point.k, color="black", linewidth=0.7)
        ax.set(title=f"{number}. {name}", xlabel=labels["k"], ylabel=labels[y])
    for number, name, x in (
        *(("4a", bass + "3", "f01"), ("4b", bass + "3", "y01"), ("5a", "Shad, Upper Bay 1987", "f01")),
        *(("5b", "Shad, Upper Bay 1987", "y01"), ("6", "Shad, Nanticoke 1989, females", "f01")),
    ):
        ax = next(panels)
        ax.hist(found[name].draws[x], 30)
        ax.set(title=f"{number}. {name}", xlabel=labels[x], ylabel="Draws")
    for number, x, kind, column in (
        ("7a", "f01", "bias", 4),
        ("7b", "f01", "range", 3),
        ("8a", "y01", "bias", 6),
        ("8b", "y01", "range", 5),
    ):
        ax, ours = next(panels), [getattr(getattr(one, x), f"relative_{kind}") for one in found.values()]
        ax.hist([ours, [row[column] for row in MONTE_CARLO]], 8, label=["lfjax", "published"])
        ax.set(
            title=f"{number}. All 21 samples", xlabel=f"Relative {kind} of {labels[x]} (%)", ylabel="Samples"
        )
    key = next(panels)
    key.legend(*ax.get_legend_handles_labels(), loc="center left", frameon=False)
    key.set_axis_off()
    for ax in sheet.axes:
        ax.title.set_fontsize(9)
        ax.locator_params(nbins=4)
    sheet.savefig(path, dpi=75)


def main(path: str | None = None) -> None:
    print(
        f"| Sample | F0.1 | published | Y0.1 | published | 1% survive to: unfished, at F0.1 |\n|{'---|' * 6}"
    )
    for stock in (*STOCKS, mended(STOCKS[19])._replace(name="Striped bass 1987, with t0 = +0.609")):
        point = stock.point()
        ages = ", ".join(f"{one_percent_age(point, f):.1f}" for f in (0, point.f01))
        print(
            f"| {stock.name} | {point.f01:.3f} | {stock.f01:.3f} | {point.y01:,.0f} | {stock.y01:,} "
            f"| {ages} |"
        )
    print("\n| Sample | F0.1: range, bias (%) | published | Y0.1: range, bias (%) | published | Discarded |")
    print(f"|{'---|' * 6}")
    found = monte_carlo()
    ours = [
        [x for s in (one.f01, one.y01) for x in (s.relative_range, s.relative_bias)] for one in found.values()
    ]
    theirs = np.array(MONTE_CARLO)[:, 3:]
    row = "| {0} | {2:.1f}, {3:.1f} | {6:.1f}, {7:.1f} | {4:.1f}, {5:.1f} | {8:.1f}, {9:.1f} | {1} |".format
    for (name, one), a, b in zip(found.items(), ours, theirs, strict=True):
        print(row(name, f"{one.discarded / (one.kept + one.discarded):.0%}", *a, *b))
    print(row("Median", "", *np.median(ours, axis=0), *np.median(theirs, axis=0)))
    if path is not None:
        figure(found, path)


if __name__ == "__main__":
    main(*sys.argv[1:])
