"""The projection-matrix method (Shepherd 1987; Basson, Rosenberg and Beddington 1988).

Each sample, as shares spread evenly within classes, is grown to the date of the next and compared with it:

    origin(e) = Linf - (Linf - e) exp(K dtau)      for a class limit e below Linf; e itself from Linf up
    grown_j   = F(origin(upper_j)) - F(origin(lower_j))      F is the earlier sample's cumulative share
    SSQ       = sum of (observed_j - survival grown_j)^2

Unless it is given, each pair of samples takes the survival that makes its sum least.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, growth_time
from lfjax._core.table import LengthFrequency
from lfjax._jax import padding, seasonal_phase
from lfjax._jax.either import namespace
from lfjax._jax.kernels import fresh
from lfjax._jax.lookup import take
from lfjax._numerics.types import Scalar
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


def prepare(
    data: LengthFrequency, *, min_length: float | None = None, survival: ArrayLike | None = None
) -> Prepared:
    """Get a table ready for `score`. Samples without fish are passed over.

    Args:
        data: the table. Fish that grow into an open last class stay in it.
        min_length: classes that start below this are left out of the comparison, to keep recruits out.
        survival: the factor on the grown shares, as one number or one for each class, in place of
            the fitted one.

    Returns:
        Consecutive pairs of samples, as shares.

    Example:
        >>> lfjax.projmat.prepare(lfjax.example("simulated"), min_length=15).later.shape
        (11, 51)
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
    return _resized(prepared, slca.pad(prepared.anchoring))


def stack(tables: Sequence[Prepared]) -> Prepared:
    """Several prepared tables as one, so that `jax.vmap` can map `score` over stocks.

    Args:
        tables: results of `prepare`. They may differ in their samples and classes.

    Returns:
        A `Prepared` in which every array has a first axis of `len(tables)`.

    Example:
        >>> data = lfjax.example("simulated")
        >>> parts = [lfjax.projmat.prepare(part) for part in (data, data.select(samples=slice(4)))]
        >>> lfjax.projmat.stack(parts).edges.shape
        (2, 52)
    """
    tables = samples.checked_tables(tables, Prepared)
    if any(table.width is None for table in tables):
        tables = [table._replace(width=None) for table in tables]
    sizes = np.max([(table.anchoring.phase.size, table.edges.size) for table in tables], axis=0)
    return samples.stacked([_resized(table, slca.resized(table.anchoring, *sizes)) for table in tables])


def _resized(prepared: Prepared, anchoring: slca.Prepared) -> Prepared:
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

        SSQ = sum over consecutive samples and classes of (observed - survival grown)^2

    `observed` is a sample's share of fish in a class, and `grown` the last sample's, grown to its date.

    Args:
        prepared: from `prepare`.
        growth: one curve, with Linf in the table's unit and K per year.

    Returns:
        -SSQ: one number, at most 0, with a gradient.

    Example:
        >>> prepared = lfjax.projmat.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.projmat.score(prepared, lfjax.Growth(50, 0.5, c=0.6, wp=0.1))), 4)
        -0.0722

    References:
        Basson, Rosenberg and Beddington (1988), J. Cons. CIEM 44: 277-285.
    """
    prepared, growth = jax.tree.map(jnp.asarray, fresh((prepared, growth)))
    stretch = jnp.expm1(jnp.minimum(growth.k * elapsed(prepared, growth.c, growth.wp), LONGEST))
    zero = jnp.zeros((), jnp.result_type(stretch, growth.linf, prepared.later))
    # Entry j belongs to the class that ends at limit j.
    compared, later = jnp.pad(prepared.compared, (1, 0)), jnp.pad(prepared.later, [(0, 0), (1, 0)])

    # Loops, where arrays would be plainer: under a caller's `vmap` each step then runs along the curves.
    def add_pair(total: jax.Array, pair: Any) -> tuple[jax.Array, None]:
        stretch, below, shares, observed = pair

        def add_class(sums: Any, row: Any) -> tuple[Any, None]:
            (last, overlap, size), (limit, weight, seen) = sums, row
            index, within = place(
                prepared, limit - stretch * room(prepared._replace(edges=limit), growth.linf)
            )
            now = take(below, index[None])[0] + within * take(shares, index[None])[0]
            grown = (now - last) * weight
            return (now, overlap + grown * seen, size + grown * grown), None

        _, overlap, size = jax.lax.scan(add_class, (zero,) * 3, (prepared.edges, compared, observed))[0]
        survival = best_survival(prepared, overlap, size)
        return total - (jnp.sum(observed**2) - survival * (2 * overlap - survival * size)), None

    return jax.lax.scan(add_pair, zero, (stretch, prepared.earlier, earlier_shares(prepared), later))[0]


def plain_score(prepared: Prepared, *curve: Any) -> np.ndarray:
    """`score` in NumPy, for Linf, K, C and WP given as arrays of one shape."""
    linf, k, c, wp = (values[..., None] for values in curve)
    stretch = np.expm1(np.minimum(k * elapsed(prepared, c, wp), LONGEST))
    index, within = place(prepared, prepared.edges - stretch[..., None] * room(prepared, linf)[..., None, :])
    grown = (
        np.diff(take(prepared.earlier, index) + within * take(earlier_shares(prepared), index))
        * prepared.compared
    )
    overlap, size = np.vecdot(grown, prepared.later), np.vecdot(grown, grown)
    survival = best_survival(prepared, overlap, size)
    return (survival * (2 * overlap - survival * size)).sum(axis=-1) - np.sum(prepared.later**2)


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


def earlier_shares(prepared: Prepared) -> Any:
    """`[pair, limit]`: the first sample's share in the class above each limit."""
    return namespace(prepared.earlier).diff(prepared.earlier, append=prepared.earlier[:, -1:])


def anchor(prepared: Prepared, growth: Growth) -> jax.Array:
    """SLCA's best anchor for the same curve, so that it can be drawn."""
    curve = (jnp.atleast_1d(value) for value in (growth.linf, growth.k, growth.c, growth.wp))
    return slca.sweep(prepared.anchoring, *curve)[1][0, 0]


def matrix(edges: ArrayLike, growth: Growth, start: Scalar, end: Scalar) -> jax.Array:
    """`[to, from]`: the share of each class at decimal year `start` that is in each class at `end`.

    Pure JAX. A column sums to less than 1 where fish grow past the last limit.

    Args:
        edges: the class limits, in the unit of Linf.
        growth: one curve.
        start, end: decimal years.

    Returns:
        The projection matrix, with a row and a column for each class.

    Example:
        >>> lfjax.projmat.matrix([0, 10, 20, 30], lfjax.Growth(30, 0.5), 0.0, 0.5).shape
        (3, 3)

    References:
        Basson, Rosenberg and Beddington (1988), J. Cons. CIEM 44: 277-285.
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
