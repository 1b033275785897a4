"""Letting a figure take either one step's result, or the assessment that holds it."""

from typing import Any

from lfjax._core.errors import InputError
from lfjax._workflows.assessment.results import Assessment
from lfjax.plot import _canvas as canvas


def step(result: Any, name: str, kind: Any, maker: str, unit: str | None = None) -> tuple[Any, str | None]:
    """The step `name` of an assessment, or `result` itself; and the unit of length, if it is known."""
    if isinstance(result, Assessment):
        if getattr(result, name) is None:
            raise InputError(f"This assessment has no {name}. Its .missing and .warnings say why.")
        return getattr(result, name), unit or result.data.unit
    canvas.expect("result", result, kind, f"an assessment, or the result of {maker}")
    return result, unit
