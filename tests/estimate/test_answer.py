"""What an estimate holds, and how priors, tags and ages enter it."""

import json
import pickle

import numpy as np
import pytest

import lfjax
from lfjax._workflows.estimate import fish, posterior
from lfjax._workflows.estimate.lengths import features, profiles
from lfjax.life_history._priors import Prior


@pytest.fixture(scope="module")
def stock():
    """Its lengths show no modes at all."""
    settings = {"cv_linf": 0.15, "cv_k": 0.2, "year_round_share": 1, "l50": 25, "l95": 33, "size_bias_sd": 2}
    return lfjax.simulate.stock(
        k=0.6, samples=6, interval=1 / 6, sample_size=120, width=2, seed=3, **settings
    )


@pytest.fixture(scope="module")
def vague(stock):
    return lfjax.estimate(stock.data)


def codes(answer):
    return [warning.code for warning in answer.warnings]


def width(answer, name="k"):
    low, high = answer.interval()[name]
    return high / low


def test_clear_modes_on_one_date_do_not_decide_alone():
    one = lfjax.simulate.stock(k=0.4, cv_linf=0.04, cv_k=0.04, times=["2021-07-15"], sample_size=3000, seed=1)
    alone = lfjax.estimate(one.data)
    assert (alone.basis, alone.statistics["width"] < 2) == ("mixed", True)
    assert lfjax.estimate(one.data, tags=one.tagging(30)).basis == "data"


def test_without_modes_the_prior_decides_and_says_so(vague):
    assert (vague.basis, codes(vague)[0]) == ("prior", "growth_undetermined")
    assert vague.growth.k == pytest.approx(np.exp(1.78) * vague.growth.linf**-0.8, rel=0.5)
    assert "what is usual for fish of this size" in vague.summary()[-1]


def test_the_draws_are_joint_and_match_the_surface(vague):
    draws, grid = vague.draws, vague.surface.grid
    np.testing.assert_allclose(draws["phi_prime"], np.log10(draws["k"] * draws["linf"] ** 2))
    np.testing.assert_allclose(draws["z"], draws["z_over_k"] * draws["k"])
    assert np.corrcoef(np.log([draws["linf"], draws["k"]]))[0, 1] < -0.1
    by_k = np.exp(vague.surface.score[:, :, 0, 0]).sum(axis=0)
    assert np.average(np.log(grid.k), weights=by_k) == pytest.approx(np.log(draws["k"]).mean(), abs=0.05)
    rest = vague.surface.score - vague.prior_surface.score - vague.data_surface.score
    assert np.ptp(rest) < 1e-9


def test_the_seed_moves_only_the_draws(stock, vague):
    again, other = lfjax.estimate(stock.data), lfjax.estimate(stock.data, seed=1)
    np.testing.assert_array_equal(again.draws["z"], vague.draws["z"])
    assert other.growth == vague.growth
    assert not np.array_equal(other.draws["k"], vague.draws["k"])


def test_it_prints_travels_and_goes_wherever_a_fit_does(stock, vague):
    plain = json.loads(json.dumps(vague.to_dict()))
    assert (plain["basis"], plain["interval"]["k"]) == ("prior", list(vague.interval()["k"]))
    assert pickle.loads(pickle.dumps(vague)) == vague == lfjax.fit(stock.data, "estimate")
    assert vague.to_pandas().set_index("parameter").loc["k", "estimate"] == vague.growth.k
    assert "basis='prior'" in repr(vague)
    assert "95% interval" in vague._repr_html_()
    assert lfjax.plot.estimate(vague).get_legend().get_texts()[0].get_text() == "Prior (95%)"


def test_the_unit_and_the_scale_of_counts_change_nothing(stock, vague):
    other = lfjax.estimate(stock.data.to_unit("mm").replace(counts=stock.data.counts * 37.5))
    assert [other.growth.linf / 10, other.growth.k] == pytest.approx(
        [vague.growth.linf, vague.growth.k], rel=1e-3
    )


def test_a_stray_fish_changes_nothing(stock, vague):
    data = stock.data
    counts = np.pad(data.counts, ((0, 0), (0, 200)))
    counts[2, -1] = 1
    longer = data.replace(edges=data.edges[0] + 2 * np.arange(counts.shape[1] + 1), counts=counts)
    assert lfjax.estimate(longer).growth == vague.growth


def test_what_is_said_of_the_animal_moves_a_vague_answer(stock, vague):
    k = vague.growth.k
    assert (
        lfjax.estimate(stock.data, temperature=4).growth.k
        < k
        < lfjax.estimate(stock.data, temperature=28).growth.k
    )
    assert lfjax.estimate(stock.data, taxon="squid").growth.k > 2 * k
    assert lfjax.estimate(stock.data, priors={"longevity": 60}).growth.k < 0.75 * k
    assert width(lfjax.estimate(stock.data, priors=False)) > 2 * width(vague)
    unknown = lfjax.estimate(stock.data.replace(unit=None))
    assert ("unit_unknown" in codes(unknown), "unit_unknown" in codes(vague)) == (True, False)


def test_a_narrow_answer_that_rests_on_another_study_is_not_called_the_datas(stock):
    answer = lfjax.estimate(stock.data, priors={"k": (0.6, 0.03), "linf": (50, 1)})
    assert [answer.growth.linf, answer.growth.k] == pytest.approx([50, 0.6], rel=0.03)
    assert answer.basis == "prior"
    by_index = lfjax.estimate(stock.data, priors={"phi_prime": (3.2, 0.02)})
    assert by_index.phi_prime == pytest.approx(3.2, abs=0.03)


def test_bounds_and_held_values_are_kept(stock):
    answer = lfjax.estimate(stock.data, linf=55, k=(0.4, 0.7))
    assert answer.growth.linf == 55 == answer.draws["linf"].min() == answer.draws["linf"].max()
    assert 0.4 <= answer.draws["k"].min() < answer.draws["k"].max() <= 0.7


@pytest.mark.parametrize("kind", ["tags", "ages"])
def test_tags_and_ages_narrow_it_about_as_much_as_it_advised(kind, stock, vague):
    all_sizes = lfjax.simulate.stock(stock.settings, l50=None, l95=None)
    five_of_each_age = all_sizes.length_at_age(20_000, per_age=5)  # about 30 in all
    animals = stock.tagging(30, liberty=(0.7, 1.3)) if kind == "tags" else five_of_each_age
    answer = lfjax.estimate(stock.data, **{kind: animals})
    low, high = answer.interval()["gain"]
    true = (50 - answer.statistics["small"]) * -np.expm1(-0.6 * answer.statistics["gain_years"])
    assert low < true < high
    advice = next(
        line for line in vague.advice if line.startswith("Recapturing" if kind == "tags" else "Ageing")
    )
    assert high / low == pytest.approx(float(advice.split()[-1].rstrip(".")), rel=0.4)
    assert high / low < vague.statistics["width"] / 2


@pytest.mark.slow
def test_clear_data_overrule_a_wrong_study_and_name_it(simulated):
    answer = lfjax.estimate(simulated, priors={"k": (1.5, 0.15)}, seasonal=False)
    assert (answer.growth.k < 0.7, answer.growth.c, answer.draws["c"].max()) == (True, 0, 0)
    assert "prior_conflict" in codes(answer)


@pytest.mark.parametrize(
    ("edges", "times", "counts"),
    [
        ([10, 11], [2020.1], [[5]]),
        ([0, 1, 2], [2020.1, 2020.1], [[0, 1], [0, 0]]),
        ([-0.5, 0.5, 1.5, 9], None, [[0.2, 0.5, 0.3], [0.1, 0.1, 0.8]]),
        ([3, 4, 5, 6], [1950.5, 2020.5], [[1e12, 3e12, 1], [4, 0, 1]]),
    ],
)
@pytest.mark.parametrize("open_top", [False, True])
def test_any_table_gets_a_curve(edges, times, counts, open_top):
    answer = lfjax.estimate(lfjax.LengthFrequency(edges, times, counts, open_top=open_top))
    assert all(np.isfinite(values).all() for values in answer.draws.values())
    assert (answer.basis != "data", 0.03 < answer.growth.k < 5) == (True, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"taxon": "whale"}, "taxon is 'whale'"),
        ({"temperature": 290}, "290"),
        ({"priors": "weak"}, "expected False"),
        ({"priors": {"lmax": 3}}, "lmax"),
        ({"priors": {"k": (0.5, 0)}}, "each above 0"),
        ({"seasonal": "yes"}, "seasonal is 'yes'"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options_are_named(options, message, stock):
    with pytest.raises(lfjax.InputError, match=message):
        lfjax.estimate(stock.data, **options)


def test_the_prior_for_fish_has_the_records_median_and_its_stated_scale():
    k = np.geomspace(1e-4, 1e3, 4001)
    below = np.cumsum(np.exp(Prior("mm").log_density(np.array(500.0), k)))
    assert np.interp(0.5, below / below[-1], k) == pytest.approx(np.exp(1.78) * 50**-0.8, rel=0.01)
    assert np.interp(0.9, below / below[-1], k) / np.interp(0.1, below / below[-1], k) == pytest.approx(
        np.exp(2 * 1.476 * 0.31), rel=0.05
    )


def test_cells_recover_a_known_density():
    def normal(linf, k):
        return -((np.log(linf / 40) / 0.02) ** 2) / 2 - (np.log(k / 0.5) / 0.05) ** 2 / 2

    cells = posterior.cells(normal, np.log([[25, 120], [0.5, 400]]), 14)
    linf, k = np.log(cells.draw(4000, np.random.default_rng(0)))
    assert cells.log_total == pytest.approx(np.log(2 * np.pi * 0.02 * 0.05), abs=0.01)
    assert [linf.std(), k.std(), np.exp(k.mean())] == pytest.approx([0.02, 0.05, 0.5], rel=0.04)


def test_the_tabulated_tags_equal_plain_sums(stock):
    tags = lfjax.increments.Tags(*stock.tagging(40))
    linf, k = np.array([45.0, 52, 70]), np.array([0.8, 0.55, 0.21])
    sd = fish.gain_sd(tags.length1, tags.dt, tags.length2.max())
    squares = (((tags.dl + (linf[:, None] - tags.length1) * np.expm1(-k[:, None] * tags.dt)) / sd) ** 2).sum(
        1
    )
    counted = 40 / (1 + 40 / 150)
    np.testing.assert_allclose(
        fish.of_tags(tags)(linf, k), -(counted + 4) / 2 * np.log(squares * counted / 40 + 4), 1e-5
    )


def test_a_cells_features_do_not_depend_on_the_other_cells(simulated):
    table, some = profiles.profiles(simulated.edges, simulated.times, simulated.counts), [3, 500, 777]
    summary, by_cell = features.features(table, features.grid_waves())
    alone = features.features(table, features.waves(features.CELL_LINF[some], features.CELL_K[some]))
    np.testing.assert_allclose(alone[0], summary, atol=1e-4)
    np.testing.assert_allclose(alone[1], by_cell[some], atol=1e-4)
