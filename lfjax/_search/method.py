"""The one protocol through which the engine knows a method."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Method:
    """A way of scoring growth curves against a table. Only `name`, `prepare` and `score` are needed.

    Attributes:
        name: what results call it.
        prepare: `(data, **options)`, on the host. Checks input and returns a pytree of arrays.
        score: `(prepared, growth)`, pure JAX. One number; higher is better.
        sweep: `(prepared, linf[P], k[P], c[Q], wp[Q])`, pure JAX. Returns `score[P, Q]` and
            `t_anchor[P, Q]`, each cell at its best anchor. Without it the engine tries 365 anchors.
        smooth: whether `score` has a useful gradient.
        fit: `(data, *, seasonal, linf, k, progress, **options) -> Fit`, for a method with
            parameters beyond the growth curve, in place of the engine's own search.
        refit: `(data, counts[R, sample, class], fit) -> dict of arrays[R]`, which repeats `fit` on
            resampled counts. It returns every parameter, "score" and "converged".
        pad: `(prepared) -> prepared` with shapes rounded up, so that tables share compilations.
        block: how many (Linf, K) pairs `sweep` takes at once on a CPU, to stay within its cache.
        exact: `(prepared, linf[N], k[N], c[N], wp[N])`, pure JAX, for a score that is a step function.
            Returns each cell's best score over all anchors, that anchor, and the width of its step.
        anchor: `(prepared, growth)`, pure JAX: the anchor to report, for a smooth score that has none.
        statistics: `(prepared, growth) -> dict`, pure JAX: further figures to report with a fit.
        label: what text and figures call it. By default its name.
        score_name: what they call its score.
        citation: the paper to cite for it.
    """

    name: str
    prepare: Callable[..., Any]
    score: Callable[..., Any]
    sweep: Callable[..., Any] | None = None
    smooth: bool = False
    fit: Callable[..., Any] | None = None
    refit: Callable[..., Any] | None = None
    pad: Callable[..., Any] | None = None
    block: int = 16
    exact: Callable[..., Any] | None = None
    anchor: Callable[..., Any] | None = None
    statistics: Callable[..., Any] | None = None
    label: str = ""
    score_name: str = "Score"
    citation: str = ""
