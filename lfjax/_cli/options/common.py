"""Building blocks for commands' options."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterable
from typing import Annotated, Any

import typer

from lfjax._core.errors import InputError

Command = Callable[..., Any]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")]
AllWarnings = Annotated[bool, typer.Option("--all-warnings", help="Print the lesser warnings too.")]


def option_group(argument: str, builder: Command, omit: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command the options of `builder`, but for `omit`, and pass it their result as `argument`."""
    shared = {name: p for name, p in inspect.signature(builder).parameters.items() if name not in omit}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapped(**values: Any) -> Any:
            built = builder(**{name: values.pop(name) for name in shared})
            return command(**{argument: built}, **values)

        parameters = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for parameter in (shared.values() if name == argument else [own])
        ]
        wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapped.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapped

    return decorate


def parse_numbers(flag: str, text: str, forms: dict[int, str]) -> list[float]:
    """Numbers joined by colons. `forms` shows what each allowed count looks like, as in {2: "LO:HI"}."""
    try:
        values = [float(part) for part in text.split(":")]
    except ValueError:
        values = []
    if len(values) not in forms:
        raise InputError(f"{flag} is {text!r}; expected {' or '.join(forms.values())}.")
    return values


def parse_range(flag: str, text: str | None) -> tuple[float, float] | None:
    """LO:HI, or one value for both."""
    if text is None:
        return None
    values = parse_numbers(flag, text, {2: "LO:HI", 1: "one number"})
    return values[0], values[-1]


def parse_pair(flag: str, text: str, form: str = "NAME=VALUE") -> tuple[str, str]:
    """The two sides of NAME=VALUE, as they were typed. `form` is what a message says was expected."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"{flag} is {text!r}; expected {form}.")
    return name, value


def parse_named(flag: str, texts: Iterable[str] | None, form: str = "NAME=VALUE") -> dict[str, str]:
    """Each NAME=VALUE, with the name as a Python keyword: "CV-k = 0" is {"cv_k": "0"}. None may repeat."""
    found: dict[str, str] = {}
    for text in texts or ():
        name, value = parse_pair(flag, text, form)
        name = name.strip().lower().replace("-", "_")
        if name in found:
            raise InputError(f"{flag} gives {name} twice. Keep one of them.")
        found[name] = value.strip()
    return found
