"""Many separate fits, each of which becomes a row, whether it succeeds or not."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np

from lfjax._core.errors import InputError, MachineError
from lfjax._core.growth import FIELDS
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._parallel.checkpoints import Arrays
from lfjax._parallel.executors import Pool
from lfjax._parallel.tasks import run_parts
from lfjax._search.method import Method
from lfjax._search.results import Fit
from lfjax._workflows import registry
from lfjax._workflows.fit import fit as fit_table
from lfjax._workflows.rows import WARNING_COLUMNS, Rows, warning_cells

Row = dict[str, Any]

LAST_COLUMNS = (*WARNING_COLUMNS, "error", "error_kind")
NO_FIT: Row = {**dict.fromkeys((*FIELDS, "phi_prime", "score")), "converged": False}
_INTERVALS = ("linf", "k", "phi_prime", "z")


class Where(TypedDict):
    """Where a long run is computed and kept, and who hears of its progress."""

    executor: Pool | None
    checkpoint: str | os.PathLike[str] | None
    progress: Progress | None


class UnfinishedError(MachineError):
    """The machine failed in some fits of a table.

    Attributes:
        table: all the rows. Those that are missing have the "error_kind" "machine".
    """

    table: Rows


def fitted(data: LengthFrequency, method: str | Method, options: Mapping[str, Any]) -> list[Row]:
    """The one row of a fit."""
    return [row_of(fit_table(data, method, **options))]


class Run(NamedTuple):
    """One task. `data` is text where the table could not be made, and `width` regroups it first."""

    data: LengthFrequency | str
    method: str | Method
    options: Mapping[str, Any]
    width: float | None = None
    revision: int = 1
    work: Callable[..., list[Row]] = fitted


def portable(method: Method) -> str | Method:
    """A built-in method's name, so that a worker uses its own copy and what it has compiled for it."""
    return method.name if registry.is_built_in(method) else method


def run_all(runs: Sequence[Run], identity: Mapping[str, Any], **where: Unpack[Where]) -> list[list[Row]]:
    """The rows of each run, in order. A run that failed has one, with only "error" and "error_kind".

    Bad input is a result like any other. No other failure is stored in the checkpoint.
    """
    found: list[list[Row]] = []
    revisions = [run.revision for run in runs]
    parts = run_parts(_rows, runs, identity=identity, revision=revisions, rescue=_failure, **where)
    try:
        for part in parts:
            found.append(json.loads(part["rows"].tobytes()))
    except MachineError as error:  # the workers, or the checkpoint's disk
        if not found:
            raise
        found += [[_error_row(error)]] * (len(runs) - len(found))
    return found


def check_finished(table: Rows) -> None:
    """Raise an `UnfinishedError`, which holds the table, if the machine failed in any of its rows."""
    if faults := [row["error"] for row in table if row["error_kind"] == "machine"]:
        error = UnfinishedError(
            f"{len(faults):,} of {len(table):,} rows are missing, though not for any fault in their data. "
            f"{faults[0]}"
        )
        error.table = table
        raise error


def row_of(fit: Fit) -> Row:
    """A fit as one flat row. An estimate, which has draws, adds its basis and its 95% intervals."""
    row = {**vars(fit.growth), "phi_prime": fit.phi_prime, "score": fit.score, "converged": fit.converged}
    row |= {**fit.params, **{f"{name}_se": value for name, value in fit.se.items()}}
    if hasattr(fit, "draws"):
        row |= _uncertainty(fit)
    for name in ("linf", "k"):
        if name in fit.ranges:
            row[f"{name}_from"], row[f"{name}_to"] = fit.ranges[name]
    if "window" in fit.options:
        row["window"] = fit.options["window"]
    return plain({**row, **warning_cells(fit.warnings), "error": None})


def describe(error: Exception) -> str:
    """What to put in a row's "error"."""
    return (
        str(error)
        if isinstance(error, InputError | OSError | ImportError)
        else f"{type(error).__name__}: {error}"
    )


def _uncertainty(estimate: Any) -> Row:
    row, interval = {"basis": estimate.basis}, estimate.interval(0.95)
    for name in _INTERVALS:
        row[f"{name}_low"], row[f"{name}_high"] = interval[name]
    return row


def _rows(run: Run) -> Arrays:
    try:
        if isinstance(run.data, str):
            raise InputError(run.data)
        data = run.data if run.width is None else run.data.rebin(run.width)
        return _packed(run.work(data, run.method, run.options))
    except InputError as error:  # whatever is wrong with one table, the others go on
        return _failure(error)


def _failure(error: Exception) -> Arrays:
    return _packed([_error_row(error)])


def _error_row(error: Exception) -> Row:
    kind = (
        "input"
        if isinstance(error, InputError)
        else "machine"
        if isinstance(error, MachineError)
        else "unexpected"
    )
    return {"error": describe(error), "error_kind": kind}


def _packed(rows: Iterable[Row]) -> Arrays:
    return {"rows": np.frombuffer(json.dumps(list(rows)).encode(), np.uint8)}
