import csv

import pytest

import lfjax
from tests.status.cases import LIFE, catches

KNOWN = ("--linf", 64, "--m-over-k", 1.6, "--lm50", 35, "--lm95", 42, "--draws", 128)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("status") / "catch.csv"
    lfjax.write(catches((2.0, 0.5)), path)
    return path


@pytest.mark.slow
def test_json_is_the_library_result(cli, file):
    run = cli("status", file, *KNOWN, "--m-error", 0.2, "--dome", "60:70", "--lc", 27, "--json")
    expected = lfjax.status.lbspr(lfjax.read(file), **LIFE, m_error=0.2, dome=(60, 70), draws=128).to_dict()
    assert run.status == 0 and {key: run.json[key] for key in expected} == expected
    assert run.json["years"] == [2001, 2002] and run.json["indicators"]["lc"] == [27, 27]


@pytest.mark.slow
def test_the_table_the_rows_and_the_figures(cli, file, tmp_path):
    run = cli("status", file, *KNOWN, "--smooth", "--out", tmp_path / "a.csv", "--plot", tmp_path / "a.svg")
    assert run.status == 0 and run.out.startswith("SPR in 2002 is ") and "Pmega" in run.out
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [float(row["f_over_m"]) for row in rows] == pytest.approx([2, 0.5], rel=0.15) and rows[0]["pmega"]
    assert all(text in (tmp_path / "a.svg").read_text() for text in ("Target 0.4", "95% region", "Smoothed"))


@pytest.mark.slow
def test_one_undated_sample_needs_only_linf(cli, tmp_path):
    lfjax.write(catches().replace(times=None), tmp_path / "one.csv")
    run = cli("status", tmp_path / "one.csv", "--linf", 64, "--draws", 128, "--json")
    assert run.json["years"] == [None] and run.json["spr"] == [pytest.approx(0.2, abs=0.04)]
    assert run.json["guessed"] == ["m_over_k", "lm50"] and "--lm50" in run.err


@pytest.mark.slow
def test_without_linf_the_estimate_and_its_draws_are_used(cli, file):
    found = cli("status", file, *KNOWN[2:], "--json").json
    assert found["inputs"]["linf"] == found["growth"]["linf"] == pytest.approx(64, rel=0.35)
    assert found["errors"]["linf"] > 0.03
    assert "linf_from_largest_fish" in [warning["code"] for warning in found["warning_details"]]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--plot", "a.doc"), ".png"),
        (("--dome", 50), "L50:L05"),
        (("--lc", "x"), "pooled"),
        (("--m", 1), "one way"),
    ],
)
def test_bad_options(cli, file, flags, words):
    run = cli("status", file, *KNOWN, *flags)
    assert run.status == 2 and words in run.err and not run.out


def test_the_input_is_never_overwritten(cli, file):
    assert "also read" in cli("status", file, *KNOWN, "--out", file).err


@pytest.mark.slow
def test_a_batch_holds_a_given_k_and_prints_no_absurd_f_over_m(cli, file):
    flags = ("batch", file, "--method", "lbspr", "--lm50", 35, "--draws", 64)
    (row, _) = lfjax.batch([file], "lbspr", k=0.3, m=0.48, lm50=35, draws=64)
    assert row["m_over_k"] == pytest.approx(1.6) and row["basis"]
    assert ">20" in cli(*flags, "--linf", 150, "--m-over-k", 0.5).out
