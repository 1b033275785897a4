"""The octopus paper's index ω, its four groups a month, and its hypothesis of two pulses a year.

    python -m benchmarks.papers.octopus_groups

All of it is for both sexes together, in the paper's 10 mm classes, but for ω.
"""

import numpy as np

import lfjax
from benchmarks.papers.octopus import RANGES, SEXES, TABLE_4
from lfjax import modes

OMEGA = {  # Table 4, for each of SEXES
    "bhattacharya": (78.14, 125.7, 77.28),
    "mixture": (91.24, 88.71, 144.1),
    "elefan": (225, 250, 250),
    "slca": (243, 270, 276),
    "projmat": (182, 208, 200),
}
TABLE_3A = {  # the proportions, means and sds of MIX
    "August": ((0.50108, 0.45151, 0.04118, 0.00623), (98.6, 122.8, 153.6, 178.6), (11.38, 13.81, 6.47, 1.31)),
    "September": (
        (0.93783, 0.04406, 0.01305, 0.00505),
        (111.5, 138.7, 159.3, 178.2),
        (16.36, 8.55, 5.49, 1.73),
    ),
    "October": (
        (0.77361, 0.21790, 0.00523, 0.00325),
        (110.6, 135.6, 156.9, 187.2),
        (14.67, 14.12, 6.94, 4.03),
    ),
    "November": ((0.68920, 0.26293, 0.04787), (112.7, 129.1, 152.1), (13.64, 7.87, 6.04)),
}


def groups(sample: lfjax.LengthFrequency, month: str) -> str:
    """The paper's groups as printed, the best fit of as many, and the number that BIC chooses."""
    shares, means, sds = TABLE_3A[month]
    fixed = {"proportions": list(np.divide(shares, sum(shares))), "means": means, "sds": sds}
    printed, best = modes.mixture(sample, fixed=fixed), modes.mixture(sample, means=means, sds=sds)
    chosen = modes.mixture(sample, max_components=4)
    listed = (", ".join(f"{mean:.0f}" for mean in fit.means) for fit in (printed, best))
    tests = f"{printed.chi_square:.1f}, {best.chi_square:.1f} | {chosen.components}"
    return f"| {month} | {' | '.join(listed)} | {tests} | {best.bic - chosen.bic:.0f} |"


def main() -> None:
    print(f"| Method | {' | '.join(f'{sex.capitalize()}: ω, printed' for sex in SEXES)} |\n|{'---|' * 4}")
    for method, curves in TABLE_4.items():
        pairs = zip(curves, OMEGA[method], strict=True)
        print(f"| {method} | {' | '.join(f'{curve.omega:.1f}, {printed}' for curve, printed in pairs)} |")

    both = lfjax.example("octopus").combine(lfjax.example("octopus_males")).rebin(10)
    print("\n| Month | Published means | Refitted | Chi-square of each | Groups by BIC | BIC lost |")
    print(f"|{'---|' * 6}")
    for i, month in enumerate(TABLE_3A):
        print(groups(both.select(samples=i), month), flush=True)

    print(f"\n| Fit | Linf | K | ω | Log-likelihood | Warnings |\n|{'---|' * 6}")
    for label, ranges in (("", RANGES), (", at Linf 250 and K 1.1", {"linf": 250, "k": 1.1})):
        for pulses in (1, 2):
            fit = lfjax.fit(both, "likelihood", pulses=pulses, **ranges)
            curve = f"{fit.growth.linf:.0f} | {fit.growth.k:.2f} | {fit.growth.omega:.0f} | {fit.score:.1f}"
            second = "; share {second_share:.2f}, lag {second_lag:.2f}" * (pulses - 1)
            codes = ", ".join(dict.fromkeys(f"`{warning.code}`" for warning in fit.warnings))
            print(
                f"| `pulses={pulses}`{label}{second.format(**fit.params)} | {curve} | {codes} |", flush=True
            )


if __name__ == "__main__":
    main()
