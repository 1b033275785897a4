"""The projection-matrix method (Shepherd 1987; Basson, Rosenberg and Beddington 1988).

Each sample, as shares spread evenly within classes, is grown to the date of the next and compared with it:

    origin(e) = Linf - (Linf - e) exp(K dtau)      for a class limit e below Linf; e itself from Linf up
    grown_j   = F(origin(upper_j)) - F(origin(lower_j))      F is the earlier sample's cumulative share
    SSQ       = sum of (observed_j - survival grown_j)^2

Unless it is given, each pair of samples takes the survival that makes its sum least.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, growth_time
from lfjax._core.table import LengthFrequency
from lfjax._jax import padding, seasonal_phase
from lfjax._jax.either import namespace
from lfjax._jax.kernels import fresh
from lfjax._jax.lookup import take
from lfjax._search import samples
from lfjax.slca import _score as slca

LONGEST = 40.0  # K dtau beyond which every fish has reached Linf; keeps exp finite
_NOTHING = 1e-24  # a sum of squared shares that is only rounding


class Prepared(NamedTuple):
    """Consecutive pairs of samples with fish, as a pytree.

    Attributes:
        edges: class limits.
        start, span: each pair's first time of year, and its length in years.
        earlier: the first sample's cumulative share at each limit, `[pair, limit]`.
        later: the second sample's shares, `[pair, class]`; 0 in classes that are not compared.
        compared: 1 for each class that is compared, times its survival where that is given.
        fitted: whether survival is fitted.
        width: the width of the classes, or None if they differ.
        anchoring: the table as SLCA sees it, since this method has no anchor of its own.
        closed_below: the last limit if the last class is open, and otherwise infinity.
    """

    edges: Any
    start: Any
    span: Any
    earlier: Any
    later: Any
    compared: Any
    fitted: Any
    width: Any
    anchoring: slca.Prepared
    closed_below: Any = np.inf


def prepare(data: LengthFrequency, *, min_length: float | None = None, survival: Any = None) -> Prepared:
    """Get a table ready for `score`. Samples without fish are passed over.

    Args:
        min_length: classes that start below this are left out of the comparison, to keep recruits out.
        survival: the factor on the grown shares, as one number or one for each class, in place of
            the fitted one.
    """
    phase = samples.year_fractions(data, "PROJMAT")
    filled = data.totals > 0
    times, shares = data.times[filled], data.counts[filled] / data.totals[filled, None]
    if np.ptp(times) == 0:
        raise InputError(
            "The table has fish on 1 date; PROJMAT needs at least 2, since it grows each sample into the "
            "next. Add samples, or use ELEFAN, SLCA or the likelihood."
        )
    widths = np.diff(data.edges)
    least = 0.0 if min_length is None else checks.number("min_length", min_length, 0)
    compared = data.edges[:-1] >= least - 1e-6 * widths
    if not shares[1:, compared].any():
        raise InputError(f"min_length is {least:g}, which leaves no fish to compare. Lower it.")
    return Prepared(
        edges=data.edges,
        start=phase[filled][:-1],
        span=np.diff(times),
        earlier=np.pad(np.cumsum(shares[:-1], axis=1), ((0, 0), (1, 0))),
        later=shares[1:] * compared,
        compared=compared * _checked_survival(survival, widths.size),
        fitted=np.bool_(survival is None),
        width=samples.common_width(data.edges),
        anchoring=slca.prepare(data),
        closed_below=np.float64(data.edges[-1] if data.open_top else np.inf),
    )


def _checked_survival(survival: Any, classes: int) -> np.ndarray:
    factor = checks.numbers("survival", 1.0 if survival is None else survival)
    if factor.shape not in ((), (classes,)):
        raise InputError(f"survival has shape {factor.shape}; expected one number, or {classes}, by class.")
    checks.require("survival", factor, factor >= 0, "a number of 0 or more")
    if not factor.any():
        raise InputError("survival is 0 for every class; expected some above 0.")
    return factor


def pad(prepared: Prepared) -> Prepared:
    """Add empty pairs, and classes of no width, up to a shared size."""
    anchoring = slca.pad(prepared.anchoring)
    rows, edges = anchoring.phase.size - 1, anchoring.edges.size
    return prepared._replace(
        edges=anchoring.edges,
        start=padding.pad(prepared.start, rows),
        span=padding.pad(prepared.span, rows),
        earlier=padding.pad(padding.pad(prepared.earlier, rows), rows, edges, repeat=True),
        later=padding.pad(prepared.later, rows, edges - 1),
        compared=padding.pad(prepared.compared, edges - 1),
        anchoring=anchoring,
    )


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """-SSQ for one curve. Its anchor plays no part.

    Example:
        >>> prepared = lfjax.projmat.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.projmat.score(prepared, lfjax.Growth(50, 0.5, c=0.6, wp=0.1))), 4)
        -0.0722
    """
    return score_of(fresh(prepared), growth.linf, growth.k, growth.c, growth.wp, xp=jnp)


def score_of(prepared: Prepared, *curve: Any, xp: Any) -> Any:
    """-SSQ for Linf, K, C and WP given as numbers, or as arrays of one shape."""
    linf, k, c, wp = (xp.asarray(values)[..., None] for values in curve)
    stretch = xp.expm1(xp.minimum(k * elapsed(prepared, c, wp), LONGEST))
    shorter = _shorter(prepared, prepared.edges - stretch[..., None] * room(prepared, linf)[..., None, :])
    grown = (shorter[..., 1:] - shorter[..., :-1]) * prepared.compared
    survival = best_survival(prepared, (grown * prepared.later).sum(axis=-1), (grown * grown).sum(axis=-1))
    return -((prepared.later - survival[..., None] * grown) ** 2).sum(axis=(-2, -1))


def room(prepared: Prepared, linf: Any) -> Any:
    """How far each limit is below Linf. No fish grows out of an open class, so its upper limit has none."""
    return namespace(linf).maximum(linf - prepared.edges, 0) * (prepared.edges < prepared.closed_below)


def place(prepared: Prepared, lengths: Any) -> tuple[Any, Any]:
    """The class that holds each length, and how far through it the length is."""
    xp, edges = namespace(lengths), prepared.edges
    if prepared.width is not None:
        steps = xp.maximum((lengths - edges[0]) * (1 / prepared.width), 0)
        return steps.astype(np.int32), steps - xp.floor(steps)
    lengths = xp.maximum(lengths, edges[0])
    index = xp.searchsorted(edges[1:], lengths, side="left")
    return index, (lengths - xp.take(edges, index)) / xp.take(xp.diff(edges), index)


def _shorter(prepared: Prepared, lengths: Any) -> Any:
    """The earlier samples' shares below `lengths[..., pair, limit]`."""
    xp, (index, within) = namespace(lengths), place(prepared, lengths)
    shares = xp.diff(prepared.earlier, append=prepared.earlier[:, -1:])
    return take(prepared.earlier, index) + within * take(shares, index)


def anchor(prepared: Prepared, growth: Growth) -> jax.Array:
    """SLCA's best anchor for the same curve, so that it can be drawn."""
    curve = (jnp.atleast_1d(value) for value in (growth.linf, growth.k, growth.c, growth.wp))
    return slca.sweep(prepared.anchoring, *curve)[1][0, 0]


def matrix(edges: Any, growth: Growth, start: Any, end: Any) -> jax.Array:
    """`[to, from]`: the share of each class at decimal year `start` that is in each class at `end`.

    Pure JAX. A column sums to less than 1 where fish grow past the last limit.
    """
    years = (end - start) + _lead(end % 1, growth.c, growth.wp) - _lead(start % 1, growth.c, growth.wp)
    edges = jnp.asarray(fresh(edges))
    origins = edges - jnp.maximum(growth.linf - edges, 0) * jnp.expm1(jnp.minimum(growth.k * years, LONGEST))
    shorter = (origins[:, None] - edges[:-1]) / jnp.diff(edges)
    return jnp.diff(jnp.clip(shorter, 0, 1), axis=0)


def _lead(phase: Any, c: Any, wp: Any) -> Any:
    return growth_time(phase, c, wp) - phase


def elapsed(prepared: Prepared, c: Any, wp: Any) -> Any:
    """The growth time between the samples of each pair, with the difference of two sines as a product."""
    middle, half = (prepared.start + prepared.span / 2) % 1, prepared.span / 2 % 1
    swing = c * seasonal_phase.cos(middle - wp) * seasonal_phase.sin(half) * (1 / np.pi)
    return namespace(swing).maximum(prepared.span - swing, 0)


def best_survival(prepared: Prepared, overlap: Any, size: Any) -> Any:
    """<grown, observed> / <grown, grown>, or 1 where survival is given and so already applied."""
    xp, left = namespace(size), size > _NOTHING
    return xp.where(prepared.fitted, xp.where(left, overlap / xp.where(left, size, 1), 0), 1)
