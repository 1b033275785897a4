"""A stock's life history: fits to single fish, empirical formulas, and priors for growth."""

from lfjax._io.specimens import read_fish
from lfjax.life_history._fish import Specimens
from lfjax.life_history._formulas import lm50_from_linf, longevity, t0
from lfjax.life_history._length_weight import LengthWeight, length_weight
from lfjax.life_history._maturity import Maturity, maturity
from lfjax.life_history._natural_mortality import empirical_m, natural, natural_error, phi_prime

__all__ = [
    "LengthWeight",
    "Maturity",
    "Specimens",
    "empirical_m",
    "length_weight",
    "lm50_from_linf",
    "longevity",
    "maturity",
    "natural",
    "natural_error",
    "phi_prime",
    "read_fish",
    "t0",
]
