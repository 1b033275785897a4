"""Probabilities of capture from the rising side of a catch curve, and counts corrected by them."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.host_calls import on_host
from lfjax._numerics.pooling import CORRECTED, pool
from lfjax._numerics.rates import nonnegative
from lfjax._numerics.types import GrowthLike
from lfjax.mortality import selection_kernels
from lfjax.mortality._catch_curves import CatchCurve, catch_curve, class_points

SelectionMethod = Literal["straight", "ramped"]
METHODS = get_args(SelectionMethod)

_ogive = on_host(selection_kernels.ogive)


@dataclass(frozen=True, eq=False)
class Selection(Result):
    """The share of fish that the gear catches, by length. It includes recruitment to the grounds.

    Attributes:
        l50, l75, l95: the lengths at which 50%, 75% and 95% are caught.
        lengths, probabilities: each class below the catch curve's range, and its probability (at most 1).
        used: which of them the logistic was fitted to.
    """

    method: str
    l50: float
    l75: float
    l95: float
    lengths: np.ndarray
    probabilities: np.ndarray
    used: np.ndarray
    growth: Growth = field(repr=False)
    warnings: tuple[Caution, ...]

    def probability(self, length: ArrayLike) -> Any:
        """The fitted probability of capture at any lengths."""
        x, middle, upper = nonnegative("length", length), self.l50, self.l75
        if self.method == "straight":
            x, middle, upper = (self.growth.age(value) for value in (x, middle, upper))
        return (1 + np.tanh(math.log(3) / 2 * (x - middle) / (upper - middle))) / 2


def selection(
    data: LengthFrequency,
    curve: CatchCurve | GrowthLike,
    *,
    method: SelectionMethod = "straight",
    m: float | None = None,
) -> Selection:
    """Estimate trawl-type selection from how far the small classes fall short of a catch curve.

        P = (n / dt) / exp(a - Z t)

    A logistic curve is then fitted to the classes with P between 0 and 1.

    Args:
        data: the table that the catch curve came from.
        curve: a catch curve of this table. Given a `Growth` or a fit, the default catch curve is made.
        method: "straight" extends the curve's line. "ramped" lets mortality fall toward M in the small
            classes, which are fished less.
        m: natural mortality per year, for "ramped"; by default the catch curve's.

    Returns:
        A `Selection`, with `l50`, `l75` and `l95` in the table's unit.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> round(lfjax.mortality.selection(data, growth).l50)
        12

    References:
        The ELEFAN II routine of the FiSAT II user's guide, "Length-converted catch curves".
    """
    checks.choice("method", method, METHODS)
    pooled = pool(data)
    curve = curve if isinstance(curve, CatchCurve) else catch_curve(data, curve)
    if curve.z <= 0:
        raise InputError(f"The catch curve rises (Z is {curve.z:.3g}), so it says nothing about selection.")
    m = _ramp_end(curve, m) if method == "ramped" else None
    growth, inside = curve.growth, pooled.between(curve.length_range, pooled.midlengths)
    points = class_points(data, pooled, growth, curve.method)
    if not np.any(inside & points.valid):
        raise InputError(
            "The table has no fish in the catch curve's range. Pass the table that it came from."
        )
    fit = _ogive(pooled.edges, points, inside, curve.z, growth.linf, growth.k, m)
    found, (l50, l75, l95) = int(fit.used.sum()), fit.lengths.tolist()
    if found < 2:
        raise InputError(
            "Selection needs two classes that fall short of the catch curve below its range, which starts "
            f"at {curve.length_range[0]:g}; there are {found}. Use narrower classes, or start the range "
            "higher."
        )
    if not fit.rising:
        raise InputError(
            "The probability of capture falls with length below the catch curve's range, so it has no "
            "logistic curve. The gear may not select as a trawl does, or the classes may follow separate "
            "cohorts."
        )
    warnings = [Caution("Selection rests on only two classes.", "selection_few_classes")] * (found == 2)
    warnings += unit_warnings(data, linf=growth.linf)
    if not 0 < l50 <= curve.length_range[0]:
        warnings.append(
            Caution(
                f"L50 is {l50:.4g}, which is not between zero and the start of the catch curve's range "
                f"({curve.length_range[0]:g}), where fish were taken as fully selected. "
                "It cannot be trusted.",
                "selection_implausible",
                "serious",
            )
        )
    below = fit.below
    lengths, shares = pooled.midlengths[below], np.minimum(fit.probabilities[below], 1)
    return Selection(method, l50, l75, l95, lengths, shares, fit.used[below], growth, ranked(warnings))


def correct_for_selection(
    data: LengthFrequency, selected: Selection, *, least: float = 0.1
) -> LengthFrequency:
    """Divide each count by its probability of capture, n / P(L), so that growth can be estimated again.

    Do not pass the result to Powell-Wetherall, cohort analysis or the likelihood, which need the catch as
    it was taken.

    Args:
        data: the table.
        selected: its selection.
        least: classes with a lower probability are cut off, since one fish there would count as many.

    Returns:
        A new table, whose notes record the correction.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> corrected = lfjax.mortality.correct_for_selection(data, lfjax.mortality.selection(data, growth))
        >>> bool(corrected.counts.sum() > data.counts.sum())
        True

    References:
        Isaac (1990), Table 3.9.
    """
    data, least = checked_table(data), checks.number("least", least, 1e-6, 1)
    if not isinstance(selected, Selection):
        raise InputError(
            f"selected is a {type(selected).__name__}; expected mortality.selection(data, curve)."
        )
    if CORRECTED in data.notes:
        raise InputError("This table is already corrected for selection. Pass the original table.")
    shares = selected.probability(data.midlengths)
    if not data.counts[:, shares >= least].any():
        raise InputError(
            f"No fish has a probability of capture of {least:g} or more. Check the table's unit."
        )
    first = int(np.argmax(shares >= least))
    cut = (
        f"Classes below {data.edges[first]:g}, with {data.counts[:, :first].sum():g} fish, were cut off: "
        f"their probability of capture is under {least:g}."
    )
    return data.replace(
        edges=data.edges[first:],
        counts=data.counts[:, first:] / shares[first:],
        sample_size=None,
        notes=(*data.notes, CORRECTED, *([cut] if first else [])),
    )


def _ramp_end(curve: CatchCurve, m: float | None) -> float:
    if m is None and curve.m is None:
        raise InputError('method="ramped" needs M, which is missing. Give m=, or use method="straight".')
    m = checks.positive("m", curve.m if m is None else m)
    if m > curve.z:
        raise InputError(
            f"M ({m:.3g}) exceeds Z ({curve.z:.3g}), so mortality cannot be ramped down to it. "
            "Use the straight method."
        )
    return m
