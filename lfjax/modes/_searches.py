"""The search for one mixture: its constraints, its bounds and its starts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.multistart import Problem
from lfjax.modes._likelihood import Layout
from lfjax.modes._samples import Sample

Family = Literal["normal", "lognormal", "gamma"]
SdModel = Literal["free", "equal", "constant_cv"]
MeanModel = Literal["free", "growth_curve"]
Fixed = Mapping[str, float | Sequence[float | None]]
SEARCHED_FISH = 1000.0  # counts are scaled to this total, so that a search is the same at any raising
_LISTS = ("proportions", "means", "sds")

Guess = tuple[np.ndarray, np.ndarray | None, np.ndarray | None]  # means; sds and proportions, if known


@dataclass(frozen=True)
class Constraints:
    """The checked model. `fixed` has a list for "proportions", "means" and "sds", with NaN where free."""

    family: str
    sd: str
    mean: str
    spacing: float
    fixed: Mapping[str, Any]

    @property
    def on_curve(self) -> bool:
        return self.mean == "growth_curve"

    def held(self, name: str, count: int) -> np.ndarray:
        """The fixed values of one list, for `count` groups."""
        values = self.fixed.get(name, np.array(np.nan))
        if values.shape not in ((), (count,)):
            raise InputError(
                f"fixed[{name!r}] has {values.size} values; expected {count}, with None for a free one."
            )
        return np.broadcast_to(values, count)


def constraints(
    family: str = "normal", sd: str = "free", mean: str = "free", spacing: float = 1.0, fixed: Any = None
) -> Constraints:
    """Check the options of a mixture."""
    checks.choice("family", family, get_args(Family))
    checks.choice("sd", sd, get_args(SdModel))
    checks.choice("mean", mean, get_args(MeanModel))
    known = [
        "proportions",
        "means",
        "cv" if sd == "constant_cv" else "sds",
        *["linf", "k"] * (mean != "free"),
    ]
    if fixed is not None and not (isinstance(fixed, Mapping) and set(fixed) <= set(known)):
        raise InputError(
            f"fixed is {fixed!r}; with these options, expected a dict of some of: {', '.join(known)}."
        )
    held = {name: _held(name, value) for name, value in (fixed or {}).items()}
    if sd == "equal" and np.unique(held.get("sds", 0)).size > 1:
        raise InputError("fixed['sds'] has several values, but the sds are to be equal; expected one.")
    if mean != "free" and np.isfinite(np.ravel(held.get("means", []))[1:]).any():
        raise InputError("On a growth curve, only the first mean can be fixed. Fix linf or k instead.")
    return Constraints(family, sd, mean, checks.positive("spacing", spacing), held)


def _held(name: str, value: Any) -> Any:
    label = f"fixed[{name!r}]"
    if name not in _LISTS:
        return checks.positive(label, value)
    if np.ndim(value) == 0:
        if name != "sds":
            raise InputError(f"{label} is {value!r}; expected a list, with None for each group that is free.")
        return np.array(checks.positive(label, value))
    return np.array([np.nan if item is None else checks.positive(label, item) for item in value])


def problem(
    sample: Sample, model: Constraints, count: int, room: int, guesses: list[Guess], starts: int, seed: int
) -> Problem:
    """The search for `count` groups, in vectors padded for `room` groups, from `starts` points or more."""
    layout = _layout(sample, model, count, room)
    low, high, scale = _bounds(sample, model, count, room)
    guesses = [*guesses, *_jittered(sample, count, starts - min(len(guesses), starts // 2), seed)]
    x = np.array([_vector(sample, model, room, *guess) for guess in guesses])
    # Only differences between logits matter, so the first free one is held at 0.
    x[:, :room] -= x[:, np.argmax(layout.pinned == 0), None]
    return Problem(layout, np.clip(x, low, high), low, high, scale)


def _layout(sample: Sample, model: Constraints, count: int, room: int) -> Layout:
    pinned = np.nan_to_num(model.held("proportions", count))
    if abs(pinned.sum() - 1) > 1e-6 if pinned.all() else pinned.sum() >= 1:
        raise InputError(f"The fixed proportions add up to {pinned.sum():g}; expected all of them to make 1.")
    classes, inner = bucket(sample.counts.size, 64), sample.edges[1:-1]
    return Layout(
        pad(inner if inner.size else sample.edges[1:], classes - 1, repeat=True),
        np.arange(classes - 1) < inner.size,
        pad(sample.counts * SEARCHED_FISH / sample.counts.sum(), classes),
        np.arange(room) < count,
        pad(pinned, room),
        np.bool_(model.sd != "free"),
        np.bool_(model.sd == "constant_cv"),
        np.bool_(model.on_curve),
        np.float64(model.fixed.get("linf", 0.0)),
        np.bool_(model.family == "lognormal"),
    )


def _bounds(sample: Sample, model: Constraints, count: int, room: int) -> tuple[np.ndarray, ...]:
    """Lower and upper bounds, equal for every slot that is fixed or unused, and the scale of each."""
    span, narrowest, top = np.ptp(sample.edges), np.diff(sample.edges).min() / 10, sample.edges[-1]
    bounds, rate = np.zeros((3, room, 2)), np.zeros(2)
    logits, means, sds = bounds
    logits[np.flatnonzero(np.isnan(model.held("proportions", count)))[1:]] = -20, 20
    means[:count] = max(sample.edges[0] - span / 2, narrowest), top + span / 2
    if model.on_curve:
        linf, k = model.fixed.get("linf"), model.fixed.get("k")
        means[1:] = 0
        if linf:
            means[0] = np.minimum(means[0], 0.999 * linf)
        else:
            means[1] = narrowest, 2 * span
        rate = np.log([k * model.spacing] * 2 if k else [1e-3, 10])
    if model.sd == "constant_cv":
        sds[0] = np.log(model.fixed.get("cv", [narrowest / top, 2]))
    else:
        used = count if model.sd == "free" else 1
        held = model.held("sds", count)[:used, None]
        sds[:used] = np.log(np.where(np.isnan(held), [narrowest, 2 * span], held))
    held = model.held("means", count)[:, None]
    means[:count] = np.where(np.isnan(held), means[:count], held)
    low, high = np.vstack([bounds.reshape(-1, 2), rate]).T
    return low, high, np.append(np.repeat([3.0, span / 4, 1.0], room), 1.0)


def _jittered(sample: Sample, count: int, starts: int, seed: int) -> Iterator[Guess]:
    """Means at jittered quantiles of the counts, some of them flattened so that small groups get one."""
    rng = np.random.default_rng(seed)
    for start in range(starts):
        weights = np.where(sample.counts > 0, sample.counts ** (1.0, 0.5, 0.2)[start % 3], 0)
        places = (np.arange(count) + (0.5 if start < 3 else rng.uniform(-0.25, 1.25, count))) / count
        cumulative = np.append(0, weights.cumsum()) / weights.sum()
        yield np.interp(np.sort(places).clip(0.002, 0.998), cumulative, sample.edges), None, None


def _vector(
    sample: Sample, model: Constraints, room: int, means: Any, sds: Any, proportions: Any
) -> np.ndarray:
    """A start. What a guess leaves out is taken from the fish that lie nearest to each mean."""
    means = np.maximum(means, sample.width / 10)
    distance = sample.midlengths - means[:, None]
    nearest = (np.abs(distance).argmin(axis=0) == np.arange(means.size)[:, None]) * sample.counts
    sizes = nearest.sum(axis=1) + 1e-3 * sample.counts.sum()
    if sds is None:
        sds = np.sqrt(np.sum(nearest * distance**2, axis=1) / sizes + sample.width**2 / 4)
    proportions = sizes / sizes.sum() if proportions is None else np.maximum(proportions, 1e-6)
    spreads = np.log(sds / means if model.sd == "constant_cv" else sds)
    if model.sd != "free":
        spreads = np.array([np.average(spreads, weights=proportions)])
    rate = 0.0
    if model.on_curve:
        steps = np.maximum(np.diff(means), sample.width / 10)
        rate = np.log(np.clip(np.log(steps[0] / steps[-1]) / (steps.size - 1), 0.05, 2))
        means = np.array([means[0], steps.sum()])
    return np.concatenate([pad(np.log(proportions), room), pad(means, room), pad(spreads, room), [rate]])
