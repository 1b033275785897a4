"""Stock status by year, from the lengths of the catch: SPR by LBSPR, and length-based indicators.

`kernels` holds the pure JAX model and its likelihood, for use under your own `jit`, `vmap` and `grad`.
"""

from lfjax.status import kernels
from lfjax.status._equilibrium import Equilibrium, equilibrium
from lfjax.status._grid import length_grid
from lfjax.status._indicators import Indicators, indicators
from lfjax.status._lbspr import lbspr
from lfjax.status._results import InputEffect, StockStatus
from lfjax.status._surfaces import StatusSurface

__all__ = [
    "Equilibrium",
    "Indicators",
    "InputEffect",
    "StatusSurface",
    "StockStatus",
    "equilibrium",
    "indicators",
    "kernels",
    "lbspr",
    "length_grid",
]
