"""Figures of samples, scores and uncertainty show the numbers that they were given."""

import subprocess
import sys

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import lfjax
from lfjax import plot
from lfjax._core.errors import MissingExtraError
from lfjax._workflows import registry
from lfjax._workflows.sensitivity import Sensitivity
from tests.plot import cases
from tests.plot.cases import TRUTH, line

GRID = lfjax.Grid(np.linspace(40, 60, 21), np.linspace(0.3, 0.8, 11), [0, 0.3, 0.6], [0.1, 0.6])


def bars(collection, data):
    """`[sample, class]`: how far each bar reaches from its sample's date."""
    return (
        np.array([path.vertices[1 : 2 * data.counts.shape[1] : 2, 0] for path in collection.get_paths()])
        - data.times[:, None]
    )


@pytest.mark.parametrize(("scale", "axis"), [("sample", 1), ("table", None)])
def test_bars_are_the_counts_at_their_dates(simulated, scale, axis):
    ax = plot.histograms(simulated, scale=scale)
    widths = bars(ax.collections[1], simulated)
    expected = simulated.counts / simulated.counts.max(axis, keepdims=True)
    np.testing.assert_allclose(widths / widths.max(), expected, atol=1e-9)
    assert widths.max() < np.diff(simulated.times).min()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Date", "Length (cm)")
    assert ax.xaxis.get_major_formatter()(2020.5) == "Jul\n2020"


def test_curves_cross_each_sample_at_every_cohorts_length(simulated):
    t, length = line(plot.histograms(simulated, TRUTH), "Linf 50, K 0.5, C 0.60")
    pieces = [
        piece[np.isfinite(t[piece])] for piece in np.split(np.arange(t.size), np.flatnonzero(np.isnan(t)))
    ]
    for time in simulated.times:
        drawn = [np.interp(time, t[p], length[p]) for p in pieces if p.size and t[p[0]] <= time <= t[p[-1]]]
        youngest = np.floor(time - TRUTH.t_anchor)
        np.testing.assert_allclose(drawn, TRUTH.length(time, youngest - np.arange(6)[::-1]), atol=0.02)


def test_restructured_bars_follow_the_fits_own_options(simulated):
    ax = plot.histograms(
        simulated, cases.fit("elefan", options={"window": 9, "max_age": 1}), restructured=True
    )
    widths = bars(ax.collections[1], simulated) + bars(ax.collections[2], simulated)
    points = lfjax.elefan.prepare(simulated, 9).points
    np.testing.assert_allclose(
        widths / widths.max(), points / np.abs(points).max(1, keepdims=True), atol=1e-9
    )
    assert np.nanmax(line(ax, "ELEFAN")[1]) == pytest.approx(TRUTH.length(1.3))


@pytest.mark.parametrize(
    "times", [[2020.2], [0.2, 0.45, 0.8], [2020.1, 2020.1, 2020.6], [1970.5, 1971.5, 2019.5]]
)
def test_odd_tables_are_drawn_whole(times):
    counts = np.outer(np.arange(len(times)) != 1, [0, 5, 9, 2])  # the second sample is empty
    ax = plot.histograms(lfjax.LengthFrequency([-1, 1, 3, 5, 9], times, counts), lfjax.Growth(8, 0.01))
    corners = np.vstack([path.vertices for path in ax.collections[1].get_paths()])
    assert ax.get_xlim()[0] < corners[:, 0].min() < corners[:, 0].max() < ax.get_xlim()[1]
    assert ax.get_ylim()[0] <= -1 and ax.get_ylim()[1] >= 9
    assert ax.get_xlabel() == ("Date" if times[0] > 1000 else "Time (years)")


def test_samples_that_crowd_together_can_still_be_seen():
    data = lfjax.LengthFrequency([0, 1], [2020, 2020.003, 2020.006, 2022, 2022.003], np.ones((5, 1)))
    assert bars(plot.histograms(data).collections[1], data).min() > 0.1


def test_an_open_top_class_is_marked(simulated):
    assert not plot.histograms(simulated).patches
    (band,) = plot.histograms(simulated.replace(open_top=True)).patches
    assert band.get_label() == f"Open class, {simulated.edges[-2]:g}+"
    assert band.get_patch_transform().transform(band.get_path().vertices)[:, 1].min() == simulated.edges[-2]


def test_figures_ask_a_users_own_method_what_to_draw(simulated):
    own = lfjax.Method(
        "own",
        print,
        print,
        label="My $way$",
        score_name="My score",
        log_likelihood=True,
        restructure=lambda data, shift: data.counts - shift,
    )
    fit = registry.signed(cases.fit(options={"shift": 5}), own)
    ax = plot.histograms(simulated, fit, restructured=True)
    widths = bars(ax.collections[1], simulated) + bars(ax.collections[2], simulated)
    np.testing.assert_array_equal(np.sign(widths.round(9)), np.sign(simulated.counts - 5))
    surface = registry.signed(cases.hill(GRID), own)
    ax = plot.surface(surface, phi=False, mark=fit)
    assert line(ax, r"My \$way\$: Linf 50").size and len(ax.collections) == 2  # with a likelihood's contour
    assert plot.k_scan(surface).get_ylabel() == "My score"


def test_names_are_not_read_as_mathematics(simulated):
    undated = lfjax.LengthFrequency([0, 1, 2], None, [[1, 2], [3, 4]], names=["$\\frac$", "b"])
    assert plot.histograms(undated).get_xticklabels()[0].get_text() == "\\$\\frac\\$"
    plot.histograms(simulated, {cases.HOSTILE: TRUTH})  # rendering either would fail


@pytest.mark.slow
def test_the_likelihoods_figures(simulated, likelihood):
    across = line(plot.fitted(simulated, likelihood, ages=True), "Fitted")[0].reshape(12, -1)[:, :-1]
    widths, expected = across - simulated.times[:, None], lfjax.likelihood.expected(simulated, likelihood)
    np.testing.assert_allclose(widths / widths.sum(1, keepdims=True) * 400, expected, atol=1e-6)

    filled = plot.residuals(simulated, likelihood).collections[0]
    residuals = lfjax.likelihood.residuals(simulated, likelihood, "deviance")
    sample, length = np.unravel_index(residuals.argmax(), residuals.shape)
    largest = filled.get_offsets()[filled.get_sizes().argmax()]
    np.testing.assert_allclose(largest, [simulated.times[sample], simulated.midlengths[length]])

    profile = lfjax.likelihood.profile(simulated, likelihood, "k")
    curve, limit = plot.profile(profile).lines
    assert limit.get_ydata()[0] == pytest.approx(-1.9207, abs=1e-4)
    np.testing.assert_allclose(np.interp(profile.interval, *curve.get_data()), -1.92, atol=0.1)


@pytest.mark.parametrize(("x", "y"), [("linf", "k"), ("k", "linf"), ("wp", "c"), ("c", "k")])
def test_a_surface_is_lightest_where_its_peak_is_marked(x, y):
    shuffled = lfjax.Grid(np.roll(GRID.linf, 4), GRID.k[::-1], GRID.c, GRID.wp)
    ax = plot.surface(cases.hill(shuffled), x, y)
    mesh, top = ax.collections[0], np.array([getattr(TRUTH, x), getattr(TRUTH, y)])
    row, column = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    corners = mesh.get_coordinates()
    assert (corners[row, column] <= top).all() and (top <= corners[row + 1, column + 1]).all()
    np.testing.assert_allclose(ax.lines[0].get_xydata()[0], top)


@pytest.mark.parametrize("axes", [("linf", "k"), ("k", "linf")])
def test_lines_of_equal_phi_prime(axes):
    lines = plot.surface(cases.hill(GRID), *axes).collections[1]
    drawn = [
        (level, path.vertices)
        for level, path in zip(lines.levels, lines.get_paths(), strict=True)
        if len(path)
    ]
    assert len(drawn) >= 3
    for level, points in drawn:
        np.testing.assert_allclose(
            lfjax.Growth(**dict(zip(axes, points.T, strict=True))).phi_prime, level, atol=2e-3
        )


def test_a_likelihood_is_contoured_three_below_its_top():
    linf, k = plot.surface(cases.hill(GRID, "likelihood"), phi=False).collections[1].get_paths()[0].vertices.T
    np.testing.assert_allclose((linf - 50) ** 2 + 400 * (k - 0.5) ** 2, 3, atol=0.01)


def test_a_k_scan_and_its_axis():
    ax = plot.k_scan(cases.hill(GRID), linf=52.2)
    k, score = line(ax, "Linf 52")
    np.testing.assert_allclose(score, -4 - 400 * (k - 0.5) ** 2)
    assert ax.get_xscale() == "linear"
    assert plot.k_scan(cases.hill(lfjax.Grid(50, np.geomspace(0.1, 2, 9)))).get_xscale() == "log"


def test_a_bootstraps_cloud_and_band(simulated):
    boot = cases.bootstrap(simulated)
    ax = plot.cloud(boot, "k", "linf")
    np.testing.assert_allclose(ax.collections[0].get_offsets().T, [boot.draws["k"], boot.draws["linf"]])
    assert ax.collections[1].get_paths()[0].contains_point((0.5, 50))
    assert ax.get_ylabel() == "Linf (cm)"
    age, length = plot.band(boot, level=0.5, max_age=4).collections[0].get_paths()[0].vertices.T
    ends = np.quantile(boot.curves.length(4.3), [0.25, 0.75])
    np.testing.assert_allclose(np.unique(length[age == 4]), ends)
    assert len(plot.histograms(simulated, boot).collections) == 2 + 7  # a band for each cohort


def test_anchors_either_side_of_the_new_year_are_one_cohort():
    boot = cases.bootstrap(anchor=0.99)
    assert np.ptp(boot.draws["t_anchor"]) > 0.9
    assert np.ptp(plot.cloud(boot, "t_anchor").collections[0].get_offsets()[:, 0]) < 0.2
    age, length = plot.band(boot, max_age=1).collections[0].get_paths()[0].vertices.T
    assert np.ptp(length[age == 1]) < 2


def test_sensitivity_has_a_row_for_each_setting():
    changes = [("base", 0.0), ("window", 0.1), ("window", None), ("leave_out", -0.25)]
    ax = plot.sensitivity(Sensitivity(cases.fit(), [{"setting": s, "k_change": x} for s, x in changes]))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Window", "One sample out"]
    assert [line.get_xdata()[0] for line in ax.lines[1:]] == [10, -25]


def test_given_axes_are_used_and_no_setting_changes(simulated):
    before, (_, ax) = dict(matplotlib.rcParams), plt.subplots()
    assert plot.histograms(simulated, TRUTH, ax=ax) is ax
    assert len(plt.get_fignums()) == 1 and dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    "name", sorted(set(plot.__all__) - {"report", "fitted", "residuals", "explore", "Explorer"})
)
def test_the_wrong_result_is_refused_before_a_figure_opens(name):
    with pytest.raises(lfjax.InputError, match="is a str; expected"):
        getattr(plot, name)("catch.csv")
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda data: plot.histograms(data.replace(times=None), TRUTH), "no dates"),
        (lambda data: plot.histograms(data, window=9), "restructured=True"),
        (lambda data: plot.histograms(data, ax=plt.subplots(2)[1]), "one matplotlib Axes"),
        (lambda data: plot.fitted(data, cases.fit()), "likelihood"),
        (lambda data: plot.surface(cases.hill(lfjax.Grid(50, GRID.k))), "k_scan"),
        (lambda data: plot.k_scan(cases.hill(GRID), linf=90), "from 40 to 60"),
        (lambda data: plot.cloud(cases.bootstrap(), "z"), "one of: linf, k"),
    ],
)
def test_bad_requests_say_what_to_do(simulated, draw, message):
    with pytest.raises(lfjax.InputError, match=message):
        draw(simulated)


def test_without_matplotlib_the_message_says_how_to_install_it(simulated, monkeypatch, cli, tmp_path):
    with monkeypatch.context() as patch:
        for name in ("matplotlib.pyplot", "matplotlib.figure"):
            patch.setitem(sys.modules, name, None)
        with pytest.raises(MissingExtraError, match=r"pip install .*\[plot\]"):
            plot.histograms(simulated)
        run = cli("report", "--example", "simulated", "--out", tmp_path / "report.html")
    assert run.status == 2 and "[plot]" in run.err


@pytest.mark.slow
def test_only_drawing_imports_matplotlib():
    script = (
        "import sys, lfjax; [getattr(lfjax, name) for name in lfjax.__all__];"
        "lfjax.surface(lfjax.example(), lfjax.Grid(50, 0.5), 'slca')._repr_html_();"
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
