"""Finding and running the examples in a Markdown page.

A page's blocks run in order, in one folder and one namespace:

- a `python` block is executed;
- in a `console` block, each line that starts with `$ lfjax` must exit with 0. A backslash continues
  a line, and `> file` saves its output. The block's other lines must be among what is printed, though
  a number may differ by a fifth, as draws do;
- a block with `title="name"` after its language is written to that file.
"""

import re
import shlex
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted([*DOCS.glob("*.md"), *DOCS.glob("*/*.md")])]
NUMBER = re.compile(r"\d+(?:\.\d+)?")
FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    title: str | None
    line: int
    text: str


def name(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


def blocks(page):
    source = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(source):
        title = re.search(r'title="(.+?)"', match[3])
        line = source.count("\n", 0, match.start(4))
        yield Block(match[2], title and title[1], line, textwrap.dedent(match[4]))


def _lines(block):
    return block.text.replace("\\\n", " ").splitlines() if block.language == "console" else []


def commands(block):
    return [shlex.split(line, comments=True)[2:] for line in _lines(block) if re.match(r"\$ lfjax\b", line)]


def _is_printed(line, printed):
    words = NUMBER.split(" ".join(line.split()))
    found = re.search(f"({NUMBER.pattern})".join(map(re.escape, words)), " ".join(printed.split()))
    shown = [float(number) for number in NUMBER.findall(line)]
    return found and [float(number) for number in found.groups()] == pytest.approx(shown, rel=0.2, abs=0.02)


def has_examples(page):
    return any(block.language == "python" or commands(block) for block in blocks(page))


def run(page, cli):
    namespace = {"__name__": "__main__"}
    for block in blocks(page):
        if block.title:
            Path(block.title).write_text(block.text, encoding="utf-8")
        elif block.language == "python":
            # The blank lines make a traceback point at the page's own line.
            exec(compile("\n" * block.line + block.text, str(page), "exec"), namespace)
        printed = ""
        for words in commands(block):
            saved = words[-2:-1] == [">"]
            result = cli(*(words[:-2] if saved else words))
            assert result.status == 0, f"{page.name}:{block.line}: lfjax {shlex.join(words)}\n{result.err}"
            if saved:
                Path(words[-1]).write_text(result.out, encoding="utf-8")
            printed += result.out + result.err
        for line in _lines(block) if printed else ():
            assert line.startswith("$") or _is_printed(line, printed), f"{page.name}: {line}\n{printed}"
