import numpy as np
import pytest

from lfjax import InputError, life_history
from tests.status.cases import CASES, codes

WEIGHTS, OGIVE = CASES["length_weight"], CASES["maturity_ogive"]
LENGTHS, MATURE, EXAMINED = (np.array(OGIVE["inputs"][key]) for key in ("midlengths", "mature", "examined"))
SINGLE = (
    np.repeat(LENGTHS, EXAMINED),
    np.concatenate([np.arange(n) < m for m, n in zip(MATURE, EXAMINED, strict=True)]),
)


def check(found, case):
    values = {key: getattr(found, key) for key in case["expected"]}
    assert values == pytest.approx(case["expected"], case["tolerance"]["rel"]) and not found.warnings


def read(tmp_path, header, *columns, **options):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    (tmp_path / "fish.csv").write_text("\n".join([header, *rows]))
    return life_history.read_fish(tmp_path / "fish.csv", **options)


@pytest.mark.parametrize("header", ["weight_g", "TW.kg", "WeightG", "Weight in g", "peso_total_g", "W (gr)"])
def test_a_weights_header_may_carry_its_unit(tmp_path, header):
    fish = read(tmp_path, f"length,gonad_weight_g,{header}", [10, 20, 30], [1, 2, 3], [10, 80, 270])
    assert fish.weights.tolist() == [10, 80, 270]


def test_the_reference_fits():
    check(life_history.length_weight(**WEIGHTS["inputs"]), WEIGHTS)
    check(life_history.maturity(LENGTHS, MATURE, EXAMINED), OGIVE)
    ogive = life_history.maturity(*SINGLE)
    check(ogive, OGIVE)
    assert ogive.share([ogive.lm50, ogive.lm75, ogive.lm95]) == pytest.approx([0.5, 0.75, 0.95])


def test_a_blank_weight_loses_only_the_weight(tmp_path):
    lengths, weights = WEIGHTS["inputs"].values()
    fish = read(tmp_path, "TL (cm),Weight (g),mature", [*lengths, 30], [*weights, ""], np.arange(25) % 3 // 2)
    check(life_history.length_weight(fish), WEIGHTS)
    assert fish.unit == "cm" and np.isfinite(fish.mature).sum() == 25


@pytest.mark.parametrize(
    ("states", "options"),
    [
        ((0, 1), {}),
        (("Immature", "Mature"), {}),
        (("II", "IV"), {"mature_stages": ["III", "iv"]}),
        ((1, 2), {"mature_stages": [2]}),
    ],
)
def test_maturity_is_read_as_states_or_stages(tmp_path, states, options):
    fish = read(tmp_path, "length,maturity", SINGLE[0], np.take(states, SINGLE[1]), **options)
    check(life_history.maturity(fish), OGIVE)


def test_maturity_is_read_by_class(tmp_path):
    check(life_history.maturity(read(tmp_path, "length,examined,mature", LENGTHS, EXAMINED, MATURE)), OGIVE)
    with pytest.raises(InputError, match="may be a share"):
        read(tmp_path, "length,examined,mature", LENGTHS, EXAMINED, MATURE / EXAMINED)


def test_stages_are_never_guessed(tmp_path):
    with pytest.raises(InputError, match="mature_stages"):
        read(tmp_path, "length,stage", SINGLE[0], SINGLE[1] + 1)


def test_doubtful_fits_are_named():
    lengths, weights = map(np.array, WEIGHTS["inputs"].values())
    assert "unusual_exponent" in codes(life_history.length_weight(lengths, lengths**2))
    assert "outliers" in codes(
        life_history.length_weight(lengths, weights * np.where(np.arange(24) == 9, 10, 1))
    )
    assert "lm50_extrapolated" in codes(life_history.maturity([10, 12, 14], [1, 2, 5], 20))


@pytest.mark.parametrize(
    ("fit", "arguments", "words"),
    [
        ("maturity", ([10, 20, 30, 40], [0, 0, 1, 1]), "between 20 and 30"),
        ("maturity", ([10, 20, 30], [1, 1, 1]), "Every fish is mature"),
        ("maturity", ([10, 20, 30], [9, 5, 1], 10), "does not rise"),
        ("maturity", ([10, 20, 30], [1, 5, 9]), "examined="),
        ("length_weight", ([10, 20], [1, 8]), "three fish"),
        ("length_weight", ([10, 20, 30], [1, 0, 27]), "above 0"),
        ("length_weight", ([10, 20, 30], [1, 8]), "equal lists"),
    ],
)
def test_bad_input(fit, arguments, words):
    with pytest.raises(InputError, match=words):
        getattr(life_history, fit)(*arguments)


def test_the_formulas_convert_units():
    assert life_history.lm50_from_linf([640], unit="mm") == pytest.approx([349.6], abs=0.05)
    assert life_history.t0(640, 0.3, unit="mm") == pytest.approx(-0.450, abs=5e-4)
    assert 1 - np.exp(-0.3 * (life_history.longevity(0.3, t0=-0.45) + 0.45)) == pytest.approx(0.95)
    assert life_history.natural("hamel2022_growth", k=0.2) == pytest.approx(0.31)
