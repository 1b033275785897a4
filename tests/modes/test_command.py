import pytest

import lfjax
from tests.modes.cases import drawn


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    sampling = {"samples": 8, "interval": 0.25, "span": 0, "sample_size": 1000}
    stock = lfjax.simulate.stock(cv_linf=0.05, cv_k=0.05, t_anchor=0.3, recruit_age=0.4, m=0.4, **sampling)
    path = tmp_path_factory.mktemp("modes") / "stock.csv"
    lfjax.write(stock.data, path)
    return path


@pytest.mark.slow
def test_from_a_table_to_growth_near_the_truth_and_again_from_the_saved_means(cli, table, tmp_path):
    run = cli("modes", table, "--json", "--out", tmp_path / "means.csv")
    growth = run.json["growth"]
    assert run.status == 0 and len(run.json["samples"]) == 8
    assert growth["linf"] == pytest.approx(50, rel=0.08)
    assert growth["k"] == pytest.approx(0.5, rel=0.12)
    assert growth["t_anchor"] == pytest.approx(0.3, abs=0.05)
    again = cli("increments", tmp_path / "means.csv", "--json").json["fits"]["cohorts"]["fit"]
    assert (again["linf"], again["k"]) == pytest.approx((growth["linf"], growth["k"]), rel=0.01)


@pytest.mark.slow
def test_links_are_named_as_they_are_printed(cli, table):
    arguments = "modes", table, "--method", "bhattacharya", "--fit", "gulland_holt"
    run = cli(*arguments, "--link", "4.1,5.1,6.1,7.1")
    printed = {
        cells[1]: cells[2]
        for cells in map(str.split, run.out.splitlines())
        if cells[1:] and cells[0][:2] == "20"
    }
    assert ", ".join(printed[f"{sample}.1"] for sample in range(4, 8)) in run.out
    assert "9.1" in cli(*arguments, "--link", "8.1,9.1").err


@pytest.mark.slow
def test_one_undated_sample(cli, tmp_path):
    lfjax.write(drawn(), tmp_path / "one.csv")
    result = cli("modes", tmp_path / "one.csv", "--fix", "means=12,,", "--sd", "equal", "--json").json
    assert result["growth"] is None
    assert result["samples"][0]["means"] == pytest.approx([12, 23, 32], abs=0.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--range", "5:9"], "--range needs --method bhattacharya"),
        (["--no-link", "--seasonal"], "cannot go with --no-link"),
        (["--fix", "means"], "NAME=VALUE"),
        (["--out", "nowhere/means.csv"], "does not exist"),
    ],
)
def test_bad_options(cli, table, arguments, message):
    run = cli("modes", table, *arguments)
    assert run.status == 2 and message in run.err


def test_the_table_is_never_written_over(cli, table):
    before = table.read_bytes()
    assert cli("modes", table, "--out", table).status == 2
    assert table.read_bytes() == before
