"""The package's shape: imports point one way, folders stay small, and every public name exists."""

import ast
import subprocess
import sys

import pytest

import lfjax
from tests.support import ROOT

PACKAGE = ROOT / "lfjax"
LAYERS = [
    ["_core"],
    ["_jax"],
    ["_numerics"],
    ["_parallel"],
    ["_search"],
    ["elefan", "slca", "projmat", "likelihood"],
    ["life_history"],
    ["modes", "increments", "mortality", "yields", "status", "simulate"],
    ["_workflows"],
    ["_io"],
    ["plot", "_report"],
    ["_cli"],
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
FOLDERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_none_below_it(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        used = {[*name.split("."), ""][1] for name in imported(path) if name.split(".")[0] == "lfjax"}
        if path == PACKAGE / folder / "__init__.py":
            used -= {"_io"}  # a public package also offers the readers of its own kind of file
        assert {name for name in used if RANK.get(name, len(LAYERS)) > RANK[folder]} == set(), path


@pytest.mark.parametrize("top", ["lfjax", "tests", "benchmarks"])
def test_no_folder_has_more_than_18_files(top):
    folders = {path.parent for path in (ROOT / top).rglob("*.py")}
    assert [folder for folder in folders if sum(path.is_file() for path in folder.iterdir()) > 18] == []


@pytest.mark.parametrize("name", lfjax.__all__)
def test_public_names_load(name):
    value = getattr(lfjax, name)
    assert all(hasattr(value, inner) for inner in getattr(value, "__all__", []))


def test_importing_lfjax_does_not_import_jax():
    script = "import sys, lfjax; lfjax.example('simulated'); sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
