from dataclasses import replace

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lfjax
from lfjax import InputError
from lfjax.elefan import _fish_scores as goodness
from lfjax.elefan._age_pairs import from_ages
from lfjax.increments import Ages
from tests.increments.cases import PLAIN, SEASONAL, tagged

YEARS = np.repeat(np.arange(1.0, 7), 200)
AGED = Ages(YEARS, PLAIN.length(YEARS) * np.random.default_rng(0).normal(1, 0.08, YEARS.size))


def plain_goodness(tags, linf, k, c, wp):
    clock = lfjax.Growth(50, 0.5, 0, c, wp).growth_time
    d = tags.dl - (linf - tags.length1) * -np.expm1(-k * (clock(tags.time2) - clock(tags.time1)))
    return 1 - np.mean(d**2) / tags.dl.var()


@pytest.mark.slow
def test_a_surface_is_the_weighted_mean_of_its_terms(simulated):
    tags, grid = tagged(SEASONAL, error=0.5), lfjax.Grid([45, 50, 60], [0.3, 0.5], [0, 0.6], [0.1, 0.4])
    alone = lfjax.surface(simulated, grid, window=5, tags=tags, ages=AGED, weights={"tags": 0, "ages": 0})
    joined = lfjax.surface(simulated, grid, window=5, tags=tags, ages=AGED, weights={"tags": 2})
    for cell in np.ndindex(grid.shape):
        values = [axis[i] for axis, i in zip((grid.linf, grid.k, grid.c, grid.wp), cell, strict=True)]
        gt, ga = (plain_goodness(rows, *values) for rows in (tags, from_ages(AGED)))
        assert joined.score[cell] == pytest.approx((alone.score[cell] + 2 * gt + ga) / 4, abs=1e-5)


def test_only_the_mean_square_sees_a_constant_bias():
    tags, linf = tagged(liberty=(1, 1)), np.array([50.0, 60.0])
    gt = {
        s: jax.jit(goodness.terms)(goodness.prepare(tags=tags, spread=s), linf, 0.5)["gt"]
        for s in ("variance", "mean_square")
    }
    assert_allclose(gt["variance"], 1, atol=1e-4)
    assert gt["mean_square"].tolist() == pytest.approx([1, plain_goodness(tags, 60, 0.5, 0, 0)], abs=1e-5)


def test_random_pairs_inflate_k_and_means_do_not():
    sets = (from_ages(AGED, pairs) for pairs in ("means", "random"))
    of_means, at_random = (-np.log(np.polyfit(rows.length1, rows.length2, 1)[0]) for rows in sets)
    assert of_means == pytest.approx(0.5, abs=0.03) and at_random > 0.55
    assert_allclose(from_ages(AGED, "random", 3).dl, from_ages(AGED, "random", 3).dl)


def test_units_are_converted_or_refused(simulated):
    tags = tagged(error=0.5)
    in_mm = replace(tags, length1=10 * tags.length1, length2=10 * tags.length2)
    assert_allclose(goodness.prepare(simulated, replace(in_mm, unit="mm")).terms["gt"].dl[:40], tags.dl)
    with pytest.raises(InputError, match="same unit"):
        goodness.prepare(simulated, in_mm)
    with pytest.raises(InputError, match="expected years"):
        goodness.prepare(simulated, ages=replace(AGED, age=365 * YEARS))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tags": tagged(n=2)}, "at least 3"),
        ({"tags": ([10, 20, 30], [12, 22, 32], 0, 1)}, "expected them to differ"),
        ({"ages": ([2, 2, 2], [10, 11, 12])}, "one age group"),
        ({"tags": tagged(), "weights": {"ages": 1}}, "lengths, tags"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        goodness.prepare(**options)
