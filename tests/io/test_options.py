"""The reader's options, as an editor and a type checker see them."""

import dataclasses
import inspect
import subprocess
import sys

import pytest

import lfjax
from lfjax._io.assembly.hints import Hints
from lfjax._io.fish_columns import ALIASES, FishOptions
from tests.support import ROOT

SCRIPT = """from lfjax import read, read_groups
read("a.csv", day_first=True, where={"sex": "F"}, count=["a", 3], sample_size=[10, 20]).rebin(2)
read_groups({"length": [1.5]}, "sex", width=2)["F"].rebin(2)
read("a.csv", dayfirst=True)
read_groups("a.csv", widht=2)
read("a.csv", labels="low")
"""


def test_every_option_is_in_the_signature_and_the_docstring():
    options = {field.name for field in dataclasses.fields(Hints)}
    assert set(inspect.signature(lfjax.read).parameters) == {"source", *options}
    assert set(inspect.signature(lfjax.read_groups).parameters) == {"source", "by", "errors", *options}
    assert [name for name in options if name not in lfjax.read.__doc__] == []
    assert set(ALIASES) < set(FishOptions.__annotations__)


@pytest.mark.slow
def test_mypy_refuses_a_misspelt_option(tmp_path):
    pytest.importorskip("mypy")
    (path := tmp_path / "script.py").write_text(SCRIPT.replace("from lfjax", "from lfjax._io.reader"))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(path)]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    assert {int(line.partition("script.py:")[2].split(":")[0]) for line in lines if ": error:" in line} == {
        4,
        5,
        6,
    }
