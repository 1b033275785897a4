import csv

import pytest

import lfjax
from lfjax._parallel import tasks
from tests.workflows.cases import NARROW, NARROW_FLAGS, long_frame, stock

DATA = stock()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lfjax.write(DATA, "catch.csv")


def saved(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_bootstrap_prints_and_saves_the_librarys_result(cli):
    boot = lfjax.bootstrap(DATA, n=8, seed=2, **NARROW)
    arguments = ["bootstrap", "catch.csv", "-n", 8, "--seed", 2, "--level", 0.5, *NARROW_FLAGS]
    printed = cli(*arguments, "--out", "draws.csv")
    assert "25%" in printed.out
    assert f"{boot.interval(0.5)['k'][0]:#.4g}" in printed.out
    assert "rough" in printed.err
    assert [float(row["k"]) for row in saved("draws.csv")] == boot.draws["k"].tolist()
    assert cli(*arguments, "--json").json == boot.to_dict(0.5)


@pytest.mark.slow
def test_ctrl_c_says_how_to_resume(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tasks, "_run", interrupt)
    ended = cli("bootstrap", "catch.csv", *NARROW_FLAGS, "--checkpoint", "run")
    assert (ended.status, ended.out) == (130, "")
    assert "run the same command" in ended.err


@pytest.mark.slow
def test_sensitivity_prints_and_saves_a_row_for_each_change(cli):
    flags = ["--windows", "3,7", "--widths", "1e-9", "--max-ages", "none", "--no-leave-out", *NARROW_FLAGS]
    printed = cli("sensitivity", "catch.csv", *flags, "--out", "moves.csv")
    assert "window 7" in printed.out
    assert "failed with a class width of 1e-09" in printed.err
    assert [row["value"] for row in saved("moves.csv")] == ["", "3", "7", "1e-09"]
    rows = cli("sensitivity", "catch.csv", *flags, "--json").json["rows"]
    assert rows[2]["k"] == lfjax.fit(DATA, window=7, **NARROW).growth.k


@pytest.mark.slow
def test_batch_tries_every_combination_and_keeps_names_as_text(cli):
    long_frame({"=2+2": DATA, "bay": stock(1)}).to_csv("sites.csv", index=False)
    flags = ["--method", "elefan", "--vary", "window=3,7", "--vary", "linf=50,44:58", "--k", "0.38:0.66"]
    ended = cli("batch", "sites.csv", "lost.csv", "--by", "site", *flags, "--out", "fits.csv")
    assert ended.status == 0
    assert "4 of 12 fits failed" in ended.err
    rows = saved("fits.csv")
    assert [row["stock"] for row in rows[::4]] == ["'=2+2", "bay", "lost"]
    assert rows[3]["settings"] == "window=7 linf=44:58"
    assert float(rows[3]["k"]) == lfjax.fit(DATA, window=7, **NARROW).growth.k
    assert f"{float(rows[3]['k']):#.3g}" in cli("batch", "sites.csv", "--by", "site", *flags).out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["bootstrap", "--level", 95], "level is 95"),
        (["bootstrap", "--out", "catch.csv"], "also read"),
        (["bootstrap", "--out", "nowhere/draws.csv"], "does not exist"),
        (["bootstrap", "--workers", 0], "--workers is 0"),
        (["sensitivity", "--windows", "3;5"], "commas"),
        (["sensitivity", "--out", "./catch.csv"], "also read"),
        (["batch", "--out", "catch.csv"], "also read"),
        (["batch", "--vary", "window"], "NAME=A,B"),
        (["batch", "--vary", "windw=3"], "Try: window"),
        (["batch", "--vary", "seasonal=off"], "true or false"),
        (["batch", "--method", "slca", "--window", 5], "does not apply"),
        (["batch", "--by", "site"], "No stock could be fitted"),
    ],
)
def test_bad_options_are_one_message_and_lose_nothing(cli, arguments, words):
    ended = cli(arguments[0], "catch.csv", *arguments[1:])
    assert ended.status == 2
    assert words in ended.err
    assert (lfjax.read("catch.csv").counts == DATA.counts).all()
