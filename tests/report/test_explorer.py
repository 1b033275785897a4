"""The explorer, in Chromium: what it draws and says is what the library computed."""

import re

import numpy as np
import pytest

import lfjax
from lfjax._search.surfaces import best_of_rows, highest
from tests.plot import cases
from tests.plot.cases import HOSTILE, Page

LINF, K = np.linspace(40, 60, 11), np.geomspace(0.25, 1, 9)
GRID = lfjax.Grid(LINF[::-1], np.roll(K, 3), [0.6, 0, 1], [0.1, 0.35, 0.85])  # in no order
CLOSING = "</script><!--" + HOSTILE
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def surfaces(simulated):
    return {
        "ELEFAN": lfjax.surface(simulated, GRID, "elefan", window=7, max_age=3),
        CLOSING: lfjax.surface(simulated, GRID, "slca"),
    }


@pytest.fixture(scope="module")
def page(simulated, surfaces, tmp_path_factory):
    return lfjax.plot.explore(simulated, surfaces).save(tmp_path_factory.mktemp("explorer") / "page.html")


def cell(surface, linf, k, c, wp):
    """The library's curve and score."""
    grid = surface.grid
    axes = zip((grid.linf, grid.k, grid.c, grid.wp), (linf, k, c, wp), strict=True)
    index = tuple(np.abs(values - value).argmin() for values, value in axes)
    return lfjax.Growth(linf, k, float(surface.t_anchor[index]), c, wp), float(surface.score[index])


def place(browser, linf, k):
    """Where a cell is in the window."""
    browser.part("surface", ".scrollIntoView()")
    box = browser.part("surface", ".querySelector('.cells rect').getBoundingClientRect().toJSON()")
    return box["left"] + box["width"] * (linf - 40) / 20, box["bottom"] - box["height"] * np.log(
        4 * k
    ) / np.log(4)


def pieces(browser, kind):
    """The numbers in each piece of one of the samples' paths."""
    path = browser.part("samples", f".querySelector('.{kind}').getAttribute('d')")
    return [np.array(re.findall(r"-?[\d.]+", piece), float) for piece in path.split("M")[1:]]


def scales(browser, data):
    """Pixels to years and to lengths, as the samples' upright lines give them."""
    x, bottom, top = np.transpose(pieces(browser, "uprights"))
    return np.polynomial.Polynomial.fit(x, data.times, 1), np.polynomial.Polynomial.fit(
        [bottom[0], top[0]], data.edges[[0, -1]], 1
    )


def assert_shows(browser, data, growth, score, oldest=None):
    """Each sample is crossed by every living cohort at the library's length, and every digit is right."""
    years, lengths = scales(browser, data)
    lines = [(years(piece[::2]), lengths(piece[1::2])) for piece in pieces(browser, "cohorts")]
    oldest = oldest or np.ceil(-np.log(0.05) / growth.k)
    for time in data.times:
        drawn = [np.interp(time, *line) for line in lines if line[0][0] <= time <= line[0][-1]]
        cohorts = np.floor(time - growth.t_anchor) - np.arange(oldest)[::-1]
        np.testing.assert_allclose(drawn, growth.length(time, cohorts), atol=0.02)
    shown = browser.part("score").replace("−", "-")
    if score is None:
        assert shown.startswith("not computed")
    else:
        assert shown == f"{score:.{len(shown.partition('.')[2])}f}" and len(shown) >= 5
    assert browser.part("curve").startswith(f"Linf {growth.linf:.4g}, K {growth.k:.3g}")


@slow
def test_pointing_at_a_cell_draws_its_curve_and_a_click_keeps_it(browser, page, simulated, surfaces):
    browser.open(page)
    surface = surfaces["ELEFAN"]
    best = surface.best()
    assert_shows(browser, simulated, best.growth, best.score, 3)
    for linf, k in [(LINF[1], K[7]), (LINF[9], K[1]), (LINF[4], K[5])]:
        browser.point(*place(browser, linf, k))
        assert_shows(browser, simulated, *cell(surface, linf, k, best.c, best.wp), 3)
    browser.point(0, 0)
    assert_shows(browser, simulated, best.growth, best.score, 3)
    browser.point(*place(browser, LINF[2], K[2]), click=True)
    browser.point(0, 0)
    assert_shows(browser, simulated, *cell(surface, LINF[2], K[2], best.c, best.wp), 3)
    assert browser.requests == [page.as_uri()] and not browser.complaints


@slow
def test_the_keyboard_reaches_every_method_cell_and_season(browser, page, simulated, surfaces):
    browser.open(page)
    surface = surfaces[CLOSING]
    browser.press("method", "ArrowDown")
    assert browser.part("score-name") == "SLCA score, S"
    browser.press("linf", "Home")
    browser.press("k", "End")
    browser.press("surface", "ArrowLeft", "ArrowRight", "ArrowRight", "ArrowUp", "ArrowDown")
    browser.press("wp", "End")
    for key, c in [("Home", 0), ("ArrowRight", 0.6), ("ArrowRight", 1)]:
        browser.press("c", key)
        assert_shows(browser, simulated, *cell(surface, LINF[2], K[-2], c, 0.85))
    browser.press("highest", "Enter")
    assert float(browser.part("score")) == pytest.approx(surface.score[:, :, 2, 2].max(), abs=0.051)
    browser.press("restart", "Enter")
    assert_shows(browser, simulated, surface.best().growth, surface.best().score)
    assert browser.part("method", ".value") == CLOSING
    assert browser.run("[document.images.length, document.scripts.length]") == [0, 2]
    assert not browser.complaints


@slow
def test_the_bars_are_the_counts_or_the_methods_own_points(browser, page, simulated):
    def widths(kind):
        return np.array([piece[2:-1:2] - piece[0] for piece in pieces(browser, kind)])

    def assert_alike(drawn, values):
        expected = values / np.abs(values).max(axis=1, keepdims=True)
        np.testing.assert_allclose(drawn / np.abs(drawn).max(), expected, atol=2e-3)

    browser.open(page)
    assert_alike(widths("bars"), simulated.counts)
    browser.press("counts", "ArrowDown")
    assert_alike(widths("peaks") + widths("troughs"), lfjax.elefan.prepare(simulated, 7).points)
    assert "window of 7" in browser.part("about-bars")


@slow
def test_on_a_phone_a_tap_keeps_a_cell_and_both_pictures_are_in_view(browser, page, simulated, surfaces):
    browser.open(page, 360, 640)
    best = surfaces["ELEFAN"].best()
    browser.tap(*place(browser, LINF[8], K[2]))
    assert_shows(browser, simulated, *cell(surfaces["ELEFAN"], LINF[8], K[2], best.c, best.wp), 3)
    top, bottom = (browser.part(name, ".getBoundingClientRect().toJSON()") for name in ("score", "samples"))
    assert bottom["bottom"] - top["top"] < 640
    assert browser.run("document.documentElement.scrollWidth") == 360 and not browser.complaints


@slow
def test_a_season_that_was_not_scored_is_drawn_without_a_score(browser, simulated, tmp_path):
    surface = cases.hill(lfjax.Grid(LINF, K))
    browser.open(surface.explore(simulated.replace(open_top=True)).save(tmp_path / "one.html"))
    browser.press("wp", "ArrowRight")  # which changes nothing while C is 0
    assert_shows(browser, simulated, *cell(surface, 50, 0.5, 0, 1 / 12))
    browser.press("c", "End")
    assert_shows(browser, simulated, lfjax.Growth(50, 0.5, 0, 1, 1 / 12), None)
    assert len(pieces(browser, "open")) == 12 and "every fish from" in browser.part("about-bars")


@slow
def test_a_surface_that_kept_one_season_for_each_cell_shows_that(browser, simulated, surfaces, tmp_path):
    whole = surfaces[CLOSING]
    rows = [values.reshape(LINF.size * K.size, -1) for values in (whole.score, whole.t_anchor)]
    kept = lfjax.Surface("slca", GRID, _kept=(highest(*rows, 3), best_of_rows(*rows)))
    browser.open(kept.explore(simulated).save(tmp_path / "kept.html"))
    for linf, k in [(LINF[1], K[7]), (LINF[9], K[1]), (LINF[5], K[4])]:
        browser.point(*place(browser, linf, k), click=True)
        growth, score = max((cell(whole, linf, k, c, w) for c in GRID.c for w in GRID.wp), key=lambda x: x[1])
        assert_shows(browser, simulated, growth, score)
    assert growth.c == 0.6
    browser.press("c", "End")
    assert browser.part("score").startswith("not computed")


@slow
def test_a_vast_rough_surface_stays_small_and_keeps_its_best_cell(browser, simulated, tmp_path):
    grid = lfjax.Grid(
        np.linspace(40, 60, 150), np.linspace(0.2, 1, 110), np.linspace(0, 1, 8), np.arange(14) / 14
    )
    score, anchor = np.random.default_rng(0).random((2, *grid.shape))
    score[:20], score[77, 31, 3, 5] = -np.inf, 1.5
    surface = lfjax.Surface("noise", grid, _all=(score, anchor))
    path = surface.explore(simulated).save(tmp_path / "vast.html")
    assert path.stat().st_size < 2e6
    browser.open(path)
    assert_shows(browser, simulated, surface.best().growth, 1.5)
    assert "thinned" in browser.part("note")
    browser.press("linf", "Home")
    assert browser.part("score") == "none" and not pieces(browser, "cohorts") and not browser.complaints


@slow
def test_two_in_one_notebook_each_run_in_their_own_frame(browser, simulated, tmp_path):
    shown = [cases.hill(grid).explore(simulated)._repr_html_() for grid in (GRID, lfjax.Grid(45, K))]
    assert Page(shown[0]).tags == ["div", "iframe"]
    (tmp_path / "notebook.html").write_text('<meta charset="utf-8">' + "".join(shown), encoding="utf-8")
    browser.open(tmp_path / "notebook.html", 1000)
    curves = []
    for frame in browser.send("Page.getFrameTree")["frameTree"]["childFrames"]:
        where = browser.send("Page.createIsolatedWorld", frameId=frame["frame"]["id"])["executionContextId"]
        browser.wait_for_explorer(contextId=where)
        curves.append(browser.run("document.querySelector('[data-part=curve]').textContent", contextId=where))
        assert browser.run("document.documentElement.scrollHeight <= innerHeight", contextId=where)
    assert [curve[:14] for curve in curves] == ["Linf 50, K 0.5", "Linf 45, K 0.5"] and not browser.complaints


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda data, surface: surface.explore(data.replace(times=None)), "no dates"),
        (lambda data, surface: surface.explore(data.to_unit("mm")), "in cm and the table in mm"),
        (lambda data, surface: lfjax.plot.explore(data, [cases.fit()]), "is a Fit; expected"),
        (lambda data, surface: lfjax.plot.explore(data, {}), "is empty"),
        (lambda data, surface: surface.explore(data).save("catch.csv"), "named as a data file"),
    ],
)
def test_bad_requests_say_what_to_do(simulated, attempt, message):
    with pytest.raises(lfjax.InputError, match=message):
        attempt(simulated, cases.hill(GRID))
