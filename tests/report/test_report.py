"""`lfjax report`."""

import inspect
import re
import shlex

import jax.numpy as jnp
import matplotlib.pyplot as plt
import numpy as np
import pytest

import lfjax
from lfjax import Caution
from lfjax._cli.main import main
from lfjax._io.assembly.account import Reading
from lfjax._report.answer import answer
from lfjax._report.citations import PAPERS, in_text
from lfjax._report.findings import Findings
from lfjax._report.page import Steps
from lfjax._workflows import registry
from lfjax._workflows.comparison import Comparison
from tests.plot import cases
from tests.plot.cases import HOSTILE, Page
from tests.report.test_explorer import assert_shows

UNDATED = "length,north,south\n" + "".join(f"{n}.5,{2000 // n**2},{900 // n**2}\n" for n in range(5, 30))
slow = pytest.mark.slow


def section(page, name):
    return Page(re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1])


@pytest.fixture(scope="module")
def path(tmp_path_factory, simulated):
    """The full report, on a file with an awkward name."""
    folder = tmp_path_factory.mktemp("report")
    source, out = folder / f"it's a {'long' * 30} & name.csv", folder / "report.html"
    lfjax.write(simulated, source)
    options = ["--seasonal", "--m", "0.6", "--lm50", "25", "--title", HOSTILE, "--out", str(out)]
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stopped:
        patch.setenv("LFJAX_CACHE", "")
        main(["report", str(source), *options])
    assert not stopped.value.code and not plt.get_fignums()
    return out


@pytest.fixture(scope="module")
def page(path):
    return path.read_text(encoding="utf-8")


@slow
def test_the_answer_comes_first_and_is_the_librarys(page, simulated):
    assert re.findall("<h2>(.*?)</h2>", page)[:3] == ["The answer", "Growth in figures", "Explore the curves"]
    estimate, opening = lfjax.estimate(simulated, seasonal=True), section(page, "the-answer").text
    status = lfjax.status.lbspr(simulated, estimate, m=0.6, lm50=25)
    assert all(sentence in opening for sentence in (*estimate.summary(), *status.summary()))
    assert "General rules" not in opening
    assert all(sentence in section(page, "growth-in-figures").text for sentence in estimate.advice)
    assert "|".join(status.table()[1][0]) in section(page, "status-by-year").text
    rows = lfjax.assessment(simulated, estimate, m=0.6, lm50=25).table()[1][2:]
    assert all("|".join(row) in section(page, "mortality-and-yield").text for row in rows)
    methods = section(page, "the-methods-side-by-side").pieces
    assert {"Estimate (used)", "Likelihood", "ELEFAN", "SLCA", "PROJMAT"} <= set(methods)
    assert f"lfjax {lfjax.__version__}, Python" in section(page, "to-repeat-this").text


@slow
def test_the_methods_paragraph_cites_what_was_used_and_nothing_else(page):
    _, _, text, _, *references = section(page, "what-to-cite").pieces
    assert text.startswith("The lengths of 4,800 individuals in 12 samples taken from 2020-01-16")
    assert all(in_text(reference) in text for reference in references)
    assert all(name in text for name in ("Somers 1988", "Hordyk et al. 2016", "Pauly and David 1981"))
    assert "set to 0.6 per year" in text and not {PAPERS["then2015"], PAPERS["maturity"]} & set(references)


@slow
def test_the_page_is_small_and_text_stays_text(path, page):
    parsed = Page(page)
    assert path.stat().st_size < 3e6
    assert all(link.startswith(("data:", "#")) for name, link in parsed.attributes if name in ("src", "href"))
    assert parsed.tags.count("img") == parsed.tags.count("figure") and parsed.tags.count("script") == 2
    assert parsed.pieces.count(HOSTILE) == 2  # the title, and the heading


@slow
@pytest.mark.parametrize("width", [1280, 360])
def test_it_reads_well_on_a_desk_and_a_phone(browser, path, width):
    browser.open(path, width)
    browser.run("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert browser.run("document.documentElement.scrollWidth") <= width
    assert browser.run("document.querySelector('h1').innerText") == HOSTILE
    assert browser.run("document.querySelector('.lead').getBoundingClientRect().bottom") < 640
    scales = browser.run(
        "[...document.images].map(image => image.naturalWidth && image.width / image.getAttribute('width'))"
    )
    assert len(scales) > 10 and min(scales) > 0.65  # every image loaded, and its lettering can be read
    assert browser.requests == [path.as_uri()] and not browser.complaints


@slow
def test_in_print_the_explorer_keeps_its_pictures_and_loses_its_controls(browser, path):
    browser.open(path, 720)
    browser.send("Emulation.setEmulatedMedia", media="print")
    try:
        shown = {
            name: browser.part(name, ".checkVisibility()") for name in ("surface", "samples", "score", "k")
        }
        widest = browser.run(
            "Math.max(...[...document.querySelectorAll('table, svg')].map(x => x.clientWidth))"
        )
    finally:
        browser.send("Emulation.setEmulatedMedia", media="")
    assert shown == {"surface": True, "samples": True, "score": True, "k": False} and widest <= 720


@slow
def test_the_explorer_starts_at_each_fit_and_scores_other_seasons_truly(browser, path, page, simulated):
    browser.open(path)
    names = browser.part("method", ".innerText").split()
    assert names == ["Estimate", "Likelihood", "ELEFAN", "SLCA", "PROJMAT"]
    browser.press("method", *["ArrowDown"] * 3)
    contents = "JSON.parse(document.querySelector('[data-part=contents]').textContent).layers[3]"
    layer = browser.run(f"(({{packed, ...rest}}) => rest)({contents})")
    row = section(page, "the-methods-side-by-side").pieces
    assert browser.part("linf-value") == row[row.index("SLCA") + 1]
    browser.press("c", "End")
    browser.press("wp", "ArrowRight", "ArrowRight")
    browser.press("surface", "ArrowUp", "ArrowLeft")
    values = [layer[name][int(browser.part(name, ".value"))] for name in ("linf", "k", "c", "wp")]
    peak = lfjax.surface(simulated, lfjax.Grid(*values), "slca").best()
    assert_shows(browser, simulated, peak.growth, peak.score)


@slow
def test_without_dates_it_says_what_is_lacking_and_its_command_repeats_it(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two nets.csv").write_text(UNDATED)
    run = cli(
        "report", "two nets.csv", "--count", "north", "--count", "south", "--even", "--title", "a; $(b)"
    )
    assert run.status == 0 and run.out == "Wrote report.html\n" and "--growth LINF:K" in run.err
    first = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Growth was not estimated" in section(first, "the-answer").text
    (tmp_path / "report.html").unlink()
    assert cli(*shlex.split(section(first, "to-repeat-this").pieces[1])[1:]).status == 0
    again = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert Page(again).pieces[-60:] == Page(first).pieces[-60:] and "<h1>a; $(b)</h1>" in again


@slow
def test_a_users_own_method_is_fitted_bootstrapped_drawn_and_cited(simulated, tmp_path):
    def closeness(mean, growth):
        return -(jnp.log(growth.k * mean / 10) ** 2)

    own = lfjax.Method(
        "own",
        lambda data: np.float64(data.counts.sum(axis=0) @ data.midlengths / data.counts.sum()),
        closeness,
        label=HOSTILE,
        score_name="Closeness",
        citation="Somers, I.F. 1988. On a seasonally oscillating growth function.",
    )
    methods = {own: {"linf": 50, "k": (0.2, 1)}}
    page = lfjax.plot.report(simulated, tmp_path / "r.html", methods, bootstrap=16, m=0.6).read_text("utf-8")
    assert f"Growth is from the {HOSTILE} fit" in section(page, "the-answer").text
    assert "the length at maturity (--lm50)" in section(page, "the-answer").text
    assert f"the {HOSTILE} method (Somers 1988)" in section(page, "what-to-cite").text
    assert "16 replicates, seed 0" in page and "Closeness" in page and "Pauly, D. and N. David" not in page
    assert Page(page).tags.count("script") == 2


@slow
def test_the_estimate_alone_takes_the_animal_and_needs_no_dates(cli, tmp_path):
    (tmp_path / "nets.csv").write_text(UNDATED)
    options = [
        "--count",
        "north",
        "--unit",
        "cm",
        "--taxon",
        "crab",
        "--temperature",
        12,
        "--m",
        0.4,
        "--draws",
        0,
    ]
    run = cli("report", tmp_path / "nets.csv", "--method", "estimate", *options, "--out", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert run.status == 0 and "what is usual for crab" in section(page, "the-answer").text
    assert "--m-error" not in page  # which is not an option of the report
    assert "temperature=12.0" in section(page, "to-repeat-this").text and "script" not in Page(page).tags


@slow
def test_a_status_that_could_be_anything_is_not_given_as_a_figure(simulated):
    def opening(**errors):
        status = lfjax.status.lbspr(simulated, linf=50, m_over_k=1.2, lm50=25, draws=200, **errors)
        return Page(answer(Findings(Reading.of(simulated, "a"), {}, growth=cases.TRUTH, status=status))).text

    assert "Status|SPR in 2020 is 0." in opening(m_error=0.1)
    assert "Status|The status is not known: SPR in 2020 could be anywhere" in opening(m_error=1)


@slow
def test_the_answer_does_not_contradict_itself(simulated, tmp_path):
    """Here the catch curve gives no F, though there is a status by year, and the series is long."""
    years = [simulated.replace(times=simulated.times + year) for year in range(3)]
    data = years[0].combine(years[1]).combine(years[2])
    path = lfjax.plot.report(data, tmp_path / "r.html", {"slca": {"linf": 50}}, bootstrap=0, m=2, m_cv=2)
    page = path.read_text("utf-8")
    opening = section(page, "the-answer").text
    assert "2022|not known|0." in opening and "no estimate of F" not in opening
    assert "From the pooled catch curve: There is no estimate of F" in section(page, "all-warnings").text
    assert "General rules" in opening and "was guessed" not in opening
    assert section(page, "growth-in-figures").pieces.count("The samples, continued.") == 1


def findings(data, own=(), others=()):
    fits = {"slca": cases.fit(warnings=own), "projmat": cases.fit("projmat", warnings=others)}
    return Findings(
        Reading.of(data, "a"), {}, Comparison(fits, {}), fits["slca"], cases.TRUTH, lacking=("-",)
    )


@pytest.mark.parametrize(
    ("own", "others", "opening"),
    [
        ([Caution("A.", "growth_undetermined")], [], "These data do not determine growth"),
        ([Caution("They do not determine growth?", "growth_doubtful")], [], "These data may not determine"),
        ([], [Caution("A.", "growth_undetermined")], "By PROJMAT, these data do not determine"),
        (["The data do not determine growth."], [Caution("A.", "on_edge")], "Growth"),
    ],
)
def test_the_verdict_follows_a_warnings_code_and_not_its_words(simulated, own, others, opening):
    assert Page(answer(findings(simulated, own, others))).pieces[0].startswith(opening)


def test_three_warnings_lead_and_the_file_keeps_a_place_among_them(simulated):
    data = simulated.replace(notes=[Caution("Two rows were left out.", "skipped_rows")])
    own = [Caution(f"{i}.", code, "serious") for i, code in enumerate("aabc")] + [Caution("4.", "d", "minor")]
    found = findings(data, own, [Caution("Doubt.", "growth_doubtful"), Caution("A small thing.", "on_edge")])
    assert found.leading_warnings == ("0.", "2.", "Two rows were left out.")
    assert found.warnings == ("0.", "1.", "2.", "3.", "Two rows were left out.", "PROJMAT: Doubt.", "4.")
    assert Page(answer(found)).pieces[-4:] == [*found.leading_warnings, "4 more"]


@pytest.mark.parametrize(
    ("reference", "cited"),
    [
        (PAPERS["seasons"], "Somers 1988"),
        (PAPERS["yield"], "Beverton and Holt 1957"),
        (PAPERS["wetherall"], "Wetherall et al. 1987"),
        (PAPERS["ices"], "ICES 2015"),
        (registry.resolve("likelihood").citation, "Isaac 1990"),
        ("Our own method, unpublished.", "Our own method, unpublished"),
    ],
)
def test_a_reference_is_cited_by_its_authors_and_year(reference, cited):
    assert in_text(reference) == cited


def test_the_report_takes_every_keyword_of_an_assessment_and_no_other(simulated, tmp_path):
    assert list(Steps.__annotations__) == list(inspect.signature(lfjax.assessment).parameters)[2:]
    with pytest.raises(lfjax.InputError, match="lm_50 is not an option"):
        lfjax.plot.report(simulated, tmp_path / "r.html", lm_50=25)


@slow
def test_growth_that_allows_no_catch_curve_still_gives_a_page(cli, tmp_path):
    run = cli("report", "--example", "simulated", "--growth", "2:0.5", "--out", tmp_path / "r.html")
    answer = section((tmp_path / "r.html").read_text("utf-8"), "the-answer").text
    assert run.status == 0 and "Growth was given" in answer and "no estimate of mortality" in answer


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "catch"], "also read"),
        (["--out", "other.csv"], "named as a data file"),
        (["--out", "nowhere/report.html"], "does not exist"),
        (["--growth", "50:0.5", "--seasonal"], "nothing is fitted"),
        (["--growth", "50:0.5", "--m", "-1"], "-1"),
        (["--method", "slca", "--taxon", "crab"], "for the estimate"),
        (["--method", "elephant"], "one of"),
    ],
)
def test_bad_options_lose_nothing(cli, simulated, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    lfjax.write(simulated, "catch")
    (tmp_path / "report.html").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = cli("report", "catch", *options)
    assert run.status == 2 and message in run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
