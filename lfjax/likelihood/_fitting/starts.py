"""Where the search begins. Nothing here depends on the unit of length, or favours any K."""

from collections.abc import Callable

import numpy as np

from lfjax._core.growth import calendar_time, growth_time
from lfjax._core.table import LengthFrequency
from lfjax.likelihood._model import parameters
from lfjax.likelihood._model.options import Options
from lfjax.likelihood._model.parameters import COUNT, INDEX
from lfjax.likelihood._model.prepared import Box, Prepared, fish_measured, length_at_share

_K_SPAN = (0.035, 16.0)
_BAND = 1.85  # the ratio of the highest K of a band to its lowest
_PER_BAND = 14
_LINF = np.geomspace(0.9, 1.9, 14)  # over the largest common length
_USUAL_LINF = 4  # its position there


def starts(data: LengthFrequency, prepared: Prepared, box: Box, options: Options) -> list[np.ndarray]:
    """Up to two searched vectors for each band of K, and twice as many with two pulses.

    One is a blurred stock in the middle of the band, whose wide basin suits tables with few modes.
    The other is the band's best peak of SLCA, which finds the narrow optima of tables with many.
    """
    scale = float(prepared.scale)
    largest = min(scale, 1.25 * length_at_share(data, 0.95))  # the second holds where outliers are many
    linf = _within("linf", largest * _LINF, options)
    low, high = options.ranges.get("k", (options.fixed["k"],) * 2 if "k" in options.fixed else _K_SPAN)
    bands = max(round(np.log(high / low) / np.log(_BAND)), 1 if low == high else 3)
    k = np.geomspace(low, high, bands * _PER_BAND)
    c, wp = _seasons(options)
    waves = _slca(data, linf, k, c, wp)
    season, height = np.abs(waves).argmax(axis=2), np.abs(waves).max(axis=2)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(height, 1), (3, 3)).max(axis=(2, 3))
    peaks = np.where(height >= around, height, 0)
    peaks[:, [0, -1]] = 0

    gear_and_deaths = _gear_and_deaths(data, options)

    def start(i: int, j: int, blur: float) -> np.ndarray:
        q = season[i, j]
        anchor = calendar_time(np.angle(waves[i, j, q]) / (2 * np.pi), c[q], wp[q], np) % 1
        values = {"linf": linf[i], "k": k[j], "t_anchor": anchor, "c": c[q], "wp": wp[q]}
        values |= {"cv_linf": 0.1 * blur, "cv_k": 0.12 * blur, "recruit_sd": 0.1 * blur / max(k[j], 1) ** 0.5}
        values |= gear_and_deaths(linf[i], k[j])
        x = parameters.vector(values, scale, len(prepared.x) - COUNT)
        for at in (INDEX["t_anchor"], INDEX["wp"]):
            if np.isfinite(box.low[at]):
                x[at] -= np.round(x[at] - (box.low[at] + box.high[at]) / 2)
        return np.where(box.free, np.clip(x, box.low, box.high), prepared.x)

    found = []
    for band in range(bands):
        first = band * _PER_BAND
        found.append(start(_USUAL_LINF, first + _PER_BAND // 2, 1.0))
        inside = peaks[:, first : first + _PER_BAND]
        if inside.any():
            i, j = divmod(int(inside.argmax()), _PER_BAND)
            found.append(start(i, first + j, 0.5))
    return found + [_split(x, box) for x in found if options.pulses == 2]


def regeared(
    x: np.ndarray, data: LengthFrequency, prepared: Prepared, box: Box, options: Options
) -> list[np.ndarray]:
    """The same growth with Z and selection started afresh, since they have optima of their own."""
    scale = float(prepared.scale)
    linf, k = scale * np.exp(x[INDEX["linf"]]), np.exp(x[INDEX["k"]])
    values = _gear_and_deaths(data, options)(linf, k)
    renewed = np.isin(np.arange(x.size), [INDEX[name] for name in values]) | (np.arange(x.size) >= COUNT)
    guesses = (parameters.vector(v, scale, x.size - COUNT) for v in (values, {"z": values["z"], "l50": 0.0}))
    return [np.where(renewed & box.free, np.clip(guess, box.low, box.high), x) for guess in guesses]


def _split(x: np.ndarray, box: Box) -> np.ndarray:
    """Two equal pulses close about the anchor, which SLCA takes for one."""
    split = x.copy()
    split[[INDEX["second_share"], INDEX["second_lag"]]] = 0.5, 0.3
    split[INDEX["t_anchor"]] -= 0.15
    split[INDEX["recruit_sd"]] = parameters.coordinate("recruit_sd", 0.04, 1.0)
    return np.where(box.free, np.clip(split, box.low, box.high), x)


def _within(name: str, values: np.ndarray, options: Options) -> np.ndarray:
    """`values`, squeezed into what the user allows."""
    if name in options.fixed:
        return np.full(values.size, options.fixed[name])
    low, high = options.ranges.get(name, (0, np.inf))
    ends = np.clip(values[[0, -1]], low, high)
    first, last = ends if ends[0] < ends[1] else (low, high)
    return np.geomspace(first, last, values.size)


def _seasons(options: Options) -> tuple[np.ndarray, np.ndarray]:
    held = options.held
    wp = np.array([held["wp"]]) if "wp" in held else np.arange(8) / 8
    return np.full(wp.size, held.get("c", 0.4)), wp


def _slca(
    data: LengthFrequency, linf: np.ndarray, k: np.ndarray, c: np.ndarray, wp: np.ndarray
) -> np.ndarray:
    """Shepherd's sum `[linf, k, season]` as a complex number, whose angle is the anchor in growth time.

    The grid is small, so NumPy takes less time than compiling would.
    """
    tau = growth_time(data.times[:, None] % 1, c, wp, np)
    by_class = np.sqrt(fish_measured(data)).T @ np.exp(2j * np.pi * tau)
    inside = data.edges < linf[:, None]
    inside[:, -1] &= not data.open_top
    age = -np.log1p(-np.where(inside, data.edges / linf[:, None], 0))[:, None] / k[:, None]
    angle = (2 * np.pi * age).astype(np.float32)
    turn = np.cos(angle) - 1j * np.sin(angle)
    mean = np.diff(turn) * 1j * (inside[:, None, 1:] / np.maximum(np.diff(angle), 1e-9))
    return mean @ by_class


def _gear_and_deaths(data: LengthFrequency, options: Options) -> Callable[[float, float], dict[str, float]]:
    """Given Linf and K: L50 from the catch's rising side, and Beverton and Holt's Z from beyond it."""
    pooled, middles = fish_measured(data).sum(axis=0), data.midlengths
    density = pooled / np.diff(data.edges)
    rise = int(np.argmax(density >= 0.4 * np.sort(density)[-min(3, int(np.count_nonzero(density)))]))
    l50 = options.fixed.get("l50", min(data.edges[rise], length_at_share(data, 0.08)))
    common = length_at_share(data, 0.6)

    def guess(linf: float, k: float) -> dict[str, float]:
        full = max(np.searchsorted(middles, min(l50 + 0.08 * linf, common)) - 1, 0)
        mean = np.average(middles[full:], weights=pooled[full:])
        ratio = np.clip((linf - mean) / (mean - data.edges[full]), 0.5, 10)
        return {"z": ratio * k, "l50": l50, "l95": 1.25 * l50 + 0.025 * linf}

    return guess
