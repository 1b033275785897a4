"""Lengths at capture and at maturity, from numbers or from the results of earlier steps."""

from typing import Any

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.warnings import Caution


def capture(selection: Any, linf: float) -> tuple[float, float]:
    """(L50, L75) from a selection, a pair, or one length, which is a knife edge and gives them equal."""
    if selection is None:
        raise InputError(
            "The length at first capture is missing. Give selection=: the result of mortality.selection, a "
            "pair (l50, l75), or one length."
        )
    if getattr(selection, "l50", None) is not None:
        selection = selection.l50, selection.l75
    values = checks.numbers("selection", selection)
    if values.shape not in ((), (2,)):
        raise InputError(
            f"selection has shape {values.shape}; expected a selection, (l50, l75), or one length."
        )
    return ogive("l", values.flat[0], values.flat[-1], linf)


def maturity(lm50: float | None, lm75: float | None, linf: float) -> tuple[float, float] | None:
    """The lengths at which 50% and 75% are mature, if known. Without `lm75`, maturity is a knife edge."""
    if lm50 is None and lm75 is None:
        return None
    return ogive("lm", lm50, lm75, linf)


def ogive(prefix: str, middle: Any, upper: Any, linf: float) -> tuple[float, float]:
    """A checked pair of lengths at 50% and 75%."""
    middle = checks.number(f"{prefix}50", middle, 0)
    if middle >= linf:
        raise InputError(f"{prefix}50 is {middle:g}; expected less than Linf ({linf:.4g}). Check its unit.")
    return middle, middle if upper is None else checks.number(f"{prefix}75", upper, middle)


def early_maturity(lm50: float | None, linf: float) -> list[Caution]:
    """A warning if `lm50` is under a tenth of Linf, as a length in cm is beside a Linf in mm."""
    if not lm50 or lm50 >= 0.1 * linf:
        return []
    text = f"lm50 is {lm50:g}, under a tenth of Linf ({linf:.4g}). Check that they are in the same unit."
    return [Caution(text, "unit_mismatch", "serious")]


def spawning_target(value: Any) -> float:
    """A spawning potential ratio to aim at."""
    target = checks.number("target_spr", value)
    if not 0 < target < 1:
        raise InputError(f"target_spr is {target:g}; expected a share between 0 and 1, such as 0.4.")
    return target
