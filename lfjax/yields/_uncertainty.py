"""How uncertainty in growth carries into F0.1 and its yield (Prager and Jones 1990)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict, Unpack

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.result import Result
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.covariances import fitted_covariance
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.types import GrowthLike, SelectionLike
from lfjax.yields import kernels
from lfjax.yields._per_recruit import NO_MAXIMUM, PerRecruit, per_recruit

NAMES = ("linf", "k", "t0")


def _batch(models: kernels.AgeModel) -> tuple[jax.Array, jax.Array]:
    return jax.vmap(kernels.reference_points)(models)


_points = on_host(_batch)


@dataclass(frozen=True)
class Spread(Result):
    """A point estimate and its draws. The relative figures are in per cent of the estimate.

    Attributes:
        relative_bias: the mean of the draws less the estimate.
        relative_range: their interquartile range.
        interval: their central 95%.
    """

    value: float
    mean: float
    relative_bias: float
    relative_range: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Propagation(Result):
    """F0.1 and its yield over draws of growth.

    Attributes:
        kept, discarded: how many draws were used, and how many were impossible or too far out.
        draws: "linf", "k", "t0", "f01", "fmax" and "y01" for each one kept.
        point: the model at the estimates.
    """

    f01: Spread
    y01: Spread
    kept: int
    discarded: int
    draws: Mapping[str, np.ndarray] = field(repr=False)
    point: PerRecruit = field(repr=False)
    warnings: tuple[Caution, ...]

    def _frame(self) -> Mapping[str, np.ndarray]:
        return self.draws


class ModelOptions(TypedDict, total=False):
    """The keywords of `per_recruit` that go with `growth`."""

    winf: float
    t0: float
    m: float
    t_recruit: float
    t_capture: float
    t_max: float
    a: float
    selection: SelectionLike
    oldest: float


def propagate(
    growth: GrowthLike,
    *,
    covariance: ArrayLike | None = None,
    draws: int = 1000,
    seed: int = 0,
    truncate: float = 3.5,
    **model: Unpack[ModelOptions],
) -> Propagation:
    """Carry the uncertainty of growth into F0.1 and its yield, by computing them for many growth curves.

        relative bias = 100 (mean - estimate)/estimate,  relative range = 100 (interquartile range)/estimate

    Winf goes as Linf³. Normal draws leave the curved ridge of Linf and K, which pulls Y0.1 down, so prefer
    a result that has draws of its own.

    Args:
        growth: a bootstrap or an estimate, whose own draws are used; or a fit or `Growth`, around which the
            draws are normal.
        covariance: of (Linf, K, t0), or of (Linf, K). By default the fit's.
        draws: the number of normal draws.
        seed: fixes them.
        truncate: discard normal draws with a parameter over this many standard deviations out.
        **model: the keywords of `per_recruit`, such as `m`, `t_capture` and `t0`. Given `selection`, the
            length at first capture is held fixed, and its age follows each curve.

    Returns:
        A `Propagation`, with a `Spread` for `f01` and for `y01`, and the draws.

    Example:
        >>> errors = [[4.0, -0.054], [-0.054, 0.0009]]
        >>> found = lfjax.yields.propagate(lfjax.Growth(50, 0.5), covariance=errors, m=0.6, t_capture=1)
        >>> print("F0.1 is {:.2f} to {:.2f}".format(*found.f01.interval))
        F0.1 is 0.42 to 0.48

    References:
        Prager and Jones (1990).
    """
    curve, point = checked_growth(growth), per_recruit(growth, **model)
    centre = np.array([curve.linf, curve.k, point.t0])
    if hasattr(growth, "draws") and covariance is None:
        columns = (growth.draws.get(name, x) for name, x in zip(NAMES, centre, strict=True))
        drawn = np.stack(np.broadcast_arrays(*columns))
        near = np.ones(drawn.shape[1], bool)
    else:
        matrix = _checked(fitted_covariance(growth, NAMES) if covariance is None else covariance)
        rng = np.random.default_rng(checks.whole("seed", seed))
        count, truncate = checks.whole("draws", draws, 10, 1_000_000), checks.positive("truncate", truncate)
        sd = np.sqrt(np.diag(matrix))
        scale = np.where(sd > 0, sd, 1)
        scores = rng.multivariate_normal(np.zeros(3), matrix / np.outer(scale, scale), count, method="eigh")
        drawn, near = (centre + scores * sd).T, np.all(np.abs(scores) <= truncate, axis=1)
    linf, k, t0 = drawn
    age = np.full(linf.size, point.t_capture)
    if model.get("selection") is not None:
        with np.errstate(invalid="ignore", divide="ignore"):
            age = t0 - np.log1p(np.expm1(-curve.k * (point.t_capture - point.t0)) * curve.linf / linf) / k
    recruited = age if model.get("t_recruit") is None else np.full(linf.size, point.t_recruit)
    kept = near & (linf > 0) & (k > 0) & (age >= np.maximum(t0, recruited)) & (age < point.t_max)
    if kept.sum() < 2:
        raise InputError("Almost every draw is an impossible curve. Check the covariance and its units.")
    models = point.model._replace(
        winf=point.winf * (linf / curve.linf) ** 3, k=k, t0=t0, t_recruit=recruited, t_capture=age
    )
    room, count = bucket(kept.size, 1024), int(kept.sum())
    padded = (pad(np.broadcast_to(x, kept.size)[kept], room, repeat=True) for x in models)
    roots, y01 = (x[:count] for x in _points(kernels.AgeModel._make(padded)))
    found = dict(zip((*NAMES, "f01", "fmax", "y01"), (*drawn[:, kept], *roots.T, y01), strict=True))
    lost = f"{1 - kept.mean():.0%} of the draws were impossible curves, so the rest understate the error."
    warnings = [Caution(lost, "draws_lost")] * bool(kept.mean() < 0.95)
    warnings += [warning for warning in point.warnings if warning.code != NO_MAXIMUM.code]
    spreads = _spread(point.f01, found["f01"]), _spread(point.y01, y01)
    return Propagation(*spreads, count, kept.size - count, found, point, ranked(warnings))


def _spread(value: float, draws: np.ndarray) -> Spread:
    low, first, third, high = np.quantile(draws, [0.025, 0.25, 0.75, 0.975]).tolist()
    mean = float(draws.mean())
    return Spread(value, mean, 100 * (mean / value - 1), 100 * (third - first) / value, (low, high))


def _checked(covariance: Any) -> np.ndarray:
    if covariance is None:
        raise InputError(
            "The uncertainty of growth is missing. Pass a bootstrap, a likelihood fit, or covariance= of "
            "(Linf, K, t0)."
        )
    matrix = checks.numbers("covariance", covariance)
    if matrix.shape not in ((2, 2), (3, 3)):
        raise InputError(
            f"covariance has shape {matrix.shape}; expected 3 by 3, for (Linf, K, t0), or 2 by 2."
        )
    scale = np.sqrt(np.where(np.diag(matrix) > 0, np.diag(matrix), 1))
    correlation = matrix / np.outer(scale, scale)
    if not np.allclose(correlation, correlation.T) or np.linalg.eigvalsh(correlation)[0] < -1e-9:
        raise InputError("covariance is not symmetric and positive semi-definite. Check its correlations.")
    return pad(matrix, 3, 3)
