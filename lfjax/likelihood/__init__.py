"""The likelihood of a stock whose fish each have their own growth.

`fit` estimates it, and the functions that take `(data, fit)` examine the result. For other tools:
`prepare` on the host, then `score` under your own `jit`, `vmap` and `grad`.
"""

from lfjax.likelihood._diagnostics import AgeComposition, age_composition, expected, residuals
from lfjax.likelihood._fitting.fit import fit
from lfjax.likelihood._fitting.results import LikelihoodFit
from lfjax.likelihood._model.padding import stack
from lfjax.likelihood._model.prepared import Prepared
from lfjax.likelihood._profiles import Profile, intervals, profile
from lfjax.likelihood._surfaces.pointwise import prepare, score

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
    "stack",
]
