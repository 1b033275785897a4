"""Prepared tables padded to a few shapes, so that they share compilations and can be stacked."""

from collections.abc import Sequence
from typing import Any

import jax
import numpy as np

from lfjax._core.errors import InputError
from lfjax._jax.padding import bucket, pad
from lfjax._search.samples import padded_samples
from lfjax.likelihood._model.ages import TRACKED
from lfjax.likelihood._model.fish import Rows
from lfjax.likelihood._model.prepared import Box, Prepared
from lfjax.likelihood._model.shares import blocks


def padded(prepared: Prepared) -> Prepared:
    """The same table, in the next of a few shapes."""
    sizes = _sizes(prepared)
    sizes |= {kind: bucket(sizes[kind], 128) for kind in prepared.fish}
    sizes |= {"samples": padded_samples(sizes["samples"]), "edges": bucket(sizes["edges"], 64)}
    return _resized(prepared, sizes)


def trimmed(prepared: Prepared) -> Prepared:
    """Without the empty samples and the classes that padding adds."""
    design, samples = prepared.design, np.flatnonzero(prepared.counts.any(axis=1))[-1] + 1
    count = np.count_nonzero(design.even)
    design = design._replace(
        edges=design.edges[: count + 1],
        limits=design.limits[: count + 1],
        even=design.even[:count],
        times=design.times[:samples],
    )
    return prepared._replace(
        design=design, counts=prepared.counts[:samples, :count], weights=prepared.weights[:samples]
    )


def stack(tables: Sequence[Prepared]) -> Prepared:
    """Several prepared tables as one, with a leading axis over which `jax.vmap` can map `score`.

    Args:
        tables: results of `prepare`. They may differ in their samples, classes and years. They must agree
            in their pulses and random effects, in having tags or ages, and in being profiled.

    Returns:
        A `Prepared` in which every array has a first axis of `len(tables)`.

    Example:
        >>> data = lfjax.example("simulated")
        >>> parts = data, data.select(samples=slice(4))
        >>> stack([lfjax.likelihood.prepare(part, estimate=False) for part in parts]).counts.shape
        (2, 12, 63)
    """
    if not len(tables) or not all(isinstance(table, Prepared) for table in tables):
        raise InputError("stack needs a list of one or more results of lfjax.likelihood.prepare.")
    if len({_kind(table) for table in tables}) > 1:
        raise InputError(
            "The tables were prepared for different models; expected the same pulses, year_round, "
            "cohort_timing, age_shares and profile, and tags or ages in all or none. Stack each kind apart."
        )
    each = [_sizes(table) for table in tables]
    sizes = {name: max(own[name] for own in each) for name in each[0]}
    return jax.tree.map(lambda *leaves: np.stack(leaves), *(_resized(table, sizes) for table in tables))


def _kind(prepared: Prepared) -> tuple[Any, ...]:
    used = [block.stop > block.start for block in blocks(prepared.design, prepared.x.size)]
    return len(prepared.design.pulses), *used, *sorted(prepared.fish), prepared.profile is None


def _sizes(prepared: Prepared) -> dict[str, int]:
    design, fish = prepared.design, {kind: rows.weight.size for kind, rows in prepared.fish.items()}
    return {"samples": design.times.size, "edges": design.edges.size, "cohorts": design.cohorts.size, **fish}


def _resized(prepared: Prepared, sizes: dict[str, int]) -> Prepared:
    old, samples, edges, cohorts = prepared.design, sizes["samples"], sizes["edges"], sizes["cohorts"]
    design = old._replace(
        edges=pad(old.edges, edges, repeat=True),
        limits=pad(old.limits, edges, repeat=True),
        even=pad(old.even, edges - 1),
        times=pad(old.times, samples, repeat=True),
        cohorts=np.zeros(cohorts),
        timed=np.zeros(cohorts if old.timed.size else 0),
    )
    wanted = zip(blocks(old, prepared.x.size), (cohorts, cohorts, samples * TRACKED), strict=True)
    gaps = [
        block.stop
        for block, size in wanted
        if block.stop > block.start
        for _ in range(block.start + size - block.stop)
    ]

    def longer(vector: np.ndarray, fill: float = 0, axis: int = -1) -> np.ndarray:
        return np.insert(vector, np.array(gaps, int), fill, axis=axis)

    profile = prepared.profile
    if profile is not None:
        (low, high, free, step), curvature, optima = profile
        box = Box(longer(low), longer(high), longer(free), longer(step, 1))
        profile = box, longer(longer(curvature), axis=0), longer(optima)
    return prepared._replace(
        design=design,
        counts=pad(prepared.counts, samples, edges - 1),
        weights=pad(prepared.weights, samples),
        x=longer(prepared.x),
        centre=longer(prepared.centre),
        pull=longer(prepared.pull),
        fish={kind: _rows(rows, sizes[kind]) for kind, rows in prepared.fish.items()},
        profile=profile,
    )


def _rows(rows: Rows, size: int) -> Rows:
    return Rows._make(pad(column, size, repeat=True) for column in rows)._replace(
        weight=pad(rows.weight, size)
    )
