"""Numbers from R. The cases with the package's conventions run the same kernels on the package's grid."""

import math

import jax
import numpy as np
import pytest
from scipy import optimize, stats

import lfjax
from lfjax.status import kernels
from lfjax.status._years import smoothed
from tests.status.cases import CASES, LIFE, edges_of, table_of

CLASSES, GROUPS = 64, 21  # every case is padded to these, so that they share one compilation


@jax.jit
def forward(fishery, stock, grid, b):
    return *kernels.per_recruit(fishery, stock, grid, b), kernels.composition(fishery, stock, grid)


def package_grid(inputs, fitting=False):
    width, top = np.diff(edges_of(inputs))[0], edges_of(inputs)[-1]
    lower = width * np.arange(CLASSES)
    real = lower < top - 1e-9
    lower = np.where(real, lower, 1e4 + lower)
    deviates = np.linspace(-2, 2, 13 if fitting else inputs["groups"])
    shares = np.exp(-(deviates**2) / 2)
    groups = (np.pad(x, (0, GROUPS - x.size)) for x in (deviates, shares / shares.sum()))
    natural = np.where(fitting & (lower == 0), 0.0, 1.0)
    fished_at = lower if fitting else lower - width / 2
    return kernels.LengthGrid(
        lower, lower + width, np.arange(CLASSES), fished_at, natural, 1.0 * real, real, *groups
    )


def run(inputs, fishery, grid):
    stock = kernels.Stock(*(float(inputs.get(name, 0)) for name in kernels.Stock._fields))
    with jax.enable_x64(True):
        found = forward(kernels.Fishery(*map(float, fishery)), stock, grid, float(inputs.get("b", 3)))
    return [np.asarray(value) for value in found]


def check(name, found):
    case = CASES[name]
    for key, expected in case["expected"].items():
        if not key.startswith("package_var"):
            assert np.ravel(found[key]) == pytest.approx(
                np.ravel(expected), case["tolerance"]["rel"], 1e-12
            ), key


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lbspr_forward", "lbspr_forward_long_lived", "lbspr_forward_collapsed"])
def test_the_packages_forward_model(name):
    inputs = CASES[name]["inputs"]
    fishery, grid = [inputs[key] for key in kernels.Fishery._fields], package_grid(inputs)
    spr, ypr, shares = run(inputs, fishery, grid)
    lengths, shares = np.array(inputs["midlengths"]), shares[grid.counted]
    weights = shares * lengths ** inputs["b"]  # the package selects twice, and leaves out M/K
    again = np.average(
        stats.logistic.cdf(math.log(19) * (lengths - fishery[0]) / (fishery[1] - fishery[0])), weights=weights
    )
    ypr = inputs["a"] * ypr * again / inputs["m_over_k"]
    with jax.enable_x64(True):
        recruits = float(kernels.relative_recruitment(spr, inputs["steepness"]))
    found = {"spr": spr, "composition": shares, "relative_recruitment": recruits}
    check(name, found | {"package_ypr": ypr, "package_yield": ypr * recruits})


def package_fit(inputs, counts):
    fitting, reported = package_grid(inputs, fitting=True), package_grid(inputs)
    counts = np.pad(counts, (fitting.counted.sum() - len(counts), 0))

    def fishery(t):
        return inputs["linf"] * np.exp(t[0]), inputs["linf"] * np.exp(t[:2]).sum(), np.exp(t[2])

    def objective(t):
        shares = run(inputs, fishery(t), fitting)[2][fitting.counted]
        plain = -counts @ np.log((shares + 1e-6) / (counts / counts.sum() + 1e-6))
        return plain * (1 + stats.beta.pdf(np.exp(t[0]), 5, 0.01))

    def values(t):
        return np.array([*fishery(t), run(inputs, fishery(t), reported)[0]])

    mode = fitting.lower[counts.argmax()] / inputs["linf"]
    start, tight = np.log([0.9 * mode, 0.2 * mode, 1]), {"xatol": 1e-6, "fatol": 1e-9}
    t = optimize.minimize(objective, start, method="Nelder-Mead", options=tight).x
    steps = 1e-3 * np.eye(3)
    hessian = [
        [sum(i * j * objective(t + i * a + j * b) for i in (1, -1) for j in (1, -1)) / 4e-6 for a in steps]
        for b in steps
    ]
    slopes = np.array([values(t + a) - values(t - a) for a in steps]) / 2e-3
    variances = np.diag(slopes.T @ np.linalg.solve(hessian, slopes))
    names = ("sl50", "sl95", "f_over_m", "spr")
    keys = (*names, *(f"var_{name}" for name in names), "objective")
    return dict(zip(keys, (*values(t), *variances, objective(t)), strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["lbspr_fit", "lbspr_fit_long_lived", "lbspr_fit_late_selection", "lbspr_fit_years"]
)
def test_the_packages_fits(name):
    inputs = CASES[name]["inputs"]
    fits = [package_fit(inputs, counts) for counts in np.atleast_2d(inputs["counts"])]
    found = {key: np.array([fit[key] for fit in fits]) for key in fits[0]}
    if "years" in inputs:
        # The package's smoother is ours, with a prior of weight 1/100 that pulls the first year to 0.
        years = np.array(inputs["years"])
        pull = smoothed(years, np.eye(years.size)[0])
        for key in ("sl50", "sl95", "f_over_m", "spr"):
            ours = smoothed(years, found[key])
            found[f"smoothed_{key}"] = ours - pull * ours[0] / (100 + pull[0])
    check(name, found)


@pytest.mark.slow
def test_the_forward_model():
    inputs = CASES["lbspr_forward_default"]["inputs"]
    options = {key: value for key, value in inputs.items() if key not in ("midlengths", "conventions")}
    found = lfjax.status.equilibrium(edges_of(inputs), **options)
    check("lbspr_forward_default", vars(found) | {"yield": found.equilibrium_yield})


@pytest.mark.slow
def test_the_fit():
    found = lfjax.status.lbspr(table_of(CASES["lbspr_fit_default"]["inputs"]), **LIFE, draws=0)
    check("lbspr_fit_default", vars(found) | {f"var_{name}": se**2 for name, se in found.se.items()})


@pytest.mark.parametrize("name", ["indicators", "indicators_two_modes"])
def test_the_indicators(name):
    inputs = CASES[name]["inputs"]
    life = {key: inputs[key] for key in ("linf", "m_over_k", "lm50")}
    check(name, vars(lfjax.status.indicators(table_of(inputs), **life)))
