"""Reasons to doubt an estimate of SPR."""

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, Severity, coded
from lfjax._numerics.pooling import ASK_FOR_SIZE
from lfjax._numerics.resampling import raised_warnings
from lfjax.status._catches import Catches
from lfjax.status._fitting import MOST_F_OVER_M, NO_FISHING, Fits, fishery
from lfjax.status._inputs import LABELS, Inputs
from lfjax.status._uncertainty import Sampling
from lfjax.status._years import listed
from lfjax.status.kernels import Stock

_MISPLACED = 0.12  # the share of the catch that a model may put in the wrong classes
_FEW_FISH = 100


def about_fits(
    catches: Catches, fits: Fits, expected: np.ndarray, plan: Sampling, stock: Stock
) -> list[Caution]:
    """What is wrong with each year's fit. Only a fault of the last year is serious for the whole answer."""
    sl50, sl95, f_over_m = map(np.asarray, fishery(fits.x))
    misplaced = np.abs(catches.shares - expected).sum(axis=1) / 2
    beyond = catches.shares[:, catches.beyond].sum(axis=1)
    width = np.median(np.diff(catches.lengths[1:-1]))
    found: list[tuple[np.ndarray, str, Severity, str]] = [
        (
            ~fits.converged,
            "not_converged",
            "moderate" if fits.converged[-1] else "serious",
            "The fit did not converge{}.",
        ),
        (
            f_over_m < NO_FISHING,
            "no_fishing",
            "moderate",
            "F/M is on its lower bound{}, so SPR is 1: there are as many large fish as in an unfished stock, "
            "or more. Either fishing is light, or Linf is too low, or M/K is too high.",
        ),
        (
            f_over_m > 5,
            "high_f_over_m",
            "serious" if f_over_m[-1] > MOST_F_OVER_M else "moderate",
            "F/M is above 5{}, where it is poorly determined. Too high a Linf, too low an M/K or a gear that "
            "misses large fish would give the same.",
        ),
        (
            sl50 > 0.85 * stock.linf,
            "late_selection",
            "moderate",
            "SL50 is above 0.85 Linf{}, where late selection and heavy fishing cannot be told apart.",
        ),
        (
            (sl50 < 0.0101 * stock.linf) | (sl95 - sl50 > 0.99 * stock.linf),
            "selection_on_bound",
            "moderate",
            "Selection is on a bound{}: the catch has no rising side that a logistic curve can follow.",
        ),
        (
            sl95 - sl50 < width / 2,
            "sharp_selection",
            "minor",
            "Selection is sharper than a length class{}, so SL95 is not determined.",
        ),
        (
            beyond > 0,
            "fish_beyond_linf",
            "serious" if beyond.max() > 0.02 else "moderate" if beyond.max() > 0.002 else "minor",
            f"Up to {100 * beyond.max():.2g}% of the fish are longer than any can grow in the model{{}}. "
            "They were ignored. Linf or its CV may be too low, which makes SPR too high.",
        ),
        (
            plan.scattered & (misplaced > _MISPLACED),
            "poor_fit",
            "moderate",
            f"The model fits poorly{{}}: it puts up to {misplaced.max():.0%} of the catch in the wrong "
            "classes. Strong year classes, several gears or samples from one season do this, and bias SPR.",
        ),
        (
            catches.fish < _FEW_FISH,
            "few_fish",
            "moderate",
            f"Fewer than {_FEW_FISH} fish were measured{{}}, which is too few to trust.",
        ),
    ]
    return [
        Caution(text.format(catches.during(which)), code, severity)
        for which, code, severity, text in found
        if which.any()
    ]


def about_intervals(
    data: LengthFrequency, catches: Catches, inputs: Inputs, plan: Sampling, draws: dict[str, np.ndarray]
) -> list[Caution]:
    """What the standard errors and the intervals leave out."""
    found = []
    if np.isnan(catches.fish).any():
        message = f"The counts are not whole numbers, so there are no standard errors; {ASK_FOR_SIZE}."
        found.append(Caution(message, "unknown_sample_size", "minor" if draws else "moderate"))
    elif not (draws and (plan.by_sample | plan.scattered).all()):
        found += map(coded, raised_warnings(data))
    if not draws:
        return found
    if exact := [name for name, error in inputs.errors.items() if not error]:
        flags = ", ".join(f"--{name.removesuffix('_over_k')}-error" for name in exact)
        message = (
            f"The intervals leave out any error in {listed([LABELS[name] for name in exact])}, which "
            f"usually matters more than the sample does. State it ({flags})."
        )
        found.append(Caution(message, "inputs_taken_as_exact", "moderate" if len(exact) > 1 else "minor"))
    if (failed := np.isnan(draws["spr"]).mean()) >= 0.01:
        message = f"{failed:.0%} of the draws have a Linf too small for the catch, and are left out."
        found.append(Caution(message, "failed_draws"))
    if len(draws["spr"]) < 100:
        message = f"With {len(draws['spr'])} draws the ends of the intervals are rough. Use several hundred."
        found.append(Caution(message, "few_draws", "minor"))
    return found
