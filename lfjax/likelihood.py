"""The likelihood of a stock whose fish each have their own growth.

`fit` estimates it, and the functions that take `(data, fit)` examine the result. For other tools:
`prepare` on the host, then `score` under your own `jit`, `vmap` and `grad`.
"""

from lfjax.engine.likelihood.diagnostics import AgeComposition, age_composition, expected, residuals
from lfjax.engine.likelihood.fitting import fit
from lfjax.engine.likelihood.profiles import Profile, intervals, profile
from lfjax.engine.likelihood.results import LikelihoodFit
from lfjax.engine.likelihood.surfaces import prepare, score
from lfjax.methods.likelihood.prepared import Prepared

__all__ = [
    "AgeComposition",
    "LikelihoodFit",
    "Prepared",
    "Profile",
    "age_composition",
    "expected",
    "fit",
    "intervals",
    "prepare",
    "profile",
    "residuals",
    "score",
]
