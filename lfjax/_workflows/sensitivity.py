"""How far an estimate moves with the analyst's choices, changed one at a time."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._search.method import Method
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
    def warnings(self) -> tuple[str, ...]:
        """The base fit's warnings, each setting's largest move over 10% in Linf or 20% in K, and failures."""
        found = list(self.fit.warnings)
        for setting in self.spread:
            group = [row for row in self if row["setting"] == setting and row["error"] is None]
            moves = [(row, name) for row in group for name in _NOTABLE]
            row, name = max(moves, key=lambda move: _size(*move))
            if _size(row, name) > 1:
                cause = _CAUSES[setting].format(value_text(row["value"]))
                found.append(f"{_NOTABLE[name][0]} moves by {row[f'{name}_change']:+.0%} with {cause}.")
        for row in self:
            if row["error"] is not None:
                cause = _CAUSES[row["setting"]].format(value_text(row["value"]))
                found.append(f"The fit failed with {cause}: {row['error']}")
        return tuple(found)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as `lfjax sensitivity --json` prints it."""
        summary = {"method": self.fit.method, "spread": self.spread, "warnings": self.warnings}
        return plain({**summary, "fit": self.fit.to_dict(), "rows": self.rows})


def sensitivity(
    data: LengthFrequency,
    method: str | Method = "elefan",
    *,
    windows: Any = None,
    widths: Any = None,
    max_ages: Any = None,
    leave_out: bool = True,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Sensitivity:
    """Repeat a fit with one thing changed at a time. Each row is what `lfjax.fit` gives with that change.

    So ranges and windows that are not given are chosen afresh for each row. An empty list skips a setting.

    Args:
        windows: ELEFAN's windows to try. By default 3, 5, 7, 9 and 11.
        widths: class widths to regroup into. By default twice and three times the table's.
        max_ages: maximum ages in years, for a method that has one. By default from half to twice the base.
        leave_out: leave out each sample in turn.
        executor, checkpoint, progress: as for `lfjax.bootstrap`.
        options: those of `lfjax.fit`.
    """
    chosen = registry.resolve(method)
    accepted = runs.accepted_options(chosen) | {"width"}
    given = {"window": windows, "width": widths, "max_age": max_ages}
    values = {name: _checked(name, given[name]) for name in given if given[name] is not None}
    for name in values.keys() - accepted:
        if values[name]:
            raise InputError(f"{name}s is given, but the method {chosen.name} has no {name}. Leave it out.")
    base = fit_table(data, chosen, **options)
    values = {name: tried for name, tried in {**_defaults(data, base), **values}.items() if name in accepted}
    changes = list(_changes(runs.Run(data, runs.portable(chosen), options), data, values, leave_out))
    identity = {
        "kind of run": "sensitivity",
        "data": data,
        "method": runs.portable(chosen),
        "options": options,
    }
    found = runs.fit_rows(
        [run for _, _, run in changes],
        {**identity, "changes": [change[:2] for change in changes]},
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
    )
    labels = [("base", None), *(change[:2] for change in changes)]
    rows = zip(labels, [runs.row_of(base), *found], strict=True)
    return Sensitivity(base, (_compared(*label, row, base) for label, row in rows))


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
