"""Naming a Linf that is in another unit than the lengths."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import ranked
from lfjax._numerics.rates import nonnegative

Step = TypeVar("Step", bound=Callable[..., Any])


def checks_unit(step: Step) -> Step:
    """Add the warning "unit_mismatch" to the result of `step(data, growth, ...)`, or to its error."""

    @functools.wraps(step)
    def checked(data: Any, growth: Any, *arguments: Any, **options: Any) -> Any:
        found = unit_warnings(_as_table(data), linf=checked_growth(growth).linf)
        try:
            result = step(data, growth, *arguments, **options)
        except InputError as error:
            if unsaid := [warning for warning in found if warning not in str(error)]:
                raise InputError(" ".join([*unsaid, str(error)])) from None
            raise
        return replace(result, warnings=ranked([*found, *result.warnings]))

    return cast(Step, checked)


def _as_table(data: Any) -> LengthFrequency:
    """The table, or single lengths as one class."""
    if isinstance(data, LengthFrequency):
        return data
    lengths = nonnegative("lengths", data)
    return LengthFrequency([0, np.max(lengths, initial=1e-9)], None, [lengths.size])
