"""Stocks that break the likelihood's assumptions. Each is type 8 of Isaac's Series II, with one change."""

import dataclasses
from typing import Any

from benchmarks.papers.isaac.cases import CASES, Case

_CHANGES: dict[str, dict[str, Any]] = {
    "Linf and K correlated, -0.7": {"correlation": -0.7},
    "uneven cohorts, log sd 1": {"cohort_log_sd": 1.0},
    "dome: 50% kept at 10 and 35": {"l50": 10, "l95": 14, "dome_l50": 35, "dome_l05": 45},
    "spawning shifts, sd 1 month": {"spawning_shift_sd": 1 / 12},
    "2% outliers": {"outliers": 0.02},
}

BROKEN = [
    Case("X", number, label, dataclasses.replace(CASES["II-8"].settings, width=2, **changes), {})
    for number, (label, changes) in enumerate(_CHANGES.items(), 1)
]
