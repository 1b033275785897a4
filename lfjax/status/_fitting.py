"""Fitting the model to thousands of catches at once, by Fisher scoring.

The device only evaluates the model and its slopes, for a fixed number of fits at a time. The host takes the
steps and drops each fit as it converges. So no fit waits for a slower one, and one small compilation serves
every table. With three parameters, scoring needs about four evaluations where a quasi-Newton search needs
twenty, which is why the project's general optimiser is not used here.

A fit's parameters are x = (ln SL50, ln (SL95 - SL50), ln (1 + F/M)). The last is linear near F = 0, so a
lightly fished stock reaches its bound in one step.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._jax.kernels import kernel
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.covariances import covariance
from lfjax.status import kernels
from lfjax.status.kernels import FLOOR, Fishery, LengthGrid, Stock

F_OVER_M = (0.001, 50.0)
NO_FISHING = 1.01 * F_OVER_M[0]
MOST_F_OVER_M = 20  # that is printed as a result: fewer than 5% of the deaths would then be natural
EXACT, ROUGH = 1e-10, 2e-5  # twice the gain that one more step promises, for each fish
_STRIDE = np.array([0.2, 0.8, 0.8])  # the longest step in each parameter
_NOISE = 1e-6  # of the objective for each fish, in float32
_MOST_STEPS = 100
_ONE_THREAD = {"xla_disable_hlo_passes": "tree_reduction_rewriter,cpu-parallel-task-assigner"}


class Fits(NamedTuple):
    """Where each fit ended: `x[fit, 3]`, the objective for each fish, and whether it converged."""

    x: np.ndarray
    objective: np.ndarray
    converged: np.ndarray


def fishery(x: Any, xp: Any = np) -> Fishery:
    """SL50, SL95 and F/M, from parameters on the last axis."""
    return Fishery(xp.exp(x[..., 0]), xp.exp(x[..., 0]) + xp.exp(x[..., 1]), xp.expm1(x[..., 2]))


def bounds(linf: Any) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and the highest parameters, for each Linf."""
    scale = np.multiply.outer(np.log(linf), [1, 1, 0])
    return scale + np.log([0.01, 0.001, 1 + F_OVER_M[0]]), scale + np.log([1, 1, 1 + F_OVER_M[1]])


def spread(stock: Stock, count: int) -> Stock:
    """A life history for each of `count` fits."""
    return Stock(*(np.broadcast_to(np.asarray(value, float), count) for value in stock))


def take(stocks: Stock, which: Any) -> Stock:
    """Some of a batch of life histories."""
    return Stock(*(np.asarray(value)[which] for value in stocks))


def _shares_and_slopes(x: jax.Array, stock: Stock, grid: LengthGrid, steps: jax.Array) -> jax.Array:
    def along(direction: jax.Array) -> tuple[jax.Array, jax.Array]:
        tangent = jnp.broadcast_to(direction, x.shape)
        return jax.jvp(lambda x: kernels.composition(fishery(x, jnp), stock, grid, steps), (x,), (tangent,))

    shares, slopes = jax.vmap(along, out_axes=(None, 0))(jnp.eye(3))
    return jnp.concatenate([shares[None], slopes]).transpose(2, 0, 1)


def _spr(x: jax.Array, stock: Stock, grid: LengthGrid, steps: jax.Array) -> jax.Array:
    return kernels.per_recruit(fishery(x, jnp), stock, grid, steps=steps).spr


_SHARES, _SPR = kernel(_shares_and_slopes, (), _ONE_THREAD), kernel(_spr, (), _ONE_THREAD)


class Model:
    """The model on one grid, for batches of parameters `x[fit, 3]` with a life history for each."""

    def __init__(self, grid: LengthGrid) -> None:
        self.grid = grid
        self.counted = np.asarray(grid.counted)
        room = bucket(np.size(grid.lower), 1024)
        steps = {name: pad(getattr(grid, name), room, repeat=True) for name in grid._fields[:6]}
        self._padded = grid._replace(**steps, counted=pad(self.counted, bucket(self.counted.size, 192)))

    def spr(self, x: np.ndarray, stocks: Stock) -> np.ndarray:
        """The spawning potential ratio of each."""
        return np.concatenate(self._blocks(_SPR, x, stocks), dtype=float)[: len(x)]

    def shares(self, x: np.ndarray, stocks: Stock) -> tuple[np.ndarray, np.ndarray]:
        """The catch's `shares[fit, class]`, and their `slopes[fit, parameter, class]`."""
        blocks = [block[..., : self.counted.size] for block in self._blocks(_SHARES, x, stocks)]
        found = np.concatenate(blocks, dtype=float)[: len(x)]
        return found[:, 0] / found[:, 0].sum(axis=1, keepdims=True), found[:, 1:]

    def score(self, x: np.ndarray, stocks: Stock, observed: np.ndarray) -> tuple[np.ndarray, ...]:
        """The objective for each fish, its gradient and Fisher's information, given the observed shares."""
        shares, slopes = self.shares(x, stocks)
        ratio = (observed + FLOOR) / (shares + FLOOR)
        relative = slopes / (shares + FLOOR)[:, None]
        gradient = np.einsum("fpc,fc->fp", relative, shares + FLOOR - observed)  # as the slopes sum to 0
        return np.einsum("fc,fc->f", observed, np.log(ratio)), gradient, relative @ slopes.transpose(0, 2, 1)

    def fit(
        self,
        start: np.ndarray,
        stocks: Stock,
        observed: np.ndarray,
        tolerance: float = EXACT,
        limits: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Fits:
        """Minimise each objective within its `limits`. A fit that has no finite objective ends as NaN."""
        low, high = limits or bounds(stocks.linf)
        x = np.clip(start, low, high)
        value, gradient, curvature = self.score(x, stocks, observed)
        x[~np.isfinite(value)] = np.nan
        damping, converged = np.zeros(len(x)), np.zeros(len(x), bool)
        left = np.flatnonzero(np.isfinite(value))
        for _ in range(_MOST_STEPS):
            now = x[left], gradient[left], curvature[left], low[left], high[left]
            step = _step(*now, 0 * damping[left])
            gain = -np.sum(step * gradient[left], axis=1)
            trial = np.clip(x[left] + _shortened(_step(*now, damping[left])), low[left], high[left])
            # The last step is short, so it is taken on trust.
            done = (gain < tolerance) | ((damping[left] > 1e3) & (gain < 1e-3))
            converged[left[done]] = True
            x[left[done]] = np.where(np.abs(trial - x[left]) < 0.1 * _STRIDE, trial, x[left])[done]
            going = ~done & (damping[left] <= 1e3)
            left, trial = left[going], trial[going]
            if not left.size:
                break
            new, slope, information = self.score(trial, take(stocks, left), observed[left])
            better = new <= value[left] + _NOISE
            damping[left] = np.where(better, damping[left] / 5, np.maximum(8 * damping[left], 1e-3))
            kept, moved = left[better], (trial - x[left])[better]
            curvature[kept] = _corrected(information[better], moved, slope[better] - gradient[kept])
            converged[kept] = value[kept] - new[better] < _NOISE  # all that can be said if the steps run out
            x[kept], value[kept], gradient[kept] = trial[better], new[better], slope[better]
        return Fits(x, value, converged)

    def variances(self, x: np.ndarray, stock: Stock, observed: np.ndarray) -> dict[str, np.ndarray]:
        """The variances for one fish, from the Hessian. They are NaN where it does not curve upwards."""
        shift = 0.01 * _STRIDE
        near = (x[:, None, None] + np.multiply.outer([1, -1], np.diag(shift))).reshape(-1, 3)
        stocks = spread(stock, len(near))
        gradients = self.score(near, stocks, observed.repeat(6, axis=0))[1].reshape(-1, 2, 3, 3)
        hessians = (gradients[:, 0] - gradients[:, 1]) / (2 * shift[:, None])
        covariances = np.array([covariance((hessian + hessian.T) / 2) for hessian in hessians])
        covariances[~np.isfinite(covariances).all(axis=(1, 2))] = np.nan
        values = {"spr": self.spr(near, stocks), **fishery(near)._asdict()}
        slopes = {
            name: np.diff(y.reshape(-1, 2, 3), axis=1)[:, 0] / (2 * shift) for name, y in values.items()
        }
        return {name: np.einsum("fp,fpq,fq->f", g, covariances, g) for name, g in slopes.items()}

    def _blocks(self, function: Callable[..., Any], x: np.ndarray, stocks: Stock) -> list[np.ndarray]:
        """Run a kernel in float32, on blocks of one size. Each stops at its own largest asymptote."""
        size = 64 if jax.default_backend() == "cpu" else 4096
        total = -(-len(x) // size) * size
        x, *fields = (pad(values, total, repeat=True).astype(np.float32) for values in (x, *stocks))
        largest = (fields[0] * (1 + fields[4] * np.max(self.grid.deviates))).reshape(-1, size).max(axis=1)
        steps = np.searchsorted(np.asarray(self.grid.lower), largest).astype(np.int32)
        with jax.enable_x64(False):
            grid = jax.tree.map(lambda leaf: jnp.asarray(np.array(leaf)), self._padded)
            cuts = [slice(first, first + size) for first in range(0, total, size)]
            found = [
                function(x[cut], Stock(*(values[cut] for values in fields)), grid, count)
                for cut, count in zip(cuts, steps, strict=True)
            ]
        return [np.asarray(block) for block in found]


def _step(
    x: np.ndarray,
    gradient: np.ndarray,
    curvature: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    damping: np.ndarray,
) -> np.ndarray:
    """Levenberg and Marquardt's step, in the parameters that are not pushed against a bound."""
    free = ~(((x <= low) & (gradient >= 0)) | ((x >= high) & (gradient <= 0)))
    ridge = (damping[:, None] + 1e-6) / _STRIDE**2
    matrix = curvature * (free[:, None] & free[..., None]) + ridge[..., None] * np.eye(3)
    return -np.linalg.solve(matrix, (gradient * free)[..., None])[..., 0]


def _shortened(step: np.ndarray) -> np.ndarray:
    return step / np.maximum(np.abs(step / _STRIDE).max(axis=1, keepdims=True), 1)


def _corrected(information: np.ndarray, step: np.ndarray, change: np.ndarray) -> np.ndarray:
    """The information, with the curvature seen along the last step (one BFGS update).

    Where the model fits badly, as it does for a wrong Linf, the information alone is a poor guide.
    """
    pushed = np.einsum("fpq,fq->fp", information, step)
    assumed, seen = np.sum(step * pushed, axis=1), np.sum(step * change, axis=1)
    usable = (assumed > 1e-11) & (seen > 0.02 * assumed)
    gained, lost = (np.where(usable, 1 / np.where(usable, x, 1), 0)[:, None, None] for x in (seen, assumed))
    return (
        information
        + gained * change[:, None] * change[..., None]
        - lost * pushed[:, None] * pushed[..., None]
    )
