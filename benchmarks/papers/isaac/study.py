"""Fitting every method to Isaac's stocks, with one line of results for each fit."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import lfjax
from benchmarks.papers.isaac.broken import BROKEN
from benchmarks.papers.isaac.cases import CASES, Case
from lfjax._core.warnings import has_code

ALL_CASES = [*(case for case in CASES.values() if case.series != "VII"), *BROKEN]
METHODS = ("likelihood", "elefan", "slca", "projmat")
TWO_PULSES = "likelihood, two pulses"
Row = dict[str, Any]


def original(case: Case) -> Case:
    """The first case with the same stock: a few appear in two series, and are fitted once."""
    return next(other for other in ALL_CASES if other.settings == case.settings)


def read(path: Path) -> list[Row]:
    """The fits that are already in a results file."""
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def run(cases: Sequence[Case], methods: Sequence[str], stocks: int, path: Path) -> None:
    """Add the missing fits to `path`, a stock of every case at a time, so that a part is still balanced."""
    done = {(row["case"], row["method"], row["seed"]) for row in read(path)}
    distinct = {original(case).name: original(case) for case in cases}
    path.parent.mkdir(parents=True, exist_ok=True)
    for seed in range(stocks):
        for name, case in distinct.items():
            wanted = [method for method in _columns(case, methods) if (name, method, seed) not in done]
            for row in _fits(case, wanted, seed):
                with path.open("a") as file:
                    print(json.dumps(row), file=file)


def _columns(case: Case, methods: Sequence[str]) -> list[str]:
    return [*methods, *[TWO_PULSES] * ("likelihood" in methods and case.settings.second_share > 0)]


def _fits(case: Case, methods: Sequence[str], seed: int) -> Iterator[Row]:
    """Default options throughout, with seasons fitted where the stock has them."""
    if not methods:
        return
    stock = case.stock(seed)
    for method in methods:
        options = {"method": "likelihood", "pulses": 2} if method == TWO_PULSES else {"method": method}
        fit = lfjax.fit(stock.data, seasonal=case.settings.c > 0, **options)
        names = [name for name in ("linf", "k", "z", "c") if name in fit.params and stock.truth[name]]
        yield {
            "case": case.name,
            "method": method,
            "seed": seed,
            "error": {name: 100 * (fit.params[name] / stock.truth[name] - 1) for name in names},
            "converged": fit.converged,
            "undetermined": has_code(fit.warnings, "growth_undetermined"),
        }
