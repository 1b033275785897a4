import dataclasses

import numpy as np
import pytest

import lfjax
from lfjax._cli.options import simulate as simulate_options
from lfjax._io.fish import read_ages, read_tags


def test_every_setting_has_an_option():
    offered = {name for options in simulate_options._PANELS.values() for name in options}
    assert offered == {field.name for field in dataclasses.fields(lfjax.simulate.Settings)}


def test_the_files_read_back_as_the_librarys_stock(cli, tmp_path):
    table, tags, ages = (tmp_path / f"{name}.csv" for name in ("table", "tags", "ages"))
    flags = ["--cv-k", 0.1, "--times", "2019-03-01,2019.8", "--sample-size", "70,90", "--seed", 4]
    assert cli("simulate", *flags, "--out", table, "--tags", tags, "--ages", ages, "--aged", 30).out == ""
    stock = lfjax.simulate.stock(cv_k=0.1, times=["2019-03-01", 2019.8], sample_size=[70, 90], seed=4)
    for name in ("edges", "times", "counts"):
        np.testing.assert_array_equal(getattr(lfjax.read(table), name), getattr(stock.data, name))
    np.testing.assert_allclose(read_tags(tags).dt, stock.tagging().time2 - stock.tagging().time1)
    np.testing.assert_allclose(read_ages(ages).age, stock.length_at_age(30).age)
    printed = cli("simulate", *flags)
    assert printed.out == table.read_text()
    assert "linf 50, k 0.5" in printed.err
    assert cli("simulate", *flags, "--json").json["truth"] == stock.truth


def test_many_stocks_read_back_as_groups(cli, tmp_path):
    cli("simulate", "--stocks", 3, "--seed", 8, "--linf", 9, "--out", tmp_path / "many.csv")
    groups = lfjax.read_groups(tmp_path / "many.csv", "stock")
    assert list(groups) == ["seed08", "seed09", "seed10"]
    expected = lfjax.simulate.stock(linf=9, seed=10).data
    np.testing.assert_array_equal(groups["seed10"].counts, expected.counts)
    np.testing.assert_allclose(groups["seed10"].edges, expected.edges, atol=1e-9)
    assert groups["seed10"].unit == "cm"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--cv-k", 10], "cv_k is 10"),
        (["--sample-size", "many"], "--sample-size"),
        (["--times", "soon"], "'soon'"),
        (["--tags", "a.csv"], "also written"),
        (["--tags", "b.csv", "--stocks", 2], "one stock"),
        (["--tags", "b.csv", "--ages", "c.csv", "--aged", 0], "--aged is 0"),
        (["--ages", "b.xlsx"], "workbook"),
    ],
)
def test_bad_options_are_one_message_and_write_nothing(cli, tmp_path, monkeypatch, flags, words):
    monkeypatch.chdir(tmp_path)
    ended = cli("simulate", "--out", "a.csv", *flags)
    assert (ended.status, list(tmp_path.iterdir())) == (2, [])
    assert words in ended.err
