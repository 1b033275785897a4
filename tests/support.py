"""Where tests find their data."""

import json
from pathlib import Path

import pytest

import lfjax

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared" / "data"


def reference(name):
    """Numbers from peers and papers, from tests/reference."""
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def reference_table(name):
    table = reference("surfaces")["tables"][name]
    return lfjax.LengthFrequency(table["edges"], table["times"], table["counts"])


def outside_file(relative):
    """Other people's data, which is never part of the project. The test is skipped without it."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is not beside this checkout")
    return path


def peer_table(name):
    return lfjax.read(outside_file(f"peer/{name}.csv"))
