"""The bootstrap: redraw each sample's fish, and repeat the whole fit."""

import functools
import os
from typing import Any, Unpack, overload

from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._numerics import resampling
from lfjax._parallel.executors import Pool
from lfjax._parallel.tasks import join, run_parts
from lfjax._search.method import Method
from lfjax._search.options import SearchOptions
from lfjax._search.results import Fit
from lfjax._workflows.bootstrap.fish import FishData, bootstrap_fish
from lfjax._workflows.bootstrap.replicates import fit_replicates
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax._workflows.fit import fit as fit_table
from lfjax._workflows.registry import resolve
from lfjax._workflows.runs import portable

PART = 16  # replicates in one task, whatever the number of workers
MOST_REPLICATES = 10_000_000


@overload
def bootstrap(
    data: LengthFrequency,
    method: str | None = None,
    n: int = 1000,
    seed: int = 0,
    executor: Pool | None = None,
    *,
    fit: Fit | None = None,
    sample_size: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[SearchOptions],
) -> Bootstrap: ...
@overload
def bootstrap(
    data: LengthFrequency,
    method: Method,
    n: int = 1000,
    seed: int = 0,
    executor: Pool | None = None,
    *,
    fit: Fit | None = None,
    sample_size: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Bootstrap: ...
@overload
def bootstrap(
    data: FishData,
    method: str | None = None,
    n: int = 1000,
    seed: int = 0,
    executor: Pool | None = None,
    *,
    fit: Fit | None = None,
    sample_size: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Bootstrap: ...
def bootstrap(
    data: LengthFrequency | FishData,
    method: str | Method | None = None,
    n: int = 1000,
    seed: int = 0,
    executor: Pool | None = None,
    *,
    fit: Fit | None = None,
    sample_size: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Bootstrap:
    """Fit the table, and `n` tables made by redrawing each sample's fish with replacement.

    Every replicate repeats the restructuring and the global search, within the ranges and with the
    options of the first fit, so it may prefer another peak. Replicate i depends on the seed and on
    i alone, however the work is divided.

    Args:
        data: the table. `Tags`, `Ages` or a fit of them may stand for it: those fish are then redrawn.
        method: "elefan" (the default), "slca", "projmat", "likelihood" or a `Method`.
        n: the number of replicates.
        seed: with the table, it fixes every replicate.
        executor: a `concurrent.futures` executor or a Dask client.
        fit: a fit of `data` that is already at hand, in place of `options`.
        sample_size: the fish measured in each sample, where counts are raised or are shares.
        checkpoint: a folder that keeps finished replicates. The same call resumes from it.
        progress: called with the replicates done so far, and `n`.
        options: those of `lfjax.fit`, such as `seasonal`, `linf`, `k` and `window`.

    Returns:
        The table's own fit and every replicate's, with their intervals, joint region and peaks.

    Example:
        >>> boot = lfjax.bootstrap(lfjax.example("simulated"), "slca", n=8, linf=(40, 65), k=(0.3, 0.8))
        >>> boot.draws["k"].shape
        (8,)

    References:
        Efron (1979), Annals of Statistics 7: 1-26.
    """
    if isinstance(data, FishData):
        others = {"executor": executor, "fit": fit, "sample_size": sample_size, "checkpoint": checkpoint}
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(
                f"{given[0]} is for a table of lengths, not for tagged or aged fish. Leave it out."
            )
        if isinstance(method, Method):
            raise InputError("method is a Method, which scores tables; expected a name such as 'fabens'.")
        return bootstrap_fish(data, method, n, seed, progress, **options)
    data = resampling.with_sample_size(data, sample_size)
    n, seed = checks.whole("n", n, 2, MOST_REPLICATES), checks.whole("seed", seed)
    if fit is None:
        chosen = resolve("elefan" if method is None else method)
        fit = fit_table(data, method=chosen, **options)
    else:
        chosen = _method_of(fit, method, options)
    tasks = [range(start, min(start + PART, n)) for start in range(0, n, PART)]
    identity = {"kind of run": "bootstrap", "data": data, "method": portable(chosen), "n": n, "seed": seed}
    results = run_parts(
        functools.partial(_replicates, data, fit, portable(chosen), seed),
        tasks,
        identity={**identity, "options": [options, fit.options], "ranges": fit.ranges},
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
        sizes=[len(task) for task in tasks],
        revision=chosen.revision,
    )
    draws = join(results)
    converged = draws.pop("converged")
    return Bootstrap(fit, draws, converged, seed, data)


def _method_of(fit: Any, method: str | Method | None, options: dict[str, Any]) -> Method:
    if not isinstance(fit, Fit):
        raise InputError(f"fit is a {type(fit).__name__}; expected the result of lfjax.fit(data).")
    if options:
        raise InputError(f"Both a fit and options ({', '.join(options)}) were given. Give one or the other.")
    chosen = resolve(fit.method if method is None else method)
    if chosen.name != fit.method:
        raise InputError(f"method is {chosen.name!r}, but the fit is by {fit.method!r}. Leave method out.")
    return chosen


def _replicates(data: LengthFrequency, fit: Fit, method: str | Method, seed: int, numbers: range) -> Any:
    return fit_replicates(data, resampling.resample(data, seed, numbers), fit, method=resolve(method))
