"""Empirical formulas for the length at maturity, longevity and t0."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax.life_history._natural_mortality import Unit, centimetres

LM50_ERROR = 0.29  # the standard deviation of ln Lm50 about Froese and Binohlan's line


def lm50_from_linf(linf: ArrayLike, *, unit: Unit = "cm") -> Any:
    r"""The length at 50% maturity of a typical fish with this Linf.

    $\log_{10} L_{m50} = 0.8979 \log_{10} L_\infty - 0.0782$, in cm. One stock in twenty is more than 1.8
    times above or below it, so prefer a fit by `maturity`.

    Args:
        linf: the asymptotic length: a number or an array.
        unit: of `linf` and of the result.

    Returns:
        A number, or an array like `linf`.

    Example:
        >>> round(lfjax.life_history.lm50_from_linf(64), 2)
        34.96

    References:
        Froese and Binohlan (2000), J. Fish Biol. 56, 758-773.
    """
    scale = centimetres(None, unit)
    return _shaped(10**-0.0782 * (_positive("linf", linf) * scale) ** 0.8979 / scale)


def longevity(k: ArrayLike, t0: ArrayLike = 0.0) -> Any:
    r"""The age at which a fish reaches 95% of Linf: $t_0 + \ln 20/K$, or about $3/K$.

    It is not an observed greatest age. As `tmax` in a formula for M it says no more than K does.

    Args:
        k: the growth coefficient, per year.
        t0: the age at length zero, in years.

    Returns:
        The age in years: a number, or an array if an input is one.

    Example:
        >>> round(lfjax.life_history.longevity(0.3), 1)
        10.0

    References:
        Taylor (1958), J. Cons. Int. Explor. Mer 23, 366-370.
    """
    k, t0 = _alike(k=_positive("k", k), t0=checks.numbers("t0", t0))
    return _shaped(t0 + np.log(20) / k)


def t0(linf: ArrayLike, k: ArrayLike, *, unit: Unit = "cm") -> Any:
    r"""Pauly's empirical age at length zero, which lengths alone cannot give.

    $\log_{10}(-t_0) = -0.3922 - 0.2752 \log_{10} L_\infty - 1.038 \log_{10} K$, in cm and years. Use it to
    label ages, and never to move a fitted curve's anchor.

    Args:
        linf: the asymptotic length.
        k: the growth coefficient, per year.
        unit: of `linf`.

    Returns:
        t0 in years, which is always negative: a number, or an array if an input is one.

    Example:
        >>> round(lfjax.life_history.t0(64, 0.3), 3)
        -0.45

    References:
        Pauly (1979), Ber. Inst. Meereskd. Kiel 63.
    """
    linf, k = _alike(linf=_positive("linf", linf) * centimetres(None, unit), k=_positive("k", k))
    return _shaped(-(10**-0.3922) * linf**-0.2752 * k**-1.038)


def _positive(name: str, values: ArrayLike) -> np.ndarray:
    array = checks.numbers(name, values)
    checks.require(name, array, array > 0, "a number above 0")
    return array


def _alike(**arrays: np.ndarray) -> list[np.ndarray]:
    if len({np.shape(array) for array in arrays.values()} - {()}) > 1:
        raise InputError(f"{' and '.join(arrays)} differ in shape; expected numbers, or arrays of one shape.")
    return list(arrays.values())


def _shaped(values: np.ndarray) -> Any:
    return values if np.ndim(values) else float(values)
