"""ELEFAN's prepared arrays, and the plain score of one curve."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, growth_time
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._jax import padding
from lfjax._jax.kernels import fresh
from lfjax._search import samples
from lfjax.elefan import _fish_scores
from lfjax.elefan._restructure import CONVENTIONS, restructure, runs

ALONE = 1 << 20  # as `start`, and negated as `stop`: a class that counts every cohort in it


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
    convention: str = "gayanilo1997",
    sqrt_weight: bool = False,
    flag_peaks: bool = True,
    max_age: float | None = None,
    starting_point: tuple[int, float] | None = None,
    tags: Any = None,
    ages: Any = None,
    weights: Mapping[str, float] | None = None,
    spread: str = "mean_square",
    pairs: str = "means",
    pair_seed: int = 0,
    age_width: float | None = None,
) -> Prepared:
    """Restructure a table for `score`.

    Args:
        window: the classes in the moving average; odd, and about as wide as the youngest mode.
        convention: "gayanilo1997" (FiSAT's and TropFishR's) or "brey1988".
        sqrt_weight: play down peaks of few fish, dividing them by sqrt(1 + 2/count).
        flag_peaks: count a peak once, however many cohorts hit it.
        max_age: the oldest age placed, in years, whole or not. By default, ceil(-ln(0.05)/K).
        starting_point: (sample, length), with samples counted from 0. Surfaces and fits then take the
            anchor that puts a cohort at that length in that sample, in place of the best one.
        tags, ages: join the score as GT and GA. docs/increments.md describes the options after them.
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
    rows, edges = samples.padded_samples(prepared.phase.size), samples.padded_edges(prepared.edges.size)
    return prepared._replace(
        edges=padding.pad(prepared.edges, edges, repeat=True),
        phase=padding.pad(prepared.phase, rows, repeat=True),
        points=padding.pad(prepared.points, rows, edges - 1),
        start=padding.pad(prepared.start - ALONE, rows, edges - 1) + ALONE,
        stop=padding.pad(prepared.stop + ALONE, rows, edges - 1) - ALONE,
        top=padding.pad(prepared.top, rows, edges - 1),
        width=samples.common_width(prepared.edges),
    )


def oldest_age(prepared: Prepared, k: Any, xp: Any = jnp) -> Any:
    """The user's `max_age`, or the default for this K."""
    return xp.where(prepared.max_age > 0, prepared.max_age, xp.ceil(-np.log(0.05) / k))


def esp(prepared: Prepared, growth: Growth) -> jax.Array:
    """The explained sum of peaks: the points of the classes that the curve's cohorts fall in.

    A trough counts once for each cohort in it. A peak with several cohorts in it counts once, at its top.

    Args:
        prepared: from `prepare`.
        growth: one curve.

    Example:
        >>> prepared = lfjax.elefan.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.elefan.esp(prepared, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)) / prepared.asp), 3)
        0.417
    """
    return esp_of(fresh(prepared), growth.linf, growth.k, growth.t_anchor, growth.c, growth.wp, xp=jnp)


def esp_of(prepared: Prepared, *curve: Any, xp: Any) -> Any:
    """ESP for curves given as five numbers, or as five arrays of one shape."""
    linf, k, born, c, wp = (xp.asarray(values)[..., None, None] for values in curve)
    clock = growth_time(prepared.phase[:, None], c, wp, xp) - growth_time(born, c, wp, xp)
    youngest = clock - xp.ceil(clock) + 1  # in (0, 1]
    alive = xp.floor(oldest_age(prepared, k, xp) - youngest) + 1

    def younger(limits: Any) -> Any:
        """How many cohorts are shorter than some lengths."""
        left = (linf - limits) * (1 / linf)
        ages = xp.where(left > 0, xp.log(xp.where(left > 0, left, 1)) * (-1 / k), np.inf)
        return xp.clip(xp.ceil(ages - youngest), 0, alive)

    first, last = (xp.take(prepared.edges, index, mode="clip") for index in (prepared.start, prepared.stop))
    crowded = younger(last) - younger(first) >= 2
    leads = prepared.start == np.arange(prepared.points.shape[1])
    hits = younger(prepared.edges[1:]) - younger(prepared.edges[:-1])
    return xp.where(crowded, leads * prepared.top, hits * prepared.points).sum(axis=(-2, -1))


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """ESP/ASP for one curve, at its own anchor. It is a step function, with no useful gradient.

    Example:
        >>> prepared = lfjax.elefan.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.elefan.score(prepared, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1))), 3)
        0.417
    """
    prepared = fresh(prepared)
    return joined(prepared, esp(prepared, growth) / prepared.asp, growth.linf, growth.k, growth.c, growth.wp)


def joined(prepared: Prepared, share: jax.Array, linf: Any, k: Any, c: Any, wp: Any) -> jax.Array:
    """ESP/ASP, averaged with the goodness of fit to any tags and ages."""
    return _fish_scores.combine(prepared.goodness, share, linf, k, c, wp)


def statistics(prepared: Prepared, growth: Growth, xp: Any = jnp) -> dict[str, Any]:
    """ESP, ASP and Rn, with GT and GA where there are tags and ages."""
    explained = esp_of(prepared, *vars(growth).values(), xp=xp)
    terms = _fish_scores.terms(prepared.goodness, growth.linf, growth.k, growth.c, growth.wp)
    return {"esp": explained, "asp": prepared.asp, "rn": rn(explained / prepared.asp), **terms}


def rn(score: Any) -> Any:
    """FiSAT's goodness of fit, 10^(ESP/ASP) / 10."""
    return 10.0**score / 10
