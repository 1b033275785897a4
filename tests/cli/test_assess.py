from types import SimpleNamespace

import numpy as np
import pytest

import lfjax
from tests.mortality.cases import GROWTH, trawl

KNOWN = ("--example", "simulated", "--growth", "50:0.5", "--draws", 200)
pytestmark = pytest.mark.slow


def test_json_is_the_library_result(cli, simulated):
    run = cli("assess", *KNOWN, "--tmax", 8, "--lm50", 25, "--length-range", "18:42", "--l50", 10, "--json")
    options = {"tmax": 8, "lm50": 25, "length_range": (18, 42), "selection": 10, "draws": 200}
    expected = lfjax.assessment(simulated, lfjax.Growth(50, 0.5), **options)
    assert run.status == 0 and run.json["estimates"] == expected.to_dict()["estimates"]
    assert run.json["estimates"]["m"]["value"] == pytest.approx(4.899 * 8**-0.916)
    assert run.json["catch_curve"]["length_range"] == [18.5, 41.5]


def test_the_table_states_what_is_assumed_lacking_and_impossible(cli):
    run = cli("assess", *KNOWN, "--m", 3)
    assert run.status == 0 and "(impossible)" in run.out and "below zero" in run.err
    assert "steady state" in run.out and "--lm50" in run.out.partition("Lacking")[2]


@pytest.mark.parametrize("method", ["likelihood", "slca"])
def test_growth_is_fitted_and_carries_its_uncertainty(cli, monkeypatch, method):
    errors = {"se": {"linf": 1.0, "k": 0.02}, "statistics": {"linf_k_correlation": -0.9}}
    own = errors if method == "likelihood" else {}
    asked = []

    def fit(data, method, progress, **options):
        asked.append((method, options))
        return lfjax.Fit(
            method, lfjax.Growth(50, 0.5), 1.0, True, ranges={"linf": (40, 60), "k": (0.2, 1)}, **own
        )

    def refit(data, counts, fit, method):
        k = 0.4 + counts[:, 0].argmax(axis=1) / 100
        return dict.fromkeys(("t_anchor", "c", "wp"), 0 * k) | {
            "linf": 50 + 0 * k,
            "k": k,
            "converged": k > 0,
        }

    monkeypatch.setattr("lfjax._workflows.fit.fit", fit)
    monkeypatch.setattr("lfjax._workflows.bootstrap.run.fit_replicates", refit)
    chosen = ("--method", method)
    found = cli("assess", "--example", "simulated", "--linf", "40:60", "--draws", 200, "--json", *chosen).json
    assert asked == [(method, {"linf": (40, 60)})] and found["fit"]["k"] == 0.5
    assert found["estimates"]["k"]["low"] < found["estimates"]["k"]["high"]
    assert ("bootstrap" in found["assumptions"][-1]) == (method == "slca")


def test_the_estimate_is_the_default_unless_an_option_is_the_likelihoods(cli, monkeypatch):
    asked, k = [], np.linspace(0.4, 0.6, 201)
    answer = SimpleNamespace(
        method="estimate",
        basis="mixed",
        growth=lfjax.Growth(50, 0.5),
        draws={"linf": 50 + 0 * k, "k": k},
        se={"k": 0.1},
        ranges={"linf": (40, 60), "k": (0.2, 1)},
        to_dict=dict,
    )
    monkeypatch.setattr(
        "lfjax._workflows.fit.fit",
        lambda data, method, progress, **given: asked.append((method, given)) or answer,
    )
    flags = ("--example", "simulated", "--draws", 200, "--json", "--m", 0.6)
    found = cli("assess", *flags, "--temperature", 20, "--taxon", "shrimp").json
    assert (found["estimates"]["k"]["low"], found["estimates"]["k"]["high"]) == pytest.approx(
        (0.405, 0.595), abs=0.002
    )
    assert asked[0][0] == "estimate" and {"temperature": 20, "taxon": "shrimp"}.items() <= asked[0][1].items()
    assert cli("assess", *flags, "--fix", "z=1").status == 0 and asked[1][0] == "likelihood"
    assert "for the estimate" in cli("assess", *flags, "--method", "slca", "--taxon", "crab").err


def test_an_undated_table_gets_linf_and_z_over_k_or_needs_its_growth(cli, tmp_path):
    path = tmp_path / "catch.csv"
    rows = [
        f"{length:g},{count:g}" for length, count in zip(trawl().midlengths, trawl().counts[0], strict=True)
    ]
    path.write_text("\n".join(["midlength,count", *rows]))
    alone, line = cli("assess", path, "--json"), lfjax.mortality.powell_wetherall(trawl())
    assert [x["value"] for x in alone.json["estimates"].values()] == [line.linf, line.z_over_k]
    assert "--growth" in alone.err and "Z/K" in cli("assess", path).out
    found = cli("assess", path, "--growth", "60:0.35", "--draws", 0, "--json")
    assert found.json["estimates"]["z"]["value"] == lfjax.mortality.catch_curve(trawl(), GROWTH).z
    assert "--unit" in found.err and "m" not in found.json["estimates"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--seasonal",), "nothing is fitted"),
        (("--l75", 12), "without --l50"),
        (("--length-range", "20"), "LO:HI"),
        (("--lm50", 250), "Check its unit"),
    ],
)
def test_bad_options(cli, flags, words):
    run = cli("assess", *KNOWN, *flags)
    assert run.status == 2 and words in run.err and not run.out
