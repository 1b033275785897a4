"""Where the classic methods search when they are given no ranges: around the estimate's first stage."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution
from lfjax._search.bounds import Range
from lfjax._workflows.estimate.rough import Rough
from lfjax._workflows.estimate.warnings import BY_BASIS
from lfjax.life_history._priors import Prior

_TAIL = 0.02  # of the posterior, left out at each end


class Choice(NamedTuple):
    """Ranges of Linf and K, ELEFAN's window, and any reason for doubt."""

    linf: Range
    k: Range
    window: int
    doubt: Caution | None = None


def choose(
    data: LengthFrequency,
    linf: Range | None = None,
    k: Range | None = None,
    options: Mapping[str, Any] | None = None,
    prior: Prior | None = None,
) -> Choice:
    """Fill in the ranges that are not given. Any tags and ages among a method's `options` join in."""
    prior, fish = prior or Prior(checked_table(data).unit), options or {}
    bounds = {name: ends for name, ends in (("linf", linf), ("k", k)) if ends and not (linf and k)}
    rough = Rough(data, replace(prior, bounds=bounds), fish.get("tags"), fish.get("ages"))
    spans, doubt = rough.spans(_TAIL), BY_BASIS[rough.basis(rough.width(rough.cells))]
    (least, most), (slowest, fastest) = spans
    # The second stage may settle near either end of a narrow interval, and has an interval of its own.
    linf = linf or (min(least, rough.curve[0] / 1.25), max(most, rough.curve[0] * 1.1))
    k = k or (min(slowest, rough.curve[1] / 1.3), max(fastest, rough.curve[1] * 1.8))
    return Choice(linf, k, _window(data, rough), None if bounds.get("k") else doubt)


def _window(data: LengthFrequency, rough: Rough) -> int:
    """The classes between the two youngest modes, up to 9; and from 20 of them, 45% as many."""
    linf, k = rough.curve
    lengths = [rough.small, rough.small - (linf - rough.small) * np.expm1(-k)]
    gap = np.ptp(np.interp(lengths, data.edges, range(data.edges.size)))
    return int(np.clip(2 * (max(min(gap, 9), 0.45 * gap) // 2) + 1, 5, 17))
