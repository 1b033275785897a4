"""The F0.1 values of Prager and Jones (1990, Tables 1 to 4), and their propagation of uncertainty.

    python -m benchmarks.papers.prager_jones

They print no correlations between the growth parameters, so those here are an assumption, and the
propagation is repeated only for the four striped bass samples that it suits. Winf is Linf³/100, which gives
their yields, although their text divides by 200.
"""

from typing import NamedTuple

import numpy as np

from lfjax import Growth, yields

CORRELATION = np.array([[1, -0.99, -0.85], [-0.99, 1, 0.9], [-0.85, 0.9, 1]])  # of Linf, K and t0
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
PROPAGATED = {  # the CVs of Linf, K and t0; then the relative range and bias of F0.1, and of Y0.1
    "Striped bass 1982": ((0.091, 0.133, 0.084), (3.0, -0.4), (3.8, -2.8)),
    "Striped bass 1983": ((0.046, 0.084, 0.087), (2.6, -0.4), (1.9, -1.0)),
    "Striped bass 1984": ((0.234, 0.341, 0.169), (11.8, -0.6), (21.3, -16.0)),
    "Striped bass 1986": ((0.054, 0.134, 0.455), (7.2, -0.3), (3.5, -1.6)),
}


def main() -> None:
    by_name = {stock.name: stock for stock in STOCKS}
    mended = by_name["Striped bass 1987"]._replace(name="Striped bass 1987, with t0 = +0.609", t0=0.609)
    print("| Sample | F0.1 | published | Y0.1 | published |\n|---|---|---|---|---|")
    for stock in (*STOCKS, mended):
        point = stock.point()
        print(f"| {stock.name} | {point.f01:.3f} | {stock.f01:.3f} | {point.y01:,.0f} | {stock.y01:,} |")
    print(
        "\n| Sample | F0.1: range, bias (%) | published | Y0.1: range, bias (%) | published "
        "|\n|---|---|---|---|---|"
    )
    for name, (cvs, *published) in PROPAGATED.items():
        stock = by_name[name]
        sd = np.abs([stock.linf, stock.k, stock.t0]) * cvs
        covariance = CORRELATION * np.outer(sd, sd)
        found = yields.propagate(
            Growth(stock.linf, stock.k), covariance=covariance, draws=5000, **stock.model()
        )
        cells = (
            f"{ours.relative_range:.1f}, {ours.relative_bias:.1f} | {theirs[0]}, {theirs[1]}"
            for ours, theirs in zip((found.f01, found.y01), published, strict=True)
        )
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
