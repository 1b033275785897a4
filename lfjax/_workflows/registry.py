"""The built-in methods, by name, and the checks of a method and its options."""

import importlib
import inspect
from collections.abc import Mapping
from typing import Any

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._search.method import Method
from lfjax.elefan import _score as elefan, _sweep as elefan_sweep
from lfjax.projmat import _score as projmat, _sweep as projmat_sweep
from lfjax.slca import _score as slca

# A method that is built on the engine is given as the module that holds its METHOD.
_METHODS: dict[str, Method | str] = {
    "elefan": Method(
        "elefan",
        elefan.prepare,
        elefan.score,
        elefan_sweep.sweep,
        pad=elefan.pad,
        exact=elefan_sweep.exact,
        statistics=elefan.statistics,
    ),
    "slca": Method("slca", slca.prepare, slca.score, slca.sweep, smooth=True, pad=slca.pad, block=64),
    "projmat": Method(
        "projmat",
        projmat.prepare,
        projmat.score,
        projmat_sweep.sweep,
        smooth=True,
        pad=projmat.pad,
        anchor=projmat.anchor,
    ),
    "likelihood": "lfjax.likelihood._method",
}
NAMES = tuple(_METHODS)


def resolve(method: Any) -> Method:
    """A `Method`, from its name, from itself, or from any module or object with `prepare` and `score`."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str):
        found = _METHODS[checks.choice("method", method.lower(), NAMES)]
        return importlib.import_module(found).METHOD if isinstance(found, str) else found
    if not all(callable(getattr(method, name, None)) for name in ("prepare", "score")):
        raise InputError(
            f"method is a {type(method).__name__}; expected one of {', '.join(NAMES)}, "
            "or your own as lfjax.Method(name, prepare, score)."
        )
    name = getattr(method, "name", getattr(method, "__name__", type(method).__name__))
    if name in [f"lfjax.{known}" for known in NAMES]:
        return resolve(name.removeprefix("lfjax."))
    own = {field: getattr(method, field) for field in ("sweep", "smooth") if hasattr(method, field)}
    return Method(name, method.prepare, method.score, **own)


def defaults(method: Method) -> dict[str, Any]:
    """The named options of a method's `prepare`, with their defaults."""
    parameters = list(inspect.signature(method.prepare).parameters.values())[1:]
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def option_names(method: Method) -> set[str]:
    """The names of the options that a method's `prepare` lists."""
    return set(defaults(method))


def prepare(method: Method, data: LengthFrequency, options: Mapping[str, Any]) -> Any:
    """The method's arrays for a table, padded."""
    checked_table(data)
    try:
        inspect.signature(method.prepare).bind(data, **options)
    except TypeError as error:
        known = ", ".join(defaults(method)) or "none"
        raise InputError(f"The method {method.name} {error}. Its options are: {known}.") from None
    prepared = method.prepare(data, **options)
    return prepared if method.pad is None else method.pad(prepared)
