"""Age groups in a length sample, and growth from following them. Nothing needs starting values."""

from lfjax.assess.modes.bhattacharya import bhattacharya
from lfjax.assess.modes.links import Links, link, progression
from lfjax.assess.modes.means import Means, by_sample
from lfjax.assess.modes.mixture import mixture, normsep
from lfjax.assess.modes.results import Bhattacharya, Groups, Mixture, separation_index
from lfjax.assess.modes.spread import Spread
from lfjax.io.fish import read_means

__all__ = [
    "Bhattacharya",
    "Groups",
    "Links",
    "Means",
    "Mixture",
    "Spread",
    "bhattacharya",
    "by_sample",
    "link",
    "mixture",
    "normsep",
    "progression",
    "read_means",
    "separation_index",
]
