"""PROJMAT's fast sweep, which never builds the matrix.

    SSQ = <observed, observed> - 2 survival <grown, observed> + survival^2 <grown, grown>

The two sums over `grown` are carried through the classes a few at a time, for all cells at once. So
every operation runs along the cells, and padding costs nothing.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from lfjax._jax.lookup import count_below, keep, take
from lfjax.projmat._score import LONGEST, Prepared, best_survival, elapsed, room
from lfjax.slca import _score as slca

_LIMITS = 4  # class limits in one step; padded sizes are multiples of it
_ROUNDER = np.float32(3 << 22)  # adding this leaves a whole float32's value in its low bits


def sweep(
    prepared: Prepared, linf: jax.Array, k: jax.Array, c: jax.Array, wp: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """Scores `[pair, season]` of a padded table, in float32, with SLCA's anchors for the same curves."""
    single = jnp.float32
    unit = jnp.ptp(prepared.edges) if prepared.width is None else prepared.width
    edges = keep(((prepared.edges - prepared.edges[0]) / unit).astype(single))
    rooms = keep((room(prepared, linf[:, None]).T / unit).astype(single))
    start, span, amplitude, winter = keep(
        [x.astype(single) for x in (prepared.start, prepared.span, c, wp % 1)]
    )
    years = elapsed(prepared._replace(start=start[:, None], span=span[:, None]), amplitude, winter)
    years, rate = keep((years, k.astype(single)))
    # Entry j belongs to the class that ends at limit j.
    compared = keep(jnp.pad(prepared.compared, (1, 0)).astype(single))
    later = keep(jnp.pad(prepared.later, ((0, 0), (1, 0))).astype(single))
    lines = keep(_lines(prepared.earlier))
    zero = jnp.zeros((linf.size, c.size), single)
    steps = jnp.sum(prepared.edges < prepared.edges[-1]) // _LIMITS + 1

    def add_pair(pair: jax.Array, total: jax.Array) -> jax.Array:
        stretch = keep(jnp.expm1(jnp.minimum(rate[:, None] * years[pair], LONGEST)))
        line, observed = keep((lines[pair], later[pair]))

        def add_classes(step: jax.Array, sums: tuple[jax.Array, ...]) -> tuple[jax.Array, ...]:
            limit, left, weight, share = keep(
                [x.reshape(-1, _LIMITS, *x.shape[1:])[step] for x in (edges, rooms, compared, observed)]
            )
            origins = keep(jnp.maximum(limit[:, None, None] - stretch * left[..., None], 0)).ravel()
            shorter = _interpolate(origins, line, None if prepared.width is not None else edges)
            last, overlap, size = sums
            for j, now in enumerate(keep(shorter).reshape(_LIMITS, *zero.shape)):
                grown = (now - last) * weight[j]
                last, overlap, size = now, overlap + grown * share[j], size + grown * grown
            return keep((last, overlap, size))

        _, overlap, size = lax.fori_loop(0, steps, add_classes, (zero, zero, zero))
        survival = best_survival(prepared, overlap, size)
        return total - (keep(jnp.sum(observed**2)) - survival * (2 * overlap - survival * size))

    total = lax.fori_loop(0, jnp.sum(prepared.earlier[:, -1] > 0), add_pair, zero)
    return jnp.minimum(total, 0), slca.sweep(prepared.anchoring, linf, k, c, wp)[1]


def _lines(running: jax.Array) -> jax.Array:
    """The cumulative share below each class, and its own share, in one word to be read at once."""
    both = jnp.stack([running, jnp.diff(running, append=running[:, -1:])], axis=-1)
    return lax.bitcast_convert_type(both.astype(jnp.float32), jnp.uint64)


def _interpolate(lengths: jax.Array, lines: jax.Array, edges: Any) -> jax.Array:
    """The cumulative share at some lengths. Without `edges`, classes have width 1."""
    if edges is None:
        whole = lax.bitcast_convert_type(jnp.floor(lengths) + _ROUNDER, jnp.int32)
        index, within = whole & ((1 << (lines.size - 1).bit_length()) - 1), lengths - jnp.floor(lengths)
    else:
        index = count_below(edges[1:], lengths)
        scale = keep(1 / jnp.maximum(jnp.diff(edges, append=edges[-1]), 1e-30))
        within = (lengths - take(edges, index)) * take(scale, index)
    words = take(lines, index)
    below, share = (lax.bitcast_convert_type(x.astype(jnp.uint32), jnp.float32) for x in (words, words >> 32))
    return below + share * within
