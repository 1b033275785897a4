"""Choosing where to search, so that a fit avoids the false peaks of a wide grid.

Linf's range comes from the largest fish, and K's from the pilot scan. The constants were set on stocks
0 to 399 of `benchmarks/accuracy/mixed_stocks.py`; `benchmarks/accuracy/false_peaks.py` tries them on others.
"""

from typing import NamedTuple

import numpy as np

from lfjax._core import regroup
from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._numerics.peaks import separate_peaks
from lfjax._search import pilot
from lfjax._search.bounds import Range, year_covered
from lfjax._search.method import Method
from lfjax._search.results import Peak
from lfjax._search.tiles import Sweeper

_PILOT = Method("pilot", pilot.prepare, pilot.score, pilot.sweep, block=8)
_LINF = (0.78, 1.35)  # times the largest length, as are the next two
_PILOT_LINF = np.array([0.85, 0.92, 1.0, 1.08])
_PIVOT = 0.375  # curves on one ridge grow equally fast at this length
_PILOT_K = np.geomspace(0.03, 16, 128)
_FASTEST = 12.0  # the highest K that a range is centred on
_ENOUGH_GAIN = 10.0

UNDETERMINED = (
    "These data do not determine growth: no modes can be seen to follow a curve, beyond what noise would "
    "give. The estimate depends on the range searched, so do not rely on it. More fish, samples across "
    "the year, or some tags or ages would help; wider classes help where lengths heap on round numbers."
)


class Choice(NamedTuple):
    """Ranges of Linf and K, ELEFAN's window, the pilot's peaks (best first), and any reason for doubt."""

    linf: Range
    k: Range
    window: int
    peaks: tuple[Peak, ...] = ()
    doubt: str | None = None

    def with_fish(self, k: Range | None) -> "Choice":
        """For a score that tags or ages join. They know K better than the pilot, which saw only lengths."""
        return self._replace(k=k or (self.k[0] / 2.5, self.k[1] * 2.5), doubt=None)


def length_at(data: LengthFrequency, share: float) -> float:
    """The length below which that share of all the fish lie, strays apart."""
    classes = regroup.ordinary_classes(data.edges, data.counts)
    running = np.append(0, np.cumsum(data.counts[:, :classes].sum(axis=0)))
    return float(np.interp(share * running[-1], running, data.edges[: classes + 1]))


def typical_length(data: LengthFrequency) -> float:
    """The median length."""
    return length_at(data, 0.5)


def choose(data: LengthFrequency, linf: Range | None = None, k: Range | None = None) -> Choice:
    """Fill in the ranges that are not given."""
    largest = length_at(checked_table(data), 0.998)
    linf = linf or (_LINF[0] * largest, _LINF[1] * largest)
    if k is not None and not data.dated:
        return Choice(linf, k, 5)
    peaks = _pilot_peaks(data, largest)
    doubt = _doubt(data, peaks[0])
    if k is not None:
        return Choice(linf, k, 5, peaks, doubt)
    return Choice(linf, _k_range(peaks[0], linf, largest), _window(data, peaks[0].k, largest), peaks, doubt)


def _pilot_peaks(data: LengthFrequency, largest: float) -> tuple[Peak, ...]:
    linf, k = np.meshgrid(largest * _PILOT_LINF, _PILOT_K, indexing="ij")
    cells = (linf.reshape(1, -1), k.reshape(1, -1), np.zeros((1, 1)), np.zeros((1, 1)))
    found = Sweeper(_PILOT, [pilot.prepare(data)])(np.zeros(1, int), *cells)
    gain, anchor = (np.nan_to_num(values.reshape(k.shape), posinf=0, neginf=0) for values in found)
    places = map(tuple, separate_peaks(gain, 5, (linf.size, 8)))
    return tuple(Peak(Growth(linf[place], k[place], anchor[place]), float(gain[place])) for place in places)


def _doubt(data: LengthFrequency, peak: Peak) -> str | None:
    if peak.score < _ENOUGH_GAIN:
        return UNDETERMINED
    # Growth shows in the spacing of several cohorts' modes, or in how far one of them moves.
    covered = year_covered(data)
    if covered < 1 / 3 and peak.k > 0.7 and peak.k * covered < 0.6:
        return (
            f"These data may not determine growth: the samples span {12 * covered:.1f} months of the year, "
            "and show only one or two cohorts. Samples from other seasons, or some tags or ages, would help."
        )
    return None


def _k_range(peak: Peak, linf: Range, largest: float) -> Range:
    # The pilot's K runs low for fast growth, where one cohort spans most lengths, and is less sure there.
    rate = peak.k * peak.k ** (0.35 if peak.k > 1 else 0.05) * (peak.linf / largest - _PIVOT)
    rate = min(rate, _FASTEST * (1 - _PIVOT))
    below = 1.75 if peak.k > 1 else 1.55

    def ridge(length: float) -> float:
        return float(rate / max(length / largest - _PIVOT, 0.15))

    middle = ridge(np.sqrt(linf[0] * linf[1] / (_LINF[0] * _LINF[1])))
    return min(middle / below, ridge(linf[1])), max(middle * 1.7, ridge(linf[0]))


def _window(data: LengthFrequency, k: float, largest: float) -> int:
    """The classes between the two youngest modes, up to 9; and from 20 of them, 45% as many."""
    young = length_at(data, 0.1)
    classes = np.interp([young, young - (largest - young) * np.expm1(-k)], data.edges, range(data.edges.size))
    gap = classes[1] - classes[0]
    return int(np.clip(2 * (max(min(gap, 9), 0.45 * gap) // 2) + 1, 5, 17))
