"""`batch`: many files, groups or tables into one tidy table of fits."""

import glob
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Unpack

from lfjax._core.errors import InputError, machine_fault
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._io.assembly.hints import Name, ReadOptions, Source
from lfjax._io.reader import read_groups
from lfjax._io.stock_options import read_stock_options
from lfjax._parallel.executors import Pool
from lfjax._search.method import Method, Scorer
from lfjax._search.options import SearchOptions
from lfjax._workflows.batch import Options, Stock, fit_stocks, plan
from lfjax._workflows.fit import FitOptions
from lfjax._workflows.rows import Rows
from lfjax._workflows.runs import describe


class BatchOptions(SearchOptions, FitOptions, total=False):
    """The options of a fit, and those of `lfjax.estimate` and `lfjax.status.lbspr`."""

    method: str | Method | Scorer
    width: float | None
    m_over_k: float | None
    m: float | None
    tmax: float | None
    lm50: float | None
    lm95: float | None
    linf_error: float | None
    m_error: float | None
    lm50_error: float | None
    fecundity_exponent: float
    m_exponent: float
    length_range: tuple[float, float] | None
    max_sd: float
    smooth: bool
    target_spr: float
    limit_spr: float
    draws: int
    resample: Literal["auto", "fish", "samples"]
    level: float


def batch(
    sources: Source | Iterable[object],
    methods: str | Method | Scorer | Sequence[str | Method | Scorer] = "elefan",
    settings: Iterable[Options] | Mapping[str, Options] | None = None,
    *,
    by: Name | Sequence[Name] | None = None,
    hints: ReadOptions | None = None,
    stock_options: Mapping[str, Options] | Source | None = None,
    executor: Pool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[BatchOptions],
) -> Rows:
    """Analyse every stock by every method with each of the settings, into one table.

    A stock that cannot be read or fitted gives a row with its "error", and the rest go on. Files are
    read here, so workers need not see them.

    Args:
        sources: a file, a folder, a pattern such as "data/*.csv", a data frame or a table; a list of
            these; or a dict that names them.
        methods: one or a list of "estimate", "elefan", "slca", "projmat", "likelihood", your own `Method`,
            and "lbspr", for stock status.
        settings: a list of dicts of options, or a dict that names them. Each goes on top of all others.
        by: the columns whose values split a file into stocks. By default the species, if it has any.
        hints: for `lfjax.read`, such as {"day_first": True}.
        stock_options: options that differ between stocks, such as {"cod": {"lm50": 35}}, which go on top
            of `options`. Or a file with a column "stock" and a column for each option.
        executor: a `concurrent.futures` executor or a Dask client, which is sent one fit at a time.
        checkpoint: a folder that keeps finished fits, so that the same call resumes.
        progress: called with the fits done and their total.
        **options: those of `lfjax.fit`, `lfjax.estimate` and `lfjax.status.lbspr`, each passed to the
            methods that have it; and `width`, which regroups the classes first, in the table's unit.

    Returns:
        A table with a row for each stock, method and setting. Stock status has a row for each year.

    Raises:
        MachineError: if the machine failed in any fit. Its `table` holds the rows, if any were finished.

    Example:
        >>> tables = {name: lfjax.example(name) for name in ("simulated", "octopus")}
        >>> len(lfjax.batch(tables, ["elefan", "slca"], [{"window": 5}, {"window": 9}]))
        6
    """
    analyses = plan(options.pop("method", methods), settings, options)
    by_stock = read_stock_options(stock_options)
    stocks = [stock for name, source in listed(sources) for stock in _stocks(name, source, by, hints or {})]
    if not stocks:
        raise InputError("There are no stocks to fit. Give some files, a folder that holds them, or tables.")
    return fit_stocks(stocks, analyses, by_stock, executor=executor, checkpoint=checkpoint, progress=progress)


def listed(sources: Any) -> Iterator[tuple[str | int | None, Any]]:
    """Each single source, after its given name, or its position if it has neither a name nor a path."""
    if isinstance(sources, Mapping):
        yield from ((str(name), source) for name, source in sources.items())
        return
    single = isinstance(sources, str) or any(hasattr(sources, sign) for sign in ("columns", "read"))
    for position, source in enumerate([sources] if single or not isinstance(sources, Iterable) else sources):
        if isinstance(source, str | os.PathLike):
            yield from ((None, file) for file in _files(os.fspath(source)))
        else:
            yield position, source


def _files(path: str) -> list[str]:
    if os.path.isfile(path):
        return [path]
    pattern = os.path.join(glob.escape(path), "*") if os.path.isdir(path) else path
    found = sorted(file for file in glob.glob(pattern, recursive=True) if os.path.isfile(file))
    return found or ([] if os.path.isdir(path) else [path])  # a missing file gets its row


def _stocks(given: str | int | None, source: Any, by: Any, hints: Mapping[str, Any]) -> list[Stock]:
    file = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    name = Path(source).stem if given is None else str(given)
    if isinstance(table := getattr(source, "__dict__", {}).get("data", source), LengthFrequency):
        return [Stock(name, None, table)]  # a table, or a simulated stock that holds one
    if isinstance(source, Exception):  # as read_groups(errors="keep") gives
        return [Stock(name, None, describe(source))]
    try:
        groups = read_groups(source, by, errors="keep", **hints)
    except Exception as error:  # whatever is wrong with one file, the others go on
        if isinstance(error, MemoryError | OSError):
            raise machine_fault(error) or error from None
        return [Stock(name, file, describe(error))]
    whole = not by and list(groups) == ["all"]
    prefix = f"{name} / " if isinstance(given, str) else ""
    return [
        Stock(
            name if whole else prefix + group, file, describe(data) if isinstance(data, Exception) else data
        )
        for group, data in groups.items()
    ]
