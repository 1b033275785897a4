"""What holds for the whole package: real types, docstrings, one kind of result, and one of each helper."""

import ast
import inspect
import re
import subprocess
import sys
import typing

import pytest

from lfjax._core.result import Result
from lfjax._workflows.registry import ALL_NAMES
from tests.interface import public
from tests.support import ROOT

SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "lfjax").rglob("*.py")
}
FUNCTIONS = {name: value for name, value in public.things() if callable(value) and not inspect.isclass(value)}
NOT_RESULTS = {"LengthFrequency", "Growth", "Tags", "Ages", "Grid", "Stock", "Caution", "Explorer", "Axes"}


def test_at_most_three_places_compare_a_methods_name():
    def names(node):
        items = node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else [node]
        return any(isinstance(item, ast.Constant) and item.value in ALL_NAMES for item in items)

    found = [
        f"{path}:{node.lineno}"
        for path, text in SOURCES.items()
        for node in ast.walk(ast.parse(text))
        if (isinstance(node, ast.Compare) and any(map(names, [node.left, *node.comparators])))
        or (isinstance(node, ast.MatchValue) and names(node.value))
    ]
    assert len(found) <= 3, " ".join(found)


@pytest.mark.parametrize(
    ("pattern", "home"),
    [
        (r"csv\.(Dict)?[wW]riter", "lfjax/_core/files.py"),
        (r"""(partition|split)\(["']=["']""", "lfjax/_cli/options/common.py"),
    ],
)
def test_there_is_one_csv_writer_and_one_parser_of_names_and_values(pattern, home):
    assert [path for path, text in SOURCES.items() if re.search(pattern, text)] == [home]


def test_public_parameters_have_real_types():
    vague = [
        f"{name}({p.name})"
        for name, function in public.callables()
        for variant in (inspect.isfunction(function) and typing.get_overloads(function)) or [function]
        for p in inspect.signature(variant).parameters.values()
        if p.annotation in (typing.Any, "Any")
    ]
    assert not vague, " ".join(vague)


def test_public_functions_and_classes_are_documented():
    assert [name for name, value in public.callables() if not inspect.getdoc(value)] == []


def test_a_public_function_gives_its_arguments_what_comes_back_and_an_example():
    """The pure kernels behind these functions need only say what they compute."""

    def lacking(function):
        signature = inspect.signature(function)
        needed = [">>>", *["Args:"] * bool(signature.parameters)]
        needed += ["Returns:"] * (signature.return_annotation is not None)
        return [part for part in needed if part not in inspect.getdoc(function)]

    short = [
        f"{name}[{' '.join(parts)}]"
        for name, function in FUNCTIONS.items()
        if "kernels." not in name and (parts := lacking(function))
    ]
    assert not short, " ".join(short)


def test_what_public_functions_return_prints_and_becomes_a_dict_and_a_frame():
    """Named tuples are left out: they are the pytrees of the pure kernels."""
    returned = [inspect.signature(function).return_annotation for function in FUNCTIONS.values()]
    classes = {kind for hint in returned for kind in (hint, *typing.get_args(hint)) if inspect.isclass(kind)}
    classes |= {value for _, value in public.things() if hasattr(value, "to_dict")}
    results = [
        kind
        for kind in classes
        if kind.__module__.startswith("lfjax")
        and not issubclass(kind, tuple)
        and kind.__name__ not in NOT_RESULTS
    ]
    assert len(results) > 20
    others = [f"{kind.__module__}.{kind.__name__}" for kind in results if not issubclass(kind, Result)]
    assert not others, " ".join(others)


SCRIPT = """\
import lfjax

data = lfjax.read("catch.csv", day_first=True, unit="cm")
grid = lfjax.Grid(linf=[40, 50], k=[0.3, 0.5])
fit = lfjax.fit(data, "elefan", window=7, linf=(40, 60))
print(fit.growth.k, lfjax.surface(data, grid, "elefan", window=7).best().linf)
lfjax.read_groups({"length": [1.5]}, "sex", width=2, count=["a", 3])["F"].rebin(2)
lfjax.read("catch.csv", day_frist=True)  # wrong
lfjax.read("catch.csv", labels="low")  # wrong
lfjax.read_groups("catch.csv", widht=2)  # wrong
lfjax.fit(data, "elefan", windw=7)  # wrong
lfjax.surface(data, grid, "elefan", windw=7)  # wrong
lfjax.fit(data, "elefan", window="7")  # wrong
lfjax.fit("catch.csv")  # wrong
print(fit.grwoth)  # wrong
"""


@pytest.mark.slow
def test_a_type_checker_finds_a_users_misspelt_options(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    # Reading the types of JAX and the rest would take most of the time, and says nothing of lfjax's own.
    (tmp_path / "mypy.ini").write_text("[mypy]\nfollow_imports = silent\nno_site_packages = true\n")
    options = ["--config-file", tmp_path / "mypy.ini", "--cache-dir", tmp_path / "cache"]
    ended = subprocess.run(
        [sys.executable, "-m", "mypy", *options, tmp_path / "script.py"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    found = {int(line) for line in re.findall(r"script\.py:(\d+): error", ended.stdout)}
    wrong = {number for number, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}
    assert found == wrong, ended.stdout
