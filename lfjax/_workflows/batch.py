"""Many stocks, times methods, times settings."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._search.bounds import checked_range
from lfjax._search.method import Method
from lfjax._workflows import registry, runs
from lfjax._workflows.rows import Rows

_SWITCHES = ("seasonal", "sqrt_weight", "flag_peaks", "selection")


class Stock(NamedTuple):
    """A named table, or in its place the reason why there is none."""

    name: str
    file: str | None
    data: LengthFrequency | str


class Analysis(NamedTuple):
    """What to do to every stock."""

    method: Method
    label: str | None
    options: Mapping[str, Any]
    width: float | None


def plan(methods: Any, settings: Any, options: Mapping[str, Any]) -> list[Analysis]:
    """Each method with each of the settings, less the options that are for other methods."""
    listed = methods if isinstance(methods, list | tuple) else [methods]
    chosen = list(dict.fromkeys(registry.resolve(method) for method in listed))
    if not chosen:
        raise InputError(f"No method was given; expected some of: {', '.join(registry.NAMES)}.")
    named = _named(settings)
    accepted = [runs.accepted_options(method) | {"width"} for method in chosen]
    for group in (options, *(changes for _, changes in named)):
        _check_options(group, set().union(*accepted), chosen)
    analyses: list[Analysis] = []
    for method, takes in zip(chosen, accepted, strict=True):
        distinct = {}  # a method that has no window is run once, however many windows are tried
        for name, changes in named:
            own = {key: value for key, value in changes.items() if key in takes}
            used = {key: value for key, value in {**options, **own}.items() if key in takes}
            label, width = _label(own) if name is None else name, used.pop("width", None)
            distinct[label] = Analysis(method, label, used, width)
        analyses += distinct.values()
    return analyses


def fit_stocks(stocks: Sequence[Stock], analyses: Sequence[Analysis], **where: Any) -> Rows:
    """A row for each stock and analysis. `where` holds `executor`, `checkpoint` and `progress`."""
    pairs = [(stock, analysis) for stock in stocks for analysis in analyses]
    tasks = [runs.Run(stock.data, runs.portable(a.method), a.options, a.width) for stock, a in pairs]
    identity = {
        "kind of run": "batch",
        "data": [stock.data for stock in stocks],
        "methods": [runs.portable(analysis.method) for analysis in analyses],
        "settings": [(analysis.options, analysis.width) for analysis in analyses],
    }
    found = zip(pairs, runs.fit_rows(tasks, identity, **where), strict=True)
    return Rows((_row(*pair, row) for pair, row in found), ("notes", *runs.LAST_COLUMNS))


def _row(stock: Stock, analysis: Analysis, row: Mapping[str, Any]) -> dict[str, Any]:
    about: dict[str, Any] = {"stock": stock.name, "file": stock.file, "method": analysis.method.name}
    about |= {"settings": analysis.label, "samples": None, "fish": None, "unit": None}
    if isinstance(data := stock.data, LengthFrequency):
        about |= {"samples": len(data.times), "fish": float(data.counts.sum()), "unit": data.unit}
        about["notes"] = " | ".join(data.notes) or None
    return {**about, **row}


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


def _check_options(options: Mapping[str, Any], known: set[str], methods: Sequence[Method]) -> None:
    """Refuse now what would fail for every stock."""
    for name, value in options.items():
        if name not in known:
            near = difflib.get_close_matches(str(name), known) or sorted(known)
            raise InputError(
                f"{name!r} is not an option of {' or '.join(method.name for method in methods)}. "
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
