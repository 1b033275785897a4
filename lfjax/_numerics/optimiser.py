"""L-BFGS with bounds and fixed parameters, in pure JAX, for use under `jit` and `vmap`."""

import enum
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

_RUNNING = -1
_FIRST_STEP = 0.01  # as a share of `scale`: short, so that a start climbs its own peak


class Status(enum.IntEnum):
    """Why a search ended."""

    CONVERGED = 0
    """The gradient vanishes."""
    ON_BOUND = 1
    """The gradient vanishes, except where it pushes a free parameter against its bound."""
    STALLED = 2
    """No step gains anything, although the gradient does not vanish. A kink or a cliff does this."""
    OUT_OF_STEPS = 3
    """Still climbing."""
    NOT_FINITE = 4
    """The objective or its gradient is not finite at the start."""


class Solution(NamedTuple):
    """Where a search ended. Every field gains the leading axes of a batch.

    Attributes:
        x: the best point.
        value: the objective there: never below its value at the start, and -inf in place of NaN.
        status: a `Status`, as an integer.
        on_bound: for each parameter, whether it is free and ends on a bound.
        steps: evaluations of the objective and its gradient.
    """

    x: Any
    value: Any
    status: Any
    on_bound: Any
    steps: Any

    @property
    def converged(self) -> Any:
        """Whether this is a maximum within the bounds."""
        return self.status <= int(Status.ON_BOUND)


class _Search(NamedTuple):
    x: Any
    loss: Any  # minus the objective, since optax descends
    gradient: Any
    first_loss: Any
    held: Any  # fixed, or pushed against a bound
    direction: Any
    length: Any  # of the next trial, as a share of `direction`
    memory: Any
    fresh: Any  # whether `direction` owes nothing to `memory`
    slope: Any  # the size of the gradient, in the units of the tolerance
    status: Any
    steps: Any


def maximise(
    objective: Callable[[Any], Any],
    start: Any,
    low: Any = -np.inf,
    high: Any = np.inf,
    *,
    free: Any = True,
    scale: Any = None,
    curvature: Any = None,
    size: Any = None,
    tolerance: Any = None,
    max_steps: Any = 300,
) -> Solution:
    """Climb from `start` to a local maximum of `objective` between `low` and `high`.

    Directions come from `optax.scale_by_lbfgs`, over the parameters that are neither fixed nor pushed
    against a bound. Steps are clipped to the bounds and shortened until they pass Armijo's test. All
    this is one flat loop with one evaluation a turn, so the objective is traced once, and under `vmap`
    no start waits for another's line search. Every argument but `objective` may be traced.

    Args:
        objective: from a vector to one number. It may be NaN in places; steps there are refused.
        start: a vector. Free parameters are first clipped to their bounds.
        low, high: bounds, which may be infinite or equal.
        free: False for each parameter that stays at its start.
        scale: a large change in each parameter. By default high - low, or else max(|start|, 1).
        curvature: a positive semi-definite matrix near minus the Hessian, such as Fisher's information.
            It saves most of the steps where parameters are strongly correlated.
        size: a large change in the objective. By default its own magnitude.
        tolerance: the search has converged once |gradient * scale| <= tolerance * size or, with a
            `curvature` H, once sqrt(g' H^-1 g) <= tolerance * sqrt(size). By default eps^0.4. Where
            rounding leaves no step that gains, eps^0.25 is accepted.
        max_steps: the most evaluations to make.
    """
    import optax

    start = jnp.asarray(start, jnp.result_type(start, float))
    eps = float(jnp.finfo(start.dtype).eps)
    low, high = (jnp.broadcast_to(jnp.asarray(bound, start.dtype), start.shape) for bound in (low, high))
    start = jnp.where(free, jnp.clip(start, low, high), start)
    free = free & (low < high)
    if scale is None:
        scale = jnp.where(jnp.isfinite(high - low), high - low, jnp.maximum(jnp.abs(start), 1))
    scale = jnp.where(free, jnp.asarray(scale, start.dtype), 1)
    tolerance = eps**0.4 if tolerance is None else tolerance
    lbfgs = optax.scale_by_lbfgs(memory_size=min(2 * start.size + 2, 12))
    blank = lbfgs.init(start)

    def turn(old: _Search) -> _Search:
        x = jnp.where(free, jnp.clip(old.x + old.length * old.direction, low, high), start)
        loss, gradient = jax.value_and_grad(lambda x: -objective(x))(x)
        loss, gradient = loss.astype(x.dtype), jnp.where(free, gradient, 0)
        first, step = old.steps == 0, x - old.x
        promised = jnp.sum(old.gradient * step)
        finite = jnp.isfinite(loss) & jnp.all(jnp.isfinite(gradient))
        gained = first | (finite & (loss < old.loss) & (loss <= old.loss + 1e-4 * promised))

        # If the trial is kept: a new direction, in coordinates where the curvature is near the identity.
        first_loss = jnp.where(first, loss, old.first_loss)
        large = jnp.maximum(jnp.abs(loss), 1e-6 * (first_loss - loss)) if size is None else size
        large = jnp.maximum(large, jnp.finfo(x.dtype).tiny ** 0.5)
        held = ~free | ((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0))
        whiten, pull, push = _coordinates(scale, curvature, held)
        pulled = pull(gradient)
        norm = _norm(pulled)
        anew = first | jnp.any(held != old.held)
        fresh = anew | (jnp.sum(step * (gradient - old.gradient)) <= 0)
        update, memory = lbfgs.update(pulled, _choose(fresh, blank, old.memory), whiten(x - start))
        fresh |= ~(jnp.sum(update * pulled) > 0)
        reach = jnp.where(anew, _FIRST_STEP if curvature is None else norm, 3 * _norm(whiten(step)))
        direction = -push(jnp.where(fresh, pulled * reach / norm, update))
        length = jnp.minimum(1, 0.5 / jnp.max(jnp.abs(direction / scale)))
        slope = (norm / (large if curvature is None else jnp.sqrt(large))).astype(x.dtype)
        status = jnp.select([~finite, slope <= tolerance], [Status.NOT_FINITE, Status.CONVERGED], _RUNNING)
        kept = _Search(
            x, loss, gradient, first_loss, held, direction, length, memory, fresh, slope, status, 0
        )

        # If not: a shorter trial. Once too short to gain, try again without the memory, then give up.
        shrink = jnp.where(finite & (promised < 0), promised / (2 * (promised + old.loss - loss)), 0.1)
        length = old.length * jnp.clip(shrink, 0.1, 0.5)
        room = (jnp.where(old.direction > 0, high, low) - old.x) / old.direction
        wall = jnp.min(jnp.where((room > 0) & (old.direction != 0), room, np.inf)) * (1 + 8 * eps)
        length = jnp.where(wall < old.length, jnp.maximum(length, wall), length)  # land on a bound in the way
        hopeless = ~(-length * jnp.sum(old.gradient * old.direction) > 2 * eps * jnp.abs(old.loss))
        hopeless |= jnp.max(jnp.abs(length * old.direction / scale)) < eps
        close = old.slope <= eps**0.25
        status = jnp.select(
            [hopeless & close, hopeless & old.fresh], [Status.CONVERGED, Status.STALLED], _RUNNING
        )
        steepest = jnp.where(old.held, 0, old.gradient * scale)
        refused = old._replace(
            direction=jnp.where(hopeless, -_FIRST_STEP * scale * steepest / _norm(steepest), old.direction),
            length=jnp.where(hopeless, 1, length),
            held=old.held ^ hopeless,  # any change here clears the memory
            fresh=old.fresh | hopeless,
            status=status,
        )
        new = _choose(gained, kept, refused)
        return new._replace(status=new.status.astype(jnp.int32), steps=old.steps + 1)

    zero, zeros = jnp.zeros((), start.dtype), jnp.zeros_like(start)
    running, steps = jnp.int32(_RUNNING), jnp.int32(0)
    begun = _Search(
        start, zero, zeros, zero, ~free, zeros, zero, blank, jnp.bool_(True), zero, running, steps
    )
    end = jax.lax.while_loop(
        lambda search: (search.status == _RUNNING) & (search.steps < jnp.maximum(max_steps, 1)), turn, begun
    )
    on_bound = free & ((end.x <= low) | (end.x >= high))
    status = jnp.where(end.status == _RUNNING, Status.OUT_OF_STEPS, end.status)
    status = jnp.where((status == Status.CONVERGED) & jnp.any(on_bound), Status.ON_BOUND, status)
    return Solution(end.x, jnp.where(jnp.isnan(end.loss), -np.inf, -end.loss), status, on_bound, end.steps)


def _coordinates(scale: Any, curvature: Any, held: Any) -> tuple[Callable[[Any], Any], ...]:
    """Maps of a step into whitened coordinates, of a gradient into them, and of a step back."""
    moving = jnp.where(held, 0, scale)
    if curvature is None:
        return (lambda step: step / scale), (lambda gradient: gradient * moving), (lambda step: step * moving)
    matrix = (
        jnp.where(held[:, None] | held | ~jnp.isfinite(curvature), 0, curvature) * moving[:, None] * moving
    )
    diagonal, ridge = jnp.diag(matrix), float(jnp.finfo(scale.dtype).eps) ** 0.5
    largest = jnp.where(diagonal.max() > 0, diagonal.max(), 1)
    root = jnp.linalg.cholesky(matrix + jnp.diag(ridge * (diagonal + 1e-3 * largest) + held))
    solve = functools.partial(jax.scipy.linalg.solve_triangular, root, lower=True)
    return (
        lambda step: jnp.sum(root.T * (step / scale), axis=1),
        lambda gradient: solve(gradient * moving),
        lambda step: solve(step, trans=1) * moving,
    )


def _norm(vector: Any) -> Any:
    return jnp.sqrt(jnp.sum(vector**2))


def _choose(condition: Any, yes: Any, no: Any) -> Any:
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), yes, no)
