"""Many separate fits, each of which becomes a row, whether it succeeds or not."""

import inspect
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lfjax._core.errors import InputError, MissingExtraError
from lfjax._core.growth import FIELDS
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._parallel import tasks as parts
from lfjax._search.method import Method
from lfjax._search.results import Fit
from lfjax._workflows import registry
from lfjax._workflows.fit import SEARCH_OPTIONS, fit as fit_table
from lfjax.likelihood._model import options as likelihood

LAST_COLUMNS = ("warnings", "error")
_ALWAYS = (*FIELDS, "phi_prime", "score", "converged")


class Run(NamedTuple):
    """One fit. `data` is text where the table could not be made, and `width` regroups it first."""

    data: LengthFrequency | str
    method: str | Method
    options: Mapping[str, Any]
    width: float | None = None


def portable(method: Method) -> str | Method:
    """A built-in method's name, so that a worker uses its own copy and what it has compiled for it."""
    return (
        method.name if method.name in registry.NAMES and registry.resolve(method.name) is method else method
    )


def accepted_options(method: Method) -> set[str]:
    """The keywords that `fit` takes for a method."""
    if method.fit is None:
        return SEARCH_OPTIONS | registry.option_names(method)
    if portable(method) == "likelihood":
        return {*likelihood.NAMES, *likelihood.SPREADS, *likelihood.Options.__annotations__}
    own = inspect.signature(method.fit).parameters.values()
    named = {option.name for option in own if option.default is not option.empty} - {"progress"}
    return SEARCH_OPTIONS | registry.option_names(method) | named


def fit_rows(runs: Sequence[Run], identity: Mapping[str, Any], **where: Any) -> Iterator[dict[str, Any]]:
    """A row for each run, in order. `where` holds `executor`, `checkpoint` and `progress`."""
    for part in parts.run_parts(_fit_one, runs, identity=identity, **where):
        yield json.loads(part["row"].tobytes())


def row_of(fit: Fit) -> dict[str, Any]:
    """A fit as one flat row."""
    row = {**vars(fit.growth), "phi_prime": fit.phi_prime, "score": fit.score, "converged": fit.converged}
    row |= {**fit.params, **{f"{name}_se": value for name, value in fit.se.items()}}
    for name in ("linf", "k"):
        if name in fit.ranges:
            row[f"{name}_from"], row[f"{name}_to"] = fit.ranges[name]
    if "window" in fit.options:
        row["window"] = fit.options["window"]
    return plain({**row, "warnings": " | ".join(fit.warnings) or None, "error": None})


def describe(error: Exception) -> str:
    """What to put in a row's "error"."""
    return (
        str(error)
        if isinstance(error, InputError | MissingExtraError | OSError)
        else f"{type(error).__name__}: {error}"
    )


def _fit_one(run: Run) -> dict[str, np.ndarray]:
    try:
        if isinstance(run.data, str):
            raise InputError(run.data)
        data = run.data if run.width is None else run.data.rebin(run.width)
        row = row_of(fit_table(data, run.method, **run.options))
    except Exception as error:  # whatever is wrong with one table, the others go on
        row = {**dict.fromkeys(_ALWAYS), "converged": False, "error": describe(error)}
    return {"row": np.frombuffer(json.dumps(row).encode(), np.uint8)}
