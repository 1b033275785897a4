"""Least squares on the project's optimiser, and covariances from any curvature."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._jax.kernels import fresh
from lfjax._numerics.optimiser import Solution, refine


class LeastSquares(NamedTuple):
    """The best fit from all starts.

    Attributes:
        solution: where that search ended. Its value is minus half the sum of squares.
        residuals: at the solution.
        variance: the sum of squares over the degrees of freedom; NaN if there are none.
        covariance: variance * inverse(J'J), as `covariance` gives it.
    """

    solution: Solution
    residuals: np.ndarray
    variance: float
    covariance: np.ndarray

    @property
    def se(self) -> np.ndarray:
        """The standard error of each parameter."""
        return np.sqrt(np.diag(self.covariance))


def least_squares(
    residuals: Callable[..., Any],
    starts: Any,
    low: Any = -np.inf,
    high: Any = np.inf,
    *,
    args: tuple = (),
    free: Any = True,
    observations: int | None = None,
    **settings: Any,
) -> LeastSquares:
    """Minimise the sum of squares of the vector `residuals(x, *args)`, from each row of `starts`.

    The arguments are those of `refine`. If the residuals are padded with zeros, give the number of real
    ones as `observations`.
    """
    best = refine(_Objective(residuals), starts, low, high, args=args, free=free, **settings).best()
    with jax.enable_x64(True):
        jacobian, values = map(np.asarray, _linearise(residuals, best.x, fresh(args)))
    free = np.broadcast_to(np.asarray(free, bool) & np.less(low, high), best.x.shape)
    spare = (values.size if observations is None else observations) - free.sum()
    variance = float(values @ values / spare) if spare > 0 else np.nan
    inverse = covariance(jacobian.T @ jacobian, free)
    scaled = np.multiply(inverse, variance, out=inverse, where=np.isfinite(inverse) & (inverse != 0))
    return LeastSquares(best, values, variance, scaled)


def covariance(information: Any, free: Any = True) -> np.ndarray:
    """Invert a curvature matrix, such as minus the Hessian of a log-likelihood, over the free parameters.

    Fixed parameters get zeros. A parameter that moves along a flat or upturned direction is not
    determined: its variance is infinite, and its covariances are zero.
    """
    information = np.asarray(information, np.float64)
    free = np.broadcast_to(np.asarray(free, bool), len(information))
    usable = free & (np.diag(information) > 0) & np.isfinite(np.where(free, information, 0)).all(axis=1)
    block = np.ix_(usable, usable)
    unit = np.diag(information)[usable] ** -0.5
    values, vectors = np.linalg.eigh(information[block] * np.outer(unit, unit))
    curved = values > 1e-11
    result = np.zeros_like(information)
    result[block] = (vectors[:, curved] / values[curved]) @ vectors[:, curved].T * np.outer(unit, unit)
    lost = free & ~usable
    lost[usable] = (vectors[:, ~curved] ** 2).sum(axis=1) > 1e-6
    result[lost], result[:, lost] = 0, 0
    result[lost, lost] = np.inf
    return result


@dataclass(frozen=True)
class _Objective:
    """Equal for equal residual functions, so that compiled code is found again."""

    residuals: Callable[..., Any]

    def __call__(self, x: Any, *args: Any) -> Any:
        return -0.5 * jnp.sum(self.residuals(x, *args) ** 2)


@functools.partial(jax.jit, static_argnums=0)
def _linearise(residuals: Callable[..., Any], x: Any, args: tuple) -> tuple[Any, Any]:
    return jax.jacfwd(lambda x: (residuals(x, *args).ravel(),) * 2, has_aux=True)(x)
