"""The length-based indicators of ICES, and Froese's three, by year."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np

from lfjax._core import checks, display
from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import Caution, ranked
from lfjax._numerics.pooling import corrected_warnings, stray_warnings
from lfjax._numerics.types import GrowthLike
from lfjax.status._grid import length_grid
from lfjax.status._inputs import LifeHistoryOptions, life_history
from lfjax.status._results import cells
from lfjax.status._years import by_year, during, labels
from lfjax.status.kernels import Stock

_SLACK = 1e-9


class Reference(NamedTuple):
    """What an indicator is called, the value that it should reach, and what it is meant to show."""

    label: str
    point: float
    purpose: str


REFERENCES = {
    "lc_over_lm50": Reference("Lc/Lm50", 1.0, "immature fish are spared"),
    "l25_over_lm50": Reference("L25/Lm50", 1.0, "immature fish are spared"),
    "lmax5_over_linf": Reference("Lmax5/Linf", 0.8, "large fish remain"),
    "l95_over_linf": Reference("L95/Linf", 0.8, "large fish remain"),
    "pmega": Reference("Pmega", 0.3, "large fish remain"),
    "lmean_over_lopt": Reference("Lmean/Lopt", 0.9, "fish are caught near the size of best yield"),
    "lmean_over_lf_m": Reference("Lmean/LF=M", 1.0, "F is at most M"),
    "pmat": Reference("Pmat", 1.0, "every fish has matured"),
    "popt": Reference("Popt", 1.0, "every fish is of the best size"),
}
_IDEALS = ("pmat", "popt")  # to move towards: no real catch meets them
_LARGE_FISH = ("lmax5_over_linf", "l95_over_linf", "pmega")


@dataclass(frozen=True, eq=False)
class Indicators(Result):
    """Length-based indicators, with one value for each year. Lengths are in the table's unit.

    Attributes:
        years: the calendar years that have samples, or one NaN if the samples have no dates.
        lc: the length at first capture: the first class with half the fish of the fullest.
        l25, l95: the classes that hold the 25th and the 95th percentile.
        lmax5: the mean length of the largest 5% of fish.
        lmean: the mean length from the class of `lc` up.
        lf_m: what `lmean` would be if F were M.
        lopt: the length at which an unfished cohort weighs most.
        pmat, popt, pmega: the shares of fish that are mature, within 10% of `lopt`, and larger than that.
        reference_points: the value that each ratio or share should reach.
        unfished: what the indicators of large fish would be without fishing, for a knife edge at `lc`.
    """

    years: np.ndarray
    lc: np.ndarray
    l25: np.ndarray
    l95: np.ndarray
    lmax5: np.ndarray
    lmean: np.ndarray
    lf_m: np.ndarray
    lopt: float
    lc_over_lm50: np.ndarray
    l25_over_lm50: np.ndarray
    lmax5_over_linf: np.ndarray
    l95_over_linf: np.ndarray
    lmean_over_lopt: np.ndarray
    lmean_over_lf_m: np.ndarray
    pmat: np.ndarray
    popt: np.ndarray
    pmega: np.ndarray
    reference_points: Mapping[str, float]
    unfished: Mapping[str, np.ndarray]
    inputs: Mapping[str, float]
    unit: str | None
    warnings: tuple[Caution, ...]

    @property
    def met(self) -> dict[str, np.ndarray]:
        """Whether each ICES indicator is on the good side of its reference point, by year. NaN is not."""
        points = {name: point for name, point in self.reference_points.items() if name not in _IDEALS}
        slack = {name: -_SLACK if name == "lmean_over_lf_m" else _SLACK for name in points}
        return {name: getattr(self, name) > point + slack[name] for name, point in points.items()}

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text: the reference points, each year, and the last year without fishing.

        A star marks a value that misses its reference point.
        """
        met, columns = self.met, [["aim", *labels(self.years), "unfished"]]
        last = np.flatnonzero(np.isfinite(self.lc))[-1:]
        for name, point in self.reference_points.items():
            values = getattr(self, name)
            missed = ~met.get(name, np.isfinite(values)) & np.isfinite(values)
            texts = ["*" * bool(bad) + text for text, bad in zip(cells(values, ".2f"), missed, strict=True)]
            unfished = cells(self.unfished[name][last], ".2f") if name in self.unfished else []
            columns.append([f"{'>' * (name in met)}{point:g}", *texts, *(unfished or [""])])
        header = ["year", *(REFERENCES[name].label for name in self.reference_points)]
        return header, [list(row) for row in zip(*columns, strict=True)]

    def _frame(self) -> dict[str, Any]:
        columns = {name: x for name, x in vars(self).items() if isinstance(x, np.ndarray)}
        return {"year": columns.pop("years"), **columns, "lopt": np.full(self.years.size, self.lopt)}

    def _repr_html_(self) -> str:
        notes = ["A star marks a value that misses its aim."]
        return display.card("Length-based indicators", self.table(), notes=notes, warnings=self.warnings)

    def __repr__(self) -> str:
        names, met = labels(self.years), [ok[-1] for ok in self.met.values()]
        span = " to ".join(dict.fromkeys((names[0], names[-1])))
        return (
            f"Indicators({span}; {sum(met)} of {len(met)} met at the end; {len(self.warnings)} in .warnings)"
        )


def indicators(
    data: LengthFrequency,
    growth: GrowthLike | None = None,
    *,
    lc: float | Literal["pooled"] | None = None,
    **life: Unpack[LifeHistoryOptions],
) -> Indicators:
    r"""The length-based indicators of ICES, and Froese's three, for each year.

    They compare the catch with $L_{opt} = 3 L_\infty/(3 + M/K)$, with the mean length when F equals M,
    $L_{F=M} = (L_\infty + 2 (M/K) L_c)/(1 + 2 M/K)$, with Linf and with Lm50. Every fish counts at the middle
    of its class. An indicator that depends on the lengths within an open top class is NaN.

    Args:
        data: the catch. Samples are added up by calendar year.
        growth: an estimate, a fit or a `Growth`, in place of `linf` and `k`.
        lc: the length at first capture, or "pooled" for one value from all years. By default each year has
            its own.
        **life: `linf`, `m_over_k` and `lm50`, or the other forms that `lbspr` takes. Errors are not used.

    Returns:
        The indicators by year, with their reference points.

    Example:
        >>> found = lfjax.status.indicators(lfjax.example("simulated"), linf=50, m_over_k=1.2, lm50=25)
        >>> round(found.lopt, 1)
        35.7

    References:
        ICES (2015), report of the workshop WKLIFE V. Froese (2004), Keep it simple: three indicators to deal
        with overfishing. Fish and Fisheries 5, 86-91.
    """
    data = checked_table(data)
    inputs, years = life_history(data, growth, life, 0, 0), by_year(data)
    stock, lengths, widths = inputs.stock, data.midlengths, np.diff(data.edges)
    closed = np.arange(lengths.size) < lengths.size - data.open_top
    if isinstance(lc, str):
        checks.choice("lc", lc, ("pooled",))
        lc = _first_capture(lengths, years.counts.sum(axis=0) * closed / widths)
    elif lc is not None and checks.positive("lc", lc) >= data.edges[-1]:
        raise InputError(
            f"lc is {lc:g}; expected a length within the table, which ends at {data.edges[-1]:g}."
        )
    rows = []
    for counts in years.counts:
        first = _first_capture(lengths, counts * closed / widths) if lc is None else float(lc)
        rows.append(_one_year(data.edges, counts, first, stock, data.open_top))
    values = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    unfished = [_unfished(data.edges, first, stock) for first in values["lc"]]

    warnings = [*inputs.warnings, *years.warnings, *corrected_warnings(data, "the indicators")]
    warnings += stray_warnings(data, "the indicators of large fish")
    if data.open_top and data.counts[:, -1].any():
        message = f"Indicators that need the lengths in the open class {data.edges[-2]:g}+ are left out."
        warnings.append(Caution(message, "open_top_class"))
    if np.median(widths) > stock.linf / 20:
        message = (
            "The classes are wider than Linf/20, so the indicators are coarse, and Lmean/LF=M is too low."
        )
        warnings.append(Caution(message, "wide_classes", "minor"))
    if (late := values["lc"] >= stock.linf).any():
        message = f"Lc is not below Linf{during(years.years, late)}, so LF=M has no meaning. Check Linf."
        warnings.append(Caution(message, "lc_beyond_linf", "serious"))
    return Indicators(
        years=years.years,
        **values,
        lopt=_optimal_length(stock),
        reference_points={name: reference.point for name, reference in REFERENCES.items()},
        unfished={name: np.array([row[name] for row in unfished]) for name in _LARGE_FISH},
        inputs={name: float(getattr(stock, name)) for name in ("linf", "m_over_k", "lm50")},
        unit=data.unit,
        warnings=ranked(warnings),
    )


def _optimal_length(stock: Stock) -> float:
    return float(3 * stock.linf / (3 + stock.m_over_k))


def _first_capture(lengths: np.ndarray, density: np.ndarray) -> float:
    return float(lengths[np.argmax(density >= density.max() * (0.5 - _SLACK))]) if density.any() else np.nan


def _one_year(
    edges: np.ndarray, counts: np.ndarray, lc: float, stock: Stock, open_top: bool
) -> dict[str, float]:
    """Every indicator of one catch. They are NaN if it has no fish."""
    linf, lopt, lengths = stock.linf, _optimal_length(stock), (edges[:-1] + edges[1:]) / 2
    shares = counts / (counts.sum() or np.nan)
    below = shares.cumsum()
    unknown = open_top and counts[-1] > 0
    known = np.append(lengths[:-1], np.nan) if unknown else lengths
    l25, l95 = (known[np.argmax(below >= share - _SLACK)] for share in (0.25, 0.95))
    caught = shares * (edges[1:] > lc * (1 + _SLACK))
    lmean = caught @ known / (caught.sum() or np.nan)
    lmax5 = np.clip(below - 0.95, 0, shares) @ known / 0.05
    lf_m = (linf + 2 * stock.m_over_k * lc) / (1 + 2 * stock.m_over_k) if lc < linf else np.nan

    def above(length: float) -> float:
        return np.nan if unknown and length > lengths[-1] else shares[lengths >= length * (1 - _SLACK)].sum()

    found = {
        "lc": lc,
        "l25": l25,
        "l95": l95,
        "lmax5": lmax5,
        "lmean": lmean,
        "lf_m": lf_m,
        "lc_over_lm50": lc / stock.lm50,
        "l25_over_lm50": l25 / stock.lm50,
        "lmax5_over_linf": lmax5 / linf,
        "l95_over_linf": l95 / linf,
        "lmean_over_lopt": lmean / lopt,
        "lmean_over_lf_m": lmean / lf_m,
        "pmat": above(stock.lm50),
        "popt": above(0.9 * lopt) - above(1.1 * lopt),
        "pmega": above(1.1 * lopt),
    }
    return found if counts.any() else dict.fromkeys(found, np.nan)


def _unfished(edges: np.ndarray, lc: float, stock: Stock) -> dict[str, float]:
    """The indicators of an unfished stock, in which (1 - L/Linf)^(M/K) of each group is longer than L."""
    grid, width = length_grid(edges, stock.linf), max(np.median(np.diff(edges)), stock.linf / 1000)
    asymptotes = stock.linf * (1 + stock.cv_linf * np.asarray(grid.deviates))
    first = edges[max(int(np.searchsorted(edges, np.nan_to_num(lc), side="right")) - 1, 0)]
    limits = np.arange(first, max(asymptotes[-1], first + width) + width, width)
    longer = np.maximum(1 - limits[:, None] / asymptotes, 0) ** stock.m_over_k @ grid.shares
    return _one_year(limits, -np.diff(longer) * np.isfinite(lc), lc, stock, False)
