"""Joint draws of a growth curve, from whatever uncertainty its source carries."""

from typing import Any

import numpy as np

from lfjax._core.growth import checked_growth
from lfjax._numerics.covariances import fitted_covariance


def draw_growth(
    growth: Any, count: int, rng: np.random.Generator, with_z: bool = False
) -> tuple[dict[str, np.ndarray], str | None]:
    """`count` values of linf, k, c, wp and z, and their source in words, which is None for an exact curve.

    An estimate or a bootstrap gives its own draws, in order, and again if it has too few. A fit gives
    lognormal ones with its covariance. Z is NaN unless it is wanted.
    """
    fit = getattr(growth, "fit", growth)
    point = {**vars(checked_growth(growth)), "z": fit.params["z"] if with_z else np.nan}
    values = {name: np.full(count, point[name]) for name in ("linf", "k", "c", "wp", "z")}
    if own := getattr(growth, "draws", None):
        drawn = {
            name: np.resize(own[name], count) for name in values if name in own and (with_z or name != "z")
        }
        return (
            values | drawn,
            "the estimate of growth" if fit is growth else f"growth's {growth.method} bootstrap",
        )
    names = ("linf", "k", "z") if with_z else ("linf", "k")
    covariance = fitted_covariance(growth, names)
    if covariance is None:
        return values, None
    centre = np.array([point[name] for name in names])
    logs = rng.multivariate_normal(
        np.log(centre), covariance / np.outer(centre, centre), count, method="eigh"
    )
    values |= dict(zip(names, np.exp(logs.clip(-30, 30).T), strict=True))
    return values, f"the growth fit's errors in {'Linf, K and Z' if with_z else 'Linf and K'}"
