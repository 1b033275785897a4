import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from lfjax import Growth, InputError, LengthFrequency, modes
from lfjax.modes import _likelihood as likelihood
from tests.increments.cases import CASES, check
from tests.modes.cases import EDGES, GROUPS, drawn, exact, of_case, shares


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("mixture_")])
def test_reference(name):
    data, options = of_case(name)
    fit = modes.mixture(data, **options)
    bics = list(fit.bic_by_components.values())
    check(name, {**vars(fit), **fit.params, "components": fit.components, "bic": bics})
    assert fit.converged


@pytest.mark.slow
@pytest.mark.parametrize("family", ["normal", "lognormal", "gamma"])
def test_exact_counts_in_uneven_classes_with_open_ends(family):
    edges = np.r_[9:20, 20:37:2.0]
    fit = modes.mixture(exact(edges, family), 3, family)
    for name, truth in GROUPS.items():
        assert_allclose(getattr(fit, name), truth, rtol=1e-5)
    assert_allclose(fit.fitted.sum(axis=0), 2000 * shares(edges, **GROUPS, family=family), rtol=1e-4)


@pytest.mark.parametrize("shape", [0.25, 1, 30, 1e5])
def test_gamma_tails_match_scipy(shape):
    x = special.gammaincinv(shape, np.r_[1e-20, np.linspace(0.001, 0.999, 50), 1 - 1e-13])
    expected = np.where(x > shape, -special.gammaincc(shape, x), special.gammainc(shape, x))
    assert_allclose(likelihood._gamma_tail(np.array([shape]), x, np, special), expected, rtol=1e-5)


@pytest.mark.slow
def test_errors_match_the_scatter_of_estimates():
    tables = [drawn(seed) for seed in range(60)]
    data = LengthFrequency(EDGES, 2000 + np.arange(60), [table.counts[0] for table in tables])
    fits = modes.by_sample(data, max_components=3).samples
    for name in GROUPS:
        scatter = np.std([getattr(fit, name) for fit in fits], axis=0)
        assert_allclose(np.mean([getattr(fit, f"se_{name}") for fit in fits], axis=0), scatter, rtol=0.3)
    assert_allclose(fits[7].means, modes.mixture(tables[7], 3).means, rtol=1e-6)


@pytest.mark.slow
def test_bic_chooses_the_same_alone_and_in_a_batch():
    alone = modes.mixture(drawn())
    (batched,) = modes.by_sample(drawn().replace(times=2020.5)).samples
    assert alone.components == batched.components == 3
    assert list(alone.bic_by_components) == [1, 2, 3, 4, 5, 6]
    assert batched.bic == pytest.approx(min(alone.bic_by_components.values()))


@pytest.mark.slow
def test_a_bad_start_does_no_harm_and_normsep_agrees():
    best = modes.mixture(drawn(), 3)
    assert_allclose(modes.mixture(drawn(), means=[5, 6, 7]).means, best.means, rtol=1e-6)
    assert_allclose(modes.normsep(drawn(), [30, 10, 20]).sizes, 2000 * best.proportions, rtol=1e-5)
    assert modes.normsep(drawn()).components == modes.bhattacharya(drawn()).components


@pytest.mark.slow
def test_fixed_values_hold_and_return_degrees_of_freedom():
    fixed = {"means": [None, 23.5, None], "sds": [1.4, None, None], "proportions": [None, None, 0.25]}
    fit, free = modes.mixture(exact(), fixed=fixed), modes.mixture(exact(), 3)
    assert_allclose([fit.means[1], fit.sds[0], fit.proportions[2]], [23.5, 1.4, 0.25])
    assert fit.se_means[1] == fit.se_sds[0] == 0 < fit.se_means[0]
    assert fit.chi_square > free.chi_square + 5
    assert fit.bic - fit.chi_square == pytest.approx(5 * np.log(2000))


@pytest.mark.slow
@pytest.mark.parametrize("fixed", [{}, {"linf": 50}, {"k": 0.6}, {"cv": 0.07}])
def test_groups_on_a_growth_curve(fixed):
    means = Growth(50, 0.6, 0.2).length(2020.7 + 0.5 * np.arange(3), 2020)
    data = exact(time=2020.7, means=means, sds=0.07 * means)
    fit = modes.mixture(data, 3, mean="growth_curve", sd="constant_cv", spacing=0.5, fixed=fixed)
    assert fit.params == pytest.approx({"linf": 50, "k": 0.6, "cv": 0.07}, rel=1e-5)
    assert fit.growth.t_anchor == pytest.approx(0.2, abs=1e-5)
    assert all((fit.se[name] < 1e-7) == (name in fixed) for name in fit.se)
    assert modes.mixture(data, 3, spacing=0.5).growth.k == pytest.approx(0.6, rel=1e-4)


@pytest.mark.slow
def test_raised_counts_are_worth_their_sample_size():
    plain = modes.mixture(drawn(), 3)
    raised = modes.mixture(LengthFrequency(10 * EDGES, None, drawn().counts * 1e6, sample_size=500), 3)
    assert_allclose(raised.means, 10 * plain.means, rtol=1e-6)
    assert_allclose(raised.se_means, 20 * plain.se_means, rtol=1e-4)
    assert raised.chi_square == pytest.approx(plain.chi_square / 4)

    unknown = modes.mixture(LengthFrequency(EDGES, None, drawn().counts / 2000), 3)
    assert_allclose(unknown.means, plain.means, rtol=1e-6)
    assert np.isnan(unknown.se_means).all() and "sample_size" in unknown.warnings[0]
    assert json.loads(json.dumps(unknown.to_dict(), allow_nan=False))["p_value"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"means": [12, 23, 26]}, "separation index is below 2 for groups 2 and 3"),
        ({"sds": [0.45, 2, 2.5], "means": [12.3, 23, 32]}, "under half a class in group 1"),
        ({"proportions": [0.6, 0.399, 0.001], "means": [12, 20, 36]}, "fewer than 5 fish in group 3"),
    ],
)
def test_doubtful_groups(groups, message):
    assert any(message in warning for warning in modes.mixture(exact(**groups), 3).warnings)


@pytest.mark.slow
def test_pooling_across_seasons_is_mentioned(simulated):
    assert "were pooled" in modes.mixture(simulated, 2).warnings[0]
    assert not any("pooled" in w for w in modes.mixture(simulated.select(samples=0), 2).warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"components": 0}, "components is 0"),
        ({"components": 14}, "more parameters than 40 classes"),
        ({"components": 2, "mean": "growth_curve"}, "growth curve"),
        ({"family": "weibull"}, "normal, lognormal, gamma"),
        ({"components": 2, "means": [1, 2, 3]}, "one for each group"),
        ({"sds": [1, 2]}, "without means"),
        ({"fixed": {"linf": 50}}, "proportions, means, sds"),
        ({"fixed": {"proportions": [0.7, 0.5, None]}}, "add up to 1.2"),
        ({"fixed": {"means": [10, -1]}}, "above 0"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        modes.mixture(drawn(), **options)
