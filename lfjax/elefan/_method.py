"""ELEFAN as a `Method`."""

from typing import Any

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._search.method import Method
from lfjax.elefan import _scanner, _score, _sweep


def _chosen_window(choice: Any) -> dict[str, int]:
    return {"window": choice.window}


def _warnings(data: LengthFrequency, _: Any) -> tuple[str, ...]:
    return without_open_top(data, "ELEFAN")[1]


def _points(data: LengthFrequency, **options: Any) -> np.ndarray:
    used = {name: options[name] for name in ("window", "convention", "sqrt_weight") if name in options}
    return _score.prepare(data, **used).points


METHOD = Method(
    "elefan",
    _score.prepare,
    _score.score,
    _sweep.sweep,
    pad=_score.pad,
    exact=_sweep.exact,
    statistics=_score.statistics,
    label="ELEFAN",
    score_name="ELEFAN score, ESP/ASP",
    citation="Pauly, D. and N. David. 1981. ELEFAN I, a BASIC program for the objective extraction of growth "
    "parameters from length-frequency data. Meeresforschung 28: 205-211.",
    chosen_options=_chosen_window,
    restructure=_points,
    warnings=_warnings,
    revision=2,
    flat_block=64,
    scanner=_scanner.scanner,
)
