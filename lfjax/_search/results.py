"""What a search returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lfjax._core.growth import FIELDS, Growth
from lfjax._core.result import Result
from lfjax._core.text import plain
from lfjax._core.warnings import as_json
from lfjax._search import summaries


@dataclass(frozen=True)
class Peak:
    """A local maximum of a score. Its curve's fields can be read from it directly, as in `peak.k`."""

    growth: Growth
    score: float

    def __getattr__(self, name: str) -> Any:
        if name in (*FIELDS, "phi_prime"):
            return getattr(self.growth, name)
        raise AttributeError(f"'Peak' object has no attribute {name!r}")


@dataclass(frozen=True)
class Fit(Result):
    """One method's estimate of growth.

    Attributes:
        method: the method's name.
        growth: the best curve.
        score: its score; higher is better.
        converged: whether the search ended on a maximum.
        warnings: reasons to doubt the estimate, in words.
        peaks: the separate maxima that were found, this one first.
        params: every estimated or fixed parameter, by name.
        se: standard errors, by name. Empty for methods whose errors come from the bootstrap.
        ranges: the (low, high) searched for each parameter.
        options: the method's options as used, including those that were chosen automatically.
        statistics: other figures of the method's own, such as ELEFAN's Rn.
    """

    method: str
    growth: Growth
    score: float
    converged: bool
    warnings: tuple[str, ...] = ()
    peaks: tuple[Peak, ...] = ()
    params: Mapping[str, float] = field(default_factory=dict)
    se: Mapping[str, float] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    statistics: Mapping[str, float] = field(default_factory=dict)

    @property
    def phi_prime(self) -> float:
        """log10 K + 2 log10 Linf, with Linf in the table's unit."""
        return float(self.growth.phi_prime)

    def __repr__(self) -> str:
        curve = {**vars(self.growth), "score": self.score}
        shown = [
            f"{name}={value:.4g}" for name, value in curve.items() if self.growth.c or name not in ("c", "wp")
        ]
        shown += ["not converged"] * (not self.converged) + [f"{len(self.warnings)} in .warnings"] * bool(
            self.warnings
        )
        return f"{type(self).__name__}({self.method}, {', '.join(shown)})"

    def _frame(self) -> list[dict[str, Any]]:
        """One row: the parameters, their standard errors and the score."""
        errors = {f"{name}_se": value for name, value in self.se.items()}
        rest = {name: getattr(self, name) for name in ("phi_prime", "score", "converged")}
        return [{"method": str(self.method), **vars(self.growth), **self.params, **errors, **rest}]

    def _repr_html_(self) -> str:
        return summaries.fit_card(self)

    def to_dict(self) -> dict[str, Any]:
        """The fit as plain values, as `lfjax fit --json` prints it."""
        names = ("score", "phi_prime", "converged", "se", "ranges", "options", "statistics")
        peaks = [{**vars(peak.growth), "score": peak.score} for peak in self.peaks]
        rest = {name: getattr(self, name) for name in names}
        return plain({**vars(self.growth), **self.params, **rest, "peaks": peaks}) | as_json(self.warnings)
