"""The one protocol through which the rest of lfjax knows a method."""

import inspect
import pickle
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table

SEARCH_OPTIONS = frozenset({"seasonal", "linf", "k", "c", "wp"})


class Scorer(Protocol):
    """A module or object that can stand for a `Method`, as `lfjax.elefan` can."""

    @property
    def prepare(self) -> Callable[..., Any]: ...

    @property
    def score(self) -> Callable[..., Any]: ...


@dataclass(frozen=True)
class Method:
    """A way of scoring growth curves against a table. Only `name`, `prepare` and `score` are needed.

    Your own method works wherever a built-in one does: in surfaces, fits, the bootstrap, batches,
    figures and the report.

    Attributes:
        name: what results call it.
        prepare: `(data, **options)`, on the host. Checks input and returns a pytree of arrays.
        score: `(prepared, growth)`, pure JAX. One number; higher is better.
        sweep: `(prepared, linf[P], k[P], c[Q], wp[Q])`, pure JAX. Returns `score[P, Q]` and
            `t_anchor[P, Q]`, each cell at its best anchor. Without it, 365 anchors are tried.
        smooth: whether `score` is continuous, so that a fit can climb to its top.
        fit: `(data, *, seasonal, linf, k, progress, **options) -> Fit`, for a method with
            parameters beyond the growth curve, in place of the usual search.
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
        options: the keywords that its own `fit` takes, where its signature does not name them.
        chosen_options: `(choice) -> dict`: defaults that go with ranges which were chosen automatically.
        log_likelihood: whether the score is one, so that its differences give confidence regions.
        costly: whether a cell costs so much that default grids should be coarse.
        restructure: `(data, **options) -> points[sample, class]`: the table as the method sees it,
            for figures. It is given all of a fit's options.
        warnings: `(data, fit) -> texts`: its own warnings, added to those of the usual search.
        revision: raised when a release changes its scores, so that checkpoints compute them again.
        cells: `(prepared, linf[P], k[P], c[Q], wp[Q], devices, advance) -> (score, t_anchor)`, on the
            host: what a surface calls in place of `sweep`. `advance`, unless None, is told of cells done.
        flat_block: `block` where there is only one C and WP, if that differs.
        scanner: `(method, tables, many) -> Scanner`, which scores the trials of a fit in its own way.

    Example:
        >>> def closeness(mean, growth):
        ...     return -((growth.linf / 2 - mean) ** 2)
        >>> own = lfjax.Method("half", lambda data: np.float64(25), closeness, label="Half of Linf")
        >>> lfjax.surface(lfjax.example("simulated"), lfjax.Grid([40, 50, 60], 0.5), own).best().linf
        50.0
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
    options: Collection[str] = ()
    chosen_options: Callable[[Any], Mapping[str, Any]] | None = None
    log_likelihood: bool = False
    costly: bool = False
    restructure: Callable[..., np.ndarray] | None = None
    warnings: Callable[..., Iterable[str | None]] | None = None
    revision: int = 1
    cells: Callable[..., tuple[np.ndarray, np.ndarray]] | None = None
    flat_block: int | None = None
    scanner: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        vars(self).update(label=self.label or self.name, options=tuple(sorted(self.options)))

    def defaults(self) -> dict[str, Any]:
        """The named options of `prepare`, with their defaults."""
        return _keywords(self.prepare)

    def accepted_options(self) -> set[str]:
        """The keywords that `lfjax.fit` takes for this method."""
        if self.options:
            return {*self.options}
        own = set(_keywords(self.fit)) - {"progress"} if self.fit else set()
        return {*SEARCH_OPTIONS, *self.defaults(), *own}

    def arrays(self, data: LengthFrequency, options: Mapping[str, Any], padded: bool = True) -> Any:
        """What `prepare` makes of a table with these options."""
        checked_table(data)
        try:
            inspect.signature(self.prepare).bind(data, **options)
        except TypeError as error:
            known = ", ".join(self.defaults()) or "none"
            raise InputError(f"The method {self.name} {error}. Its options are: {known}.") from None
        prepared = self.prepare(data, **options)
        return self.pad(prepared) if padded and self.pad else prepared


class MethodName(str):
    """A result's `method`: the name, which also leads back to the `Method` that made the result."""

    definition: Method

    def __new__(cls, definition: Method) -> "MethodName":
        name = super().__new__(cls, definition.name)
        name.definition = definition
        return name

    def __deepcopy__(self, memo: Any) -> "MethodName":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            pickle.dumps(self.definition)
        except (pickle.PicklingError, AttributeError, TypeError):  # a lambda, or a local function
            return str, (str(self),)
        return MethodName, (self.definition,)


def _keywords(function: Callable[..., Any]) -> dict[str, Any]:
    parameters = list(inspect.signature(function).parameters.values())[1:]
    return {p.name: p.default for p in parameters if p.default is not p.empty}
