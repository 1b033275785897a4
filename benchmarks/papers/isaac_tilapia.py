"""Isaac's (1990) growth of 70 tilapia, fish by fish (Chapter 4, Tables 4.1, 4.2 and B.17).

    python -m benchmarks.papers.isaac_tilapia

Lengths are in mm, and K is per week. The scan has lost some lengths: see data/README.md.
"""

from pathlib import Path

import numpy as np

from lfjax import increments

WEEKS = np.arange(1.0, 26)
TRANSFER = 10  # the week in which the fish moved to larger tanks, which ended a check in their growth


def tilapia() -> tuple[np.ndarray, np.ndarray]:
    """Her Linf, K, t0 and number of lengths for each fish, and its legible lengths by week."""
    table = np.genfromtxt(Path(__file__).parent / "data" / "tilapia.csv", delimiter=",", skip_header=1)
    return table[:, 1:5], table[:, 5:]


def fitted_alone(lengths: np.ndarray) -> increments.IndividualFits:
    """The plain curve of each row of `lengths[fish, week]`, in which NaN is a missing length."""
    fish, week = np.nonzero(np.isfinite(lengths))
    return increments.individuals(fish, WEEKS[week], lengths[fish, week])


def row(label: str, linf: np.ndarray, k: np.ndarray, published: str) -> str:
    cvs = ", ".join(f"{100 * x.std(ddof=1) / x.mean():.1f}" for x in (linf, k))
    return f"| {label} | {linf.size} | {linf.mean():.1f}, {k.mean():.4f} | {cvs} | {published} |"


def main() -> None:
    hers, lengths = tilapia()
    whole = np.isfinite(lengths).sum(axis=1) == hers[:, 3]
    print(
        f"{np.isfinite(lengths).sum()} of {hers[:, 3].sum():.0f} lengths are legible; "
        f"{whole.sum()} fish have all theirs."
    )
    fits, printed, lengths = fitted_alone(lengths[whole]), hers[whole], lengths[whole]
    gap = np.maximum(np.abs(fits.linf / printed[:, 0] - 1), np.abs(fits.k / printed[:, 1] - 1))
    print(f"Linf and K are within 1% of hers for {np.sum(gap < 0.01)} of them, 5% for {np.sum(gap < 0.05)}.")
    print(f"Across them, Linf and K have a correlation of {fits.correlation:.2f}.")
    errors = np.sqrt(np.mean([[fit.se["linf"] ** 2, fit.se["k"] ** 2] for fit in fits.fits.values()], axis=0))
    print(
        "Each fit's own error is {:.0%} of Linf and {:.0%} of K.".format(
            *errors / [fits.linf.mean(), fits.k.mean()]
        )
    )
    final = lengths[:, 20]
    print(f"Their lengths at week 21 have a CV of {np.nanstd(final, ddof=1) / np.nanmean(final):.1%}.")

    print(f"\n| Fit | Fish | Mean Linf, K | CV of Linf, K (%) | published |\n|{'---|' * 5}")
    print(row("Her Table B.17", *hers[:, :2].T, "25.6, 30.0"))
    print(row("Her Table B.17, the legible fish", *printed[:, :2].T, ""))
    print(row("`individuals`", fits.linf, fits.k, ""))
    kept = [
        increments.leave_out(fit.ages, np.abs(fit.ages.age - TRANSFER - 1) <= 1) for fit in fits.fits.values()
    ]
    again = [increments.length_at_age(ages) for ages in kept]
    print(row("Without weeks 10 to 12", *np.transpose([(fit.linf, fit.k) for fit in again]), "20.0, 30.1"))
    phased = [increments.two_phase(fit.ages, th=(5, 15), h=(0, 0.9)) for fit in fits.fits.values()]
    print(row("`two_phase`", *np.transpose([(fit.linf, fit.k) for fit in phased]), "15.5, 44.4"))
    better, week = sum(fit.statistics["aic_gain"] > 0 for fit in phased), [fit.params["th"] for fit in phased]
    print(f"\nTwo phases win on AIC for {better} fish. The median slowdown is at week {np.median(week):.1f}.")


if __name__ == "__main__":
    main()
