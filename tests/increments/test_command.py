import pandas as pd
import pytest

from tests.increments.cases import CASES, check


@pytest.fixture
def saved(tmp_path):
    def save(name):
        pd.DataFrame(CASES[name]["inputs"]).to_csv(tmp_path / "fish.csv", index=False)
        return tmp_path / "fish.csv"

    return save


@pytest.mark.slow
def test_tags(cli, saved):
    fits = cli("increments", saved("fabens"), "--json").json["fits"]
    assert list(fits) == ["gulland_holt", "munro", "fabens"]
    check("munro", {**fits["munro"], **fits["munro"]["statistics"]})
    assert "50.58 ± 1.3" in cli("increments", saved("fabens")).out
    fixed = cli("increments", saved("fabens"), "--linf", 52, "--json").json["fits"]
    check("fabens_fixed_linf", fixed["fabens"])
    check("gulland_holt_forced", fixed["gulland_holt"])


@pytest.mark.slow
def test_seasons(cli, saved):
    check(
        "appeldoorn",
        cli("increments", saved("appeldoorn"), "--seasonal", "--json").json["fits"]["appeldoorn"],
    )
    assert "Seasons: C at least" in cli("increments", saved("appeldoorn"), "--method", "seasonality").out


@pytest.mark.slow
def test_individuals_in_weeks(cli, saved):
    arguments = (
        "increments",
        saved("individual_fits_guppy_females"),
        "--method",
        "individuals",
        "--time-unit",
        "weeks",
    )
    assert cli(*arguments, "--json").json["fits"]["individuals"]["mean"]["k"] == pytest.approx(
        0.0349 * 365.25 / 7, rel=2e-3
    )
    assert "Mean Linf 4.91 (CV 12.4%)" in cli(*arguments).out


@pytest.mark.slow
def test_one_failure_does_not_lose_the_other_fits(cli, saved):
    run = cli(
        "increments",
        saved("length_at_age"),
        "--method",
        "ford-walford",
        "--method",
        "length_at_age",
        "--t0",
        0,
    )
    assert run.status == 0 and "length_at_age" in run.out and "ford_walford failed" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "two_phase"], "for a file of tags"),
        (["--t0", "0"], "--t0 does not apply"),
        (["--method", "munro", "--k", "0.5"], "munro has no option k"),
        (["--length1", "size"], "size"),
    ],
)
def test_bad_options(cli, saved, arguments, message):
    run = cli("increments", saved("fabens"), *arguments)
    assert (run.status, run.out) == (2, "") and message in run.err


@pytest.mark.slow
def test_tags_and_ages_reach_elefan(cli, saved, tmp_path):
    (tmp_path / "ages.csv").write_text("age,length\n12,20\n24,31\n36,39\n48,43\n")
    files = "--tags", saved("fabens"), "--ages", tmp_path / "ages.csv", "--fish-hint", "time_unit=months"
    run = cli("fit", "--example", "simulated", "--method", "elefan", *files, "--weights", "tags=2", "--json")
    fit = run.json["fits"]["elefan"]
    terms = fit["statistics"]
    assert min(terms["gt"], terms["ga"]) > 0.8
    assert fit["score"] == pytest.approx(
        (terms["esp"] / terms["asp"] + 2 * terms["gt"] + terms["ga"]) / 4, abs=1e-5
    )
    assert "needs --tags or --ages" in cli("fit", "--example", "simulated", "--pairs", "random").err
