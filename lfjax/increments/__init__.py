"""Growth from tagged fish and from lengths at age. Every result has a `growth`; none needs a start."""

from lfjax._core.fish import Ages, Tags
from lfjax._io.fish import read_ages, read_tags
from lfjax.increments._ages import individuals, length_at_age, two_phase
from lfjax.increments._choosing import leave_out
from lfjax.increments._fabens import appeldoorn, fabens
from lfjax.increments._lines import ford_walford, gulland_holt
from lfjax.increments._munro import munro
from lfjax.increments._results import AgeFit, IncrementFit, IndividualFits
from lfjax.increments._sainsbury import sainsbury
from lfjax.increments._seasons import Seasonality, seasonality

__all__ = [
    "AgeFit",
    "Ages",
    "IncrementFit",
    "IndividualFits",
    "Seasonality",
    "Tags",
    "appeldoorn",
    "fabens",
    "ford_walford",
    "gulland_holt",
    "individuals",
    "leave_out",
    "length_at_age",
    "munro",
    "read_ages",
    "read_tags",
    "sainsbury",
    "seasonality",
    "two_phase",
]
