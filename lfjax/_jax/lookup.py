"""Indexing, searching and summing along the last axis, in the forms that XLA turns into vector code.

On a CPU, XLA fuses a cheap-looking producer into its consumer and redoes it for every read. `keep`
stops that: each kept value is computed once, by a loop simple enough to vectorise.
"""

import math
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

keep = lax.optimization_barrier

_COMPARE_ALL = 128  # up to this many entries, comparing with each beats bisection
_BLOCK = 16


def take(rows: Any, index: jax.Array) -> jax.Array:
    """`take_along_axis(rows, index, -1)`, broadcasting, for indices that are known to be in range."""
    *outer, size = rows.shape
    if not isinstance(rows, jax.Array) and not isinstance(index, jax.Array):
        return rows.take(size * np.arange(math.prod(outer)).reshape(*outer, 1) + index)
    first = size * lax.iota(jnp.int32, math.prod(outer)).reshape(*outer, 1)
    return jnp.ravel(rows).at[first + index].get(mode="promise_in_bounds", wrap_negative_indices=False)


def count_below(entries: jax.Array, values: jax.Array) -> jax.Array:
    """For each of `values[..., n]`, how many of the ascending `entries[..., m]` are smaller."""
    size = entries.shape[-1]
    if size <= _COMPARE_ALL:
        return _compare_all(entries, values)
    count = jnp.zeros(jnp.broadcast_shapes((*entries.shape[:-1], 1), values.shape), jnp.int32)

    def halve(turn: jax.Array, count: jax.Array) -> jax.Array:
        trial = jnp.minimum(count + (jnp.int32(1 << size.bit_length() - 1) >> turn.astype(jnp.int32)), size)
        return jnp.where(take(entries, trial - 1) < values, trial, count)

    return lax.fori_loop(0, size.bit_length(), halve, count)


def ranks(values: jax.Array) -> jax.Array:
    """Where each of some distinct values would stand if they were sorted."""
    return _compare_all(values, values)


def running_sum(values: jax.Array) -> jax.Array:
    """`cumsum(values, -1)`, by small matrix products."""
    *outer, size = values.shape
    block = size if size <= 4 * _BLOCK or size % _BLOCK else _BLOCK
    if block > 4 * _BLOCK:
        return jnp.cumsum(values, axis=-1)
    triangle = np.triu(np.ones((block, block), values.dtype))
    sums = jnp.matmul(values.reshape(-1, block), triangle, precision="highest").reshape(*outer, -1, block)
    if block < size:
        sums += (running_sum(sums[..., -1]) - sums[..., -1])[..., None]
    return keep(sums.reshape(values.shape))


def _compare_all(entries: jax.Array, values: jax.Array) -> jax.Array:
    return keep(jnp.sum(keep(entries)[..., None, :] < keep(values)[..., None], axis=-1, dtype=jnp.int32))
