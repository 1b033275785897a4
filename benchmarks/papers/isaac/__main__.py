"""Isaac's (1990) Series I to VI, and Series X, which breaks the likelihood's assumptions.

    python -m benchmarks.papers.isaac [--stocks 30] [--series II]... [--method M]... [--results FILE]

Prints each method's mean error and its standard deviation, in per cent, beside Isaac's. Fits are kept
in the results file as they finish, so a run resumes; delete the file after changing a method.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.papers.isaac import study
from benchmarks.papers.isaac.cases import Case


def errors(rows: Sequence[study.Row], names: Sequence[str]) -> str:
    """Such as "+0.3 (2.1), -0.5 (3.0)": each parameter's mean error and standard deviation."""
    if len(rows) < 2:
        return ""
    found = np.array([[row["error"][name] for name in names] for row in rows])
    pairs = zip(found.mean(axis=0), found.std(axis=0, ddof=1), strict=True)
    return ", ".join(f"{mean:+.1f} ({sd:.{int(sd < 10)}f})" for mean, sd in pairs)


def published(case: Case, method: str) -> str:
    """Isaac's biases in Linf and K; for ELEFAN with seasons, where she fitted them."""
    found = case.published.get(f"{method}_seasonal") or case.published.get(method)
    return f"{found['linf']:+.1f}, {found['k']:+.1f}" if found else ""


def tables(cases: Sequence[Case], rows: Sequence[study.Row]) -> str:
    """Two Markdown tables: the likelihood, and the classic methods."""
    first = [["Case", "Stock", "n", "Linf", "K", "Z", "Warned"]]
    second = [["Case", "n", "ELEFAN", "Isaac's ELEFAN", "SLCA", "Isaac's SLCA", "PROJMAT"]]
    for case in cases:
        name = study.original(case).name
        fits = {
            method: [row for row in rows if (row["case"], row["method"]) == (name, method)]
            for method in (*study.METHODS, study.TWO_PULSES)
        }
        for method, label in (("likelihood", case.label), (study.TWO_PULSES, "the same, with `pulses=2`")):
            if own := fits[method]:
                warned = sum(row["undetermined"] or not row["converged"] for row in own)
                cells = [errors(own, [parameter]) for parameter in ("linf", "k", "z")]
                first.append([case.name, label, str(len(own)), *cells, str(warned)])
        if count := max(len(fits[method]) for method in study.METHODS[1:]):
            elefan, slca, projmat = (errors(fits[method], ["linf", "k"]) for method in study.METHODS[1:])
            hers = [published(case, method) for method in ("elefan", "slca")]
            second.append([case.name, str(count), elefan, hers[0], slca, hers[1], projmat])
    return "\n\n".join(_markdown(table) for table in (first, second) if len(table) > 1)


def _markdown(table: list[list[str]]) -> str:
    header, *body = table
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=30, help="for each case; 0 only prints the file")
    parser.add_argument("--series", action="append", choices=["I", "II", "III", "IV", "V", "VI", "X"])
    parser.add_argument("--case", action="append", choices=[case.name for case in study.ALL_CASES])
    parser.add_argument("--method", action="append", choices=study.METHODS)
    parser.add_argument("--results", type=Path, default=Path("build/isaac.jsonl"))
    args = parser.parse_args()
    chosen = [*(args.series or ()), *(args.case or ())]
    cases = [case for case in study.ALL_CASES if not chosen or {case.series, case.name} & set(chosen)]
    study.run(cases, args.method or study.METHODS, args.stocks, args.results)
    print(tables(cases, study.read(args.results)))


if __name__ == "__main__":
    main()
