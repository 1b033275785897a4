"""The manual builds strictly, holds the whole reference, and works from the disk with no network."""

import re
import subprocess
import sys

import pytest

import lfjax
from lfjax._cli.main import COMMANDS
from tests.manual.pages import DOCS
from tests.manual.test_coverage import MODULES
from tests.report.browser import Browser

pytest.importorskip("sphinx")

FOUND = """new Promise(function wait(done) {
  const link = document.querySelector('#search-results a[href*="methods/status.html"]');
  if (link) done(link.textContent); else setTimeout(wait, 50, done);
})"""


@pytest.mark.slow
def test_the_site(tmp_path):
    site = tmp_path / "site"
    built = subprocess.run(
        [sys.executable, "-m", "sphinx", "-W", "-q", DOCS, site],
        capture_output=True,
        text=True,
        cwd=DOCS.parent,
    )
    assert built.returncode == 0, built.stderr
    pages = {path.relative_to(site).as_posix(): path.read_text("utf-8") for path in site.rglob("*.html")}

    for module in ["lfjax", *(f"lfjax.{name}" for name in MODULES)]:
        home, page = sys.modules[module], pages[f"reference/generated/{module}.html"]
        public = [name for name in home.__all__ if callable(getattr(home, name))]
        assert [name for name in public if f'id="{module}.{name}"' not in page] == []
    assert all(
        ">--example<" in pages[f"reference/generated/command-{name}.html"] for name in ("fit", "status")
    )
    assert all(f"command-{name}.html" in pages["reference/index.html"] for name in COMMANDS)
    assert f"lfjax {lfjax.__version__}" in pages["index.html"]
    loaded = r'<(?:script|img|link|iframe)\b[^>]*\b(?:src|href)="(?:https?:)?//'
    assert [name for name, page in pages.items() if re.search(loaded, page)] == []

    browser = Browser(tmp_path / "chromium")
    try:
        browser.open(site / "methods" / "status.html", 360)
        assert browser.run("document.querySelector('math mfrac').getBoundingClientRect().height") > 25
        assert browser.run("document.documentElement.scrollWidth") <= 360
        requests = browser.requests
        browser.open(site / "search.html", query="?q=LBSPR")
        assert "Stock status" in browser.run(FOUND)
        assert all(url.startswith(site.as_uri()) for url in [*requests, *browser.requests])
        assert not browser.complaints
    finally:
        browser.close()
