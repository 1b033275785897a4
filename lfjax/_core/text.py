"""Turning results and users' text into what can safely be shown or saved."""

import dataclasses
import math
import re
from collections.abc import Mapping
from typing import Any

from lfjax._core.warnings import as_json

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def plain(value: Any) -> Any:
    """Nested results as dicts, lists, text and Python numbers, with None for numbers that are not finite.

    A dataclass becomes its fields, and its warnings gain their codes under "warning_details".
    """
    if isinstance(value, str):
        return str(value)
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return plain(fields | as_json(fields["warnings"]) if "warnings" in fields else fields)
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if hasattr(type(value), "to_dict") and not hasattr(value, "tolist"):
        return plain(value.to_dict())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot command a terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def spreadsheet_safe(text: str) -> str:
    """Text for a CSV cell, led by an apostrophe where a spreadsheet would run it as a formula.

    Text that already begins with an apostrophe gains one too, so dropping the first undoes this.
    """
    return (
        f"'{text}"
        if text.lstrip().startswith(("=", "+", "-", "@", "'")) or text[:1] in ("\t", "\r")
        else text
    )
