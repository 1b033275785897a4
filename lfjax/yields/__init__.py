"""Yield, biomass and spawning potential per recruit, with exact reference points.

Wherever a function takes `growth`, it may be a `Growth`, a fit or a bootstrap. `kernels` and `class_kernels`
hold the pure JAX cores, for use under your own `jit`, `vmap` and `grad`.
"""

from lfjax.yields import class_kernels, kernels
from lfjax.yields._per_recruit import PerRecruit, per_recruit
from lfjax.yields._relative import RelativeYield, relative
from lfjax.yields._selective import SelectiveYield, with_selection
from lfjax.yields._surfaces import YieldSurface
from lfjax.yields._thompson_bell import ThompsonBell, thompson_bell
from lfjax.yields._uncertainty import Propagation, Spread, propagate

__all__ = [
    "PerRecruit",
    "Propagation",
    "RelativeYield",
    "SelectiveYield",
    "Spread",
    "ThompsonBell",
    "YieldSurface",
    "class_kernels",
    "kernels",
    "per_recruit",
    "propagate",
    "relative",
    "thompson_bell",
    "with_selection",
]
