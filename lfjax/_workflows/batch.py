"""Many stocks, times methods, times settings."""

import difflib
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Unpack

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._parallel.checkpoints import Folder
from lfjax._search.bounds import checked_range
from lfjax._search.method import Method, Scorer
from lfjax._workflows import registry, runs
from lfjax._workflows.rows import Rows, row_warnings, warning_cells

Options = Mapping[str, Any]

_SWITCHES = ("seasonal", "sqrt_weight", "flag_peaks", "selection", "smooth")


class Stock(NamedTuple):
    """A named table, or in its place the reason why there is none."""

    name: str
    file: str | None
    data: LengthFrequency | str


class Procedure(NamedTuple):
    """What a batch can do to a table, such as a method's fit.

    Attributes:
        method, work: `work(data, method, options)` gives the table's rows.
        takes: the names of its options.
        blank: the columns that its rows have even if it fails.
    """

    name: str
    method: str | Method
    takes: frozenset[str]
    revision: int
    work: Callable[..., list[runs.Row]]
    blank: runs.Row


class Analysis(NamedTuple):
    """A procedure with one of the settings, to be done to every stock. `changes` go on top of `options`."""

    procedure: Procedure
    label: str | None
    options: Options
    changes: Options

    def run(self, data: LengthFrequency | str, own: Options) -> runs.Run:
        """The task for a stock, whose `own` options come between the common ones and the setting's."""
        step = self.procedure
        used = {
            key: value for key, value in {**self.options, **own, **self.changes}.items() if key in step.takes
        }
        width = used.pop("width", None)
        return runs.Run(data, step.method, used, width, step.revision, step.work)


def _status(name: str) -> Procedure:
    from lfjax._workflows.status_rows import BLANK, OPTIONS, REVISION, status_rows

    return Procedure(name, name, OPTIONS | {"width"}, REVISION, status_rows, BLANK)


_OTHERS = {"lbspr": _status}  # the procedures that are not fits of growth


def procedure(method: str | Method | Scorer) -> Procedure:
    """The procedure that a batch knows by this name, or that fits this method."""
    if type(method) is str:
        name = checks.choice("method", method.lower(), (*registry.ALL_NAMES, *_OTHERS))
        if name in _OTHERS:
            return _OTHERS[name](name)
    found = registry.resolve(method)
    takes = frozenset({*found.accepted_options(), "width"})
    return Procedure(found.name, runs.portable(found), takes, found.revision, runs.fitted, runs.NO_FIT)


def plan(methods: Any, settings: Any, options: Options) -> list[Analysis]:
    """Each method with each of the settings, less the options that are for other methods."""
    listed = map(procedure, methods if isinstance(methods, list | tuple) else [methods])
    chosen = list({step.method: step for step in listed}.values())
    if not chosen:
        raise InputError(f"No method was given; expected some of: {', '.join(registry.ALL_NAMES)}.")
    named = _named(settings)
    for group in (options, *(changes for _, changes in named)):
        _check_options(group, chosen)
    analyses: list[Analysis] = []
    for step in chosen:
        distinct = {}  # a method that has no window is run once, however many windows are tried
        for name, changes in named:
            own = {key: value for key, value in changes.items() if key in step.takes}
            label = _label(own) if name is None else name
            distinct[label] = Analysis(step, label, options, own)
        analyses += distinct.values()
    return analyses


def fit_stocks(
    stocks: Sequence[Stock],
    analyses: Sequence[Analysis],
    by_stock: Mapping[str, Options],
    **where: Unpack[runs.Where],
) -> Rows:
    """The rows of each stock and analysis. `by_stock` holds the options of single stocks, by name."""
    spelled = {
        unicodedata.normalize("NFC", stock.name): stock.name for stock in stocks
    }  # macOS splits accents
    by_stock = {spelled.get(unicodedata.normalize("NFC", name), name): own for name, own in by_stock.items()}
    _check_stocks(by_stock, stocks, analyses)
    pairs = [(stock, analysis) for stock in stocks for analysis in analyses]
    tasks = [analysis.run(stock.data, by_stock.get(stock.name, {})) for stock, analysis in pairs]
    tables = [stock.data if isinstance(stock.data, LengthFrequency) else None for stock in stocks]
    common = [analysis.run("", {}) for analysis in analyses]
    identity = {
        "kind of run": "batch",
        "data": tables,
        "methods": [run.method for run in common],
        "settings": [(run.options, run.width) for run in common],
        **({"stock options": [by_stock.get(stock.name, {}) for stock in stocks]} if by_stock else {}),
    }
    if where["checkpoint"] and any(table is None or table.open_top for table in tables):
        where["checkpoint"] = Folder(where["checkpoint"], ["data"])  # which another release read otherwise
    found = zip(pairs, runs.run_all(tasks, identity, **where), strict=True)
    table = Rows((_row(*pair, row) for pair, rows in found for row in rows), ("notes", *runs.LAST_COLUMNS))
    runs.check_finished(table)
    return table


def _row(stock: Stock, analysis: Analysis, found: runs.Row) -> runs.Row:
    row: runs.Row = {"stock": stock.name, "file": stock.file, "method": analysis.procedure.name}
    row |= {"settings": analysis.label, "samples": None, "fish": None, "unit": None}
    if isinstance(data := stock.data, str):
        return row | analysis.procedure.blank | {"error": data, "error_kind": "input"}
    row |= {"samples": len(data.times), "fish": float(data.counts.sum()), "unit": data.unit}
    row |= analysis.procedure.blank | found | {"notes": " | ".join(data.notes) or None}
    return row | warning_cells([*row_warnings(found), *data.warnings])


def _check_stocks(
    by_stock: Mapping[str, Options], stocks: Sequence[Stock], analyses: Sequence[Analysis]
) -> None:
    names = list(dict.fromkeys(stock.name for stock in stocks))
    steps = [analysis.procedure for analysis in analyses]
    for name, options in by_stock.items():
        if name not in names:
            near = difflib.get_close_matches(name, names) or names[:5]
            raise InputError(
                f"The stock options name {name!r}, which is not among the stocks. "
                f"Leave it out, or try: {', '.join(map(repr, near))}."
            )
        try:
            _check_options(options, steps)
        except InputError as error:
            raise InputError(f"In the options of the stock {name!r}: {error}") from None


def _named(settings: Any) -> list[tuple[str | None, Mapping[str, Any]]]:
    if settings is None:
        return [(None, {})]
    named: list[tuple[str | None, Any]] = []
    if isinstance(settings, Mapping):
        named = [(str(name), changes) for name, changes in settings.items()]
    elif isinstance(settings, Iterable):
        named = [(None, changes) for changes in settings]
    if not named or not all(isinstance(changes, Mapping) for _, changes in named):
        raise InputError(
            f"settings is {settings!r}; expected a list of options, as in "
            "[{'window': 5}, {'window': 9}], or named ones, as in {'wide': {'window': 9}}."
        )
    return named


def _check_options(options: Options, steps: Sequence[Procedure]) -> None:
    """Refuse now what would fail for every stock."""
    known = {name for step in steps for name in step.takes}
    for name, value in options.items():
        if name not in known:
            near = difflib.get_close_matches(str(name), known) or sorted(known)
            raise InputError(
                f"{name!r} is not an option of {' or '.join(dict.fromkeys(step.name for step in steps))}. "
                f"Try: {', '.join(near)}."
            )
        if name in ("linf", "k", "c", "wp"):
            checked_range(name, value)
        if name in _SWITCHES and value not in (True, False):
            raise InputError(f"{name} is {value!r}; expected true or false.")
        if name == "width" and value is not None:
            checks.positive(name, value)


def _label(changes: Mapping[str, Any]) -> str | None:
    return " ".join(f"{name}={_text(plain(value))}" for name, value in changes.items()) or None


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ":".join(map(_text, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)
