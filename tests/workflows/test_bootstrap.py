from concurrent.futures import ThreadPoolExecutor

import jax.numpy as jnp
import numpy as np
import pytest

import lfjax
from lfjax import InputError
from tests.workflows.cases import NARROW, assert_same_draws, stock

DATA = stock()


@pytest.fixture(scope="module")
def boot():
    return lfjax.bootstrap(DATA, n=40, seed=3, **NARROW)


def test_a_replicate_is_a_fit_of_its_own_table(boot):
    assert boot.fit.growth == lfjax.fit(DATA, **NARROW).growth
    assert np.unique(boot.draws["score"]).size == 40
    tables = [DATA.replace(counts=counts) for counts in boot.resampled()[:6]]
    best = [lfjax.fit(table, **NARROW).score for table in tables]
    assert boot.draws["score"][:6] == pytest.approx(best, abs=0.03)


def test_draws_do_not_depend_on_n_or_on_the_executor(boot):
    told = []
    with ThreadPoolExecutor(2) as pool:
        fewer = lfjax.bootstrap(DATA, "elefan", 19, 3, pool, fit=boot.fit, progress=lambda *t: told.append(t))
    assert_same_draws(fewer, boot, 19)
    assert told[-1] == (19, 19)
    assert lfjax.bootstrap(DATA, fit=boot.fit, n=2, seed=4).draws["score"][0] != boot.draws["score"][0]


@pytest.mark.parametrize("method", ["slca", "projmat", "likelihood"])
def test_smooth_methods_reach_the_maximum_of_each_resampled_table(method):
    found = lfjax.bootstrap(DATA, method, n=2, **NARROW)
    assert found.draws["k"][0] != found.draws["k"][1]
    alone = lfjax.fit(DATA.replace(counts=found.resampled()[1]), method, **NARROW)
    assert found.draws["linf"][1] == pytest.approx(alone.growth.linf, rel=0.005)
    assert found.draws["k"][1] == pytest.approx(alone.growth.k, rel=0.005)
    assert ("z" in found.interval()) == (method == "likelihood")


def test_a_method_that_estimates_a_mean_gets_the_textbook_error():
    def prepare(data):
        return np.average(data.midlengths, weights=data.counts.sum(axis=0))

    def sweep(mean, linf, k, c, wp):
        score = -jnp.abs(linf - mean)[:, None] + 0 * c
        return score, 0 * score

    method = lfjax.Method("mean", prepare, lambda mean, growth: -jnp.abs(growth.linf - mean), sweep)
    data = DATA.pool()
    found = lfjax.bootstrap(data, method, n=200, linf=(10, 30), k=1)
    spread = np.cov(data.midlengths, fweights=data.counts[0].astype(int))
    assert found.se["linf"] == pytest.approx(np.sqrt(spread / 1200), rel=0.15)
    assert "k" not in found.estimated


def test_shares_need_a_sample_size_and_then_give_the_same_answer(boot):
    shares = DATA.replace(counts=DATA.counts / 256)
    with pytest.raises(InputError, match="sample_size"):
        lfjax.bootstrap(shares, **NARROW)
    assert_same_draws(lfjax.bootstrap(shares, n=4, seed=3, sample_size=200, **NARROW), boot, 4)


def test_a_checkpoint_refuses_other_data_and_settings(tmp_path, boot):
    same = {"data": DATA, "n": 2, "seed": 3, "checkpoint": tmp_path, **NARROW}
    lfjax.bootstrap(**same)
    changes = {"data": {"data": stock(1)}, "seed": {"seed": 4}, "options": {"window": 7}, "n": {"n": 3}}
    for name, change in changes.items():
        with pytest.raises(InputError, match=f"differs from this one in: {name}"):
            lfjax.bootstrap(**{**same, **change})
    assert_same_draws(lfjax.bootstrap(**same), boot, 2)


def test_bad_arguments_are_explained(boot):
    for words, arguments in {
        "n is 0": {"n": 0},
        "seed is -1": {"seed": -1},
        "one of: elefan": {"method": "elephant"},
        "one or the other": {"fit": boot.fit, "window": 7},
        "the fit is by": {"fit": boot.fit, "method": "slca"},
        "result of lfjax.fit": {"fit": boot.growth},
    }.items():
        with pytest.raises(InputError, match=words):
            lfjax.bootstrap(DATA, **arguments)
