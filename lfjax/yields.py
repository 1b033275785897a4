"""Yield, biomass and spawning potential per recruit, with exact reference points.

Wherever a function takes `growth`, it may be a `Growth`, a fit or a bootstrap. `kernels` and `class_kernels`
hold the pure JAX cores, for use under your own `jit`, `vmap` and `grad`.
"""

from lfjax.assess.yields import class_kernels, kernels
from lfjax.assess.yields.per_recruit import PerRecruit, per_recruit
from lfjax.assess.yields.relative import RelativeYield, relative
from lfjax.assess.yields.selective import SelectiveYield, with_selection
from lfjax.assess.yields.surfaces import YieldSurface
from lfjax.assess.yields.thompson_bell import ThompsonBell, thompson_bell
from lfjax.assess.yields.uncertainty import Propagation, Spread, propagate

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
