"""Warnings that a program can act on: text with a stable code and a severity."""

from collections.abc import Iterable
from typing import Any, Literal

Severity = Literal["serious", "moderate", "minor"]
SEVERITIES: tuple[Severity, ...] = ("serious", "moderate", "minor")


class Caution(str):
    """A warning in a result's `warnings`. It is a `str`, whose wording may change between releases.

    Attributes:
        code: a short name that does not change, such as "growth_undetermined". Decide by this.
        severity: "serious" if the result should not be used as it stands, "moderate" if it may be
            biased or less certain than it seems, and "minor" if it is only worth knowing.

    Example:
        >>> warning = lfjax.Caution("Two samples have no fish.", "empty_samples", "minor")
        >>> warning.code, warning.startswith("Two")
        ('empty_samples', True)
    """

    code: str
    severity: Severity

    def __new__(cls, text: str, code: str, severity: Severity = "moderate") -> "Caution":
        warning = super().__new__(cls, text)
        warning.code, warning.severity = code, severity
        return warning

    def __reduce__(self) -> tuple[Any, ...]:
        return Caution, (str(self), self.code, self.severity)

    def reworded(self, text: str) -> "Caution":
        """The same warning in other words, as when it is led by the method that it concerns."""
        return Caution(text, self.code, self.severity)

    def to_dict(self) -> dict[str, str]:
        """The code, the severity and the message."""
        return {"code": self.code, "severity": self.severity, "message": str(self)}


def coded(warning: str) -> Caution:
    """A warning with a code. Plain text, as a user's own method may give, has the code "other"."""
    return warning if isinstance(warning, Caution) else Caution(warning, "other")


def ranked(warnings: Iterable[str | None]) -> tuple[Caution, ...]:
    """Each warning once, the most serious first. None and empty text are dropped."""
    distinct = dict.fromkeys(coded(warning) for warning in warnings if warning)
    return tuple(sorted(distinct, key=lambda warning: SEVERITIES.index(warning.severity)))


def has_code(warnings: Iterable[str], *codes: str) -> bool:
    """Whether any of the warnings has one of these codes."""
    return any(coded(warning).code in codes for warning in warnings)


def as_json(warnings: Iterable[str]) -> dict[str, list[Any]]:
    """The keys that hold warnings in every result's dict: their texts, and their details in that order."""
    found = [coded(warning) for warning in warnings]
    return {"warnings": found, "warning_details": [warning.to_dict() for warning in found]}
