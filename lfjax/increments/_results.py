"""What the fits to increments and to ages return. Each is a `Fit`, and keeps what a figure needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core.fish import Ages, Tags
from lfjax._core.growth import Growth, growth_time
from lfjax._core.result import Result
from lfjax._core.warnings import Caution
from lfjax._numerics.types import Columns
from lfjax._search.results import Fit

TagsLike: TypeAlias = Tags | Columns | ArrayLike
"""The lengths at release; or `Tags`, or a data frame, in place of all four columns."""
AgesLike: TypeAlias = Ages | Columns | ArrayLike
"""The ages; or `Ages`, or a data frame, in place of both columns."""


@dataclass(frozen=True, eq=False)
class Line(Result):
    """The points of a method's plot, and the line `intercept + slope * x` through them."""

    x: np.ndarray
    y: np.ndarray
    intercept: float
    slope: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CurveFit(Fit, Result):
    """A `Fit` to single fish. Its score is minus what was minimised, or r² for a straight line.

    Attributes:
        line: the regression, for Gulland-Holt and Ford-Walford; for Munro, each K against mean length.
    """

    line: Line | None = None

    @property
    def linf(self) -> float:
        """The asymptotic length."""
        return self.params["linf"]

    @property
    def k(self) -> float:
        """The growth coefficient."""
        return self.params["k"]

    @property
    def residuals(self) -> np.ndarray:
        """What was observed less what was fitted: the gain of each tagged fish, or the length at each age."""
        raise NotImplementedError

    @property
    def outliers(self) -> np.ndarray:
        """The rows whose residual lies over 3.5 robust standard deviations from the median. Check them."""
        distance = np.abs(self.residuals - np.median(self.residuals))
        return np.flatnonzero(distance > max(3.5 * 1.4826 * np.median(distance), 1e-4 * self.linf))

    def _frame(self) -> list[dict[str, Any]]:
        errors = {f"se_{name}": se for name, se in self.se.items()}
        return [{"method": self.method, **self.params, **errors, **self.statistics}]

    def __repr__(self) -> str:
        errors = {name: f" ± {se:.2g}" for name, se in self.se.items()}
        values = ", ".join(f"{name}={x:.4g}{errors.get(name, '')}" for name, x in self.params.items())
        warned = f"; {len(self.warnings)} warnings" if self.warnings else ""
        return f"{type(self).__name__}({self.method}: {values}{warned})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IncrementFit(CurveFit):
    """Growth from increments. They say nothing of the anchor, which is 0 unless they came from modes.

    Attributes:
        tags: the increments used.
        fitted: the gain in length that the fit predicts for each.
    """

    tags: Tags
    fitted: np.ndarray

    @property
    def residuals(self) -> np.ndarray:
        """Observed less fitted gain."""
        return self.tags.dl - self.fitted


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AgeFit(CurveFit):
    """Growth from lengths at age, in the ages' unit of time.

    Attributes:
        ages: the fish used.
        fitted: the length that the fit predicts for each.
    """

    ages: Ages
    fitted: np.ndarray

    @property
    def t0(self) -> float:
        """The age at which the curve has length zero."""
        return self.params["t0"]

    @property
    def residuals(self) -> np.ndarray:
        """Observed less fitted length."""
        return self.ages.length - self.fitted

    def length(self, age: ArrayLike) -> np.ndarray:
        """The fitted curve at any ages, with its seasons or its second phase."""
        birth = self.options.get("birth", 0.0)
        return grown(self.params, 0.0, birth, birth + np.asarray(age, float), self.options.get("width", 1.0))


@dataclass(frozen=True, eq=False)
class IndividualFits(Result):
    """A curve for each fish, and how the curves differ.

    Attributes:
        fits: by individual, in order of first appearance.
        skipped: the reason, for each individual that has no usable fit.
        mean, sd, cv: across fish, by parameter. They include the error of each fit.
        correlation: of Linf and K across fish.
        growth: the curve of the mean parameters.
    """

    fits: Mapping[str, AgeFit]
    skipped: Mapping[str, str]
    mean: Mapping[str, float]
    sd: Mapping[str, float]
    cv: Mapping[str, float]
    correlation: float
    growth: Growth
    warnings: tuple[Caution, ...] = ()

    @property
    def linf(self) -> np.ndarray:
        """Each fish's Linf."""
        return np.array([fit.linf for fit in self.fits.values()])

    @property
    def k(self) -> np.ndarray:
        """Each fish's K."""
        return np.array([fit.k for fit in self.fits.values()])

    @property
    def t0(self) -> np.ndarray:
        """Each fish's t0."""
        return np.array([fit.t0 for fit in self.fits.values()])

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values."""
        return super().to_dict() | {"fits": {name: fit.to_dict() for name, fit in self.fits.items()}}

    def _frame(self) -> list[dict[str, Any]]:
        return [{"individual": name, **fit.params, "n": len(fit.ages)} for name, fit in self.fits.items()]

    def __repr__(self) -> str:
        spreads = (f"{name}={self.mean[name]:.4g} (CV {cv:.1%})" for name, cv in self.cv.items())
        return f"IndividualFits({len(self.fits)} fish, {len(self.skipped)} skipped: {', '.join(spreads)})"


def grown(p: Mapping[str, Any], length1: Any, time1: Any, time2: Any, width: Any = 1.0, xp: Any = np) -> Any:
    """The length at `time2` of a fish that had `length1` at `time1 + t0`. Absent parameters are 0.

        L2 = Linf - (Linf - L1) exp(-K B (tau(t2) - tau(t1 + t0))),  B = 1 - h / (((t2 - t1 - th)/w)² + 1)

    Tags have t0 = h = 0. Lengths at age have L1 = 0, and t1 is the time of birth.
    """
    t0, c, wp, h, th = (p.get(name, 0.0) for name in ("t0", "c", "wp", "h", "th"))
    elapsed = growth_time(time2, c, wp, xp) - growth_time(time1 + t0, c, wp, xp)
    slowed = 1 - h / (((time2 - time1 - th) / width) ** 2 + 1)
    return length1 - (p["linf"] - length1) * xp.expm1(-p["k"] * slowed * elapsed)
