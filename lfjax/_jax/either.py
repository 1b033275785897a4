"""The few operations that differ between NumPy and JAX, so that one formula can serve both.

A single fit is too little work to repay compiling, so it runs in NumPy. Surfaces run the same code in JAX.
"""

import math
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

_RUN = 16


def namespace(*arrays: Any) -> Any:
    """`jax.numpy` if any of these is a JAX array, and otherwise NumPy."""
    return jnp if any(isinstance(array, jax.Array) for array in arrays) else np


def keep(tree: Any) -> Any:
    """Make XLA compute these arrays once, and not again within each operation that reads them."""
    return tree if namespace(*jax.tree.leaves(tree)) is np else jax.lax.optimization_barrier(tree)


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
    """`cumsum(values, axis=0)`, for a length that is a multiple of 16. A NumPy array is overwritten.

    Both libraries' own `cumsum` go element by element. This takes whole rows at a time.
    """
    runs = values.reshape(-1, _RUN, values[0].size)
    if namespace(values) is np:
        for row in range(1, _RUN):
            runs[:, row] += runs[:, row - 1]
        for run in range(1, len(runs)):
            runs[run] += runs[run - 1, -1]
        return runs.reshape(values.shape)
    before = keep(
        jnp.matmul(np.tri(len(runs), k=-1, dtype=values.dtype), keep(runs.sum(axis=1)), precision="highest")
    )
    return keep(
        jnp.matmul(np.tri(_RUN, dtype=values.dtype), runs, precision="highest") + before[:, None]
    ).reshape(values.shape)
