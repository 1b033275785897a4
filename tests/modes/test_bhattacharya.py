import numpy as np
import pytest
from numpy.testing import assert_allclose

from lfjax import InputError, LengthFrequency, modes
from tests.increments.cases import CASES, check
from tests.modes.cases import EDGES, GROUPS, drawn, exact, of_case


def test_reference():
    data, options = of_case("bhattacharya_manual")
    check("bhattacharya_manual", vars(modes.bhattacharya(data, **options)))
    check(
        "separation_index",
        {"separation_index": modes.separation_index(**CASES["separation_index"]["inputs"])},
    )


def test_lines_are_ordinary_regressions():
    groups = modes.bhattacharya(drawn())
    for line, mean in zip(groups.lines, groups.means, strict=True):
        assert_allclose(np.polyfit(line.x, line.y, 1), [line.slope, line.intercept])
        assert -line.intercept / line.slope == pytest.approx(mean)


def test_one_exact_group_with_the_grouping_correction():
    data = exact(np.arange(0.0, 60, 2), means=[30], sds=[3], proportions=[1])
    plain, corrected = (modes.bhattacharya(data, [(25, 35)], correct_grouping=x) for x in (False, True))
    assert plain.sds[0] ** 2 == pytest.approx(9 + 4 / 12, abs=0.01)
    assert_allclose([corrected.means[0], corrected.sds[0], corrected.sizes[0]], [30, 3, 2000], rtol=1e-3)


@pytest.mark.slow
def test_automatic_ranges_find_separate_groups_and_can_be_given_back():
    results = [modes.bhattacharya(drawn(seed)) for seed in range(30)]
    right = [
        r.components == 3 and (abs(r.means - GROUPS["means"]) < np.divide(GROUPS["sds"], 2)).all()
        for r in results
    ]
    assert sum(right) >= 21
    assert_allclose(modes.bhattacharya(drawn(0), results[0].ranges).means, results[0].means)


def test_raising_and_units_change_only_the_scale():
    data = drawn()
    scaled = LengthFrequency(10 * EDGES, None, data.counts * 37.5, sample_size=2000)
    first, second = modes.bhattacharya(data), modes.bhattacharya(scaled)
    assert_allclose(second.means, 10 * first.means)
    assert_allclose(second.sizes, 37.5 * first.sizes)


def test_fish_left_over_are_mentioned():
    assert "in no group" in modes.bhattacharya(drawn(), [(9.5, 13.5)]).warnings[0]


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ([(10.5, 12.5)], "10.5 to 12.5 holds 3"),
        ([(14.5, 20.5)], "14.5 to 20.5 has log differences that do not fall"),
        ([(4.5, 12.5)], "no fish left at 4.5"),
        ([(20.5, 24.5), (9.5, 13.5)], "left to right"),
        ([1, 2, 3], "a pair of mid-lengths"),
    ],
)
def test_bad_ranges_are_named(ranges, message):
    with pytest.raises(InputError, match=message):
        modes.bhattacharya(drawn(), ranges)


def test_tables_that_cannot_be_split():
    with pytest.raises(InputError, match="one width"):
        modes.bhattacharya(LengthFrequency([0, 1, 2, 4, 5], None, [9, 20, 20, 9]))
    with pytest.raises(InputError, match="normal group"):
        modes.bhattacharya(drawn(fish=20))
