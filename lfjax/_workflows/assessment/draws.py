"""The draws that go through the chain: growth curves, resampled tables, and errors in Z and M."""

from typing import Any, NamedTuple

import numpy as np

from lfjax._core.growth import checked_growth
from lfjax._core.table import LengthFrequency
from lfjax._jax.padding import bucket, pad
from lfjax._numerics import host_calls as host
from lfjax._numerics.growth_errors import fitted_covariance
from lfjax._numerics.resampling import resample
from lfjax._workflows.assessment.kernel import Draw, Plan, chains
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax.mortality._catch_curves import CatchCurve

_CURVE = ("linf", "k", "c", "wp")
_TABLE = ("edges", "times", "counts")
_MOST_CELLS = 1 << 22  # of resampled tables at once

_chains = host.on_host(chains, 2, 3)


class Curves(NamedTuple):
    """Draws of growth; the table to resample for them, if any, and its seed; and where they came from."""

    values: dict[str, np.ndarray]
    table: LengthFrequency | None
    seed: int
    source: str | None


def growth_draws(data: LengthFrequency, growth: Any, draws: int, seed: int, with_z: bool) -> Curves:
    """A bootstrap's own curves, or else lognormal ones with a fit's covariance, or else one curve.

    Z is drawn with them if it is wanted, and is otherwise NaN.
    """
    table = None if data.measured() is None else data
    if isinstance(growth, Bootstrap):
        own = growth.data
        if own is not None and all(np.array_equal(vars(own)[x], vars(data)[x]) for x in _TABLE):
            table, seed = own, growth.seed
        values = {name: growth.draws[name][:draws] for name in _CURVE}
        values["z"] = growth.draws["z"][:draws] if with_z else np.nan * values["k"]
        return Curves(values, table, seed, f"growth's {growth.method} bootstrap")
    point = {**vars(checked_growth(growth)), "z": growth.params["z"] if with_z else np.nan}
    values = {name: np.full(draws, point[name]) for name in (*_CURVE, "z")}
    names = ("linf", "k", "z") if with_z else ("linf", "k")
    covariance = fitted_covariance(growth, names)
    if covariance is None:
        return Curves(values, table, seed, None)
    centre, rng = np.array([point[name] for name in names]), np.random.default_rng([seed, 1])
    logs = rng.multivariate_normal(
        np.log(centre), covariance / np.outer(centre, centre), draws, method="eigh"
    )
    values |= dict(zip(names, np.exp(logs.clip(-30, 30).T), strict=True))
    return Curves(
        values, table, seed, f"the growth fit's errors in {'Linf, K and Z' if with_z else 'Linf and K'}"
    )


def extra_scatter(data: LengthFrequency, curve: CatchCurve) -> float:
    """The error in Z from the catch curve's scatter, less the part that resampling the fish will give."""
    counts = data.counts.sum(axis=0)
    share = host.pool(data).size / counts.sum()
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


def run(
    data: LengthFrequency,
    curves: Curves,
    curve: CatchCurve,
    plan: Plan,
    ramped: bool,
    m_factor: float,
    m_cv: float,
) -> dict[str, np.ndarray]:
    """Send every draw through the chain, in one batch unless the tables are very large."""
    count, rng = curves.values["k"].size, np.random.default_rng([curves.seed, 2])
    columns = {
        **curves.values,
        "z_error": extra_scatter(curves.table or data, curve) * rng.standard_normal(count),
        "m_factor": m_factor * np.exp(np.sqrt(np.log1p(m_cv**2)) * rng.standard_normal(count)),
    }
    sizes = (curves.table or data).measured()
    scale = (
        host.NOMINAL_FISH / data.counts.sum() if sizes is None else sizes / np.maximum(data.totals, 1e-300)
    )
    rows, classes = plan.times.size, plan.inside.size
    block = min(
        bucket(count, 256), 1024, max(_MOST_CELLS // max(data.counts.size, rows * classes) // 8, 1) * 8
    )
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
