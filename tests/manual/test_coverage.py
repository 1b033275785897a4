"""The manual names what the product has, and nothing that it lacks."""

import re

import pytest
import typer

import lfjax
from lfjax._cli.main import COMMANDS, build
from lfjax._report.citations import PAPERS, in_text
from lfjax._workflows import registry
from tests.manual.pages import DOCS, FENCE, PAGES, name
from tests.support import ROOT

MODULES = [name for name in lfjax.__all__ if hasattr(getattr(lfjax, name), "__all__")]


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def test_the_index_lists_every_page():
    listed = re.findall(r"^\| \[.+?\]\((\S+\.md)\)", text("index.md"), re.MULTILINE)
    assert sorted([*listed, "index.md"]) == sorted(name(page) for page in PAGES if DOCS in page.parents)


def test_every_figure_is_described():
    figures = set(lfjax.plot.__all__) - {"report", "explore", "Explorer"}
    assert [name for name in figures if f"`{name}(" not in text("how-to/plots.md")] == []


def test_the_command_page_has_every_command():
    assert [name for name in COMMANDS if f"| `{name}`" not in text("cli.md")] == []


def test_the_guides_name_only_real_flags():
    commands = typer.main.get_command(build()).commands
    real = {flag for one in commands.values() for p in one.params for flag in (*p.opts, *p.secondary_opts)}
    others = ("tutorial.md", "upgrading.md", "cli.md", "r.md", "from-tropfishr.md")
    guides = [*(DOCS / page for page in others), *DOCS.glob("how-to/*.md")]
    named = {flag for page in guides for flag in re.findall(r"`(--[a-z][\w-]*)", text(page))}
    assert len(named) > 50 and named - real <= {"--help", "--version"}


def test_the_table_of_names_uses_real_ones():
    names = set(re.findall(rf"`(lfjax|{'|'.join(MODULES)})\.(\w+)", text("from-tropfishr.md")))
    assert len(names) > 20
    homes = {"lfjax": lfjax, **{module: getattr(lfjax, module) for module in MODULES}}
    assert [(home, name) for home, name in names if not hasattr(homes[home], name)] == []


def test_the_bibliography_has_what_the_report_cites():
    works = [*PAPERS.values(), *(registry.resolve(name).citation for name in registry.NAMES)]
    cited = [in_text(work).split() for work in works]
    entries = text("bibliography.md")
    assert [w for w in cited if not re.search(rf"[-|] {w[0]}[,.].* {w[-1]}\. ", entries)] == []


def test_the_citation_file_has_this_version():
    assert f"\nversion: {lfjax.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [*PAGES, *sorted(ROOT.glob("notebooks/*.ipynb"))], ids=name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\(([^):]+)\)", FENCE.sub("", text(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_a_study_names_a_command_that_exists(page):
    scripts = [
        ROOT / found.replace(".", "/") for found in re.findall(r"python -m (benchmarks[\w.]*\w)", text(page))
    ]
    assert [
        path for path in scripts if not (path.with_suffix(".py").exists() or (path / "__main__.py").exists())
    ] == []
    assert scripts or page.parent.name != "studies"
