"""The sidebar follows the tables of `index.md`, so that the pages hold no directives and stay plain Markdown.

A page that is in none of those tables fails a strict build.
"""

import re

from sphinx.application import Sphinx


def _add_trees(app: Sphinx, name: str, source: list[str]) -> None:
    if name != "index":
        return
    for section in source[0].split("\n## ")[1:]:
        pages = re.findall(r"^\| \[(.+?)\]\((\S+)\.md\)", section, re.MULTILINE)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        if entries:
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n\n{entries}```\n"


def _unlink_outside(app: Sphinx, name: str, source: list[str]) -> None:
    """Markdown files outside `docs` are not pages of the site, so a link to one becomes its text."""
    outside = r"\.\./" * (name.count("/") + 1)
    source[0] = re.sub(rf"\[([^]]+)\]\({outside}[^)]+\.md(#[^)]*)?\)", r"\1", source[0])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _add_trees)
    app.connect("source-read", _unlink_outside)
    return {"parallel_read_safe": True}
