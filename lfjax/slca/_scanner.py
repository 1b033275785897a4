"""How SLCA's fit scores its trials, in NumPy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lfjax._core.growth import calendar_time, growth_time
from lfjax._search.scanner import Points, Scanner
from lfjax.slca._score import Prepared, sample_sums, score_of


class HostScanner(Scanner):
    """The best anchor is the angle of a complex sum, so no anchors are tried."""

    def best_seasons(self, table: np.ndarray, linf: Any, k: Any, c: Any, wp: Any) -> Points:
        found = [
            best_seasons(self.tables[number], *(values[table == number] for values in (linf, k, c, wp)))
            for number in np.unique(table)
        ]
        return Points(*np.concatenate(found, axis=1))

    def scores(self, table: int, curves: Sequence[np.ndarray]) -> np.ndarray:
        return score_of(self.tables[table], *curves, xp=np)


def best_seasons(prepared: Prepared, linf: Any, k: Any, c: Any, wp: Any) -> Points:
    """Each of `linf[job, pair]` and `k` at its best anchor, and the best of `c[job, season]` and `wp`."""
    real, imaginary = sample_sums(prepared, linf[..., None], k[..., None])
    clock = growth_time(prepared.phase[:, None], c[:, None], wp[:, None], np)
    sums = (real + 1j * imaginary) @ np.exp(-2j * np.pi * clock)
    season = np.abs(sums).argmax(axis=2)
    best = np.take_along_axis(sums, season[..., None], axis=2)[..., 0]
    c, wp = (np.take_along_axis(values, season, axis=1) for values in (c, wp))
    return Points(linf, k, calendar_time(np.angle(best) / (-2 * np.pi), c, wp, np), c, wp, np.abs(best))
