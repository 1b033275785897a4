"""A method that a user writes in a few lines works wherever a built-in one does."""

import jax.numpy as jnp
import matplotlib.pyplot as plt
import numpy as np
import pytest

import lfjax
from tests.workflows.cases import NARROW, stock

pytestmark = pytest.mark.slow

DATA = stock()
TRUTH = {"linf": 50, "k": 0.5}


def prepare(data, spread=0.04):
    shares = data.counts / data.totals[:, None]
    return {
        "shares": shares,
        "lengths": data.midlengths,
        "times": data.times - 2020,
        "spread": np.float64(spread),
    }


def score(table, growth):
    """The log of how near each fish lies to one of six cohorts, whose lengths spread as they grow."""
    ages = jnp.maximum((table["times"][:, None] - growth.t_anchor) % 1 + jnp.arange(6), 0)
    means = growth.linf * -jnp.expm1(-growth.k * ages)[:, None, :]
    sd = 0.7 + table["spread"] * means
    density = jnp.exp(-1.5 * ages[:, None, :] - ((table["lengths"][:, None] - means) / sd) ** 2 / 2) / sd
    expected = density.sum(axis=2) + 1e-5
    return jnp.sum(table["shares"] * jnp.log(expected / expected.sum(axis=1, keepdims=True)))


def sweep(table, linf, k, c, wp):
    """The season of birth is known, which keeps this test quick."""
    scores = jnp.vectorize(lambda linf, k: score(table, lfjax.Growth(linf, k, 0.3)))(linf, k)[:, None] + 0 * c
    return scores, jnp.full_like(scores, 0.3)


OWN = lfjax.Method(
    "nearness",
    prepare,
    score,
    sweep,
    label="Nearness <to> cohorts",
    score_name="Log nearness",
    citation="A note of my own, 2024.",
    warnings=lambda data, fit: [lfjax.Caution("Nearness is a toy.", "toy", "minor")],
)


@pytest.fixture(scope="module")
def fit():
    return lfjax.fit(DATA, OWN, **NARROW)


@pytest.fixture(autouse=True)
def no_window():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def test_a_fit_finds_the_truth_and_carries_the_methods_warning(fit):
    assert (fit.method, fit.options) == ("nearness", {"spread": 0.04})
    assert {name: getattr(fit.growth, name) for name in TRUTH} == pytest.approx(TRUTH, rel=0.1)
    assert "toy" in [warning.code for warning in fit.warnings]
    assert lfjax.plot.histograms(DATA, fit).lines


def test_a_surface_is_the_score_and_is_drawn_under_its_name():
    surface = lfjax.surface(DATA, lfjax.Grid([45, 50, 55], [0.4, 0.5, 0.6]), OWN, spread=0.05)
    expected = score(prepare(DATA, 0.05), lfjax.Growth(50, 0.5, 0.3))
    assert surface.score[1, 1, 0, 0] == pytest.approx(float(expected), rel=1e-4)
    labels = [ax.get_ylabel() + ax.get_title() for ax in lfjax.plot.surface(surface).figure.axes]
    assert "Log nearness" in " ".join(labels)


def test_a_bootstrap_needs_only_the_fit(fit):
    boot = lfjax.bootstrap(DATA, fit=fit, n=8)
    assert 0 < np.std(boot.draws["k"]) < 0.1 * fit.growth.k
    assert lfjax.plot.cloud(boot).collections


def test_a_batch_varies_its_option_and_resumes(fit, tmp_path):
    settings = [{"spread": 0.04}, {"spread": 0.08}]
    table = lfjax.batch(DATA, OWN, settings, checkpoint=tmp_path, **NARROW)
    assert table[0]["k"] == fit.growth.k != table[1]["k"]
    assert "toy" in table[0]["warning_codes"]
    assert lfjax.batch(DATA, OWN, settings, checkpoint=tmp_path, **NARROW).rows == table.rows


def test_the_report_names_and_cites_it(tmp_path):
    path = lfjax.plot.report(DATA, tmp_path / "report.html", {OWN: NARROW}, bootstrap=8, draws=0)
    page = path.read_text(encoding="utf-8")
    for words in ("Nearness &lt;to&gt; cohorts", "A note of my own", "Nearness is a toy"):
        assert words in page
