"""Age groups in a length sample, and growth from following them. Nothing needs starting values."""

from lfjax._io.fish import read_means
from lfjax.modes._bhattacharya import bhattacharya
from lfjax.modes._links import Links, link, progression
from lfjax.modes._means import Means, by_sample
from lfjax.modes._mixture import mixture, normsep
from lfjax.modes._results import Bhattacharya, Groups, Mixture, separation_index
from lfjax.modes._spread import Spread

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
