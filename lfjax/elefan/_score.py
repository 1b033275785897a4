"""ELEFAN's prepared arrays, and the plain score of one curve."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol, cast

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags
from lfjax._core.growth import Growth, age_at_length, growth_time
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._jax import padding, seasonal_phase
from lfjax._jax.kernels import fresh
from lfjax._numerics.types import Columns
from lfjax._search import samples
from lfjax.elefan import _fish_scores
from lfjax.elefan._restructure import CONVENTIONS, restructure, runs

_MOST_CLASSES = 64  # that `esp` writes out in one step: more would be slow to compile
ALONE = 1 << 20  # as `start`, and negated as `stop`: a class that counts every cohort in it


class HasTags(Protocol):
    """A result that carries tagged fish."""

    @property
    def tags(self) -> Tags: ...


class HasAges(Protocol):
    """A result that carries aged fish."""

    @property
    def ages(self) -> Ages: ...


class Prepared(NamedTuple):
    """A restructured table, as a pytree.

    A *group* is a run of classes that scores once however many cohorts are in it: a peak, or with
    `flag_peaks=False` any single class.

    Attributes:
        edges: class limits.
        phase: each sample's time of year.
        points: restructured values, `[sample, class]`.
        start, stop: the first class of each class's group, and the one after its last.
        top: what the group scores with two or more cohorts in it.
        asp: the available sum of peaks.
        max_age: the oldest age placed, or 0 for the age at 95% of Linf, rounded up.
        through: the time of year and the length of a fixed starting point, or None.
        goodness: tags and ages to score with the table, or None.
        width: in a padded table, the width of the classes if they all have one.
    """

    edges: Any
    phase: Any
    points: Any
    start: Any
    stop: Any
    top: Any
    asp: Any
    max_age: Any
    through: Any = None
    goodness: Any = None
    width: Any = None


def prepare(
    data: LengthFrequency,
    window: int = 5,
    *,
    convention: Literal["gayanilo1997", "brey1988"] = "gayanilo1997",
    sqrt_weight: bool = False,
    flag_peaks: bool = True,
    max_age: float | None = None,
    starting_point: tuple[int, float] | None = None,
    tags: Tags | Columns | HasTags | None = None,
    ages: Ages | Columns | HasAges | None = None,
    weights: Mapping[str, float] | None = None,
    spread: Literal["mean_square", "variance"] = "mean_square",
    pairs: Literal["means", "random"] = "means",
    pair_seed: int = 0,
    age_width: float | None = None,
) -> Prepared:
    """Restructure a table for `score`.

    Args:
        data: the table. An open last class is left out.
        window: the classes in the moving average; odd, and about as wide as the youngest mode.
        convention: "gayanilo1997" (FiSAT's and TropFishR's) or "brey1988".
        sqrt_weight: play down peaks of few fish, dividing them by sqrt(1 + 2/count).
        flag_peaks: count a peak once, however many cohorts hit it.
        max_age: the oldest age placed, in years, whole or not. By default, ceil(-ln(0.05)/K).
        starting_point: (sample, length), with samples counted from 0. Surfaces and fits then take the
            anchor that puts a cohort at that length in that sample, in place of the best one.
        tags, ages: tagged and aged fish, which join the score as GT and GA.
        weights: relative weights in that joint score, by the names "lengths", "tags" and "ages".
        spread: whether GT and GA use the "mean_square" of the misfits, or Isaac's "variance".
        pairs: how aged fish become increments: from the "means" of neighbouring ages, or at "random".
        pair_seed: fixes the random pairs.
        age_width: the width of an age group in years; by default it is chosen from the ages.

    Returns:
        The restructured table: `points[sample, class]`, `asp`, and what else `score` needs.

    Example:
        >>> lfjax.elefan.prepare(lfjax.example("simulated"), window=9).points.shape
        (12, 51)

    References:
        Pauly and David (1981), Meeresforschung 28: 205-211.
    """
    phase = samples.year_fractions(data, "ELEFAN")
    window = checks.whole("window", window, low=3)
    if window % 2 == 0:
        raise InputError(
            f"window is {window}; expected an odd number, such as {window - 1 or 3} or {window + 1}."
        )
    counts = without_open_top(data)[0].counts
    points = restructure(counts, window, checks.choice("convention", convention, CONVENTIONS), sqrt_weight)
    points = padding.pad(points, *data.counts.shape)
    start, stop, top = runs(points)
    classes = np.broadcast_to(np.arange(points.shape[1]), points.shape)
    asp = top[start == classes].sum()
    if asp <= 0:
        raise InputError(
            f"With window {window}, no sample has a peak, so ELEFAN has nothing to score. "
            "Use narrower classes, a smaller window or another method."
        )
    if flag_peaks:
        start, stop = np.where(points > 0, start, ALONE), np.where(points > 0, stop, -ALONE)
    else:
        start, stop, top = classes, classes + 1, points
    return Prepared(
        edges=data.edges,
        phase=phase,
        points=points,
        start=start.astype(np.int32),
        stop=stop.astype(np.int32),
        top=top,
        asp=asp,
        max_age=np.float64(0 if max_age is None else checks.positive("max_age", max_age)),
        through=None if starting_point is None else _through(starting_point, phase),
        goodness=_fish_scores.prepare(data, tags, ages, weights, spread, pairs, pair_seed, age_width),
    )


def _through(point: Any, phase: np.ndarray) -> np.ndarray:
    pair = checks.numbers("starting_point", point)
    if pair.shape != (2,):
        raise InputError(f"starting_point is {point!r}; expected (sample, length).")
    sample = checks.whole("The starting point's sample", pair[0], 0, phase.size - 1)
    return np.array([phase[sample], checks.positive("The starting point's length", pair[1])])


def pad(prepared: Prepared) -> Prepared:
    """Add empty samples, and classes of no width, up to a shared size."""
    sizes = samples.padded_samples(prepared.phase.size), samples.padded_edges(prepared.edges.size)
    return _resized(prepared, *sizes)._replace(width=samples.common_width(prepared.edges))


def stack(tables: Sequence[Prepared]) -> Prepared:
    """Several prepared tables as one, so that `jax.vmap` can map `score` over stocks.

    Args:
        tables: results of `prepare`. They may differ in their samples and classes.

    Returns:
        A `Prepared` in which every array has a first axis of `len(tables)`.

    Example:
        >>> data = lfjax.example("simulated")
        >>> parts = [lfjax.elefan.prepare(part) for part in (data, data.select(samples=slice(4)))]
        >>> lfjax.elefan.stack(parts).edges.shape
        (2, 52)
    """
    tables = samples.checked_tables(tables, Prepared)
    sizes = np.max([(table.phase.size, table.edges.size) for table in tables], axis=0)
    return samples.stacked([_resized(table, *sizes) for table in tables])


def _resized(prepared: Prepared, rows: int, edges: int) -> Prepared:
    return prepared._replace(
        edges=padding.pad(prepared.edges, edges, repeat=True),
        phase=padding.pad(prepared.phase, rows, repeat=True),
        points=padding.pad(prepared.points, rows, edges - 1),
        start=padding.pad(prepared.start - ALONE, rows, edges - 1) + ALONE,
        stop=padding.pad(prepared.stop + ALONE, rows, edges - 1) - ALONE,
        top=padding.pad(prepared.top, rows, edges - 1),
    )


def oldest_age(prepared: Prepared, k: Any, xp: Any = jnp) -> Any:
    """The user's `max_age`, or the default for this K."""
    return xp.where(prepared.max_age > 0, prepared.max_age, xp.ceil(-np.log(0.05) / k))


def esp(prepared: Prepared, growth: Growth) -> jax.Array:
    """The explained sum of peaks: the points of the classes that the curve's cohorts fall in.

    A trough counts once for each cohort in it. A peak with several cohorts in it counts once, at its top.

    Args:
        prepared: from `prepare`.
        growth: one curve, with Linf in the table's unit and K per year.

    Returns:
        ESP, in the points of the restructured table.

    Example:
        >>> prepared = lfjax.elefan.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.elefan.esp(prepared, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)) / prepared.asp), 3)
        0.417

    References:
        Pauly and David (1981), Meeresforschung 28: 205-211.
    """
    return _esp(*fresh((prepared, growth)))


@jax.jit
def _esp(prepared: Prepared, growth: Growth) -> jax.Array:
    """Loops, where arrays would be plainer: under a caller's `vmap` each step then runs along the curves."""
    clock = seasonal_phase.growth_time(prepared.phase, growth.c, growth.wp)
    clock -= seasonal_phase.growth_time(growth.t_anchor, growth.c, growth.wp)
    youngest = clock - jnp.ceil(clock) + 1  # in (0, 1]
    tiny, oldest = jnp.finfo(youngest.dtype).eps, oldest_age(prepared, growth.k)

    def age(limit: jax.Array) -> jax.Array:
        left = (growth.linf - limit) / growth.linf
        years = jnp.where(left > 0, jnp.log(jnp.where(left > 0, left, 1)) / -growth.k, np.inf)
        return jnp.clip(years, tiny, oldest + tiny * (oldest + 1))

    def add_block(sums: Any, block: Any) -> tuple[Any, None]:
        ages = jax.lax.map(age, block[0])

        def add_sample(total: jax.Array, sample: Any) -> tuple[jax.Array, jax.Array]:
            youngest, group, terms = sample
            younger = [jnp.ceil(age - youngest) for age in ages]
            for j, (kept, top, each, low, high) in enumerate(terms):
                group = group * kept - top + (younger[j + 1] - younger[j]) * each
                total += jax.lax.clamp(low, group, high)
            return total, group

        return jax.lax.scan(add_sample, sums[0], (youngests, sums[1], block[1])), None

    limits, terms = _blocks(prepared)
    kind = jnp.result_type(youngest, growth.linf, growth.k, limits, terms)
    youngests, start = jax.lax.map(lambda value: value, youngest), jnp.zeros(youngest.shape, kind)
    return jax.lax.scan(add_block, (start[0], start), (limits, terms.astype(kind)))[0][0]


def _blocks(prepared: Prepared) -> tuple[jax.Array, jax.Array]:
    """Limits `[block, limit]`, and five terms `[block, sample, class, 5]` for each class.

    A group scores `clip(sum of cohorts * (points + top) - top, 0, top)` at its last class. That is 0 with no
    cohort in it, the class's points with one, and the top with more.
    """
    samples, classes = prepared.points.shape
    blocks, place, top = -(-classes // _MOST_CLASSES), np.arange(classes), prepared.top
    size = -(-classes // blocks)
    low = jnp.where(prepared.start == ALONE, -np.inf, jnp.minimum(top, 0))
    high = jnp.maximum(top, 0) * (prepared.stop == place + 1)
    terms = [prepared.start < place, top * (prepared.start == place), prepared.points + top, low, high]
    whole = jnp.pad(jnp.stack(terms, axis=-1), [(0, 0), (0, blocks * size - classes), (0, 0)])
    limits = np.minimum(size * np.arange(blocks)[:, None] + np.arange(size + 1), classes)
    return prepared.edges[limits], whole.reshape(samples, blocks, size, 5).swapaxes(0, 1)


def plain_esp(prepared: Prepared, *curve: Any) -> np.ndarray:
    """`esp` in NumPy, for curves given as five numbers, or as five arrays of one shape."""
    linf, k, born, c, wp = (np.asarray(values)[..., None, None] for values in curve)
    clock = growth_time(prepared.phase[:, None], c, wp, np) - growth_time(born, c, wp, np)
    youngest = clock - np.ceil(clock) + 1
    alive = np.floor(oldest_age(prepared, k, np) - youngest) + 1

    def younger(limits: np.ndarray) -> np.ndarray:
        return np.clip(np.ceil(age_at_length(limits, linf, k, np) - youngest), 0, alive)

    first, last = (prepared.edges.take(index, mode="clip") for index in (prepared.start, prepared.stop))
    crowded = younger(last) - younger(first) >= 2
    leads = prepared.start == np.arange(prepared.points.shape[1])
    hits = np.diff(younger(prepared.edges))
    return np.where(crowded, leads * prepared.top, hits * prepared.points).sum(axis=(-2, -1))


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """ESP/ASP for one curve, at its own anchor. It is a step function, with no useful gradient.

    Args:
        prepared: from `prepare`.
        growth: one curve, with Linf in the table's unit and K per year.

    Returns:
        One number, at most 1. With tags or ages, the weighted mean of that and GT and GA.

    Example:
        >>> prepared = lfjax.elefan.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.elefan.score(prepared, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1))), 3)
        0.417

    References:
        Pauly and David (1981), Meeresforschung 28: 205-211.
    """
    prepared = fresh(prepared)
    return joined(prepared, esp(prepared, growth) / prepared.asp, growth.linf, growth.k, growth.c, growth.wp)


def joined(prepared: Prepared, share: jax.Array, linf: Any, k: Any, c: Any, wp: Any) -> jax.Array:
    """ESP/ASP, averaged with the goodness of fit to any tags and ages."""
    return _fish_scores.combine(prepared.goodness, share, linf, k, c, wp)


def statistics(prepared: Prepared, growth: Growth, explained: Any = None) -> dict[str, Any]:
    """ESP, ASP and Rn, with GT and GA where there are tags and ages."""
    explained = esp(prepared, growth) if explained is None else explained
    terms = _fish_scores.terms(prepared.goodness, growth.linf, growth.k, growth.c, growth.wp)
    return {"esp": explained, "asp": prepared.asp, "rn": rn(explained / prepared.asp), **terms}


def rn(score: ArrayLike) -> Any:
    """FiSAT's goodness of fit, Rn = 10^(ESP/ASP) / 10.

    Args:
        score: ESP/ASP.

    Returns:
        Rn, which is at most 1.

    Example:
        >>> lfjax.elefan.rn(1.0)
        1.0
    """
    return 10.0 ** cast(Any, score) / 10
