"""`kernel`: `jax.jit` for functions that only the host calls, with compiler options and stored traces."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import jax
import numpy as np

from lfjax._jax import traces


def fresh(tree: Any) -> Any:
    """The same pytree, with a new view of each NumPy array.

    JAX 0.10 remembers, by its identity, the precision in which a NumPy array was captured by a trace.
    Using that array again with `enable_x64` switched the other way fails, or silently rounds it.
    """
    return jax.tree.map(lambda leaf: leaf.view() if isinstance(leaf, np.ndarray) else leaf, tree)


def kernel(
    function: Callable[..., Any],
    static_argnums: int | tuple[int, ...] = (),
    options: Mapping[str, Any] | None = None,
) -> Callable[..., Any]:
    """Like `jax.jit`, for a module-level function that is called from the host.

    `options` tune XLA for this function alone. They change no result, so they are dropped if this
    version of XLA refuses them. Once `traces.store_in` is called, tracing is skipped where it can be.
    """
    static = (static_argnums,) if isinstance(static_argnums, int) else static_argnums
    tuned = bool(options)

    @functools.cache
    def jit(function: Callable[..., Any], static: tuple[int, ...], tuned: bool) -> Any:
        return jax.jit(
            function, static_argnums=static, compiler_options=dict(options or {}) if tuned else None
        )

    def run(tuned: bool, args: tuple, keywords: dict) -> Any:
        if stored := traces.find(function, static, args, keywords):
            return stored.outputs.unflatten(jit(stored.call, (), tuned)(*stored.inputs))
        return jit(function, static, tuned)(*args, **keywords)

    @functools.wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        nonlocal tuned
        args, keywords = (
            tuple(arg if i in static else fresh(arg) for i, arg in enumerate(args)),
            fresh(keywords),
        )
        if not tuned:
            return run(False, args, keywords)
        try:
            return run(True, args, keywords)
        except jax.errors.JaxRuntimeError:
            result = run(False, args, keywords)
        tuned = False
        return result

    return call
