"""Writes the reference, from the docstrings and from the commands' own help, into `reference/generated`."""

import inspect
import re
import typing
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

import typer
from sphinx.application import Sphinx

import lfjax
from lfjax._cli.main import build
from lfjax._core.result import Result

_LISTS = """
## The commands

```{toctree}
:maxdepth: 1
:glob:

generated/command-*
```

## Python

```{toctree}
:maxdepth: 1
:glob:

generated/lfjax*
```
"""


def _members(module: ModuleType) -> dict[str, Any]:
    """The public names. A module of kernels has no list of them, so they are the ones that it defines."""
    own = [
        name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
    ]
    names = sorted(getattr(module, "__all__", own), key=str.lower)
    return {name: getattr(module, name) for name in names if not name.startswith("_")}


def _modules(module: ModuleType) -> Iterator[ModuleType]:
    yield module
    for value in _members(module).values():
        if inspect.ismodule(value):
            yield from _modules(value)


def _unnamed_results(functions: list[Any]) -> list[type]:
    """The classes that these functions return, and that no module offers by name."""
    hints = [inspect.signature(function).return_annotation for function in functions]
    kinds = {kind for hint in hints for kind in (hint, *typing.get_args(hint)) if inspect.isclass(kind)}
    named = [value for module in _modules(lfjax) for value in _members(module).values()]
    return sorted((kind for kind in kinds if issubclass(kind, Result) and kind not in named), key=str)


def _module_page(module: ModuleType) -> str:
    name, members = module.__name__, _members(module)
    classes = [key for key, value in members.items() if inspect.isclass(value)]
    functions = [key for key, value in members.items() if callable(value) and key not in classes]
    lines = [name, "=" * len(name), "", f".. automodule:: {name}", ""]
    lines += [".. autosummary::", "   :nosignatures:", "", *(f"   {key}" for key in functions + classes), ""]
    lines += [f".. autofunction:: {key}\n" for key in functions]
    results = _unnamed_results([members[key] for key in functions])
    for key in [*classes, *(f"{kind.__module__}.{kind.__name__}" for kind in results)]:
        lines += [f".. autoclass:: {key}", "   :members:", ""]
    return "\n".join(lines)


def _cell(text: str) -> str:
    return re.sub(r"([\\|*_<$\[])", r"\\\1", " ".join(text.split()))


def _option_row(option: Any) -> str:
    names, value = ", ".join(f"`{flag}`" for flag in (*option.opts, *option.secondary_opts)), ""
    if option.param_type_name == "argument":
        names = f"`{(option.metavar or option.name).upper()}`"
    elif not option.is_flag:
        value = option.metavar or "VALUE"
    told = option.default in (None, "") or isinstance(option.default, bool) or "efault" in (option.help or "")
    meaning = (option.help or "") + ("" if told else f" Default: {option.default}.")
    return f"| {names} {_cell(value)} | {_cell(meaning)} |"


def _command_page(name: str, command: Any) -> str:
    def panel(option: Any) -> str:
        return option.rich_help_panel or "Options"

    lines = [f"# lfjax {name}", "", inspect.cleandoc(command.help)]
    shown = [option for option in command.params if not option.hidden]
    order = sorted(["Options", *map(panel, shown)], key=lambda title: title.startswith("Reading"))
    for title, options in groupby(sorted(shown, key=lambda option: order.index(panel(option))), panel):
        lines += ["", f"## {title}", "", "| Option | Meaning |", "|---|---|", *map(_option_row, options)]
    return "\n".join(lines) + "\n"


def _generate(app: Sphinx) -> None:
    commands = typer.main.get_command(build()).commands
    pages = {f"{module.__name__}.rst": _module_page(module) for module in _modules(lfjax)}
    pages |= {f"command-{name}.md": _command_page(name, command) for name, command in commands.items()}
    folder = Path(app.srcdir, "reference", "generated")
    folder.mkdir(exist_ok=True)
    for path in folder.iterdir():
        if pages.get(path.name) != path.read_text(encoding="utf-8"):
            path.unlink()
    for name, text in pages.items():
        if not (folder / name).exists():  # an unchanged page keeps its date, and is not built again
            (folder / name).write_text(text, encoding="utf-8")


def _add_lists(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "reference/index":
        source[0] += _LISTS


def _as_rst(app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]) -> None:
    """Docstrings write formulas and tables as Markdown does, and autodoc reads reStructuredText."""
    text = re.sub(r"\$([^$\n]+)\$", r":math:`\1`", "\n".join(lines)).replace("/*", r"/\*")
    text = re.sub(r"^\|(.*)\|\n\|[-|]+$", r".. list-table::\n   :header-rows: 1\n\n|\1|", text, flags=re.M)
    text = re.sub(
        r"^\| (.*) \|$", lambda row: "   * - " + row[1].replace(" | ", "\n     - "), text, flags=re.M
    )
    lines[:] = text.split("\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", _generate)
    app.connect("source-read", _add_lists)
    app.connect("autodoc-process-docstring", _as_rst, priority=100)
    return {"parallel_read_safe": True}
