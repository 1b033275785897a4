"""The growth-type-group model of LBSPR (Hordyk et al. 2016), in pure JAX.

Nothing here checks its input, and everything runs under `jit`, `vmap` and `grad`. The fields of a `Stock` and
of a `Fishery` are numbers, or arrays of one shape for a batch. Results have the batch's axes last.

Example:
    >>> from lfjax.status import kernels
    >>> grid = lfjax.status.length_grid(np.arange(0, 86, 2), linf=64)
    >>> stock, fishery = kernels.Stock(64, 1.6, 35, 42), kernels.Fishery(27, 33, 1.2)
    >>> round(float(kernels.per_recruit(fishery, stock, grid).spr), 3)
    0.201
"""

import math
from typing import Generic, NamedTuple, TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

Values = TypeVar("Values")  # numbers, or NumPy or JAX arrays

FLOOR = 1e-6  # added to every share, so that a fish beyond every asymptote has a finite cost


class Stock(NamedTuple, Generic[Values]):
    """A life history, with lengths in the table's unit. `cv_linf` is the spread of Linf between fish."""

    linf: Values
    m_over_k: Values
    lm50: Values
    lm95: Values
    cv_linf: Values | float = 0.1
    fecundity_exponent: Values | float = 3.0
    m_exponent: Values | float = 0.0


class Fishery(NamedTuple, Generic[Values]):
    """The lengths at 50% and 95% selection, and F/M for fully selected fish."""

    sl50: Values
    sl95: Values
    f_over_m: Values


class LengthGrid(NamedTuple, Generic[Values]):
    """The steps of length that recruits grow through, and the groups that they are divided into.

    Attributes:
        lower, upper: the limits of each step.
        member: the class that each step belongs to.
        fished_at: the length at which each step's fishing mortality is taken, which is its middle.
        natural: a factor on each step's natural mortality.
        dome: a factor on each step's selection.
        counted: for each class, whether its fish would have been recorded.
        deviates, shares: each group's asymptote, in standard deviations from Linf, and its share of recruits.
    """

    lower: Values
    upper: Values
    member: Values
    fished_at: Values
    natural: Values
    dome: Values
    counted: Values
    deviates: Values
    shares: Values


class PerRecruit(NamedTuple):
    """The spawning potential ratio, and the yield per recruit for a weight of L^b."""

    spr: Array
    ypr: Array


def ogive(length: ArrayLike, l50: ArrayLike, l95: ArrayLike) -> Array:
    """The logistic curve that is 0.5 at `l50` and 0.95 at `l95`."""
    return jax.nn.sigmoid(math.log(19) * jnp.subtract(length, l50) / jnp.subtract(l95, l50))


def composition(fishery: Fishery, stock: Stock, grid: LengthGrid, steps: ArrayLike | None = None) -> Array:
    """The share of the catch in each class. Only the first `steps` of the grid are taken, if it is given."""
    fishery, stock, grid = _arrays(fishery, stock, grid)
    asymptotes, recruits = _groups(stock, grid)

    def grow(j: Array, state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        alive, entered, catch = state
        natural, fishing = _mortality(fishery, stock, grid, j)
        alive = alive * _survival(asymptotes, grid, j, natural + fishing)
        left = alive.sum(axis=0)
        caught = _selection(fishery, grid, j) * (entered - left) / (natural + fishing)
        return alive, left, catch.at[grid.member[j]].add(caught)

    empty = jnp.zeros((grid.counted.size, *stock.linf.shape), recruits.dtype)
    start = recruits, recruits.sum(axis=0), empty
    catch = lax.fori_loop(0, grid.lower.size if steps is None else steps, grow, start)[2]
    catch = jnp.where(_column(grid.counted, stock), catch, 0)
    return catch / catch.sum(axis=0)


def objective(fishery: Fishery, stock: Stock, grid: LengthGrid, counts: ArrayLike) -> Array:
    """Half the multinomial deviance of `counts[class]`: minus the log-likelihood, but for a constant."""
    return half_deviance(composition(fishery, stock, grid), jnp.asarray(counts))


def half_deviance(shares: Array, counts: Array) -> Array:
    """The objective, from the model's shares."""
    return -jnp.sum(counts * jnp.log((shares + FLOOR) / (counts / counts.sum(axis=0) + FLOOR)), axis=0)


def per_recruit(
    fishery: Fishery, stock: Stock, grid: LengthGrid, b: ArrayLike = 3.0, steps: ArrayLike | None = None
) -> PerRecruit:
    """SPR, and the yield per recruit. Every group matures at the same fraction of its own asymptote."""
    fishery, stock, grid = _arrays(fishery, stock, grid)
    asymptotes, recruits = _groups(stock, grid)

    def grow(j: Array, state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        alive, eggs, landed = state  # the first axis is the fished stock and the unfished one
        length = (grid.lower[j] + grid.upper[j]) / 2
        natural, fishing = _mortality(fishery, stock, grid, j)
        total = jnp.stack([natural + fishing, natural])[:, None]
        left = alive * _survival(asymptotes, grid, j, total)
        standing = (alive - left) / total
        mature = ogive(length * stock.linf / asymptotes, stock.lm50, stock.lm95)
        eggs += standing * mature * length**stock.fecundity_exponent
        return left, eggs, landed + standing[0] * _selection(fishery, grid, j) * length**b

    both = jnp.stack([recruits, recruits])
    start = both, jnp.zeros_like(both), jnp.zeros_like(recruits)
    _, eggs, landed = lax.fori_loop(0, grid.lower.size if steps is None else steps, grow, start)
    return PerRecruit(eggs[0].sum(0) / eggs[1].sum(0), fishery.f_over_m * stock.m_over_k * landed.sum(0))


def relative_recruitment(spr: ArrayLike, steepness: ArrayLike = 0.7) -> Array:
    """Recruitment as a share of the unfished stock's, on Beverton and Holt's curve."""
    compensation = 4 * jnp.asarray(steepness) / (1 - jnp.asarray(steepness))
    return jnp.maximum((compensation - 1 / jnp.asarray(spr)) / (compensation - 1), 0)


def _arrays(fishery: Fishery, stock: Stock, grid: LengthGrid) -> tuple:
    values = jnp.broadcast_arrays(*(jnp.asarray(value, float) for value in (*fishery, *stock)))
    return Fishery(*values[:3]), Stock(*values[3:]), LengthGrid(*map(jnp.asarray, grid))


def _column(vector: Array, stock: Stock) -> Array:
    return vector.reshape(-1, *[1] * jnp.ndim(stock.linf))


def _groups(stock: Stock, grid: LengthGrid) -> tuple[Array, Array]:
    """Each group's asymptote and recruits."""
    asymptotes = stock.linf * (1 + stock.cv_linf * _column(grid.deviates, stock))
    return asymptotes, jnp.broadcast_to(_column(grid.shares, stock), asymptotes.shape)


def _selection(fishery: Fishery, grid: LengthGrid, j: Array) -> Array:
    return grid.dome[j] * ogive((grid.lower[j] + grid.upper[j]) / 2, fishery.sl50, fishery.sl95)


def _mortality(fishery: Fishery, stock: Stock, grid: LengthGrid, j: Array) -> tuple[Array, Array]:
    """M/K and F/K in step j."""
    natural = grid.natural[j] * (2 * stock.linf / (grid.lower[j] + grid.upper[j])) ** stock.m_exponent
    fishing = fishery.f_over_m * grid.dome[j] * ogive(grid.fished_at[j], fishery.sl50, fishery.sl95)
    return stock.m_over_k * natural, stock.m_over_k * fishing


def _survival(asymptotes: Array, grid: LengthGrid, j: Array, z_over_k: Array) -> Array:
    """The share of each group that grows through step j. A group whose asymptote lies in it never does."""
    passes = asymptotes > grid.upper[j]
    ratio = jnp.where(passes, asymptotes - grid.upper[j], 1) / jnp.where(
        passes, asymptotes - grid.lower[j], 1
    )
    return jnp.where(passes, jnp.exp(z_over_k * jnp.log(ratio)), 0)
