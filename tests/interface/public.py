"""What a release offers: its names, arguments, flags and JSON keys.

At a release, `python -m tests.interface.public > tests/interface/released-X.txt` records them. Each line
is a subject, a colon, and words. The arguments before a `*` may be given by position.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import sys

import typer

import lfjax
from lfjax.__main__ import main

NARROW = "--example simulated --method slca --linf 44:58 --k 0.38:0.66"
JSON_RUNS = [
    "show --example simulated",
    "simulate",
    "fit --example simulated --method slca --method likelihood",
    f"surface {NARROW}",
    f"bootstrap {NARROW} -n 4",
    f"sensitivity {NARROW} --widths 4 --no-leave-out",
    "batch lfjax/_io/data/simulated.csv --method slca --linf 44:58 --k 0.38:0.66",
    "assess --example simulated --growth 50:0.5 --lm50 25",
]


def things(module=lfjax, prefix=""):
    """Every public function, class and constant, by its dotted name."""
    own = (
        name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
    )
    for name in getattr(module, "__all__", None) or [name for name in own if not name.startswith("_")]:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from things(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def members(cls):
    """A class's public fields, properties and methods, without those that it has as a tuple or a str."""
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    inherited = {name for base in cls.__mro__ if base.__module__ == "builtins" for name in dir(base)}
    return sorted(name for name in {*dir(cls), *fields} - inherited if not name.startswith("_"))


def callables():
    """Every public function, constructor and method, by its dotted name."""
    for name, value in things():
        if inspect.isclass(value):
            if not issubclass(value, BaseException) and not name.endswith(".Prepared"):  # `prepare` makes it
                yield name, value
            methods = ((member, getattr(value, member, None)) for member in members(value))
            yield from ((f"{name}.{member}", item) for member, item in methods if callable(item))
        elif callable(value):
            yield name, value


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    placed = [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return [*placed, "*", *(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)]


def python_lines():
    found = {f"{name}()": arguments(function) for name, function in callables()}
    for name, value in things():
        if inspect.isclass(value) or not callable(value):
            found[name] = members(value) if inspect.isclass(value) else []
    return found


def flag_lines():
    commands = typer.main.get_command(importlib.import_module(main.__module__).build()).commands
    return {
        f"lfjax {name}": [
            flag for p in command.params for flag in p.opts + p.secondary_opts if flag[0] == "-"
        ]
        for name, command in commands.items()
    }


def json_keys(words):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([*words.split(), "--json"])
    return sorted(set(_paths(json.loads(printed.getvalue()))))


def _paths(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _paths(item, f"{path}.{key.replace(' ', '_')}")
            yield f"{path}.{key.replace(' ', '_')}"[1:]
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, path)


if __name__ == "__main__":
    lines = python_lines() | flag_lines() | {f"{run.split()[0]} --json": json_keys(run) for run in JSON_RUNS}
    sys.stdout.writelines(f"{subject}: {' '.join(words)}".rstrip() + "\n" for subject, words in lines.items())
