"""How well a table's peaks and troughs travel along each growth curve of a fixed grid. NumPy, on the host.

A fish of length L at time t was born at b = t - age(L). If the curve is right, fish of one cohort share
one b, so a profile summed with the phase exp(2 pi i f b) is large. The frequency f = 1 a year finds yearly
cohorts, lower ones find strong and weak year classes, and higher ones find short pulses. The same sum
with time running backwards says how large it would be by chance.
"""

import functools
from typing import NamedTuple

import numpy as np

from lfjax._core.growth import growth_time
from lfjax._workflows.estimate.lengths.profiles import LENGTHS, Profiles

# Linf in units of the table's scale, and the growth a year at the length PIVOT, which is K (Linf - PIVOT).
# Curves that fit the same modes have nearly the same rate, so the surface's ridge follows one axis.
PIVOT = 0.35
LINF = np.array([0.56, 0.66, 0.74, 0.81, 0.87, 0.93, 0.99, 1.06, 1.14, 1.24, 1.36, 1.52, 1.73, 2.0, 2.4, 3.0])
RATE = np.geomspace(0.018, 11.0, 64)
SHAPE = (LINF.size, RATE.size)
CELL_LINF = np.repeat(LINF, RATE.size)
CELL_K = np.tile(RATE, LINF.size) / (CELL_LINF - PIVOT)
_CONTEXT = 7 * RATE.size + np.arange(1, RATE.size, 2)  # cells whose best features describe the whole table

_BANDS = [
    [0.125, 0.25, 0.375],
    [0.5, 0.625, 0.75],
    [0.875, 1.125, 1.3, 1.5, 1.75],
    [2.0, 3.0],
    [2.35, 2.7, 3.5, 4.0, 5.0],
    [6.0, 7.5, 9.3],
]
_FREQUENCIES = np.concatenate(_BANDS)
_BAND_MEANS = np.repeat(np.diag([1 / len(band) for band in _BANDS]), [len(band) for band in _BANDS], axis=1)
_TRAVELLING = [3, 4, 6]  # the channels that are followed at every frequency
_LEAST_CV = 0.03  # of length at age: finer waves than this allows are ignored
_ZONES = np.array([0.5, 1.5, 2.6, 4.0], np.float32)[:, None, None]  # years of growth beyond the smallest fish
_WINTERS = np.arange(6)[:, None] / 6
_TURN = 2 * np.pi


class Waves(NamedTuple):
    """For some cells, and then the context's: Linf, K, the age at each point, and the waves to sum with."""

    linf: np.ndarray
    k: np.ndarray
    age: np.ndarray
    yearly: np.ndarray
    half_yearly: np.ndarray
    resolved: np.ndarray
    others: np.ndarray


def waves(linf: np.ndarray, k: np.ndarray) -> Waves:
    """The waves of some curves, with Linf in units of the table's scale."""
    linf, k = np.append(linf, CELL_LINF[_CONTEXT]), np.append(k, CELL_K[_CONTEXT])
    age, blur = _ages(linf, k)
    yearly, half_yearly = (cos - 1j * sin for cos, sin in (_wave(age, blur, 1), _wave(age, blur, 2)))
    resolved = np.exp(-np.minimum(np.multiply.outer([0.5, 2.0, 6.0], blur**2), 20))
    others = np.stack([_wave(age, blur, float(f)).reshape(-1, LENGTHS.size) for f in _FREQUENCIES])
    return Waves(linf, k, age, yearly, half_yearly, resolved, others)


def yearly_wave(linf: np.ndarray, k: np.ndarray) -> np.ndarray:
    """`[curve, point]`: the one wave that finds yearly cohorts."""
    cos, sin = _wave(*_ages(linf, k), 1)
    return cos - 1j * sin


def _ages(linf: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The age at each point, and its least spread as an angle of the year."""
    room = np.maximum(linf[:, None] - LENGTHS, 1e-3)
    age = (np.log(linf[:, None] / room) / k[:, None]).astype(np.float32)
    blur = (_TURN * np.hypot(_LEAST_CV * LENGTHS, 0.006) / (k[:, None] * room)).astype(np.float32)
    blur[linf[:, None] <= LENGTHS] = 1e3
    return age, blur


def _wave(age: np.ndarray, blur: np.ndarray, frequency: float) -> np.ndarray:
    size = np.exp(-np.minimum((frequency * blur) ** 2 / 2, 20))
    angle = np.float32(_TURN * frequency) * age
    return np.stack([size * np.cos(angle), size * np.sin(angle)])


@functools.cache
def grid_waves() -> Waves:
    """The waves of the whole grid."""
    return waves(CELL_LINF, CELL_K)


def features(table: Profiles, curves: Waves) -> tuple[np.ndarray, np.ndarray]:
    """Figures of the whole table, and `[cell, feature]` for each curve."""
    signals = np.arcsinh(np.concatenate([*_yearly(table, curves), *_travelling(table, curves)]))
    by_cell = np.concatenate([signals, _placing(table, curves)], dtype=np.float32)
    context = signals[:, -_CONTEXT.size :].max(axis=1)
    return np.concatenate([table.summary, context], dtype=np.float32), by_cell[:, : -_CONTEXT.size].T


def _yearly(table: Profiles, curves: Waves) -> list[np.ndarray]:
    """The yearly wave: its size, its size by chance, its sharpness, and how many cohorts agree with it."""
    samples = table.times.size
    clocks = (np.exp(1j * _TURN * np.outer([1, -1, 0, 2], table.times)) / samples).astype(np.complex64)
    forward, _, _, twice = folded = (clocks @ table.channels).transpose(1, 0, 2)
    sums = (folded.reshape(-1, LENGTHS.size) @ curves.yearly.T).reshape(*folded.shape[:2], -1)
    total = sums[0, :2].sum(axis=0) + sums[0, 3:5].sum(axis=0) + 0.5 * sums[0, 2]
    phase = total.conj() / (np.abs(total) + 1e-9)
    energy = (table.channels**2).mean(axis=1) @ curves.resolved[0].T
    second = twice[[0, 1, 4, 6]] @ curves.half_yearly.T * phase**2
    start = np.log(curves.linf / np.maximum(curves.linf - table.quantiles[1], 1e-3)) / curves.k
    years = np.minimum(curves.age - start[:, None].astype(np.float32), _ZONES[-1])
    zones = np.clip(1.25 - np.abs(np.maximum(years, _ZONES[0]) - _ZONES) * np.float32(1.4), 0, 1)
    by_zone = (zones * curves.yearly) @ np.stack([forward[0], forward[1], forward[3] + forward[4]], axis=1)
    by_zone = by_zone.transpose(0, 2, 1).reshape(-1, phase.size) * phase
    seasons = np.exp(1j * _TURN * growth_time(table.times, 0.8, _WINTERS, np)).astype(np.complex64) / samples
    in_seasons = np.abs(seasons @ table.channels[[0, 1, 4]] @ curves.yearly.T).max(axis=1)
    return [
        3 * np.abs(sums[0]),
        10 * (in_seasons - np.abs(sums[0, [0, 1, 4]])),
        np.abs(sums[0]) * np.sqrt(samples / (energy + 1e-3)),
        3 * np.abs(sums[1, [0, 1, 2, 4, 6]]),
        3 * np.abs(sums[2, :2]),
        3 * np.abs(sums[3, [1, 4]]),
        3 * (sums[0, [0, 2, 6]] * phase).real,
        3 * second.real,
        3 * np.abs(second[2:]),
        6 * by_zone.real,
        6 * np.abs(by_zone[1::3].imag),
    ]


def _travelling(table: Profiles, curves: Waves) -> list[np.ndarray]:
    """For each band of frequencies and channel: the power that travels forward less backward, and both."""
    angle = (_TURN * np.outer(_FREQUENCIES, table.times - table.times[0])).astype(np.float32)
    chosen = table.channels[_TRAVELLING]
    clocks = np.concatenate([np.cos(angle) @ chosen, np.sin(angle) @ chosen]).transpose(1, 0, 2)
    sums = (clocks @ curves.others.transpose(0, 2, 1)).reshape(_FREQUENCIES.size, 2, len(chosen), 2, -1)
    cc, cs, sc, ss = sums[:, 0, :, 0], sums[:, 0, :, 1], sums[:, 1, :, 0], sums[:, 1, :, 1]
    onward, both = (
        _BAND_MEANS.astype(np.float32) @ power.reshape(_FREQUENCIES.size, -1)
        for power in (2 * (cc * ss - cs * sc), cc**2 + cs**2 + sc**2 + ss**2)
    )
    energy = np.repeat((chosen**2).sum(axis=(1, 2)) + 1e-3, curves.k.size)
    return [(2 * onward / energy).reshape(-1, curves.k.size), (both / energy).reshape(-1, curves.k.size)]


def _placing(table: Profiles, curves: Waves) -> np.ndarray:
    """Where the table's fish lie on each curve, and how many of them could show a mode."""
    room = curves.linf - table.quantiles[[2, 4, 6], None]
    soft_room = (room + np.hypot(room, 0.06)) / 2
    resolved = curves.resolved @ table.presence
    return np.concatenate(
        [
            np.log([curves.linf, curves.k]),
            np.log(soft_room),
            np.log(soft_room[:1] * curves.k),
            np.log(resolved + 0.3),
        ]
    )
