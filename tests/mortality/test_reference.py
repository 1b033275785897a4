"""Every case in tests/reference/mortality-and-yield.json, through the public functions."""

import math

import numpy as np
import pytest

from benchmarks.papers import prager_jones, wetherall
from lfjax import Growth, mortality, yields
from tests.mortality.cases import CASES, table


def parts(i):
    return table(i["midlengths"], i["counts"]), Growth(i["linf"], i["k"])


def rows(i):
    """Inputs that pair up element by element, as one dict for each element."""
    lists = {name: value for name, value in i.items() if isinstance(value, list) and name != "correlation"}
    return [i | dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]


def ages(i):
    return {name: i[name] for name in ("t0", "m", "t_recruit", "t_capture", "t_max") if name in i}


def catch_curve(i, method="plain"):
    return vars(mortality.catch_curve(*parts(i), i["length_range"], method=method))


def capture(i):
    return vars(mortality.selection(parts(i)[0], mortality.catch_curve(*parts(i), i["length_range"])))


def ault_ehrhardt(i):
    lengths = [i["mean_length"] - 1, i["mean_length"] + 1]
    return vars(mortality.ault_ehrhardt(lengths, Growth(i["linf"], i["k"]), i["cutoff"], i["upper_length"]))


def empirical_m(i):
    methods = [
        "then2015_growth",
        "then2015_tmax",
        "hoenig1983_fish",
        "hoenig1983_all_taxa",
        "gislason2010",
        "lorenzen1996",
    ]
    return {
        "".join(c for c in method if not c.isdigit()): mortality.natural(method, **i) for method in methods
    }


def cohorts(i, method="jones"):
    return vars(mortality.cohort_analysis(*parts(i), m=i["m"], terminal_f=i["terminal_f"], method=method))


def per_recruit(i):
    result = yields.per_recruit(**i)
    return vars(result) | {"yield_at_f_0_5": result.yield_at(0.5)}


def relative(i):
    result = yields.relative(m_over_k=i["m_over_k"], lc_over_linf=i["lc_over_linf"])
    return vars(result) | {
        "relative_yield": result.yield_at(i["e"]),
        "relative_biomass": result.biomass_at(i["e"]),
    }


def thompson_bell(i):
    options = {name: value for name, value in i.items() if name not in ("midlengths", "linf", "k")}
    result = yields.thompson_bell(*parts(i | {"counts": i["f"]}), survival="jones", **options)
    return vars(result) | {"yield": result.yields}


def monte_carlo(i):
    assert (i["linf"], i["cutoff"]) == (1, 0)
    found = wetherall.summary(wetherall.errors(i["n"], i["z_over_k"], 1000)).values()
    return {name: [getattr(row, name) for row in found] for name in wetherall.Cell._fields}


def propagated(i):
    found = []
    for row in rows(i):
        sd = [abs(row[name]) * row[f"{name}_cv"] for name in ("linf", "k", "t0")]
        covariance = np.outer(sd, sd) * i["correlation"]
        growth = Growth(row["linf"], row["k"])
        found.append(
            yields.propagate(
                growth, covariance=covariance, draws=5000, truncate=i["truncate_sd"], **ages(row)
            ).f01
        )
    return {
        "f01_relative_iqr": [f.relative_range for f in found],
        "f01_relative_bias": [f.relative_bias for f in found],
    }


RUN = {
    "catch_curve": catch_curve,
    "catch_curve_empty_class": catch_curve,
    "cumulative_catch_curve": lambda i: catch_curve(i, "cumulative"),
    "capture_probabilities": capture,
    "powell_wetherall": lambda i: vars(
        mortality.powell_wetherall(table(i["midlengths"], i["counts"]), i["length_range"])
    ),
    "beverton_holt_z": lambda i: vars(mortality.beverton_holt(*parts(i), cutoff=i["cutoff"])),
    "beverton_holt_z_raw": lambda i: vars(
        mortality.beverton_holt(i["lengths"], Growth(i["linf"], i["k"]), i["cutoff"])
    ),
    "ault_ehrhardt_z": ault_ehrhardt,
    "pauly_m": lambda i: {"m": mortality.natural("pauly1980", **i)},
    "empirical_m": empirical_m,
    "cohort_analysis": cohorts,
    "length_vpa": lambda i: cohorts(i, "vpa"),
    "yield_per_recruit": per_recruit,
    "yield_per_recruit_no_maximum": per_recruit,
    "relative_yield": relative,
    "thompson_bell": thompson_bell,
    "lmax_bias": lambda i: {"shortfall_percent": 100 * mortality.lmax_shortfall(**i)},
    "lmax_sample_size": lambda i: {"n": mortality.lmax_sample_size(**i)},
    "wetherall_monte_carlo": monte_carlo,
    "prager_jones_f01": lambda i: {
        "f01": [yields.per_recruit(winf=1, k=r["k"], **ages(r)).f01 for r in rows(i)]
    },
    "prager_jones_y01": lambda i: {
        "yield_at_f01": [
            yields.per_recruit(Growth(r["linf"], r["k"]), a=0.01, **ages(r)).y01 for r in rows(i)
        ]
    },
    "prager_jones_monte_carlo": propagated,
}


SLOW = ("monte_carlo", "yield", "thompson_bell", "prager_jones", "vpa")


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * any(word in name for word in SLOW)) for name in CASES],
)
def test_reference_case(name):
    case = CASES[name]
    found = RUN[name](case["inputs"])
    for key, expected in case["expected"].items():
        assert found[key] == pytest.approx(math.inf if expected is None else expected, **case["tolerance"]), (
            key
        )


def test_prager_and_jones_f01_for_all_their_stocks():
    missed = [s.name for s in prager_jones.STOCKS if abs(s.point().f01 - s.f01) > 0.003]
    assert len(prager_jones.STOCKS) == 21
    assert missed == ["Shad, Upper Bay 1987, females", "Striped bass 1987"]  # misprinted inputs
