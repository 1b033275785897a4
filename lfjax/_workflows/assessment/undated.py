"""What lengths without dates can give: Linf and Z/K, but no rate per year."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution
from lfjax._workflows.assessment.results import Quantity, cells
from lfjax._workflows.bootstrap.results import checked_level
from lfjax.mortality._wetherall import PowellWetherall, powell_wetherall

_NEEDS_K = (
    "Lengths without dates cannot give K, so there is no Z, M or F. Give a curve from elsewhere with "
    "--growth LINF:K; or, if the modes are a year apart, find K with `lfjax modes`."
)


@dataclass(frozen=True)
class UndatedAssessment(Result):
    """Linf and Z/K with lognormal intervals, the line that gave them, and what to do next."""

    estimates: dict[str, Quantity]
    level: float
    unit: str | None
    powell_wetherall: PowellWetherall
    assumptions: tuple[str, ...]
    missing: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text, as `lfjax assess` prints them."""
        labels = {"linf": "Linf" + f" ({self.unit})" * bool(self.unit), "z_over_k": "Z/K"}
        rows = [[labels[name], *cells(quantity)] for name, quantity in self.estimates.items()]
        return ["quantity", "estimate", f"{100 * self.level:g}% interval"], rows


def undated_assessment(data: LengthFrequency, level: float = 0.95) -> UndatedAssessment:
    """Linf and Z/K by Powell and Wetherall's method."""
    level = checked_level(level)
    try:
        line = powell_wetherall(data)
    except InputError as error:
        raise InputError(f"{error} {_NEEDS_K}") from None
    if not (0 < line.linf < np.inf and line.z_over_k > 0):
        raise InputError(f"The largest fish do not thin out as Linf and Z/K would need. {_NEEDS_K}")
    tails, estimates = NormalDist().inv_cdf((1 + level) / 2) * np.array([-1, 1]), {}
    for name, value, se in (("linf", line.linf, line.linf_se), ("z_over_k", line.z_over_k, line.z_over_k_se)):
        estimates[name] = Quantity(value, *map(float, value * np.exp(np.minimum(tails * se / value, 50))))
    assumptions = (
        "The stock is in a steady state, and the samples stand for a whole year's catch.",
        f"Linf and Z/K are by Powell and Wetherall's method, from the fish above {line.length_range[0]:g}. "
        "Differences in growth between fish make both too high, and the intervals do not allow for that.",
    )
    spr = "SPR and F/M need no K: run `lfjax status` with --linf, --m-over-k and --lm50."
    return UndatedAssessment(estimates, level, data.unit, line, assumptions, (_NEEDS_K, spr), line.warnings)
