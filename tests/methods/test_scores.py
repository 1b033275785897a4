"""The public scores inside another tool, their options, and their refusals."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import lfjax
from lfjax._search.scanner import scanner_for
from lfjax._workflows import registry
from tests.methods import plain

TRUTH = lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)


@pytest.mark.parametrize("name", ["elefan", "slca", "projmat"])
@pytest.mark.slow
def test_scores_run_under_a_callers_jit_and_vmap_in_float32(name, simulated):
    method, ks = getattr(lfjax, name), np.array([0.3, 0.5, 0.9])
    prepared = method.prepare(simulated)
    scan = jax.jit(jax.vmap(lambda k: method.score(prepared, lfjax.Growth(50.3, k, 0.3, 0.6, 0.1))))
    found = scan(jnp.asarray(ks))
    with jax.enable_x64(True):
        expected = [float(jax.jit(method.score)(prepared, lfjax.Growth(50.3, k, 0.3, 0.6, 0.1))) for k in ks]
    assert found.dtype == jnp.float32
    assert np.asarray(found) == pytest.approx(expected, rel=1e-3)
    assert found.argmax() == 1


@pytest.mark.parametrize("name", ["slca", "projmat"])
@pytest.mark.parametrize("linf", [35.37, 58.3])
@pytest.mark.slow
def test_gradients_match_differences_even_with_fish_above_linf(name, linf, simulated):
    method, x = getattr(lfjax, name), np.array([linf, 0.47, 0.3, 0.6, 0.1])
    with jax.enable_x64(True):
        score = jax.jit(lambda prepared, x: method.score(prepared, lfjax.Growth(*x)))
        prepared = method.prepare(simulated)
        gradient = np.asarray(jax.grad(score, 1)(prepared, x))
        differences = [
            float(score(prepared, x + h) - score(prepared, x - h)) / 2e-7 for h in 1e-7 * np.eye(5)
        ]
    assert gradient == pytest.approx(differences, rel=1e-4, abs=1e-7)


def test_rn():
    assert lfjax.elefan.rn(1.0) == 1
    assert lfjax.elefan.rn(0.0) == pytest.approx(0.1)


def test_sqrt_weight_uses_each_class_own_count():
    data = lfjax.LengthFrequency(np.arange(10), [2020.0], [[0, 0, 1, 3, 9, 2, 1, 4, 1]])
    bare, weighted = (lfjax.elefan.prepare(data, sqrt_weight=on).points[0] for on in (False, True))
    assert weighted[4] == pytest.approx(bare[4] / np.sqrt(1 + 2 / 9))
    assert weighted[bare < 0] == pytest.approx(bare[bare < 0])


@pytest.mark.parametrize("survival", [None, "by class"])
@pytest.mark.slow
def test_projmat_score_is_that_of_its_matrix(survival):
    data = plain.random_table(5, samples=4, uneven=True)
    survival = survival and np.linspace(0.9, 0.5, data.edges.size - 1)
    growth, shares, total = (
        lfjax.Growth(0.9 * data.edges[-1], 0.6, 0, 0.7, 0.2),
        data.counts / data.totals[:, None],
        0,
    )
    with jax.enable_x64(True):
        for i in range(3):
            matrix = np.asarray(lfjax.projmat.matrix(data.edges, growth, data.times[i], data.times[i + 1]))
            assert matrix.sum(axis=0) == pytest.approx(1)
            assert not np.triu(matrix, 1).any()
            grown = matrix @ shares[i]
            factor = grown @ shares[i + 1] / (grown @ grown) if survival is None else survival
            total += ((shares[i + 1] - factor * grown) ** 2).sum()
        score = float(jax.jit(lfjax.projmat.score)(lfjax.projmat.prepare(data, survival=survival), growth))
    assert score == pytest.approx(-total, rel=1e-9)


def test_slices_recover_the_cohorts_of_a_stock():
    ages = np.arange(4) + 0.45
    lengths, numbers = 50 * -np.expm1(-0.5 * ages), [800, 400, 200, 100]
    counts = np.histogram([*lengths, 55], np.arange(61), weights=[*numbers, 7])[0]
    data = lfjax.LengthFrequency(np.arange(61), [2020.75], [counts])
    slices = lfjax.slca.slice_ages(data, lfjax.Growth(50, 0.5, 0.3))
    assert slices.ages[0, :4] == pytest.approx(ages)
    assert slices.numbers[0, :5] == pytest.approx([*numbers, 0])
    assert slices.above_linf == pytest.approx([7])


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("elefan", {"window": 4}, "window is 4; expected an odd"),
        ("elefan", {"window": 5.5}, "window is 5.5"),
        ("elefan", {"max_age": 0}, "max_age is 0"),
        ("elefan", {"convention": "pauly"}, "convention is 'pauly'"),
        ("elefan", {"starting_point": (12, 20)}, "sample is 12"),
        ("projmat", {"min_length": 99}, "min_length is 99"),
        ("projmat", {"survival": [1, 2]}, r"survival has shape \(2,\)"),
        ("projmat", {"survival": -1}, "survival is -1"),
    ],
)
def test_bad_options_are_named(method, options, message, simulated):
    with pytest.raises(lfjax.InputError, match=message):
        getattr(lfjax, method).prepare(simulated, **options)


def test_projmat_needs_two_dates(simulated):
    with pytest.raises(lfjax.InputError, match="needs at least 2"):
        lfjax.projmat.prepare(simulated.select(samples=[0]))


@pytest.mark.parametrize("method", ["elefan", "slca", "projmat"])
def test_samples_without_dates_are_refused(method, simulated):
    with pytest.raises(lfjax.InputError, match="without dates"):
        getattr(lfjax, method).prepare(simulated.replace(times=None))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["elefan", "slca", "projmat"])
def test_stacked_tables_score_as_they_do_alone(name, simulated):
    method = getattr(lfjax, name)
    tables = [method.prepare(data) for data in (simulated, plain.random_table(1, 5, 58, uneven=True))]
    curves = [np.array([value]) for value in vars(TRUTH).values()]
    alone = [scanner_for(registry.resolve(name), [table]).scores(0, curves)[0] for table in tables]
    with jax.enable_x64(True):
        together = jax.jit(jax.vmap(method.score, (0, None)))(method.stack(tables), TRUTH)
    assert np.asarray(together) == pytest.approx(alone, rel=1e-9)


def test_only_like_tables_stack(simulated):
    through = lfjax.elefan.prepare(simulated, starting_point=(0, 20))
    with pytest.raises(lfjax.InputError, match="starting point in all or none"):
        lfjax.elefan.stack([lfjax.elefan.prepare(simulated), through])
    with pytest.raises(lfjax.InputError, match=r"lfjax\.slca\.prepare"):
        lfjax.slca.stack([through])
