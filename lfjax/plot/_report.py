"""The report, under its public name."""

from lfjax._report.page import report

__all__ = ["report"]
