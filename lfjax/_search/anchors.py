"""The sweep of a method that has none of its own: its score at one anchor for each day."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp

from lfjax._core.growth import Growth

ANCHORS = 365


@dataclass(frozen=True)
class EveryAnchor:
    """A `Method.sweep` made from a score. Cells go one at a time, so memory is that of 365 scores."""

    score: Callable[..., Any]

    def __call__(
        self, prepared: Any, linf: jax.Array, k: jax.Array, c: jax.Array, wp: jax.Array
    ) -> tuple[jax.Array, jax.Array]:
        anchors = jnp.arange(ANCHORS, dtype=linf.dtype) / ANCHORS

        def best(cell: list[jax.Array]) -> tuple[jax.Array, jax.Array]:
            scores = jax.vmap(lambda t: self.score(prepared, Growth(cell[0], cell[1], t, *cell[2:])))(anchors)
            scores = jnp.where(jnp.isnan(scores), -jnp.inf, scores)
            return scores.max(), anchors[scores.argmax()]

        cells = jnp.broadcast_arrays(linf[:, None], k[:, None], c, wp)
        score, anchor = jax.lax.map(best, [values.ravel() for values in cells])
        return score.reshape(cells[0].shape), anchor.reshape(cells[0].shape)
