"""Weight frequencies as length frequencies, by W = a L^b."""

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._io.assembly import classes
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.sources import limits


def lengths_of(weights: np.ndarray, a: float, b: float) -> np.ndarray:
    """L = (W / a)^(1 / b). A first class limit below 0 becomes 0."""
    with np.errstate(over="ignore"):
        return np.minimum((np.maximum(weights, 0) / a) ** (1 / b), 1e100)


def in_even_classes(data: LengthFrequency, hints: Hints) -> LengthFrequency:
    """Regroup the classes that even weight classes make, which narrow as the fish grow.

    The default width is the round number at or above that of the middle fish's class, since narrower
    classes would show detail that the weights do not have.
    """
    width, fish = hints.width, np.cumsum(data.counts.sum(axis=0))
    if width is None:
        own = np.diff(data.edges)[np.searchsorted(fish, fish[-1] / 2)]
        power = 10.0 ** np.floor(np.log10(own))
        width = float(next(power * each for each in (1, 2, 5, 10, 20) if power * each >= own))
    first = width * np.floor(data.edges[0] / width) if hints.start is None else hints.start
    size = max(np.ceil((data.edges[-1] - first) / width), 1)
    for what, amount in (("classes", size), ("counts", size * len(data.times))):
        limits.check(f"A width of {width:g}", what, amount, f"Give a larger {option('width')}.")
    return data.rebin(edges=classes.tidy(first + width * np.arange(size + 1)))
