"""Results show as tables in a notebook, and users' text stays text."""

import dataclasses

import numpy as np
import pytest

import lfjax
from lfjax._core import display
from lfjax._workflows.comparison import Comparison
from lfjax._workflows.rows import Rows
from tests.plot import cases
from tests.plot.cases import HOSTILE, TRUTH, Page


def shown(result):
    return Page(result._repr_html_())


@pytest.mark.slow
def test_each_result_shows_its_numbers(simulated, likelihood, assessed):
    assert f"2020-01-16|400|{simulated.counts[0] @ simulated.midlengths / 400:.4g}" in shown(simulated).text
    assert f"Z (per year)|{likelihood.params['z']:.4g}|{likelihood.se['z']:.4g}" in shown(likelihood).text
    assert "1|50|0.500" in shown(cases.hill(lfjax.Grid([45, 50], [0.5, 0.6]))).text
    boot = cases.bootstrap(simulated)
    assert "{:.4g} to {:.4g}".format(*boot.interval()["linf"]) in shown(boot).text
    assert "|".join(assessed.table()[1][2]) in shown(assessed).text
    curve = assessed.catch_curve
    assert f"z|{curve.z:.4g}" in shown(curve).text
    assert f"{curve.ages[0]:.4g}|{curve.log_numbers[0]:.4g}|no" in shown(curve).text


@pytest.mark.slow
def test_every_step_of_an_assessment_can_be_shown(assessed):
    for step in (assessed.selection, assessed.yields, assessed.recruitment, assessed.yields.surface()):
        assert shown(step).pieces[0] == type(step).__name__


@pytest.mark.parametrize(
    "make",
    [
        lambda: lfjax.LengthFrequency([0, 1], None, [[1]], names=[HOSTILE], notes=[HOSTILE]),
        lambda: cases.fit(HOSTILE, warnings=(HOSTILE,)),
        lambda: cases.hill(lfjax.Grid(50, 0.5), HOSTILE),
        lambda: dataclasses.replace(cases.bootstrap(), fit=cases.fit(HOSTILE)),
        lambda: Comparison({HOSTILE: cases.fit()}, {"other": HOSTILE}),
        lambda: Rows([{HOSTILE: HOSTILE, "b": HOSTILE}]),
        lambda: dataclasses.replace(lfjax.mortality.fishing(1.2, 0.6), warnings=(HOSTILE,)),
    ],
)
def test_text_stays_text(make):
    page = shown(make())
    assert HOSTILE in page.text
    assert not {"script", "img"} & set(page.tags)


def test_warnings_come_before_the_numbers():
    text = shown(cases.fit(growth=TRUTH, warnings=("A doubt.",))).text
    assert text.index("Warning: A doubt.") < text.index("Linf")


def test_a_long_table_keeps_its_ends():
    text = shown(Rows({"stock": f"s{i}", "k": None} for i in range(1000))).text
    assert "s11|… 976 more|s988" in text and text.endswith("s999")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.nan, ""),
        (np.inf, "inf"),
        (np.True_, "yes"),
        (28920.4, "28920"),
        ((0.1, 2), "0.1 to 2"),
        ("\x1b\udce9", "\\x1b\\udce9"),
    ],
)
def test_odd_values(value, text):
    assert display.escape(value) == text
