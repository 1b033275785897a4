"""Growth from lengths alone, against what ages or tags of the same real stocks give.

python -m benchmarks.accuracy.aged_stocks FOLDER [--methods estimate guess elefan ...] [--each]

FOLDER holds a table NAME.csv in cm for each stock, and truth.json, which gives each NAME its "linf", "k" and
"l10" (the length below which a tenth of the fish lie). Linf and K trade off, so the comparison is of the
gain: what a fish of length l10 grows in a year, or in the time that takes it half way to Linf, if less.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np

import lfjax

METHODS = ("estimate", "guess", "likelihood", "elefan", "slca", "projmat")


def gain(linf: Any, k: Any, truth: dict[str, float]) -> Any:
    """The gain of some curves, over the true one."""
    years = min(1.0, np.log(2) / truth["k"])
    true = (truth["linf"] - truth["l10"]) * np.expm1(-truth["k"] * years)
    return np.maximum(linf - truth["l10"], 1e-3) * np.expm1(-k * years) / true


def guess(data: lfjax.LengthFrequency) -> lfjax.Growth:
    """Ignore the modes: Linf is the length that 99.9% of fish are below, and K is usual for that size."""
    below = np.cumsum(data.counts.sum(axis=0)) / data.counts.sum()
    linf = data.edges[1:][below >= 0.999][0]
    return lfjax.Growth(linf, np.exp(1.78) * linf**-0.8)


def _errors(ratios: np.ndarray) -> str:
    errors = np.abs(np.log(ratios))
    within = np.count_nonzero(errors <= np.log(1.5))
    return f"{errors.size} | {np.exp(errors.mean()):.2f} | {within} | {np.exp(errors.max()):.2f} |"


def main() -> None:
    """Print each method's errors, and the estimate's by its basis."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--methods", nargs="+", default=METHODS, choices=METHODS)
    parser.add_argument("--each", action="store_true", help="print the estimate of every stock")
    given = parser.parse_args()
    truths = json.loads((given.folder / "truth.json").read_text(encoding="utf-8"))
    tables = {name: lfjax.read(given.folder / f"{name}.csv") for name in truths}
    print("| Method | Stocks | Typical error | Within 1.5 times | Worst |\n|---|---|---|---|---|")
    answers: dict[str, Any] = {}
    for method in given.methods:
        found: dict[str, Any] = {
            name: guess(data) if method == "guess" else lfjax.fit(data, method)
            for name, data in tables.items()
        }
        curves = {name: getattr(one, "growth", one) for name, one in found.items()}
        ratios = np.array([gain(curves[name].linf, curves[name].k, truth) for name, truth in truths.items()])
        print(f"| {method} | {_errors(ratios)}", flush=True)
        if method == "estimate":
            answers, bases = found, np.array([answer.basis for answer in found.values()])
            for basis in np.unique(bases):
                print(f"| estimate, basis {basis} | {_errors(ratios[bases == basis])}")
    if answers:
        _print_intervals(answers, truths, given.each)


def _print_intervals(answers: dict[str, lfjax.Estimate], truths: dict[str, Any], each: bool) -> None:
    gains = {name: gain(one.draws["linf"], one.draws["k"], truths[name]) for name, one in answers.items()}
    for level in (0.8, 0.95):
        low, high = np.quantile(list(gains.values()), [0.5 - level / 2, 0.5 + level / 2], axis=1)
        held = np.count_nonzero((low <= 1) & (high >= 1))
        print(f"{level:.0%} intervals: {held} hold the truth; median width {np.median(high / low):.2f}.")
    for (name, one), first, last in zip(answers.items(), low, high, strict=True) if each else ():
        curve, truth = one.growth, truths[name]
        print(
            f"{name:24} Linf {curve.linf:5.1f} ({truth['linf']:5.1f})  K {curve.k:.2f} ({truth['k']:.2f})  "
            f"gain x {gain(curve.linf, curve.k, truth):.2f} ({first:.2f} to {last:.2f})  {one.basis}"
        )


if __name__ == "__main__":
    main()
