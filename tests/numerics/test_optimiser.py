import functools

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import optimize

from lfjax._numerics.covariances import covariance
from lfjax._numerics.optimiser import Status, maximise

pytestmark = pytest.mark.slow
STARTS = np.random.default_rng(0).uniform(-2, 2, (8, 2))


@functools.partial(jax.jit, static_argnums=(0, 1))
def _from_each(objective, curvature, starts, args, settings):
    def one(start):
        own = {} if curvature is None else {"curvature": curvature(start, *args)}
        return maximise(lambda x: objective(x, *args), start, **settings, **own)

    return jax.vmap(one)(starts)


def refine(objective, starts, low=-np.inf, high=np.inf, *, args, free=True, curvature=None, max_steps=300):
    """`maximise` from each start, in float64, compiled once for each objective."""
    starts = np.array(starts, float)
    each = np.zeros(starts.shape[1])
    settings = {"low": each + low, "high": each + high, "free": (each == 0) & free, "max_steps": max_steps}
    with jax.enable_x64(True):
        return jax.tree.map(np.asarray, _from_each(objective, curvature, starts, args, settings))


def valley(x, factor=1.0, offset=0.0):
    return offset - factor * (100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2)


def bowl(x, matrix, centre):
    return -1 - 0.5 * (x - centre) @ matrix @ (x - centre)


def bowl_curvature(x, matrix, centre):
    return matrix


def awkward(x, kind):
    cliff = jnp.where(x[0] < 1, x[0], jnp.nan)
    return jnp.stack([cliff, 1 - jnp.abs(x[0] - 0.3) - 0.5 * x[0]])[kind]


@pytest.mark.parametrize(("factor", "offset"), [(1.0, 0.0), (1e-8, 1e-8), (1e8, -1e8)])
def test_converges_whatever_the_size_of_the_objective(factor, offset):
    found = refine(valley, STARTS, args=(factor, offset))
    assert (found.status == Status.CONVERGED).all()
    np.testing.assert_allclose(found.x, 1, atol=1e-4)


def test_ends_exactly_on_a_bound_and_says_so():
    found = refine(valley, STARTS, [-2, -2], [0.5, 2], args=(1.0, 0.0))
    assert (found.status == Status.ON_BOUND).all() and found.converged.all()
    assert (found.x[:, 0] == 0.5).all() and (found.on_bound == [True, False]).all()
    np.testing.assert_allclose(found.x[:, 1], 0.25, atol=1e-6)


def test_fixed_parameters_do_not_move():
    found = refine(valley, STARTS, free=[False, True], args=(1.0, 0.0))
    assert (found.x[:, 0] == STARTS[:, 0]).all() and found.converged.all()
    np.testing.assert_allclose(found.x[:, 1], STARTS[:, 0] ** 2, atol=1e-6)


def test_running_out_of_steps_is_reported_and_loses_nothing():
    found = refine(valley, STARTS, args=(1.0, 0.0), max_steps=3)
    assert (found.status == Status.OUT_OF_STEPS).all()
    assert (found.value >= valley(STARTS.T)).all()


def test_cliffs_kinks_and_bad_starts_are_not_called_converged():
    cliff = refine(awkward, [[0.0], [2.0]], args=(0,))
    assert list(cliff.status) == [Status.STALLED, Status.NOT_FINITE]
    assert cliff.value[0] == pytest.approx(1) and cliff.value[1] == -np.inf
    kink = refine(awkward, [[0.0], [0.9]], args=(1,))
    assert (kink.status == Status.STALLED).all()
    np.testing.assert_allclose(kink.x, 0.3)


@pytest.mark.parametrize("curvature", [None, bowl_curvature])
def test_bounded_quadratics_agree_with_scipy(curvature):
    rng = np.random.default_rng(1)
    for _ in range(20):
        root, centre = rng.normal(size=(6, 6)) * np.logspace(0, 1.5, 6)[:, None], rng.normal(size=6)
        starts = rng.uniform(-1.5, 1.5, (4, 6))
        found = refine(bowl, starts, -1, 1, args=(root.T @ root, centre), curvature=curvature)
        exact = optimize.lsq_linear(root, root @ centre, (-1, 1), method="bvls")
        assert found.converged.all()
        np.testing.assert_allclose(found.value, -1 - exact.cost, rtol=1e-7)
        assert curvature is None or found.steps.max() < 30


def test_kernel_runs_in_float32_under_jit_and_vmap_and_is_traced_once():
    traces = []

    def objective(x, centre):
        traces.append(1)
        return 3 - jnp.sum((x - centre) ** 2)

    solve = jax.jit(jax.vmap(lambda c, free: maximise(lambda x: objective(x, c), jnp.zeros(2), free=free)))
    for free in (True, False):
        found = solve(STARTS.astype(np.float32), np.full((8, 2), free))
        assert found.x.dtype == np.float32 and found.converged.all()
        np.testing.assert_allclose(found.x, STARTS * free, atol=1e-2)
    assert len(traces) == 1


def test_covariance_marks_what_is_not_determined():
    information = np.array([[1.0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 4, 1], [0, 0, 1, 9]])
    variances = np.diag(covariance(information, [True, True, True, False]))
    assert list(variances) == [np.inf, np.inf, 0.25, 0]
