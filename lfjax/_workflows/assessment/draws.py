"""The draws that go through the chain: growth curves, resampled tables, and errors in Z and M."""

from typing import Any, NamedTuple

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._jax.padding import pad
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import NOMINAL_FISH, pool
from lfjax._numerics.resampling import resample
from lfjax._workflows.assessment.kernel import Draw, Plan, chains
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax.life_history._growth_draws import draw_growth
from lfjax.mortality._catch_curves import CatchCurve

_TABLE = ("edges", "times", "counts")
_BLOCK = 256  # draws at once, whatever their number, so that one compilation serves
_MOST_CELLS = 1 << 22  # of resampled tables at once

_chains = on_host(chains, 2, 3)


class Curves(NamedTuple):
    """Draws of growth; the table to resample for them, if any, and its seed; and where they came from."""

    values: dict[str, np.ndarray]
    table: LengthFrequency | None
    seed: int
    source: str | None


def growth_draws(data: LengthFrequency, growth: Any, draws: int, seed: int, with_z: bool) -> Curves:
    """Draws of growth. A bootstrap gives each curve once, with the table that it was fitted to."""
    table = None if data.measured() is None else data
    if isinstance(growth, Bootstrap):
        own, draws = growth.data, min(draws, len(growth.draws["k"]))
        if own is not None and all(np.array_equal(vars(own)[x], vars(data)[x]) for x in _TABLE):
            table, seed = own, growth.seed
    values, source = draw_growth(growth, draws, np.random.default_rng([seed, 1]), with_z)
    return Curves(values, table, seed, source)


def extra_scatter(data: LengthFrequency, curve: CatchCurve) -> float:
    """The error in Z from the catch curve's scatter, less the part that resampling the fish will give."""
    counts = data.counts.sum(axis=0)
    share = pool(data).size / counts.sum()
    if np.isnan(share):
        return curve.z_se
    fish = (
        counts[np.isin(data.midlengths, curve.lengths)]
        if curve.method == "plain" and curve.lengths is not None
        else np.exp(curve.log_numbers)
    )
    spread = (curve.ages[curve.used] - curve.ages[curve.used].mean()) ** 2
    sampling = np.sum(spread / (share * fish[curve.used])) / spread.sum() ** 2
    return float(np.sqrt(max(curve.z_se**2 - sampling, 0)))


def run_draws(
    data: LengthFrequency,
    curves: Curves,
    curve: CatchCurve,
    plan: Plan,
    ramped: bool,
    m_factor: float,
    m_error: float,
) -> dict[str, np.ndarray]:
    """Send every draw through the chain, in blocks. `m_error` is the standard deviation of ln M."""
    count, rng = curves.values["k"].size, np.random.default_rng([curves.seed, 2])
    columns = {
        **curves.values,
        "z_error": extra_scatter(curves.table or data, curve) * rng.standard_normal(count),
        "m_factor": m_factor * np.exp(m_error * rng.standard_normal(count)),
    }
    sizes = (curves.table or data).measured()
    scale = NOMINAL_FISH / data.counts.sum() if sizes is None else sizes / np.maximum(data.totals, 1e-300)
    rows, classes = plan.times.size, plan.inside.size
    block = min(_BLOCK, max(_MOST_CELLS // max(data.counts.size, rows * classes) // 8, 1) * 8)
    parts = []
    for first in range(0, count, block):
        numbers = range(first, min(first + block, count))
        if curves.table is None:
            counts = np.broadcast_to(data.counts, (len(numbers), *data.counts.shape))
        else:
            counts = resample(curves.table, curves.seed, numbers)
        measured = np.einsum("rsc,s->rc", counts, np.broadcast_to(scale, len(data.times)))
        counts = counts if curve.method == "seasonal" else counts.sum(axis=1, keepdims=True)
        tables = pad(counts, len(numbers), rows, classes), pad(measured, len(numbers), classes)
        draws = Draw(*tables, **{name: values[first : first + block] for name, values in columns.items()})
        found = _chains(Draw(*(pad(x, block, repeat=True) for x in draws)), plan, curve.method, ramped)
        parts.append({name: values[: len(numbers)] for name, values in found.items()})
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
