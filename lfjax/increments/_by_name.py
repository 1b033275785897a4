"""The fits by name, for callers that let the user choose one."""

import inspect
from collections.abc import Callable
from typing import Any

from lfjax._core.errors import InputError
from lfjax.increments._ages import individuals, length_at_age, two_phase
from lfjax.increments._fabens import appeldoorn, fabens
from lfjax.increments._lines import ford_walford, gulland_holt
from lfjax.increments._munro import munro
from lfjax.increments._sainsbury import sainsbury
from lfjax.increments._seasons import seasonality

Fits = dict[str, Callable[..., Any]]

TAG_METHODS: Fits = {fit.__name__: fit for fit in (gulland_holt, munro, fabens, appeldoorn, sainsbury)}
AGE_METHODS: Fits = {fit.__name__: fit for fit in (length_at_age, ford_walford, two_phase, individuals)}
METHODS: Fits = {**TAG_METHODS, "seasonality": seasonality, **AGE_METHODS}


def options_of(method: str) -> set[str]:
    """The keywords that a method takes. Those that are always seasonal count as taking "seasonal"."""
    own = inspect.signature(METHODS[method]).parameters
    names = {name for name, parameter in own.items() if parameter.kind is parameter.KEYWORD_ONLY}
    return names | {"seasonal"} if method in ("appeldoorn", "seasonality") else names


def fit_named(method: str, fish: Any, **options: Any) -> Any:
    """Call a method with the options that are set. One that it cannot honour is refused."""
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    if extra := sorted(given.keys() - options_of(method)):
        raise InputError(
            f"{method} has no option {' or '.join(extra)}. Leave that out, or choose another method."
        )
    if method != "length_at_age":
        given.pop("seasonal", None)
    return METHODS[method](fish, **given)
