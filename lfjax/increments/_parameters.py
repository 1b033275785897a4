"""Named parameters that users may fix or bound, and the reading of a finished search by name."""

from collections.abc import Mapping, Sequence
from itertools import combinations, compress
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_parameter
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.covariances import covariance
from lfjax._numerics.multistart import NOT_CONVERGED, Found, Problem

LOGGED = ("linf", "k", "sd_linf", "sd_k", "sd_error")  # searched as logarithms
_ZERO = 1e-30  # stands for a standard deviation that is fixed at 0
_WEAK_SEASONS = 0.05
_CHANCE = 2.45  # standard errors of C that noise passes once in twenty, since WP is free too

Bounds = dict[str, tuple[float, float]]
Starts = Sequence[Mapping[str, float]]


class Solved(NamedTuple):
    """The fields of a `Fit` that come from the search alone."""

    params: dict[str, float]
    se: dict[str, float]
    ranges: Bounds
    converged: bool
    warnings: tuple[Caution, ...]
    statistics: dict[str, float]

    def fields(self, warnings: Sequence[str] = (), **statistics: float) -> dict[str, Any]:
        """The same as keywords, with more warnings and statistics."""
        more = {
            "warnings": ranked([*self.warnings, *warnings]),
            "statistics": {**self.statistics, **statistics},
        }
        return self._asdict() | more


def limits(name: str, given: Any, default: tuple[float, float]) -> tuple[float, float]:
    """The bounds of a parameter: None gives `default`, a pair bounds it, and one number fixes it."""
    if given is None:
        return default
    values = checked_parameter(name, given)
    if name.startswith("sd_"):
        checks.require(name, values, values >= 0, "a number of 0 or more")
    if name == "h":
        checks.require(name, values, values < 1, "a number below 1")
    return checks.interval(name, given) if values.ndim else (float(values), float(values))


def curve_limits(longest: float, span: float, linf: Any, k: Any) -> Bounds:
    """Bounds so wide that only data which do not determine the curve reach them."""
    return {
        "linf": limits("linf", linf, (longest / 10, longest * 20)),
        "k": limits("k", k, (1e-4 / span, 100 / span)),
    }


def season_limits(c: Any, wp: Any) -> Bounds:
    """C within [0, 1], and WP free to go round the year."""
    bounds = {"c": limits("c", c, (0.0, 1.0)), "wp": limits("wp", wp, (-np.inf, np.inf))}
    return {**bounds, "wp": (0.0, 0.0)} if wp is None and bounds["c"][1] == 0 else bounds


def seasonal_starts(params: Mapping[str, float]) -> list[dict[str, float]]:
    """A fit without seasons, with C = 0.3 and eight winter points."""
    return [{**params, "c": 0.3, "wp": eighth / 8} for eighth in range(8)]


def problem(names: Sequence[str], data: Any, bounds: Bounds, starts: Starts, span: float = 1.0) -> Problem:
    """A search over the vector `names`. Those not in `bounds` stay at 0; `span` is a long time."""

    def vector(values: Mapping[str, float]) -> np.ndarray:
        plain = {name: values.get(name, 0.0) for name in names}
        return np.array([np.log(max(x, _ZERO)) if name in LOGGED else x for name, x in plain.items()])

    low, high = (vector({name: pair[end] for name, pair in bounds.items()}) for end in (0, 1))
    scale = np.array([span / 4 if name in ("t0", "th") else 1 if name in LOGGED else 0.5 for name in names])
    return Problem(data, np.clip([vector(start) for start in starts], low, high), low, high, scale)


def named(names: Sequence[str], x: Any, xp: Any = np) -> dict[str, Any]:
    """A search vector as parameters."""
    return {name: xp.exp(x[i]) if name in LOGGED else x[i] for i, name in enumerate(names)}


def values(names: Sequence[str], bounds: Mapping[str, tuple[float, float]], x: Any) -> dict[str, float]:
    """The parameters in `bounds`, where a search ended."""
    found = named(names, x)
    params = {name: float(min(max(found[name], low), high)) for name, (low, high) in bounds.items()}
    return params | ({"wp": params["wp"] % 1 % 1} if "wp" in params else {})  # twice, since -1e-17 % 1 is 1


def require_rows(rows: int, bounds: Bounds, what: str) -> int:
    """The number of free parameters, which the rows must outnumber."""
    free = sum(low < high for low, high in bounds.values())
    if rows <= free:
        raise InputError(
            f"There are {rows} {what} for {free} free parameters; expected at least {free + 1}. "
            "Add data, or fix a parameter, as in linf=50."
        )
    return free


def estimate(
    names: Sequence[str], bounds: Bounds, found: Found, information: np.ndarray, variance: float = 1.0
) -> Solved:
    """Values, standard errors and warnings, where the covariance is `variance` times inverse(information)."""
    free = np.array([name in bounds and bounds[name][0] < bounds[name][1] for name in names])
    params = values(names, bounds, found.x)
    inverse = covariance(information, free)
    units = np.sqrt(np.where(np.isfinite(np.diag(inverse)), np.diag(inverse), np.nan))
    errors = np.sqrt(variance) * units
    correlations = {
        f"{names[i]}_{names[j]}_correlation": float(inverse[i, j] / (units[i] * units[j]))
        for i, j in combinations(np.flatnonzero(free).tolist(), 2)
        if {names[i], names[j]} <= {"linf", "k", "t0"}
    }
    se = {
        name: float(error * (params[name] if name in LOGGED else 1))
        for name, error, estimated in zip(names, errors, free, strict=True)
        if estimated
    }
    warnings = [] if found.converged else [NOT_CONVERGED]
    for name in compress(names, found.on_bound):
        stuck = f"{name} ended on a bound of its range, {params[name]:.4g}: the data do not determine it."
        warnings.append(Caution(stuck, "on_bound", "serious" if name in ("linf", "k") else "moderate"))
    if lost := " and ".join(name for name, error in se.items() if np.isnan(error)):
        warnings.append(Caution(f"The covariance is singular, so {lost} have no error.", "no_errors"))
    if "wp" in se and params["c"] < max(_WEAK_SEASONS, _CHANCE * np.nan_to_num(se.get("c", 0.0))):
        weak = f"C is {params['c']:.2f}, which cannot be told from 0, so WP means nothing."
        warnings.append(Caution(weak, "weak_seasons", "minor"))
    return Solved(params, se, bounds, bool(found.converged), ranked(warnings), correlations)
