"""The manual names what the product has, and nothing that it lacks."""

import re

import pytest
import typer

import lfjax
from lfjax._cli.main import COMMANDS, build
from tests.manual.pages import FENCE, PAGES
from tests.support import ROOT

MODULES = [name for name in lfjax.__all__ if hasattr(getattr(lfjax, name), "__all__")]


def text(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def listed(module):
    """The names in the first column of one module's tables in the reference."""
    section = text("reference.md").split(f"\n## `{module}`\n")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return {name for cell in cells for name in re.findall(r"`(\w+)[^`]*`", cell)}


def test_the_reference_lists_the_top_level():
    assert listed("lfjax") == set(lfjax.__all__) - set(MODULES)


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_lists_a_module(module):
    assert listed(f"lfjax.{module}") == set(getattr(lfjax, module).__all__)


def test_every_figure_is_described():
    assert [name for name in lfjax.plot.__all__ if f"`{name}(" not in text("plots.md")] == []


def test_the_command_page_has_every_command_and_only_real_flags():
    page, commands = text("cli.md"), typer.main.get_command(build()).commands
    assert [name for name in COMMANDS if f"| `{name}`" not in page] == []
    real = {flag for one in commands.values() for p in one.params for flag in (*p.opts, *p.secondary_opts)}
    assert set(re.findall(r"(?<![\w-])--[a-z][\w-]*", page)) - real == {"--help", "--version"}


def test_the_table_of_names_uses_real_ones():
    names = set(re.findall(rf"`((?:lfjax|{'|'.join(MODULES)}))\.(\w+)", text("names.md")))
    assert len(names) > 20
    homes = {"lfjax": lfjax, **{module: getattr(lfjax, module) for module in MODULES}}
    assert [(home, name) for home, name in names if not hasattr(homes[home], name)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\(([^):]+)\)", FENCE.sub("", page.read_text(encoding="utf-8"))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}
