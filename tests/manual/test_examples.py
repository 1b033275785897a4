"""Every example in the manual and in the docstrings runs."""

import doctest
import importlib
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import lfjax
from tests.manual import pages
from tests.support import ROOT

MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "lfjax").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(pages.has_examples, pages.PAGES)), ids=pages.name)
def test_a_page_runs(page, cli):
    pages.run(page, cli)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODULES)
def test_docstrings_run(name):
    names = {"lfjax": lfjax, "np": np, "jax": jax, "jnp": jnp}
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.testmod(
        importlib.import_module(name), extraglobs=names, optionflags=flags, verbose=False
    )
    assert result.attempted and not result.failed


def written(text):
    Path("page.md").write_text(text)
    return Path("page.md")


def test_blocks_share_files_and_names(cli):
    page = written(
        '```csv title="a.csv"\nlength,2020-01-16\n10.5,3\n11.5,5\n```\n'
        "```console\n$ lfjax show a.csv \\\n  --json > a.json  # a comment\n$ other\n```\n"
        "```python\nimport json\n```\n"
        "- A list:\n  ```python\n  with open('a.json') as a, open('b', 'w') as b:\n"
        "      b.write(str(json.load(a)['counts']))\n  ```\n"
    )
    pages.run(page, cli)
    assert Path("b").read_text() == "[[3.0, 5.0]]"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```python\n1 / 0\n```\n", ZeroDivisionError),
        ("```console\n$ lfjax show no.csv\n```\n", AssertionError),
        ("```console\n$ lfjax show --example simulated\nSamples  20, 2020-01-16\n```\n", AssertionError),
        ("```console\n$ lfjax show --example simulated\nHauls  12, 2020-01-16\n```\n", AssertionError),
    ],
)
def test_a_broken_example_fails(text, error, cli):
    with pytest.raises(error):
        pages.run(written(text), cli)
