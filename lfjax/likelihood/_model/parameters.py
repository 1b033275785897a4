"""The model's parameters, and the vector in which they are searched.

Scales are searched as logarithms. A spread s is searched as ln hypot(s, s0), which is a logarithm
well above s0 and a variance below it, so the information stays regular as the spread vanishes.
Lengths are in units of the table's `scale`. The random effects follow the named parameters.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lfjax.likelihood._model.arrays import constant


class Parameter(NamedTuple):
    """How one parameter is searched.

    Attributes:
        kind: "log", "linear", "circle" (a time of year) or "spread".
        usual: where a search starts, and what is held if nothing else is known.
        low, high: the default range.
        step: a large change in the searched coordinate.
        soft: s0, for a spread.
        length: whether it is a length; the numbers above are then in units of the table's scale.
    """

    kind: str
    usual: float
    low: float
    high: float
    step: float
    soft: float = 0.0
    length: bool = False


LEAST_SPREAD = 0.02  # as a share of `soft`; it stands for zero
GEAR_OFFSET = 0.1
PARAMETERS = {
    "linf": Parameter("log", 1.0, 0.3, 3.0, 0.6, length=True),
    "k": Parameter("log", 0.5, 0.015, 30.0, 1.0),
    "t_anchor": Parameter("circle", 0.0, -np.inf, np.inf, 0.5),
    "c": Parameter("linear", 0.0, 0.0, 1.0, 1.0),
    "wp": Parameter("circle", 0.0, -np.inf, np.inf, 0.5),
    "z": Parameter("log", 1.0, 0.005, 200.0, 1.5),
    "cv_linf": Parameter("spread", 0.08, 0.0, 0.45, 1.5, 0.03),
    "cv_k": Parameter("spread", 0.1, 0.0, 0.5, 1.5, 0.08),
    "recruit_sd": Parameter("spread", 0.06, 0.004, 0.4, 1.5, 0.02),
    "pooled": Parameter("linear", 0.5, 0.0, 1.0, 1.5),
    "l50": Parameter("linear", 0.0, 0.0, 1.1, 0.25, length=True),
    "l95": Parameter("log", 0.25, 0.01, 3.0, 1.5, length=True),  # as (L95 - L50) / (L50 + GEAR_OFFSET)
    "outliers": Parameter("spread", 0.002, 1e-5, 0.2, 3.0, 2e-4),
    "second_share": Parameter("linear", 0.3, 0.0, 1.0, 0.6),
    "second_lag": Parameter("linear", 0.5, 0.1, 0.9, 0.4),
    "t0": Parameter("linear", 0.0, -5.0, 2.0, 1.0),
    "length_sd": Parameter("log", 0.02, 0.001, 0.3, 1.5, length=True),
    "year_round_share": Parameter("linear", 0.3, 0.0, 0.999, 0.6),
    "dome_start": Parameter("linear", 0.6, 0.0, 1.2, 0.3, length=True),
    "dome_sd": Parameter("log", 0.5, 0.03, 10.0, 1.5, length=True),
}
NAMES = tuple(PARAMETERS)
INDEX = {name: i for i, name in enumerate(NAMES)}
COUNT = len(NAMES)

_LOGGED = np.array([p.kind in ("log", "spread") for p in PARAMETERS.values()])
_SOFT = np.array([p.soft for p in PARAMETERS.values()])
_SPREAD = _SOFT > 0
_LENGTH = np.array([p.length for p in PARAMETERS.values()])
CIRCLE = np.array([p.kind == "circle" for p in PARAMETERS.values()])


def coordinate(name: str, value: Any, scale: Any, xp: Any = np) -> Any:
    """Where a value lies on its searched axis. For "l95", `value` is the searched ratio times `scale`."""
    p = PARAMETERS[name]
    value = value / scale if p.length else value
    if p.kind == "spread":
        return xp.log(xp.hypot(xp.maximum(value, LEAST_SPREAD * p.soft), p.soft))
    return xp.log(value) if p.kind == "log" else value


def scaled_values(x: Any, fixed_l95: Any, xp: Any = np) -> Any:
    """The named parameters as a vector, with lengths in units of the scale. `fixed_l95` is 0 if free."""
    named = x[..., :COUNT]
    grown = xp.exp(xp.where(_LOGGED, named, 0))
    spread = xp.sqrt(xp.where(_SPREAD, xp.maximum(grown**2 - constant(_SOFT**2, x), 1e-14), 1))
    plain = xp.where(_SPREAD, spread, xp.where(_LOGGED, grown, named))
    l50 = plain[..., INDEX["l50"], None]
    l95 = xp.where(fixed_l95 > 0, fixed_l95, l50 + plain[..., INDEX["l95"], None] * (l50 + GEAR_OFFSET))
    return xp.where(np.arange(COUNT) == INDEX["l95"], l95, plain)


def units(scale: float) -> np.ndarray:
    """What turns `scaled_values` into the table's unit."""
    return np.where(_LENGTH, scale, 1.0)


def vector(values: Mapping[str, float], scale: float, effects: int) -> np.ndarray:
    """The searched vector for some values. The rest take their usual ones, and random effects are 0."""
    usual = dict(zip(NAMES, units(scale) * [p.usual for p in PARAMETERS.values()], strict=True))
    full = {**usual, **values}
    if "l95" in values:
        full["l95"] = scale * max((full["l95"] - full["l50"]) / (full["l50"] + GEAR_OFFSET * scale), 1e-6)
    return np.concatenate([[coordinate(name, full[name], scale) for name in NAMES], np.zeros(effects)])
