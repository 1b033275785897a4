"""Shepherd's (1987) length composition analysis, extended to seasonal growth.

For a class whose limits are reached at ages `d` apart, with mean age `m`:

    S = sum of sqrt(count) sin(pi d)/(pi d) cos(2 pi (m - (tau(t_sample) - tau(t_anchor))))

S is the real part of a complex sum times the anchor's phase. So the best anchor is that sum's angle,
and the best score its modulus.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._jax import padding, seasonal_phase
from lfjax._jax.either import namespace, product
from lfjax._jax.kernels import fresh
from lfjax._jax.lookup import keep
from lfjax._numerics.types import GrowthLike
from lfjax._search import samples


class Prepared(NamedTuple):
    """Class limits, each sample's time of year, and the roots of `counts[sample, class]`. A pytree."""

    edges: Any
    phase: Any
    weight: Any


class Slices(NamedTuple):
    """Numbers at age.

    Attributes:
        ages: each sample's cohorts' ages in growth time, `[sample, cohort]`, youngest first.
        numbers: the fish in each. The last cohort includes all older fish.
        above_linf: each sample's fish from Linf up, which have no age.
    """

    ages: np.ndarray
    numbers: np.ndarray
    above_linf: np.ndarray


def prepare(data: LengthFrequency) -> Prepared:
    """Get a table ready for `score`.

    Args:
        data: the table. An open last class is left out.

    Returns:
        Its class limits, each sample's time of year, and the roots of its counts.

    Example:
        >>> lfjax.slca.prepare(lfjax.example("simulated")).weight.shape
        (12, 51)
    """
    phase = samples.year_fractions(data, "SLCA")
    counts = padding.pad(without_open_top(data)[0].counts, *data.counts.shape)
    return Prepared(data.edges, phase, np.sqrt(counts))


def pad(prepared: Prepared) -> Prepared:
    """Add empty samples, and classes of no width, up to a shared size."""
    return resized(
        prepared, samples.padded_samples(prepared.phase.size), samples.padded_edges(prepared.edges.size)
    )


def stack(tables: Sequence[Prepared]) -> Prepared:
    """Several prepared tables as one, so that `jax.vmap` can map `score` over stocks.

    Args:
        tables: results of `prepare`. They may differ in their samples and classes.

    Returns:
        A `Prepared` in which every array has a first axis of `len(tables)`.

    Example:
        >>> data = lfjax.example("simulated")
        >>> parts = [lfjax.slca.prepare(part) for part in (data, data.select(samples=slice(4)))]
        >>> lfjax.slca.stack(parts).edges.shape
        (2, 52)
    """
    tables = samples.checked_tables(tables, Prepared)
    sizes = np.max([(table.phase.size, table.edges.size) for table in tables], axis=0)
    return samples.stacked([resized(table, *sizes) for table in tables])


def resized(prepared: Prepared, rows: int, edges: int) -> Prepared:
    """The same table with this many samples and class limits."""
    return Prepared(
        padding.pad(prepared.edges, edges, repeat=True),
        padding.pad(prepared.phase, rows, repeat=True),
        padding.pad(prepared.weight, rows, edges - 1),
    )


def score(prepared: Prepared, growth: Growth) -> jax.Array:
    """S for one curve, at its own anchor. Classes that reach Linf count for nothing.

        S = sum of sqrt(count) sin(pi d)/(pi d) cos(2 pi (m - (tau(t_sample) - tau(t_anchor))))

    A class's limits are reached at ages `d` apart, whose mean is `m`, and tau is growth time.

    Args:
        prepared: from `prepare`.
        growth: one curve, with Linf in the table's unit and K per year.

    Returns:
        S: one number, with a gradient.

    Example:
        >>> prepared = lfjax.slca.prepare(lfjax.example("simulated"))
        >>> round(float(lfjax.slca.score(prepared, lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1))))
        451

    References:
        Shepherd (1987), ICLARM Conf. Proc. 13: 113-119.
    """
    return score_of(fresh(prepared), growth.linf, growth.k, growth.t_anchor, growth.c, growth.wp, xp=jnp)


def score_of(prepared: Prepared, *curve: Any, xp: Any) -> Any:
    """S for curves given as five numbers, or as five arrays of one shape."""
    linf, k, born, c, wp = (xp.asarray(values)[..., None] for values in curve)
    clock = seasonal_phase.growth_time(prepared.phase, c, wp) - seasonal_phase.growth_time(born, c, wp)
    real, imaginary = sample_sums(prepared, linf, k)
    return (real * seasonal_phase.cos(clock) + imaginary * seasonal_phase.sin(clock)).sum(axis=-1)


def sample_sums(prepared: Prepared, linf: Any, k: Any) -> list[Any]:
    """Each sample's complex sum over its classes, in two parts. `linf` and `k` end in an axis of 1."""
    xp, left = namespace(linf), (linf - prepared.edges) / linf
    ages = xp.log(xp.where(left > 0, left, 1)) * (-1 / k)
    half = xp.maximum((ages[..., 1:] - ages[..., :-1]) / 2, 1e-9)
    sharpness = xp.where(left[..., 1:] > 0, seasonal_phase.sin(half) / (2 * np.pi * half), 0)
    middle = (ages[..., 1:] + ages[..., :-1]) / 2
    return [
        product(sharpness * wave(middle), prepared.weight.T)
        for wave in (seasonal_phase.cos, seasonal_phase.sin)
    ]


def sweep(
    prepared: Prepared, linf: jax.Array, k: jax.Array, c: jax.Array, wp: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """Scores and anchors `[pair, season]`, in float32, from matrix products."""
    single = jnp.float32
    left = keep(((linf[:, None] - prepared.edges) / linf[:, None]).astype(single))
    ages = keep(jnp.log(jnp.maximum(left, 1e-30)) * keep(-1 / k[:, None].astype(single)))
    half, middle = (ages[:, 1:] - ages[:, :-1]) / 2, (ages[:, 1:] + ages[:, :-1]) / 2
    half = jnp.maximum(half, 1e-9)
    sharpness = keep(jnp.where(left[:, 1:] > 0, seasonal_phase.sin(half) / (2 * np.pi * half), 0))
    weight = prepared.weight.astype(single).T
    sums = [
        product(keep(sharpness * wave(middle)), weight) for wave in (seasonal_phase.cos, seasonal_phase.sin)
    ]

    phase, c, wp = (values.astype(single) for values in (prepared.phase[:, None], c, wp % 1))
    clock = keep(phase - c * seasonal_phase.sin(phase - wp) * (0.5 / np.pi))
    cos, sin, both = seasonal_phase.cos(clock), seasonal_phase.sin(clock), jnp.concatenate(sums, axis=1)
    real = keep(product(both, jnp.concatenate([cos, sin])))
    imaginary = keep(product(both, jnp.concatenate([-sin, cos])))
    born = keep(-seasonal_phase.angle(imaginary, real))
    return jnp.sqrt(real**2 + imaginary**2), seasonal_phase.year_fraction(born, c, wp)


def slice_ages(data: LengthFrequency, growth: GrowthLike) -> Slices:
    """Cut each sample into cohorts, half a year of growth time either side of each expected mode.

    Fish are taken as spread evenly within a class. Cohorts are listed up to the age at which the curve
    is within 1% of Linf, or passes the table's last class. An open last class has no ages: its fish go with
    the oldest cohort that begins below it.

    Args:
        data: the table.
        growth: a curve, or a fit.

    Returns:
        Each sample's ages and numbers at age, and its fish from Linf up.

    Example:
        >>> lfjax.slca.slice_ages(lfjax.example("simulated"), lfjax.Growth(50, 0.5, 0.3)).numbers.shape
        (12, 11)

    References:
        Shepherd (1987), ICLARM Conf. Proc. 13: 113-119.
    """
    growth = checked_growth(growth)
    clock = growth.growth_time(samples.year_fractions(data, "SLCA")) - growth.growth_time(growth.t_anchor)
    oldest = float(growth.age(min(data.edges[-1], 0.99 * growth.linf)))
    if oldest > 10_000:
        raise InputError(f"k is {growth.k:g}, which gives {oldest:.0f} cohorts; expected K per year.")
    ages = ((clock + 0.5) % 1 - 0.5)[:, None] + np.arange(int(oldest) + 2)
    limits = -growth.linf * np.expm1(-growth.k * (ages + 0.5))
    limits[:, -1] = growth.linf
    if data.open_top and growth.linf > data.edges[-2]:
        limits[limits > data.edges[-2]] = np.inf
    running = np.pad(np.cumsum(data.counts, axis=1), ((0, 0), (1, 0)))
    shorter = np.array([np.interp(cuts, data.edges, row) for cuts, row in zip(limits, running, strict=True)])
    return Slices(ages, np.diff(shorter, prepend=0), running[:, -1] - shorter[:, -1])
