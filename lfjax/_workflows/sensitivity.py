"""How far an estimate moves with the analyst's choices, changed one at a time."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json, ranked
from lfjax._parallel.executors import Pool
from lfjax._search.method import Method, Scorer
from lfjax._search.options import SearchOptions
from lfjax._search.results import Fit
from lfjax._workflows import registry, runs
from lfjax._workflows.fit import fit as fit_table
from lfjax._workflows.rows import Rows

_WINDOWS = (3, 5, 7, 9, 11)
_WIDTHS = (2, 3)  # times the table's own
_AGES = (0.5, 0.75, 1.5, 2)  # times the first fit's
_NOTABLE = {"linf": ("Linf", 0.1), "k": ("K", 0.2)}
_CAUSES = {
    "window": "a window of {}",
    "width": "a class width of {}",
    "max_age": "a maximum age of {}",
    "leave_out": "{} left out",
}


class Sensitivity(Rows):
    """A row for the fit as given, whose "setting" is "base", then a row for each change.

    "setting" and "value" say what was changed. "linf_change" and "k_change" are fractions of the base.

    Attributes:
        fit: the base fit.
    """

    def __init__(self, fit: Fit, rows: Iterable[Mapping[str, Any]]) -> None:
        super().__init__(rows, runs.LAST_COLUMNS)
        self.fit = fit

    @property
    def spread(self) -> dict[str, dict[str, tuple[float, float]]]:
        """For each setting, the lowest and highest Linf, K and phi' that it gave, the base included."""
        fitted = [row for row in self if row["error"] is None]
        spread = {}
        for setting in dict.fromkeys(row["setting"] for row in fitted[1:]):
            group = [row for row in fitted if row["setting"] in ("base", setting)]
            columns = {name: [row[name] for row in group] for name in ("linf", "k", "phi_prime")}
            spread[setting] = {name: (min(values), max(values)) for name, values in columns.items()}
        return spread

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The base fit's warnings, each setting's largest move over 10% in Linf or 20% in K, and failures."""
        found: list[str] = list(self.fit.warnings)
        for setting in self.spread:
            group = [row for row in self if row["setting"] == setting and row["error"] is None]
            moves = [(row, name) for row in group for name in _NOTABLE]
            row, name = max(moves, key=lambda move: _size(*move))
            if _size(row, name) > 1:
                cause = _CAUSES[setting].format(value_text(row["value"]))
                text = f"{_NOTABLE[name][0]} moves by {row[f'{name}_change']:+.0%} with {cause}."
                found.append(Caution(text, "sensitive_to_setting"))
        for row in self:
            if row["error"] is not None:
                cause = _CAUSES[row["setting"]].format(value_text(row["value"]))
                found.append(Caution(f"The fit failed with {cause}: {row['error']}", "refit_failed", "minor"))
        return ranked(found)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as `lfjax sensitivity --json` prints it."""
        summary = {"method": self.fit.method, "spread": self.spread, **as_json(self.warnings)}
        return plain({**summary, "fit": self.fit.to_dict(), **super().to_dict()})


def sensitivity(
    data: LengthFrequency,
    method: str | Method | Scorer = "elefan",
    *,
    windows: ArrayLike | None = None,
    widths: ArrayLike | None = None,
    max_ages: ArrayLike | None = None,
    leave_out: bool = True,
    executor: Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[SearchOptions],
) -> Sensitivity:
    """Repeat a fit with one thing changed at a time, to show how much it rests on the analyst's choices.

    Each row is what `lfjax.fit` gives with that change, so ranges and windows that are not given are
    chosen afresh for each row. A change in K is `K / K_base - 1`, and likewise in Linf.

    Args:
        data: the table.
        method: a method's name, or your own `Method`.
        windows: ELEFAN's windows to try, in classes. By default 3, 5, 7, 9 and 11. An empty list skips
            this setting, and so for the next two.
        widths: class widths to regroup into, in the table's unit. By default twice and three times its own.
        max_ages: maximum ages in years, for a method that has one. By default from half to twice the base.
        leave_out: leave out each sample in turn.
        executor: a `concurrent.futures` executor or a Dask client, which is sent one fit at a time.
        checkpoint: a folder that keeps finished fits, so that the same call resumes.
        progress: called with the fits done and their total.
        **options: those of `lfjax.fit`.

    Returns:
        A table with a row for the fit as given, and one for each change.

    Raises:
        MachineError: if the machine failed in any fit. Its `table` holds the rows, if any were finished.

    Example:
        >>> data = lfjax.example("simulated")
        >>> table = lfjax.sensitivity(data, windows=[7], widths=[], max_ages=[], leave_out=False)
        >>> table["setting"].tolist()
        ['base', 'window']
    """
    chosen = registry.resolve(method)
    accepted = chosen.accepted_options() | {"width"}
    given = {"window": windows, "width": widths, "max_age": max_ages}
    values = {name: _checked(name, given[name]) for name in given if given[name] is not None}
    for name in values.keys() - accepted:
        if values[name]:
            raise InputError(f"{name}s is given, but the method {chosen.name} has no {name}. Leave it out.")
    base = fit_table(data, chosen, **options)
    values = {name: tried for name, tried in {**_defaults(data, base), **values}.items() if name in accepted}
    unchanged = runs.Run(data, runs.portable(chosen), options, revision=chosen.revision)
    changes = list(_changes(unchanged, data, values, leave_out))
    labels = [change[:2] for change in changes]
    work = {"data": data, "method": unchanged.method, "options": options, "changes": labels}
    found = runs.run_all(
        [run for _, _, run in changes],
        {"kind of run": "sensitivity", **work},
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
    )
    rows = zip([("base", None), *labels], [[runs.row_of(base)], *found], strict=True)
    table = Sensitivity(base, (_compared(*label, runs.NO_FIT | row, base) for label, (row,) in rows))
    runs.check_finished(table)
    return table


def value_text(value: float | str | None) -> str:
    """A row's "value", for people to read."""
    return "" if value is None else value if isinstance(value, str) else f"{value:g}"


def _checked(name: str, values: Any) -> list[float]:
    array = checks.numbers(f"{name}s", values).ravel()
    checks.require(f"{name}s", array, array > 0, "a number above 0")
    if name != "window":
        return array.tolist()
    checks.require("windows", array, (array % 2 == 1) & (array >= 3), "an odd number of classes, 3 or more")
    return array.astype(int).tolist()


def _defaults(data: LengthFrequency, base: Fit) -> dict[str, list[float]]:
    width = float(np.median(np.diff(data.edges)))
    age = base.options.get("max_age") or math.ceil(-math.log(0.05) / base.growth.k)
    return {
        "window": list(_WINDOWS),
        "width": [float(f"{factor * width:.12g}") for factor in _WIDTHS],
        "max_age": [float(factor * age) for factor in _AGES],
    }


def _changes(
    base: runs.Run, data: LengthFrequency, values: Mapping[str, list[float]], leave_out: bool
) -> Iterator[tuple[str, Any, runs.Run]]:
    for name, tried in values.items():
        for value in tried:
            change: Any = {"width": value} if name == "width" else {"options": {**base.options, name: value}}
            yield name, value, base._replace(**change)
    filled = np.flatnonzero(data.totals)
    for sample in filled if leave_out and filled.size > 1 else ():
        kept = np.arange(len(data.times)) != sample
        if base.options.get("starting_point") is None:
            rest = data.select(samples=kept)
        else:  # which names a sample by its position, so none may move
            rest = data.replace(counts=data.counts * kept[:, None])
        yield "leave_out", data.labels[sample], base._replace(data=rest)


def _compared(setting: str, value: Any, row: dict[str, Any], base: Fit) -> dict[str, Any]:
    moves = {
        f"{name}_change": None if row[name] is None else row[name] / getattr(base.growth, name) - 1
        for name in _NOTABLE
    }
    return {"setting": setting, "value": value, "linf": row["linf"], "k": row["k"], **moves, **row}


def _size(row: Mapping[str, Any], name: str) -> float:
    return abs(row[f"{name}_change"]) / _NOTABLE[name][1]
