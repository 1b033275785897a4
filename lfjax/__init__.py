"""Growth, mortality and yield from length frequencies.

The names in `__all__` are the public interface. They load on first use, so that importing lfjax
does not import JAX.
"""

import importlib
from typing import Any

from lfjax.core.errors import InputError
from lfjax.core.version import __version__

_HOMES = {
    "Grid": "core.grid",
    "Growth": "core.growth",
    "LengthFrequency": "core.table",
    "Fit": "engine.results",
    "Peak": "engine.results",
    "Method": "engine.method",
    "Surface": "engine.surfaces",
    "surface": "engine.sweep",
    "fit": "engine.fit",
    "bootstrap": "engine.bootstrap",
    "Bootstrap": "engine.draws",
    "sensitivity": "engine.sensitivity",
    "batch": "io.batch",
    "assessment": "assess.chain",
    "example": "io.examples",
    "read": "io.reader",
    "read_groups": "io.reader",
    "write": "io.writer",
    "read_surface": "io.surfaces",
    "write_surface": "io.surfaces",
}
_MODULES = [
    "elefan",
    "increments",
    "likelihood",
    "modes",
    "mortality",
    "plot",
    "projmat",
    "simulate",
    "slca",
    "yields",
]

__all__ = ["InputError", "__version__"]
__all__ += [*_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        value = getattr(importlib.import_module(f"lfjax.{_HOMES[name]}"), name)
        globals()[name] = value
        return value
    if name in _MODULES:
        return importlib.import_module(f"lfjax.{name}")
    raise AttributeError(f"module 'lfjax' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
