import jax
import numpy as np
import pytest

import lfjax
from lfjax._core.growth import calendar_time, growth_time
from lfjax._jax import seasonal_phase as turns


def test_the_curve_starts_at_its_anchor_and_is_slowest_at_the_winter_point():
    growth = lfjax.Growth(50, 0.5, 0.3, 1.0, 0.1)
    assert growth.length([2020.1, 2020.3], cohort=2020) == pytest.approx([0, 0], abs=1e-9)
    assert growth.length(2022.3, cohort=2020) == pytest.approx(50 * (1 - np.exp(-1)))
    assert np.diff(growth.length([1.099, 1.101]))[0] == pytest.approx(0, abs=1e-5)
    assert growth.age([25, 50, 60]).tolist() == pytest.approx([2 * np.log(2), np.inf, np.inf])
    assert growth.phi_prime == pytest.approx(np.log10(1250))


def test_growth_is_a_pytree():
    gradient = jax.grad(lambda growth: growth.length(2.0))(lfjax.Growth(50.0, 0.5))
    assert [gradient.linf, gradient.k] == pytest.approx([1 - np.exp(-1), 100 * np.exp(-1)], rel=1e-5)


def test_growth_time_is_inverted_in_both_precisions():
    tau, c, wp = np.random.default_rng(0).uniform(size=(3, 20_000))
    c[:5000], c[5000:6000] = 1, 0
    assert growth_time(calendar_time(tau, c, wp, np), c, wp, np) == pytest.approx(tau, abs=1e-9)
    quick = np.asarray(jax.jit(turns.year_fraction)(tau, c, wp), float)
    assert np.abs((growth_time(quick, c, wp, np) - tau + 0.5) % 1 - 0.5).max() < 1e-6


def test_polynomial_trigonometry():
    x = np.linspace(-2, 2, 4001).astype(np.float32)
    sin, cos = np.sin(2 * np.pi * x.astype(float)), np.cos(2 * np.pi * x.astype(float))
    assert np.asarray(jax.jit(turns.sin)(x)) == pytest.approx(sin, abs=1e-6)
    assert np.asarray(jax.jit(turns.cos)(x)) == pytest.approx(cos, abs=1e-6)
    assert np.abs((np.asarray(jax.jit(turns.angle)(sin, cos)) - x + 0.5) % 1 - 0.5).max() < 1e-6


@pytest.mark.parametrize("kind", [lfjax.Growth, lfjax.Grid])
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"k": 0}, "k is 0"),
        ({"linf": -3}, "linf is -3"),
        ({"c": 1.2}, "c is 1.2"),
        ({"wp": np.nan}, "wp is nan"),
    ],
)
def test_bad_parameters_are_named(kind, values, message):
    with pytest.raises(lfjax.InputError, match=message):
        kind(**{"linf": 50, "k": 0.5, **values})


def test_an_empty_axis_is_refused():
    with pytest.raises(lfjax.InputError, match="one or more values"):
        lfjax.Grid(linf=[], k=[1])
