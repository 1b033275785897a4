"""The few operations that differ between NumPy and JAX, so that one formula can serve both.

A single fit is too little work to repay compiling, so it runs in NumPy. Surfaces run the same code in JAX.
"""

import math
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

_RUN = 8


def namespace(*arrays: Any) -> Any:
    """`jax.numpy` if any of these is a JAX array, and otherwise NumPy."""
    for array in arrays:
        if type(array) is not np.ndarray and isinstance(array, jax.Array):
            return jnp
    return np


def keep(tree: Any) -> Any:
    """Make XLA compute an array, or a tuple of them, once, not again in each operation that reads it."""
    on_host = namespace(*tree) is np if isinstance(tree, tuple) else namespace(tree) is np
    return tree if on_host else jax.lax.optimization_barrier(tree)


def reuse_memory() -> None:
    """Free one large block, after which glibc keeps the memory of smaller ones.

    Otherwise it hands each of NumPy's temporary arrays back to the system, at a third of a fit's time.
    """
    np.empty(1 << 24, np.uint8)


def columns(rows: Any, index: Any) -> Any:
    """`rows[:, index]`, for indices that are known to be in range."""
    if namespace(rows, index) is np:
        return rows.take(index, axis=1, mode="wrap")
    first = rows.shape[1] * jnp.arange(len(rows), dtype=index.dtype).reshape(-1, *[1] * index.ndim)
    return jnp.ravel(rows).at[first + index].get(mode="promise_in_bounds", wrap_negative_indices=False)


def binned(index: Any, values: Any, shape: tuple[int, ...]) -> Any:
    """An array of zeros, with each value added at its flat index, which is known to be in range."""
    if namespace(index, values) is np:
        sums = np.zeros(math.prod(shape), values.dtype)
        np.add.at(sums, index.ravel(), values.ravel())
        return sums.reshape(shape)
    empty = jnp.zeros(math.prod(shape), values.dtype).at[keep(index).ravel()]
    return keep(
        empty.add(keep(values).ravel(), mode="promise_in_bounds", wrap_negative_indices=False)
    ).reshape(shape)


def accumulated(values: Any) -> Any:
    """`cumsum(values, axis=0)`, by whole rows, of which there must be a multiple of 8.

    Both libraries' own `cumsum` go element by element. A NumPy array is overwritten.
    """
    if namespace(values) is np:
        for row in range(1, len(values)):
            values[row] += values[row - 1]
        return values
    runs = keep(values.reshape(-1, _RUN, values[0].size))
    earlier, within = np.tri(len(runs), k=-1, dtype=values.dtype), np.tri(_RUN, dtype=values.dtype)
    sums = keep((earlier[..., None] * keep(runs.sum(axis=1))).sum(axis=1))[:, None]
    for row in range(_RUN):
        sums += within[:, row, None] * runs[:, row, None]
    return keep(sums).reshape(values.shape)


def largest(values: Any) -> Any:
    """`max(values, axis=1)` of three axes, the second a multiple of 8: XLA vectorises only short runs."""
    if namespace(values) is np:
        return values.max(axis=1)
    runs = keep(values.reshape(len(values), _RUN, -1))
    return keep(keep(runs.max(axis=1).reshape(len(values), -1, values.shape[2])).max(axis=1))


def product(left: Any, right: Any) -> Any:
    """`left @ right`, in full precision on any device."""
    return left @ right if namespace(left, right) is np else jnp.matmul(left, right, precision="highest")
