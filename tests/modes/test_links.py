import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfjax
from lfjax import Growth, InputError, increments, modes
from lfjax.modes import _matching as matching
from tests.modes.cases import EDGES, drawn, exact, on_curve


@pytest.mark.slow
@pytest.mark.parametrize("step", [1 / 12, 0.25, 1.0])
def test_automatic_links_follow_the_cohorts(step):
    for seed in range(5):
        means, cohort = on_curve(step=step, samples=3 if step == 1 else 8, error=0.05, seed=seed, cv=0.04)
        links = modes.link(means, fit="gulland_holt")
        assert len(links.pairs) == len(means) - 3
        assert (cohort[links.pairs[:, 0]] == cohort[links.pairs[:, 1]]).all()
        assert ((links.scores > 0) & (links.scores <= 1)).all()


@pytest.mark.slow
@pytest.mark.parametrize("truth", [Growth(50, 0.5, 0.3), Growth(50, 0.5, 0.3, 0.7, 0.95)])
def test_exact_means_give_the_whole_curve(truth):
    links = modes.link(on_curve(truth, step=0.17, samples=8)[0], seasonal=truth.c > 0)
    assert vars(links.growth) == pytest.approx(vars(truth), rel=1e-5)


@pytest.mark.slow
def test_cohort_fit_matches_a_plain_search_over_every_parameter():
    means, cohort = on_curve(error=0.4)
    fit = modes.link(modes.Means(means.time, means.mean, means.sd, cohort)).fit

    def curve(time, linf, k, *births):
        return linf * -np.expm1(-k * (time - cohort - np.take(births, cohort - 2018)))

    values, covariance = optimize.curve_fit(curve, means.time, means.mean, [50, 0.5, 0.3, 0.3, 0.3])
    assert_allclose([fit.linf, fit.k], values[:2], rtol=1e-5)
    assert_allclose([fit.se["linf"], fit.se["k"]], np.sqrt(np.diag(covariance))[:2], rtol=0.02)


def test_given_links_by_row_or_by_place():
    means, _ = on_curve()
    by_row = modes.link(means, [[0, 1, 3], [6, 7, 8]], fit="munro")
    by_place = modes.link(means, [[(0, 0), (1, 0), (3, 0)], [(0, 1), (1, 1), (2, 1)]], fit="munro")
    assert by_row.pairs.tolist() == by_place.pairs.tolist() == [[0, 1], [1, 3], [6, 7], [7, 8]]
    assert increments.munro(by_row).k == pytest.approx(0.5, rel=1e-4)
    assert_allclose(by_row.cohort_ages(0).age, [0, 0.25, 0.75])


@pytest.mark.parametrize(
    ("cohorts", "message"),
    [
        ([[0, 1, 2]], "2 links"),
        ([[0, 1, 2], [1, 8]], "linked twice"),
        ([[0, 2, 1, 3]], "no later"),
        ([[0, 6, 7, 8]], "no later"),
        ([[0, 1, 99]], "names 99"),
        ([[(0, 0), (1, 5)]], "names"),
        ([0, 1, 2], "two or more"),
    ],
)
def test_bad_links(cohorts, message):
    with pytest.raises(InputError, match=message):
        modes.link(on_curve()[0], cohorts)


def test_spread_of_length_at_age():
    means, cohort = on_curve()
    constant = modes.link(means, fit="gulland_holt").spread
    assert not constant.changing and constant.cv_linf == pytest.approx(0.06)

    rate = 0.5 * (50 - means.mean)
    for intercept in (0.05, -0.01):
        cv = intercept + 0.004 * rate + np.random.default_rng(0).normal(0, 0.001, rate.size)
        frame = {"time": means.time, "mean": means.mean, "sd": cv * means.mean, "cohort": cohort}
        spread = modes.link(frame, fit="gulland_holt").spread
        plain = stats.linregress(spread.line.x, spread.line.y)
        assert_allclose([spread.line.intercept, spread.p_value], [plain.intercept, plain.pvalue], rtol=1e-6)
        assert spread.changing == (intercept > 0)
        assert spread.cv_linf == pytest.approx(intercept if intercept > 0 else spread.cv, abs=0.002)


def test_samples_that_cannot_be_split_are_named():
    counts = [drawn().counts[0], np.zeros(40), drawn(fish=10).counts[0]]
    means = modes.by_sample(
        lfjax.LengthFrequency(EDGES, ["2020-01-15", "2020-02-15", "2020-03-15"], counts), "bhattacharya"
    )
    assert [groups.label for groups in means.samples] == ["2020-01-15"]
    assert [warning[:20] for warning in means.warnings] == ["2020-02-15 has no fi", "2020-03-15 was left "]
    with pytest.raises(InputError, match="no dates"):
        modes.by_sample(drawn())


@pytest.mark.slow
def test_the_plus_group_and_a_background_are_not_linked():
    groups = {"means": [12, 23, 24, 34], "sds": [1.2, 1.5, 6, 2], "proportions": [0.4, 0.3, 0.2, 0.1]}
    means = modes.by_sample(exact(time=2020.5, **groups), components=4)
    assert matching.usable(means, keep_oldest=False).tolist() == [True, True, False, False]
    assert matching.usable(means, keep_oldest=True).tolist() == [True, True, False, True]


@pytest.mark.slow
def test_the_octopus_gives_no_quiet_answer():
    links = modes.progression(lfjax.example("octopus").rebin(10), max_components=3)
    assert any("only 3 links" in warning for warning in links.warnings)
    assert any("longer than Linf" in warning for warning in links.warnings)
