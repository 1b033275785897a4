"""Stock status as a step of a batch: a row for each year."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._workflows.fit import fit
from lfjax._workflows.rows import warning_cells
from lfjax.status import lbspr
from lfjax.status._inputs import LifeHistoryOptions

_OWN = {
    *(name for name, p in inspect.signature(lbspr).parameters.items() if p.kind is p.KEYWORD_ONLY),
    *LifeHistoryOptions.__annotations__,
}
_OF_GROWTH = {"priors", "temperature", "taxon", "tags", "ages", "seasonal", "seed"}
OPTIONS = frozenset(_OWN | _OF_GROWTH)
REVISION = 1  # raise it when a release changes these rows, so that checkpoints recompute them
BLANK = dict.fromkeys(("year", "spr", "f_over_m", "sl50", "sl95"))


def status_rows(data: LengthFrequency, _: object, options: Mapping[str, Any]) -> list[dict[str, Any]]:
    """`lbspr` for one stock. Where its Linf is not given, `estimate` supplies growth and its uncertainty."""
    own = {name: value for name, value in options.items() if name in _OWN and value is not None}
    own |= {name: _held(name, own[name]) for name in ("linf", "k") if name in own}
    growth = None
    if "linf" not in own:
        animal = {name: options[name] for name in _OF_GROWTH & options.keys()}
        growth = fit(data, "estimate", k=own.pop("k", None), **animal)
    status = lbspr(data, growth, **own)
    common: dict[str, Any] = {name: status.inputs[name] for name in ("linf", "m_over_k", "lm50", "lm95")}
    common |= {"basis": getattr(growth, "basis", None), **warning_cells(status.warnings)}
    columns = plain(status._frame())
    columns["year"] = [None if year is None else int(year) for year in columns["year"]]
    return [dict(zip(columns, row, strict=True)) | common for row in zip(*columns.values(), strict=True)]


def _held(name: str, value: Any) -> Any:
    """The one number of a range that holds a parameter."""
    values = np.unique(value)
    if values.size != 1:
        raise InputError(f"{name} is {value}; expected one number for stock status, and not a range.")
    return values.item()
