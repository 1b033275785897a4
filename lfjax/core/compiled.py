"""`kernel`: `jax.jit` for functions that only the host calls, with compiler options and stored traces."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import jax

from lfjax.core import traces


def kernel(
    function: Callable[..., Any],
    static_argnums: int | tuple[int, ...] = (),
    options: Mapping[str, Any] | None = None,
) -> Callable[..., Any]:
    """Like `jax.jit`, for a module-level function that is called from the host.

    `options` tune XLA for this function alone. They change no result, so they are dropped if this
    version of XLA does not know them. Once `traces.store_in` is called, tracing is skipped where it can be.
    """
    static = (static_argnums,) if isinstance(static_argnums, int) else static_argnums
    tuning = dict(options or {})

    @functools.cache
    def jit(function: Callable[..., Any], static: tuple[int, ...], tuned: bool) -> Any:
        return jax.jit(function, static_argnums=static, compiler_options=dict(tuning) if tuned else None)

    @functools.wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        tuned = bool(tuning)
        try:
            if stored := traces.find(function, static, args, keywords):
                return stored.outputs.unflatten(jit(stored.call, (), tuned)(*stored.inputs))
            return jit(function, static, tuned)(*args, **keywords)
        except jax.errors.JaxRuntimeError as error:
            if not tuned or "option" not in str(error).lower():
                raise
            tuning.clear()
            return call(*args, **keywords)

    return call
