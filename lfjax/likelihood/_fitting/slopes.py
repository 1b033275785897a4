"""The log-likelihood with its gradient and Fisher's information, in NumPy, so that nothing is compiled.

A fit scores one small table a hundred times or so, which takes less time than compiling would. The pieces
of each cohort are smooth in the parameters, so their slopes come from differences, taken for all
parameters at once along a leading axis. The large table of pieces by class limits is made only once, and
its slopes are matrix products.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from lfjax.likelihood._model import ages, fish, lengths, scores, shares
from lfjax.likelihood._model.ages import Ages
from lfjax.likelihood._model.parameters import COUNT, INDEX, NAMES, scaled_values
from lfjax.likelihood._model.prepared import Prepared

_STEP = 1e-7
_CELLS_AT_ONCE = 60_000  # of pieces by class limits, to stay within the processor's cache
# The parameters by the stage of the model at which they enter. Each stage works only on the differences
# that have entered so far.
_BIRTHS = ("t_anchor", "z", "recruit_sd", "second_share", "second_lag", "year_round_share")
_SEASONS = ("c", "wp", "pooled")
_LENGTHS = ("linf", "k", "cv_linf", "cv_k")
_LAST = tuple(name for name in NAMES if name not in _BIRTHS + _SEASONS + _LENGTHS)
_STAGES = [np.array([INDEX[name] for name in names]) for names in (_BIRTHS, _SEASONS, _LENGTHS, _LAST)]


class Slope(NamedTuple):
    """The log-likelihood at a point, its gradient, Fisher's information and the expected shares."""

    value: float
    gradient: np.ndarray
    information: np.ndarray
    shares: np.ndarray


class _Trials(NamedTuple):
    """The parameters at `x`, in the first row, and with one of them moved in each other row.

    Attributes:
        moved: the position in `x` that each later row moves.
        values: `[row, parameter]`.
        ends: the number of rows that have entered by the end of each stage.
    """

    moved: np.ndarray
    values: np.ndarray
    ends: list[int]

    def first(self, rows: int | None = None) -> Any:
        """The parameters of the first rows by name, each as `[row, 1, 1]`."""
        return _ByName(self.values[:rows].T[:, :, None, None])


class _ByName:
    """Like a dict, but it makes only the views that are asked for."""

    def __init__(self, columns: np.ndarray) -> None:
        self.columns = columns

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[INDEX[name]]


@functools.lru_cache(64)
def _plan(free: bytes) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """For a mask of the named parameters: `_Trials.moved`, what each row adds to `x`, and `_Trials.ends`."""
    stages = [stage[np.frombuffer(free, bool)[stage]] for stage in _STAGES]
    moved = np.concatenate(stages)
    steps = np.concatenate([np.zeros((1, COUNT)), _STEP * np.eye(COUNT)[moved]])
    return moved, steps, np.cumsum([1, *map(len, stages)])[1:].tolist()


def measure(x: np.ndarray, prepared: Prepared, free: np.ndarray | bool = True) -> Slope:
    """The slope at `x`. Only the entries for the elements that `free` marks are to be used."""
    design, free = prepared.design, np.zeros(x.size, bool) | free
    moved, steps, ends = _plan(free[:COUNT].tobytes())
    with np.errstate(all="ignore"):
        trials = _Trials(moved, scaled_values(x[:COUNT] + steps, design.fixed_l95), ends)
        expected, slopes, columns = _share_slopes(x, trials, design, free)
        value = scores.of_counts(expected, prepared, np) + scores.of_the_rest(
            x, trials.values[0], prepared, np
        )
        value = float(value) if np.isfinite(value) else -np.inf
        if not columns.size:
            return Slope(value, np.zeros(x.size), np.zeros((x.size, x.size)), expected)

        # Each sample has a few columns of its own, which are then added into place.
        counts, inverse = prepared.counts * prepared.weights[:, None], 1 / np.maximum(expected, 1e-100)
        gradient = np.bincount(columns.ravel(), (slopes @ (counts * inverse)[..., None]).ravel(), x.size)
        own = (slopes * (counts.sum(axis=1, keepdims=True) * inverse)[:, None]) @ slopes.transpose(0, 2, 1)
        cells = columns[:, :, None] * x.size + columns[:, None]
        information = np.bincount(cells.ravel(), own.ravel(), x.size**2)
        information[:: x.size + 1] += prepared.pull**2
        information = information.reshape(x.size, x.size)
        gradient = gradient - prepared.pull**2 * (x - prepared.centre)
        for slope, pull, weight in _other_terms(trials, prepared):
            gradient[moved] += slope @ pull
            information[moved[:, None], moved] += (slope * weight) @ slope.T
    return Slope(value, gradient, information, expected)


def _other_terms(trials: _Trials, prepared: Prepared) -> list[tuple[Any, Any, Any]]:
    """For the priors and the measured fish: slopes of predictions, the score's slope in them, and weights."""
    weight = prepared.prior_pull**2
    gap = scores.prior_gaps(trials.values[0], prepared, np)
    terms = [(_differences(trials.values), -weight * gap, weight)]
    for kind, rows in prepared.fish.items():
        mean, variance = (moment[:, 0] for moment in fish.TERMS[kind](rows, trials.first(), np))
        error, weight = rows.observed - mean[0], rows.weight / variance[0]
        terms.append((_differences(mean), weight * error, weight))
        spread = weight / (2 * variance[0])
        terms.append((_differences(variance), spread * (error**2 - variance[0]), spread))
    return terms


def _share_slopes(
    x: np.ndarray, trials: _Trials, design: shares.Design, free: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The shares, their slopes `[sample, column, class]`, and each column's position in `x`."""
    varied = shares.Effects(*(free[block].any() for block in shares.blocks(design, x.size)))
    places, log_number, mean, precision = _pieces(x, trials, design, varied.delays)
    number, old = shares.numbers(log_number[0], np)
    size = max(_CELLS_AT_ONCE // (mean.shape[2] * design.limits.size), 1)
    parts = [
        _class_slopes(
            design.limits, number[rows], log_number[:, rows], mean[:, rows], precision[:, rows], varied.delays
        )
        for rows in (slice(at, at + size) for at in range(0, len(number), size))
    ]
    by_group, by_name, by_delay = (
        parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
    )
    present = by_group.sum(axis=1)
    present = np.maximum(present[:-1] + old * present[-1], 0)

    count, samples, p = trials.moved.size, len(present), trials.first()
    kept = shares.retained(p, design, np)[:, 0]
    catch = present * kept[0] + shares.FLOOR * design.even
    total, outliers = catch.sum(axis=1, keepdims=True), p["outliers"][:, 0]
    catch /= total
    expected = catch + outliers[0] * (design.even - catch)
    if not free.any():
        return expected, np.empty(0), np.empty(0)

    wanted = [i for i, used in enumerate(varied) if used]
    by_effect = (by_group, by_delay, by_group)
    slopes = np.concatenate(
        [
            by_name[:-1] + old[..., None] * by_name[-1],
            np.zeros((samples, count - by_name.shape[1], present.shape[1])),
            *(by_effect[i][:-1] for i in wanted),
        ],
        axis=1,
    )
    slopes *= kept[0]
    slopes[:, :count] += present[:, None] * _differences(kept)
    slopes -= catch[:, None] * slopes.sum(axis=2, keepdims=True)
    slopes *= ((1 - outliers[0]) / total)[..., None]
    slopes[:, :count] += (design.even - catch)[:, None] * _differences(outliers)
    columns = [trials.moved[None].repeat(samples, axis=0), *(places[i] for i in wanted)]
    return expected, slopes, np.concatenate(columns, axis=1)


def _pieces(
    x: np.ndarray, trials: _Trials, design: shares.Design, delayed: bool
) -> tuple[shares.Effects, np.ndarray, np.ndarray, np.ndarray]:
    """The effects' positions; and log numbers, means and 1/sd as `[trial, row, group or piece]`.

    If `delayed`, the second trial is an added one, in which every cohort is born a little later.
    """
    if delayed:
        trials = _Trials(
            trials.moved, trials.values[[0, *range(len(trials.values))]], [n + 1 for n in trials.ends]
        )
    births, seasons, sizes = trials.ends[:3]
    p = trials.first(births)
    since = shares.since_birth(p, design, np)
    whole = np.floor(since[0])
    places = shares.positions(whole, design, x.size, np)
    log_factor, delay = shares.effects(x, places)
    if delayed:
        delay = delay + _STEP * (np.arange(births) == 1)[:, None, None]
    young = shares.tracked(p, since - whole, delay, design, np)
    young = _widened(young._replace(log_number=young.log_number + log_factor), seasons)
    p = trials.first(seasons)
    if p["c"].any():
        young = shares.in_seasons(young, design.times[:, None] % 1, p, np)
    groups = _widened(shares.with_old(young, ages.old_fish(p["z"], whole.shape[1], np), np), sizes)
    p = trials.first(sizes)
    return places, groups.log_number, *lengths.pieces(groups, p["k"], p["linf"], p["cv_linf"], p["cv_k"], np)


def _class_slopes(
    limits: np.ndarray,
    number: np.ndarray,
    log_number: np.ndarray,
    mean: np.ndarray,
    precision: np.ndarray,
    delayed: bool,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each group's numbers by class, the slopes of their sum, and each group's slope in its delay.

    Single precision serves for the odds, which keep their relative accuracy in both tails, and for slopes.
    """
    rule, (rows, count) = lengths.rule(number.shape[1]), mean.shape[1:]
    centre = mean * precision
    line = np.array([precision[0].ravel(), centre[0].ravel()]).T
    score = (line @ np.array([limits, 0 * limits - 1])).astype(np.float32).reshape(rows, count, -1)
    np.clip(score, -lengths.REACH, lengths.REACH, out=score)
    steep = np.square(score)
    steep *= lengths.CUBIC
    steep += lengths.LINEAR
    odds = np.exp(np.multiply(score, steep, out=score), out=score)
    share = odds.astype(float)
    share += 1
    above = rule.weight @ np.reciprocal(share, out=share)
    by_group = (above[..., :-1] - above[..., 1:]) * number[..., None]
    if len(mean) == 1:
        return by_group, by_group[:, :0], by_group[:, :0]

    density = share.astype(np.float32)
    density *= np.multiply(odds, density, out=odds)
    steep -= 2 * lengths.LINEAR / 3
    density *= steep
    weight = (3 / _STEP) * (number @ rule.weight)
    moves = np.array([centre[1:] - centre[0], precision[1:] - precision[0]], np.float32)
    moves *= weight.astype(np.float32)
    moves = moves.transpose(0, 2, 1, 3)  # [shift or squeeze, row, trial, piece]
    gains = _differences(log_number).transpose(1, 0, 2)

    def of_shape(moves: np.ndarray) -> np.ndarray:
        shift, squeeze = (moves @ density).astype(float)
        above = shift - limits * squeeze
        return above[..., :-1] - above[..., 1:]

    by_name = of_shape(moves[:, :, int(delayed) :]) + gains[:, int(delayed) :] @ by_group
    if not delayed:
        return by_group, by_name, by_group[:, :0]
    by_delay = of_shape(moves[:, :, :1] * rule.member.astype(np.float32)) + gains[:, 0, :, None] * by_group
    return by_group, by_name, by_delay


def _differences(values: np.ndarray) -> np.ndarray:
    return (values[1:] - values[0]) * (1 / _STEP)


def _widened(groups: Ages, trials: int) -> Ages:
    """With copies of the first trial, for the parameters that enter next."""
    have = len(groups.mean)
    if trials == have:
        return groups
    rows = np.arange(trials)
    rows[have:] = 0
    return Ages(*(values.take(rows, axis=0) for values in groups))
