import csv
import io
import json
import re

import jax
import pandas as pd
import pytest

import lfjax
from lfjax import InputError
from lfjax._workflows import runs
from lfjax._workflows.rows import Rows
from tests.workflows.cases import NARROW, long_frame, stock

TABLES = {"north": stock(1), "south": stock(2)}


@pytest.mark.slow
def test_stocks_times_methods_times_settings():
    table = lfjax.batch(TABLES, ["elefan", "slca"], [{"window": 3}, {"window": 7}], **NARROW)
    analyses = [("elefan", "window=3"), ("elefan", "window=7"), ("slca", None)]
    assert [(row["stock"], row["method"], row["settings"]) for row in table] == [
        (name, *analysis) for name in TABLES for analysis in analyses
    ]
    for row, options in ((table[4], {"window": 7}), (table[5], {"method": "slca"})):
        fit = lfjax.fit(TABLES["south"], **options, **NARROW)
        assert (row["linf"], row["k"], row["score"]) == (fit.growth.linf, fit.growth.k, fit.score)
    assert table.to_pandas()["k"].tolist() == table["k"].tolist()


@pytest.mark.slow
def test_named_settings_go_on_top_of_the_options():
    settings = {"coarse": {"width": 4}, "held": {"linf": 50}}
    coarse, held = lfjax.batch(TABLES["north"], settings=settings, **NARROW)
    assert coarse["score"] == lfjax.fit(TABLES["north"].rebin(4), **NARROW).score
    assert (held["settings"], held["linf"]) == ("held", 50)


@pytest.mark.slow
def test_bad_files_give_rows_with_their_errors_and_the_rest_go_on(tmp_path):
    lfjax.write(TABLES["north"], tmp_path / "good.csv")
    (tmp_path / "bad.csv").write_text("nothing to see\n")
    empty = TABLES["north"].replace(counts=0 * TABLES["north"].counts)
    bad, good, missing, none = lfjax.batch([tmp_path, tmp_path / "missing.csv", empty], **NARROW)
    assert (good["stock"], good["error"]) == ("good", None)
    assert good["score"] == pytest.approx(lfjax.fit(TABLES["north"], **NARROW).score)
    assert "bad.csv" in bad["error"]
    assert "missing.csv" in missing["error"]
    assert (none["k"], none["converged"]) == (None, False)
    assert "Every count" in none["error"]
    assert lfjax.batch(str(tmp_path / "g*.csv"), **NARROW)["k"].tolist() == [good["k"]]


@pytest.mark.slow
def test_groups_of_one_table_are_stocks_and_one_may_be_bad():
    frame = pd.concat([long_frame(TABLES), long_frame({"west": stock(3)}).assign(count=-1)])
    table = lfjax.batch(frame, by="site", **NARROW)
    assert table["stock"].tolist() == ["north", "south", "west"]
    assert table["fish"][:2].tolist() == [1200, 1200]
    assert [error is None for error in table["error"]] == [True, True, False]


def test_an_unforeseen_failure_is_a_row_too():
    method = lfjax.Method("broken", lambda data: 1 / 0, lambda prepared, growth: 0.0)
    assert lfjax.batch(TABLES, method, **NARROW)[1]["error"] == "ZeroDivisionError: division by zero"


@pytest.mark.slow
def test_stocks_of_other_shapes_compile_nothing_new(caplog):
    lfjax.batch(TABLES, **NARROW)
    tables = [stock(samples=samples, width=1.8 + samples / 10) for samples in range(3, 12)]
    assert len({table.counts.shape for table in tables}) == 9
    with jax.log_compiles():
        assert not lfjax.batch(tables, **NARROW)["error"].any()
        assert "Compiling" not in caplog.text
        jax.jit(lambda x: x + 1)(1)
        assert "Compiling" in caplog.text


@pytest.mark.slow
def test_a_checkpoint_refuses_a_changed_file(tmp_path):
    file, where = tmp_path / "a.csv", {"checkpoint": tmp_path / "run", **NARROW}
    lfjax.write(TABLES["north"], file)
    assert lfjax.batch(file, **where).rows == lfjax.batch(file, **where).rows
    lfjax.write(TABLES["south"], file)
    with pytest.raises(InputError, match="differs from this one in: data"):
        lfjax.batch(file, **where)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"windw": 5}, "Try: window"),
        ({"methods": "slca", "window": 5}, "not an option of slca"),
        ({"methods": []}, "No method"),
        ({"settings": {"window": [3, 5]}}, "list of options"),
        ({"k": (2, 1)}, "low <= high"),
        ({"sources": []}, "no stocks"),
    ],
)
def test_what_would_fail_for_every_stock_is_refused_at_once(arguments, words):
    with pytest.raises(InputError, match=words):
        lfjax.batch(**{"sources": TABLES, **arguments})


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+2", "@SUM(A1)", " =1", "a;=1", "a\t=1", "a\r=1"])
def test_names_stay_text_in_a_spreadsheet_and_numbers_stay_numbers(name):
    table, file = Rows([{"stock": name, "score": -0.1}]), io.StringIO(newline="")
    table.to_csv(file)
    _, (cell, score) = csv.reader(io.StringIO(file.getvalue(), newline=""))
    assert cell.replace("'", "") == name.replace("\t", r"\x09").replace("\r", r"\x0d")
    assert not any(part.strip().startswith(tuple("=+-@")) for part in re.split("[;\t\r]", cell))
    assert (score, table[0]["stock"]) == ("-0.1", name)


def test_codes_and_severities_survive_rows_checkpoints_json_and_csv(tmp_path, monkeypatch):
    given = (lfjax.Caution("Either | or.", "rival_peak", "minor"), lfjax.Caution("Flat.", "flat", "serious"))
    monkeypatch.setattr(
        runs, "fit_table", lambda *_: lfjax.Fit("elefan", lfjax.Growth(50, 0.5), 1, True, given)
    )
    data = TABLES["north"].replace(notes=[lfjax.Caution("A column was left out.", "unused_column")])
    lfjax.batch(data, checkpoint=tmp_path / "run")
    monkeypatch.setattr(runs, "fit_table", None)
    table = lfjax.batch(data, checkpoint=tmp_path / "run")
    details = json.loads(json.dumps(table.to_dict()))["rows"][0]["warning_details"]
    expected = [("flat", "serious"), ("unused_column", "moderate"), ("rival_peak", "minor")]
    assert [(item["code"], item["severity"]) for item in details] == expected
    table.to_csv(tmp_path / "fits.csv")
    assert pd.read_csv(tmp_path / "fits.csv")["warning_codes"][0] == "flat | unused_column | rival_peak"


@pytest.mark.slow
def test_stock_status_has_a_row_a_year_and_each_stocks_own_life_history(cli, tmp_path):
    tables = {"north": stock(1, samples=12), "south": TABLES["south"]}
    long_frame(tables).to_csv(tmp_path / "catch.csv", index=False)
    (tmp_path / "life.csv").write_text("Stock;Linf;Lm50\nnorth;52;24,5\nsouth;49;\n")
    flags = ["--by", "site", "--method", "lbspr", "--m-over-k", 1.5, "--lm50", 27, "--draws", 0]
    arguments = ["batch", tmp_path / "catch.csv", *flags, "--stock-options", tmp_path / "life.csv"]
    rows = cli(*arguments, "--json").json["rows"]
    for name, linf, lm50 in (("north", 52, 24.5), ("south", 49, 27)):
        alone = lfjax.status.lbspr(tables[name], linf=linf, m_over_k=1.5, lm50=lm50, draws=0)
        own = [row for row in rows if row["stock"] == name]
        assert [(row["year"], row["lm50"]) for row in own] == [(year, lm50) for year in alone.years]
        assert [row["spr"] for row in own] == pytest.approx(alone.spr, rel=1e-3)
    assert f"{rows[0]['spr']:.2f} ({rows[0]['spr_low']:.2f} to " in cli(*arguments).out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stock,k\nnorht,0.5\n", "try: 'north'"),
        ("stock,windw\nnorth,5\n", "stock 'north'.*Try: window"),
        ("name,k\nnorth,0.5\n", "one called stock"),
        ("stock,k\nnorth,0.5\nnorth,0.6\n", "one row for each stock"),
        ("stock,k\nnorth,0,5\nsouth,1\n", "a header over every value"),
    ],
)
def test_a_bad_table_of_stock_options_is_refused_before_any_fit(tmp_path, text, words):
    (tmp_path / "life.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        lfjax.batch(TABLES, stock_options=tmp_path / "life.csv")


def test_stock_options_may_have_a_title_and_spell_accents_otherwise(tmp_path):
    (tmp_path / "life.csv").write_text("Life history\n\nstock,window\nBaía,7\n", encoding="utf-8")
    stocks = {"Bai\u0301a": TABLES["north"]}
    assert lfjax.batch(stocks, stock_options=tmp_path / "life.csv", **NARROW)[0]["window"] == 7


@pytest.mark.slow
def test_the_estimate_has_its_basis_and_intervals_and_supplies_a_missing_linf(cli, tmp_path):
    lfjax.write(TABLES["north"], tmp_path / "north.csv")
    flags = ["--method", "estimate", "--method", "lbspr", "--temperature", 26, "--seed", 3, "--draws", 0]
    growth, status = cli("batch", tmp_path / "north.csv", *flags, "--json").json["rows"]
    answer = lfjax.estimate(lfjax.read(tmp_path / "north.csv"), temperature=26, seed=3)
    assert (growth["k"], growth["basis"]) == (answer.growth.k, answer.basis)
    assert (growth["k_low"], growth["k_high"]) == answer.interval(0.95)["k"]
    assert (status["linf"], status["basis"]) == (pytest.approx(answer.growth.linf), answer.basis)
    assert 0 < status["spr"] < 1
