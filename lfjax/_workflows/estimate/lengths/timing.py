"""Placing a curve in the year: its anchor, and any season in its growth.

Each sample's peaks say at which time of year, in growth time, their cohorts began. Without seasons these
times agree. With seasons they swing through the year, as growth time runs ahead of the calendar and behind.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from lfjax._core.growth import calendar_time, growth_time
from lfjax._workflows.estimate.lengths.features import yearly_wave
from lfjax._workflows.estimate.lengths.profiles import Profiles

_C, _WP = (axis.ravel() for axis in np.meshgrid(np.linspace(0, 1, 11), np.arange(36) / 36, indexing="ij"))
_CHANNELS = np.array([0.5, 1, 0.5, 0.5, 1, 0, 0.5], np.float32)
_FEWEST_MONTHS = 4
_BY_CHANCE = 0.03
_TURN = 2 * np.pi


class Season(NamedTuple):
    """The best C and WP, whether chance would seldom give as much, and values of both from resampling."""

    c: float
    wp: float
    clear: bool
    draws: tuple[np.ndarray, np.ndarray]


def anchors(table: Profiles, linf: np.ndarray, k: np.ndarray, c: np.ndarray, wp: np.ndarray) -> np.ndarray:
    """For each curve, the anchor that takes it through the most peaks."""
    clocks = np.exp(1j * _TURN * growth_time(table.times % 1, c[:, None], wp[:, None], np))
    total = np.sum(_by_sample(table, linf, k) * clocks, axis=1)
    return calendar_time(np.angle(total) / _TURN, c, wp, np) % 1 % 1


def season(table: Profiles, linf: float, k: float, draws: int, rng: np.random.Generator) -> Season:
    """The season that makes the samples agree best, with an F test of the gain in their agreement."""
    samples = _by_sample(table, np.array([linf]), np.array([k]))[0]
    terms = samples * np.exp(1j * _TURN * growth_time(table.times % 1, _C[:, None], _WP[:, None], np))
    agreement = np.abs(terms.sum(axis=1))
    best = int(agreement.argmax())
    sizes = np.abs(samples) + 1e-12
    freedom = sizes.sum() ** 2 / np.sum(sizes**2) - 3
    left, before = sizes.sum() - agreement[best], sizes.sum() - agreement[0]
    months = np.unique(np.floor(12 * (table.times % 1))).size
    clear = months >= _FEWEST_MONTHS and freedom > 1
    clear = clear and special.fdtrc(2, freedom, (before - left) / 2 / (left / freedom)) < _BY_CHANCE
    again = np.abs(terms @ rng.exponential(size=(samples.size, min(draws, 200)))).argmax(axis=0)
    again = np.resize(again, draws)
    return Season(float(_C[best]), float(_WP[best]), bool(clear), (_C[again], _WP[again]))


def _by_sample(table: Profiles, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
    """`[curve, sample]`: the yearly wave in each sample's peaks."""
    return yearly_wave(linf / table.scale, k) @ np.tensordot(_CHANNELS, table.channels, 1).T
