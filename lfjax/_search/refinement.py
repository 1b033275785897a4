"""The last stage of a fit, in float64: the exact anchor of a step function, or a climb by gradients."""

from collections.abc import Callable
from typing import Any, cast

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core.growth import Growth
from lfjax._jax.kernels import kernel
from lfjax._numerics.optimiser import Status, maximise
from lfjax._search.bounds import Space
from lfjax._search.global_search import Points
from lfjax._search.method import Method
from lfjax._search.tiles import Sweeper

_NARROW = 2e-5  # years: a step narrower than this may vanish in a caller's float32
_LEGS = 4
_NUDGE = 1e-4  # the size of the moves that tell the top of a kink from a stall


def finish(sweeper: Sweeper, table: int, points: Points, space: Space) -> tuple[Points, np.ndarray]:
    """Finish one table's points, and say of each whether it is a maximum. They come back best first."""
    method, start = sweeper.method, Points(*(values[table] for values in points))
    prepared = jax.tree.map(lambda leaf: leaf[table], sweeper.stack)
    with jax.enable_x64(True):
        if method.smooth:
            found, converged = _refined(method, prepared, start, space)
        elif method.exact is not None:
            found = _exact(method.exact, method.score, prepared, start)
            converged = np.isfinite(found.score)
        else:
            found, converged = start, np.isfinite(start.score)
    found = found._replace(t_anchor=found.t_anchor % 1, wp=np.where(found.c > 0, found.wp % 1, 0.0))
    order = np.argsort(-found.score, kind="stable")
    return Points(*(values[order] for values in found)), converged[order]


def _exact(exact: Callable[..., Any], score: Callable[..., Any], prepared: Any, start: Points) -> Points:
    best, anchor, width, own = map(np.asarray, _anchors(exact, score, prepared, *start[:5]))
    better = (width >= _NARROW) | (own < start.score - 1e-5)
    own = np.where(np.isfinite(start.score), own, -np.inf)
    return start._replace(
        t_anchor=np.where(better, anchor, start.t_anchor), score=np.where(better, best, own)
    )


def _both_anchors(exact: Callable[..., Any], score: Callable[..., Any], prepared: Any, *curve: Any) -> Any:
    linf, k, _, c, wp = curve
    return *exact(prepared, linf, k, c, wp), jax.vmap(score, (None, 0))(prepared, Growth(*curve))


def _refined(method: Method, prepared: Any, start: Points, space: Space) -> tuple[Points, Any]:
    # With the whole year open, C may pass through 0, which is the same as moving WP by half a year.
    open_year = space.wp == (0.0, 1.0)
    c = (-space.c[1], space.c[1]) if open_year and space.c[0] == 0 else space.c
    wp = (-np.inf, np.inf) if open_year else space.wp
    low, high = np.array([np.log(space.linf), np.log(space.k), (-np.inf, np.inf), c, wp]).T
    x = np.stack([np.log(start.linf), np.log(start.k), start.t_anchor, start.c, start.wp], axis=1)
    found, converged = jax.tree.map(np.asarray, _climb(method.score, method.anchor, prepared, x, low, high))
    return found._replace(linf=np.clip(found.linf, *space.linf), k=np.clip(found.k, *space.k)), converged


def _climb_all(
    score: Callable[..., Any], anchor: Any, prepared: Any, starts: Any, low: Any, high: Any
) -> Any:
    def curve(x: jax.Array) -> Growth:
        return Growth(
            jnp.exp(x[0]), jnp.exp(x[1]), x[2], jnp.where(x[3] < 0, -x[3], x[3]), x[4] + 0.5 * (x[3] < 0)
        )

    def objective(x: jax.Array) -> jax.Array:
        return score(prepared, curve(x))

    def leg(state: Any) -> Any:
        """Climb, and then step off any kink that has stopped the climb short of its top."""
        end = maximise(objective, state[0], low, high, scale=np.array([0.3, 0.3, 0.3, 1, 0.5]), max_steps=100)
        around = jnp.clip(end.x + _NUDGE * np.vstack([np.zeros(5), np.eye(5), -np.eye(5)]), low, high)
        values = jnp.nan_to_num(jax.vmap(objective)(around).astype(end.x.dtype), nan=-np.inf, neginf=-np.inf)
        # After a stall only the nudges' gain counts; otherwise the whole leg's does.
        before = jnp.where(end.status == Status.STALLED, end.value, state[1])
        on_top = jnp.isfinite(end.value) & (values.max() - before <= 1e-5 * jnp.abs(end.value))
        return around[values.argmax()], values.max(), end.converged | on_top, state[3] + 1

    def climb(start: jax.Array) -> Any:
        begun = (start, jnp.full((), -np.inf, start.dtype), False, 0)
        x, value, converged, _ = jax.lax.while_loop(lambda state: ~state[2] & (state[3] < _LEGS), leg, begun)
        growth = curve(x)
        born = growth.t_anchor if anchor is None else anchor(prepared, growth)
        return Points(growth.linf, growth.k, born, growth.c, growth.wp, cast(Any, value)), converged

    return jax.vmap(climb)(starts)


_anchors = kernel(_both_anchors, static_argnums=(0, 1))
_climb = kernel(_climb_all, static_argnums=(0, 1))
