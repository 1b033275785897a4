"""Growth from tagged fish and from lengths at age. Every result has a `growth`; none needs a start."""

from lfjax.assess.increments.ages import individuals, length_at_age, two_phase
from lfjax.assess.increments.fabens import appeldoorn, fabens
from lfjax.assess.increments.lines import ford_walford, gulland_holt
from lfjax.assess.increments.munro import munro
from lfjax.assess.increments.results import AgeFit, IncrementFit, IndividualFits
from lfjax.assess.increments.sainsbury import sainsbury
from lfjax.assess.increments.seasons import Seasonality, seasonality
from lfjax.core.fish import Ages, Tags
from lfjax.io.fish import read_ages, read_tags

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
    "length_at_age",
    "munro",
    "read_ages",
    "read_tags",
    "sainsbury",
    "seasonality",
    "two_phase",
]
