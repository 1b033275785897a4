"""The package's shape: imports point one way, and every public name exists."""

import ast

import pytest

import lfjax
from tests.support import ROOT

LAYERS = ["core", "methods", "engine", "assess", "simulate", "io", "plot", "cli"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    allowed, files = LAYERS[: LAYERS.index(layer) + 1], list((ROOT / "lfjax" / layer).rglob("*.py"))
    assert files
    for path in files:
        own = [name for name in imported(path) if name.split(".")[0] == "lfjax"]
        assert [name for name in own if [*name.split("."), ""][1] not in allowed] == [], path


@pytest.mark.parametrize("name", lfjax.__all__)
def test_public_names_load(name):
    value = getattr(lfjax, name)
    assert all(hasattr(value, inner) for inner in getattr(value, "__all__", []))
