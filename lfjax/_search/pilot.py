"""The pilot scan: a rough score without the false peaks of the classic methods, to say where to search.

It asks how much better the table is explained by yearly modes that follow a curve than by one smooth
length distribution. Mortality and selection change only that smooth part, so neither is needed:

    expected[sample, class]  is proportional to  trend[class] (1 + strength (modes[sample, class] - 1))

`modes` is a von Mises density in the class's age less the time since the anchor, as sharp as a typical
spread of length at age allows. So crowded cohorts, at low K, and one cohort that is everywhere, at high
K, both give a flat pattern and gain nothing. The score is the gain in multinomial log-likelihood.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core import regroup
from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency
from lfjax._jax import padding, seasonal_phase as turns
from lfjax._jax.lookup import keep
from lfjax._search import samples

_CV = 0.07  # of length at age
_BIRTH_SD = 0.055  # years; less for K above 2
_SMOOTHING = 0.08  # of the range of lengths
_STRENGTHS = (0.25, 0.6, 0.95)
_PHASES, _CLASSES = 24, 128  # larger tables are pooled down to these


class Prepared(NamedTuple):
    """A pooled and padded table, with its counts divided by their noise.

    Attributes:
        middle, width: of each class; the width is 0 in the padding.
        phase: each row's time of year.
        counts: `[row, class]`.
        smoother: `[class, class]`.
        bumps: the roots of the counts less their trend, which place the anchor as in SLCA.
    """

    middle: Any
    width: Any
    phase: Any
    counts: Any
    smoother: Any
    bumps: Any


def prepare(data: LengthFrequency) -> Prepared:
    """Pool a table by time of year, leaving out strays and the empty classes at either end."""
    first, last = np.argmax(data.counts.any(axis=0)), regroup.ordinary_classes(data.edges, data.counts)
    starts = np.arange(first, last, -(-(last - first) // _CLASSES))
    edges, counts = (
        data.edges[np.append(starts, last)],
        np.add.reduceat(data.counts[:, :last], starts, axis=1),
    )
    filled = counts.any(axis=1)
    phase, counts = samples.year_fractions(data, "A fit")[filled], counts[filled] / _noise(counts[filled])
    if phase.size > _PHASES:
        member = np.unique(np.floor(phase * _PHASES), return_inverse=True)[1]
        phase, counts = np.bincount(member, phase) / np.bincount(member), regroup.add_up(counts, member)
    middle, width = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    pooled = np.cumsum(counts.sum(axis=0)) / counts.sum()
    reach = max(np.ptp(np.interp([0.002, 0.998], np.append(0, pooled), edges)), width.max())
    smoother = np.exp(-0.5 * np.minimum((middle[:, None] - middle) / (_SMOOTHING * reach), 9).clip(-9) ** 2)
    roots, sizes = np.sqrt(counts), np.sqrt(counts.sum(axis=1, keepdims=True))
    bumps = roots - sizes * (smoother @ roots.sum(axis=0)) / (smoother.sum(axis=1) * sizes.sum())
    rows, classes = 12 if phase.size <= 12 else _PHASES, 64 if width.size <= 64 else _CLASSES
    return Prepared(
        padding.pad(middle, classes, repeat=True),
        padding.pad(width, classes),
        padding.pad(phase, rows),
        padding.pad(counts, rows, classes),
        padding.pad(smoother, classes, classes),
        padding.pad(bumps, rows, classes),
    )


def _noise(counts: np.ndarray) -> float:
    """Variance over mean, from the roughness of the histograms. It is near 1 for fish counted one by one."""
    roots = np.sqrt(counts)
    inside = roots[:, 2:] + roots[:, 1:-1] + roots[:, :-2] > 0
    rough = np.diff(roots, 2)[inside]
    least = 1e-6 * counts.max() if (counts % 1).any() else 0.5
    return max(4 * np.mean(rough**2) / 6 if rough.size else 0.0, least)


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """The gain for a curve's Linf and K. It finds its own anchor, and knows no seasons."""
    return sweep(prepared, jnp.atleast_1d(growth.linf), jnp.atleast_1d(growth.k), 0, 0)[0][0, 0]


def sweep(prepared: Prepared, linf: jax.Array, k: jax.Array, c: Any, wp: Any) -> tuple[jax.Array, jax.Array]:
    """Gains and anchors `[pair, 1]`."""
    middle, width, phase, counts, smoother, bumps = keep([x.astype(jnp.float32) for x in prepared])
    linf, k = keep((linf[:, None].astype(jnp.float32), k[:, None].astype(jnp.float32)))
    left = jnp.maximum(linf - middle, 1e-3 * linf)
    age = keep(-jnp.log(left / linf) / k)
    blur = ((_CV * middle) ** 2 + width**2 / 12) / (k * left) ** 2 + (_BIRTH_SD / jnp.maximum(1, k / 2)) ** 2
    narrow = 1 / (4 * np.pi**2 * blur)  # the concentration where modes are narrow; the other, where wide
    sharp = keep(jnp.minimum(narrow + 0.5, 2 * jnp.exp(-0.5 / narrow) * (1 + narrow)))

    lag = keep(age[:, None] - phase[:, None])
    pull = keep(bumps * jnp.minimum(sharp, 4)[:, None])
    across, up = (keep(jnp.sum(keep(pull * wave(lag)), axis=(1, 2))) for wave in (turns.cos, turns.sin))
    anchor = keep(-turns.angle(up, across))
    height = keep(1 / jax.scipy.special.i0e(sharp))[:, None]
    modes = keep(height * jnp.exp(sharp[:, None] * (turns.cos(lag + anchor[:, None, None]) - 1)))

    def smooth(values: jax.Array) -> jax.Array:
        return keep(jnp.matmul(values, smoother, precision="highest"))

    totals, pooled = counts.sum(axis=1), counts.sum(axis=0)
    seen = smooth(pooled)
    plain = keep(width * seen / (smooth(width) + 1e-30) + 1e-20)

    def gain(strength: jax.Array) -> jax.Array:
        pattern, trend = keep(1 + strength * (modes - 1)), jnp.broadcast_to(plain, age.shape)
        for _ in range(2):  # proportional fitting of the two margins
            effort = keep(totals / keep(jnp.sum(pattern * trend[:, None], axis=2)))
            offered = width * keep(jnp.einsum("ps,psj->pj", effort, pattern, precision="highest"))
            trend = keep(width * seen / (smooth(offered) + 1e-30) + 1e-20)
        rows = keep(jnp.sum(pattern * trend[:, None], axis=2)) / plain.sum()
        cells = jnp.sum(keep(counts * jnp.log(pattern)), axis=(1, 2))
        return (
            cells + jnp.sum(pooled * jnp.log(trend / plain), axis=1) - jnp.sum(totals * jnp.log(rows), axis=1)
        )

    best = jax.lax.map(gain, jnp.array(_STRENGTHS, jnp.float32)).max(axis=0)
    return best[:, None], (anchor % 1)[:, None]
