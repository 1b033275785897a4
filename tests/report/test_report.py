"""`lfjax report`."""

import re
import shlex

import matplotlib.pyplot as plt
import pytest

import lfjax
from lfjax._cli.main import main
from lfjax._io.assembly.account import Reading
from lfjax._report.findings import Findings
from lfjax._report.sections import sections
from lfjax._workflows.comparison import Comparison
from tests.plot import cases
from tests.plot.cases import HOSTILE, Page
from tests.report import browser

UNDATED = "length,north,south\n" + "".join(f"{n}.5,{2000 // n**2},{900 // n**2}\n" for n in range(5, 30))


def section(page, name):
    return Page(re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1])


@pytest.fixture(scope="module")
def page(tmp_path_factory, simulated):
    """The full report, on a file with an awkward name."""
    folder = tmp_path_factory.mktemp("report")
    source, out = folder / f"it's a {'long' * 30} & name.csv", folder / "report.html"
    lfjax.write(simulated, source)
    options = ["--seasonal", "--m", "0.6", "--lm50", "25", "--title", HOSTILE, "--out", str(out)]
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stopped:
        patch.setenv("LFJAX_CACHE", "")
        main(["report", str(source), *options])
    assert not stopped.value.code and not plt.get_fignums()
    return out.read_text(encoding="utf-8")


def test_the_answer_comes_first_and_is_the_librarys(page, assessed):
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert headings[:3] == ["The answer", "How the file was read", "The methods side by side"]
    assert headings[3:] == ["Growth in figures", "Mortality and yield", "To repeat this", "What to cite"]
    rows, answer = assessed.table()[1], section(page, "the-answer").text
    assert all("|".join(row) in answer for row in (*rows[:4], rows[-1]))
    assert all(answer.count(warning.removeprefix("Growth: ")) == 1 for warning in assessed.warnings)
    assert all("|".join(row) in section(page, "mortality-and-yield").text for row in rows)
    methods = section(page, "the-methods-side-by-side").pieces
    assert {"likelihood (recommended)", "elefan", "slca", "projmat"} <= set(methods)
    assert f"lfjax {lfjax.__version__}, Python" in section(page, "to-repeat-this").text
    assert "Somers" in section(page, "what-to-cite").text


def test_the_page_needs_nothing_else_and_text_stays_text(page):
    parsed = Page(page)
    links = [value for name, value in parsed.attributes if name in ("src", "href")]
    assert all(link.startswith(("data:image/svg+xml;base64,", "#")) for link in links)
    assert parsed.tags.count("img") == parsed.tags.count("figure") == 17
    assert not {"script", "link", "iframe"} & set(parsed.tags) and "url(" not in page
    assert parsed.pieces.count(HOSTILE) == 2  # the title, and the heading


def test_it_reads_well_on_a_desk_and_a_phone(page, tmp_path):
    for seen in browser.measure(page, [1280, 360], tmp_path):
        assert seen["overflow"] == 0 and seen["title"] == HOSTILE
        assert seen["answerRight"] <= seen["room"] and seen["answerTop"] < 640
        assert len(seen["scales"]) == 17
        assert min(seen["scales"]) > 0.65  # every image loaded, and its lettering can be read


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


def test_a_classic_method_is_bootstrapped_and_a_held_linf_gives_a_k_scan(simulated, tmp_path):
    methods = {"slca": {"seasonal": True, "linf": 50}}
    page = lfjax.plot.report(simulated, tmp_path / "r.html", methods, bootstrap=16, m=0.6).read_text("utf-8")
    assert "Growth is from slca" in page and "16 replicates, seed 0" in page and "The K-scan of slca" in page
    assert "SPR needs" in section(page, "the-answer").text and "Pauly, D. and N. David" not in page


def test_data_that_do_not_determine_growth_lead_with_that(simulated, tmp_path):
    smooth = simulated.replace(counts=[[round(900 * 0.88**i) for i in range(simulated.counts.shape[1])]] * 12)
    page = lfjax.plot.report(smooth, tmp_path / "r.html", "slca", bootstrap=0, draws=0).read_text("utf-8")
    assert section(page, "the-answer").pieces[1].startswith("These data do not determine growth")


def test_another_methods_doubt_reaches_the_answer(simulated):
    doubt = "The data do not determine growth: K is 30 ± 42."
    fits = {"slca": cases.fit(), "projmat": cases.fit("projmat", warnings=(doubt, "A small thing."))}
    found = Findings(Reading.of(simulated, "a"), {}, Comparison(fits, {}), fits["slca"], cases.TRUTH)
    assert found.warnings == (f"projmat: {doubt}",)
    assert Page(sections(found, None)["The answer"]).pieces[0].startswith("By projmat, these data do not")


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
