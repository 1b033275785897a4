"""How uncertainty in growth carries into F0.1 and its yield (Prager and Jones 1990)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import jax
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.result import Result
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.covariances import fitted_covariance
from lfjax._numerics.host_calls import on_host
from lfjax.yields import kernels
from lfjax.yields._per_recruit import PerRecruit, per_recruit

NAMES = ("linf", "k", "t0")


def _batch(models: kernels.AgeModel) -> tuple[jax.Array, jax.Array]:
    return jax.vmap(kernels.reference_points)(models)


_points = on_host(_batch)


@dataclass(frozen=True, repr=False)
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


@dataclass(frozen=True, eq=False, repr=False)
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
    warnings: tuple[str, ...]


def propagate(
    growth: Any,
    *,
    covariance: Any = None,
    draws: int = 1000,
    seed: int = 0,
    truncate: float = 3.5,
    **model: Any,
) -> Propagation:
    """F0.1 and Y0.1 for each of many growth curves, in one batch. Winf goes as Linf³.

    Args:
        growth: a bootstrap, whose own draws are used; or a fit or `Growth`, around which they are normal.
            Normal draws leave the curved ridge of Linf and K, which pulls Y0.1 down.
        covariance: of (Linf, K, t0), or of (Linf, K). By default the fit's.
        truncate: discard normal draws with a parameter over this many standard deviations out.
        model: the keywords of `per_recruit`, such as `m`, `t_capture` and `t0`. Given `selection`, the
            length at first capture is held fixed, and its age follows each curve.
    """
    curve, point = checked_growth(growth), per_recruit(growth, **model)
    centre = np.array([curve.linf, curve.k, point.t0])
    if hasattr(growth, "draws") and covariance is None:
        drawn = np.stack(
            [
                np.broadcast_to(growth.draws.get(n, x), len(growth.draws["k"]))
                for n, x in zip(NAMES, centre, strict=True)
            ]
        )
        near = np.ones(drawn.shape[1], bool)
    else:
        matrix = _checked(fitted_covariance(growth, NAMES) if covariance is None else covariance)
        rng, count = (
            np.random.default_rng(checks.whole("seed", seed)),
            checks.whole("draws", draws, 10, 1_000_000),
        )
        sd = np.sqrt(np.diag(matrix))
        scale = np.where(sd > 0, sd, 1)
        scores = rng.multivariate_normal(np.zeros(3), matrix / np.outer(scale, scale), count, method="eigh")
        drawn, near = (
            (centre + scores * sd).T,
            np.all(np.abs(scores) <= checks.positive("truncate", truncate), axis=1),
        )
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
    room = bucket(kept.size, 1024)
    roots, y01 = _points(
        kernels.AgeModel(*(pad(np.broadcast_to(x, kept.size)[kept], room, repeat=True) for x in models))
    )
    found = {"f01": roots[:, 0], "fmax": roots[:, 1], "y01": y01}
    found = dict(zip(NAMES, drawn[:, kept], strict=True)) | {
        name: x[: kept.sum()] for name, x in found.items()
    }
    lost = (
        f"{np.mean(~kept):.0%} of the draws were impossible curves, so the rest understate the uncertainty."
    )
    f01, y01 = _spread(point.f01, found["f01"]), _spread(point.y01, found["y01"])
    return Propagation(
        f01, y01, int(kept.sum()), int((~kept).sum()), found, point, (lost,) * bool(kept.mean() < 0.95)
    )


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
