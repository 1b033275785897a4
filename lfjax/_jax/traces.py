"""Traced kernels, kept on disk between runs of the command line.

JAX's own cache spares compiling but not tracing, which takes longer than most fits. So a kernel is
also stored as `jax.export` writes it, under a name made from the package's source, the versions of JAX
and the call's static values and shapes. A file is one line of JSON, giving the structure of the
outputs, and then the exported module. Any file that cannot be read is made again.
"""

import dataclasses
import functools
import hashlib
import importlib
import json
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import jax

from lfjax._core.files import atomic_path

_FORMAT = 1
_folder: Path | None = None
_loaded: dict[str, tuple[Callable[..., Any], Any] | None] = {}
_lock = threading.RLock()


class Stored(NamedTuple):
    """A function of flat arrays, the arrays to give it, and the tree to put its results in."""

    call: Callable[..., Any]
    inputs: list[Any]
    outputs: Any


def store_in(folder: Path | None) -> None:
    """Keep traces in this folder, which only the user may write to; or, with None, keep none."""
    global _folder
    _folder = folder
    _loaded.clear()


def find(function: Callable[..., Any], static: tuple[int, ...], args: tuple, keywords: dict) -> Stored | None:
    """The stored form of a call, made now if need be. None if there is no folder, or it cannot be stored."""
    if _folder is None:
        return None
    leaves, tree = jax.tree.flatten(([None if i in static else arg for i, arg in enumerate(args)], keywords))
    if any(isinstance(leaf, jax.core.Tracer) for leaf in leaves):
        return None
    try:
        call = [_name([function, *(args[i] for i in static)]), tree, [jax.typeof(leaf) for leaf in leaves]]
    except TypeError:
        return None
    key = repr([call, jax.enable_x64.value, jax.default_matmul_precision.value])

    def flat(*leaves: Any) -> Any:
        dynamic, keywords = jax.tree.unflatten(tree, leaves)
        return function(*(args[i] if i in static else arg for i, arg in enumerate(dynamic)), **keywords)

    with _lock:
        if key not in _loaded:
            path = _folder / f"{hashlib.sha256((_source() + key).encode()).hexdigest()[:40]}.trace"
            _loaded[key] = _read(path) or _write(path, flat, leaves)
        found = _loaded[key]
    return Stored(found[0], leaves, found[1]) if found else None


def _read(path: Path) -> tuple[Callable[..., Any], Any] | None:
    with suppress(OSError):
        return _parse(path.read_bytes())
    return None


def _parse(content: bytes) -> tuple[Callable[..., Any], Any] | None:
    line, _, module = content.partition(b"\n")
    with suppress(ValueError, KeyError, TypeError, AttributeError, ImportError):
        header = json.loads(line)
        if header["format"] == _FORMAT and header["sha256"] == hashlib.sha256(module).hexdigest():
            return jax.export.deserialize(bytearray(module)).call, jax.tree.structure(
                _build(header["outputs"])
            )
    return None


def _write(path: Path, flat: Callable[..., Any], leaves: list[Any]) -> tuple[Callable[..., Any], Any] | None:
    outputs = []

    def traced(*leaves: Any) -> list[Any]:
        outputs.append(flat(*leaves))
        return jax.tree.leaves(outputs[0])

    try:
        module = bytes(jax.export.export(jax.jit(traced))(*leaves).serialize())
        header = {
            "format": _FORMAT,
            "sha256": hashlib.sha256(module).hexdigest(),
            "outputs": _plan(outputs[0]),
        }
    except (TypeError, ValueError, NotImplementedError):  # a plain call raises it again, if it is a fault
        return None
    content = json.dumps(header).encode() + b"\n" + module
    with suppress(OSError, ValueError), atomic_path(path) as scratch:
        scratch.write_bytes(content)
    return _parse(content)


@functools.cache
def _source() -> str:
    root = Path(__file__).parent.parent
    digest = hashlib.sha256(repr((jax.__version__, jax.default_backend())).encode())
    for path in sorted(root.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _name(value: Any) -> Any:
    """What identifies a static value in any process. Code from outside the package has no such name."""
    if isinstance(value, FunctionType | type):
        if value.__module__.startswith("lfjax.") and "<" not in value.__qualname__:
            return [value.__module__, value.__qualname__]
    elif value is None or isinstance(value, str | int | float):
        return repr(value)
    elif isinstance(value, tuple | list):
        return [type(value).__name__, *map(_name, value)]
    elif dataclasses.is_dataclass(value):
        return _name([type(value), *(getattr(value, field.name) for field in dataclasses.fields(value))])
    raise TypeError(type(value))


def _plan(value: Any) -> Any:
    """The structure of some outputs, as JSON."""
    if value is None or isinstance(value, jax.Array):
        return value is not None
    if type(value) is dict and all(type(key) is str for key in value):
        return {key: _plan(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [
            type(value).__name__ if type(value) in (tuple, list) else _name(type(value)),
            *map(_plan, value),
        ]
    raise TypeError(type(value))


def _build(plan: Any) -> Any:
    if isinstance(plan, bool):
        return 0 if plan else None
    if isinstance(plan, dict):
        return {key: _build(item) for key, item in plan.items()}
    kind, items = plan[0], [_build(item) for item in plan[1:]]
    if isinstance(kind, str):
        return tuple(items) if kind == "tuple" else items
    if not kind[0].startswith("lfjax."):
        raise ValueError(kind)
    return getattr(importlib.import_module(kind[0]), kind[1])._make(items)
