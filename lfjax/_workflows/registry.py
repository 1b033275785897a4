"""The built-in methods by name, and the way from a result back to its method."""

import dataclasses
import importlib
from typing import Any, NoReturn, TypeVar

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._search.method import Method, MethodName, Scorer

# The module that holds each METHOD, which is loaded on first use.
_MODULES = {
    "elefan": "lfjax.elefan._method",
    "slca": "lfjax.slca._method",
    "projmat": "lfjax.projmat._method",
    "likelihood": "lfjax.likelihood._method",
    "estimate": "lfjax._workflows.estimate.method",
}
NAMES = tuple(_MODULES)[:4]  # the methods that are compared by default
ALL_NAMES = tuple(_MODULES)

_Made = TypeVar("_Made")


def resolve(method: str | Method | Scorer) -> Method:
    """A `Method`, from its name, from itself, or from any module or object with `prepare` and `score`."""
    if isinstance(method, Method):
        return method
    if isinstance(method, MethodName):
        return method.definition
    if isinstance(method, str):
        return importlib.import_module(_MODULES[checks.choice("method", method.lower(), _MODULES)]).METHOD
    if not all(callable(getattr(method, name, None)) for name in ("prepare", "score")):
        raise InputError(
            f"method is a {type(method).__name__}; expected one of {', '.join(_MODULES)}, "
            "or your own as lfjax.Method(name, prepare, score)."
        )
    name = getattr(method, "name", getattr(method, "__name__", type(method).__name__))
    if name in [f"lfjax.{known}" for known in NAMES]:
        return resolve(name.removeprefix("lfjax."))
    own = {field: getattr(method, field) for field in ("sweep", "smooth") if hasattr(method, field)}
    return Method(name, method.prepare, method.score, **own)


def is_built_in(method: Method) -> bool:
    """Whether its name alone finds this method, in any process."""
    return method.name in _MODULES and resolve(method.name) == method


def name_of(method: Method) -> str:
    """What a result holds as its `method`."""
    return method.name if is_built_in(method) else MethodName(method)


def signed(result: _Made, method: Method) -> _Made:
    """A fit or a surface from which `method_of` finds this method, even if it is a user's own."""
    return dataclasses.replace(result, method=name_of(method))  # type: ignore[type-var]


def method_of(result: Any) -> Method:
    """The method behind a fit, a surface or a bootstrap.

    A user's own method is not stored in a file with its result. It then has a name, and cannot be run.
    """
    name = result.method
    if isinstance(name, MethodName) or name in _MODULES:
        return resolve(name)

    def absent(*_: Any, **__: Any) -> NoReturn:
        raise InputError(f"The method {name!r} is not a built-in one. Give it as method=lfjax.Method(...).")

    return Method(name, absent, absent)
