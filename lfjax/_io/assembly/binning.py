"""Putting raw lengths in classes."""

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly import classes
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.classes import Lengths
from lfjax._io.assembly.hints import Hints, option

_FEWEST, _MOST = 15, 60  # classes that a chosen width may make, for few fish and for many


def bin_lengths(lengths: Lengths, hints: Hints, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """Class limits, and the class of each length. Limits are multiples of the width, or run from `start`."""
    values, fish = lengths.labels.low[: lengths.ordinary], lengths.fish[: lengths.ordinary]
    step = resolution(values)
    usual = _usual_step(values, fish, step)
    width = hints.width
    coarse = usual == step and values[-1] - values[0] < min(_MOST, 3 * values.size) * step
    if hints.start is None and ((width is None and coarse) or (width == step and hints.labels)):
        point = hints.labels or "mid"
        log.notes.append(
            f"Lengths step by {step:g}, so each was read as the {point} point of a class {step:g} wide. "
            f"{option('labels')} and {option('width')} change that."
        )
        return classes.from_values(lengths, point, step, Hints(uneven=False), Log())
    if width is None:
        width = _chosen_width(values[-1] - values[0], fish.sum(), usual)
        log.notes.append(f"Lengths were put in classes {width:g} wide. {option('width')} sets another.")
    elif width < 10 * usual and abs(width / usual - round(width / usual)) > 1e-6 and values.size > 5:
        log.warn(
            "uneven_filling",
            f"Lengths were recorded to {usual:g}, so classes {width:g} wide fill unevenly and may show false "
            f"peaks. Give {option('width')} a multiple of {usual:g}.",
        )
    first = hints.start
    if first is None:
        first = width * np.floor(values[0] * (1 + 2e-7) / width + 1e-9)
    elif first > values[0] * (1 + 2e-7):
        raise InputError(f"{lengths.place(0)}, which is below {first:g}. Give a lower {option('start')}.")
    return classes.even_classes(lengths, first, width)


def resolution(values: np.ndarray) -> float:
    """The step to which ascending lengths were recorded, judged on their first six digits."""
    tick = 10.0 ** (np.floor(np.log10(max(values[-1], 1e-100))) - 5)
    ticks = np.round(values / tick).astype(np.int64)
    step = int(np.gcd.reduce(np.diff(ticks))) if values.size > 1 else 0
    if not step or values.size < 5 or values.size * step < 0.2 * (ticks[-1] - ticks[0]):
        # Few lengths share large factors by chance, so only their decimals count.
        common = int(np.gcd.reduce(ticks))
        step = max(10**k for k in range(6) if common % 10**k == 0 and (k == 0 or 10**k * tick < 1.5))
    return float(f"{step * tick:.6g}")


def _usual_step(values: np.ndarray, fish: np.ndarray, step: float) -> float:
    """The coarser step of nine fish in ten, where only a few were measured more finely."""
    for times in (10, 5, 2) if values.size < 100_000 else ():
        rungs = values / (times * step)
        on = np.abs(rungs - np.round(rungs)) < 1e-4
        if fish[on].sum() >= 0.9 * fish.sum() and np.count_nonzero(on) >= 5:
            return times * step
    return step


def _chosen_width(span: float, fish: float, step: float) -> float:
    """The narrowest round multiple of `step` that makes at most about 2 sqrt(fish) classes."""
    least = max(span / np.clip(2 * np.sqrt(fish), _FEWEST, _MOST), step) * (1 - 1e-9)
    power = 10.0 ** np.floor(np.log10(least))
    for width in (power * each for each in (1, 2, 5, 10)):
        if width >= least and (abs(width / step - round(width / step)) < 1e-6 or width > 50 * step):
            return float(f"{width:.6g}")
    return float(f"{step * np.ceil(least / step):.6g}")
