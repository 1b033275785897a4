"""Repeating a fit on resampled fish, with its bounds and options."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lfjax._core.errors import InputError
from lfjax.increments import _ages, _fabens, _parameters, _sainsbury, _squares
from lfjax.increments._by_name import METHODS
from lfjax.increments._results import CurveFit

Refitted = tuple[dict[str, float], bool]  # the parameters, empty if there are none, and whether it converged


def _one_by_one(fit: CurveFit, samples: Sequence[Any]) -> Iterator[Refitted]:
    fixed = {name: low for name, (low, high) in fit.ranges.items() if low == high}
    for fish in samples:
        try:
            yield dict(METHODS[fit.method](fish, **fixed).params), True
        except InputError:
            yield {}, False


def _starts(fit: CurveFit) -> list[dict[str, float]]:
    """The fit's own values. Weak seasons have rival winter points, so three more of those are tried."""
    shifts = (0, 0.25, 0.5, 0.75) if "wp" in fit.se else ()
    turned = [{"c": max(fit.params["c"], 0.1), "wp": fit.params["wp"] + shift} for shift in shifts]
    return [{**fit.params, **season} for season in turned or [{}]]


def _tag_squares(fit: CurveFit, samples: Sequence[Any]) -> list[Refitted]:
    tasks = [_fabens.task(tags, dict(fit.ranges), _starts(fit)) for tags in samples]
    return [(found.params, found.converged) for found, _ in _squares.fit(tasks, "increments")]


def _age_squares(fit: CurveFit, samples: Sequence[Any]) -> list[Refitted]:
    settings = fit.options["birth"] if fit.options["birth_given"] else None, fit.options.get("width", 1.0)
    tasks = [_ages.task(ages, dict(fit.ranges), _starts(fit), *settings) for ages in samples]
    return [(found.params, found.converged) for found, _ in _squares.fit(tasks, "lengths")]


def _spreads(fit: CurveFit, samples: Sequence[Any]) -> list[Refitted]:
    ends = _sainsbury.solve(samples, dict(fit.ranges), _starts(fit))[1]
    return [(_parameters.values(_sainsbury.NAMES, fit.ranges, end.x), end.converged) for end in ends]


REFITS: dict[str, Callable[[CurveFit, Sequence[Any]], Any]] = {
    **dict.fromkeys(("gulland_holt", "munro", "ford_walford"), _one_by_one),
    **dict.fromkeys(("fabens", "appeldoorn"), _tag_squares),
    **dict.fromkeys(("length_at_age", "seasonal_length_at_age", "two_phase"), _age_squares),
    "sainsbury": _spreads,
}
