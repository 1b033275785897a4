"""How much is read. Each limit is checked before the memory that it protects is taken."""

from lfjax._core.errors import InputError

LIMITS = {
    "bytes": 500_000_000,  # of a file, and of what it unpacks to
    "rows": 20_000_000,
    "columns": 60_000,
    "cells": 100_000_000,  # rows times columns, empty cells included
    "classes": 10_000,
    "samples": 50_000,
    "counts": 20_000_000,  # samples times classes
}


def check(name: str, what: str, amount: float, advice: str = "Split it, or keep only the table.") -> None:
    """Refuse `amount` of `what` if it is past the limit."""
    if not amount <= LIMITS[what]:
        found = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
        raise InputError(f"{name}: {found} {what} or more; the limit is {LIMITS[what]:,}. {advice}")


def check_area(name: str, rows: int, columns: int) -> None:
    """Refuse a sheet that is too large."""
    advice = "Delete stray cells far from the table, or split the file."
    for what, amount in (("rows", rows), ("columns", columns), ("cells", rows * columns)):
        check(name, what, amount, advice)
