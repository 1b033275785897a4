"""The first stage: the prior, the network's reading of the lengths, and any tags or ages."""

from dataclasses import replace

import numpy as np

from lfjax._core.fish import Ages, Tags, beside
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._search.bounds import Range
from lfjax._workflows.estimate import fish, posterior
from lfjax._workflows.estimate.lengths import tables
from lfjax._workflows.estimate.lengths.evidence import Evidence
from lfjax._workflows.estimate.posterior import Cells
from lfjax._workflows.estimate.result import Basis
from lfjax.life_history._priors import Prior

# Faint patterns in real tables mislead more often than in simulated ones, so they are discounted.
_DISCOUNT = 0.6
_FAINT = 5.0  # the fall in log likelihood beyond which a pattern counts in full
_UNCLEAR = 2.7  # the width of the gain's interval at which half of the discount applies
_FIRM = 2.4  # the widest 95% interval of the gain, as a ratio, that counts as decided by the data
_OWN_SHARE = 0.65  # and the most that it may be of the prior's, in logarithms
_LITTLE = 0.75  # the share from which the data count as having said little, unless they move the answer
_WIDE = 6.0  # and the width from which they do, however vague the prior
_VAGUEST = 20.0  # with no prior, or a vaguer one, the interval is compared with this
_PERIODS = ((1.5, 1.0), (3, 0.5), (6, 0.25), (np.inf, 1 / 12))  # up to each K, the years of the gain


class Rough:
    """A posterior that allows for the faults of real samples. It takes a few hundredths of a second.

    Attributes:
        data: the tidied table.
        width_by_lengths: the gain's width without tags, ages or other studies: how clear the modes are.
        cells: the posterior.
        curve: its median Linf and K.
        small, years: the gain is what a fish of length `small` grows in `years`.
    """

    def __init__(self, data: LengthFrequency, prior: Prior, tags: object = None, ages: object = None) -> None:
        self.data, self.prior = tables.tidied(checked_table(data)), prior
        self.tags = None if tags is None else beside(data, Tags, tags)
        self.ages = None if ages is None else beside(data, Ages, ages)
        self.lengths = Evidence(self.data)
        self.width_by_lengths = self._clarity()
        self._terms: list[fish.LogDensity] = [self._discounted]
        self._terms += [] if self.tags is None else [fish.of_tags(self.tags)]
        self._terms += [] if self.ages is None else [fish.of_ages(self.ages)]
        self.cells = self.weigh(self.log_density)
        self._centre_on(self.cells)

    def _discounted(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """The lengths' log likelihood, with its faint differences made smaller unless the modes are clear."""
        value = self.lengths.log_likelihood(linf, k)
        discount = _DISCOUNT * (1 - 1 / (1 + (self.width_by_lengths / _UNCLEAR) ** 10))
        return value - discount * _FAINT * np.tanh(value / _FAINT)

    def _centre_on(self, cells: Cells) -> None:
        self.curve = cells.centre(self.lengths.small)
        self.small = min(self.lengths.small, 0.7 * self.curve[0])
        self.years = next(years for fastest, years in _PERIODS if self.curve[1] < fastest)

    def _clarity(self) -> float:
        """The lesser width with and without the general prior, which may be at odds with clear modes."""
        general, lengths = replace(self.prior, general=True, studies={}, bounds={}), self.lengths

        def with_prior(linf: np.ndarray, k: np.ndarray) -> np.ndarray:
            return lengths.log_likelihood(linf, k) + general.log_density(linf, k)

        self._centre_on(cells := posterior.cells(with_prior, lengths.box, lengths.pivot))
        # Without a prior K may run high, where every curve has the same gain. So the rate is measured.
        alone = posterior.cells(lengths.log_likelihood, lengths.box, lengths.pivot)
        low, high = alone.quantiles(
            alone.k * np.maximum(alone.linf - self.small, 0.02 * self.small), [0.025, 0.975]
        )
        return min(self.width(cells), float(high / low))

    def log_likelihood(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """Of all the data."""
        return np.sum([term(linf, k) for term in self._terms], axis=0)

    def log_density(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """Of the posterior, up to a constant."""
        return self.log_likelihood(linf, k) + self.prior.log_density(linf, k)

    def weigh(self, log_density: fish.LogDensity) -> Cells:
        """Any density, over the network's grid or the user's bounds."""
        box, pivot = self.lengths.box.copy(), self.lengths.pivot
        if "linf" in self.prior.bounds:
            box[0] = np.log(self.prior.bounds["linf"]) + np.array([-0.03, 0.03])
            pivot = min(pivot, 0.6 * self.prior.bounds["linf"][0])
        if "k" in self.prior.bounds:
            box[1] = np.log(self.prior.bounds["k"] * (np.exp(box[0]) - pivot)) + np.array([-0.03, 0.03])
        return posterior.cells(log_density, box, pivot)

    def gain(self, linf: np.ndarray | float, k: np.ndarray | float) -> np.ndarray:
        """What a small fish grows. It is far better determined than K, which trades off against Linf."""
        return np.maximum(linf - self.small, 0.02 * self.lengths.table.scale) * -np.expm1(-k * self.years)

    def width(self, cells: Cells) -> float:
        """The upper end of the gain's 95% interval over its lower."""
        low, high = cells.quantiles(self.gain(cells.linf, cells.k), [0.025, 0.975])
        return float(high / low)

    def spans(self, tail: float) -> tuple[Range, Range]:
        """The ranges of Linf and of K that leave out this share of the posterior at each end."""
        linf, k = (
            self.cells.quantiles(x, [tail, 1 - tail]).tolist() for x in (self.cells.linf, self.cells.k)
        )
        return (linf[0], linf[1]), (k[0], k[1])

    def basis(self, width: float) -> Basis:
        """What decided an interval of this width. Linf is taken as known already from the largest fish."""
        without_bounds = replace(
            self.prior, bounds={n: ends for n, ends in self.prior.bounds.items() if n == "k"}
        )
        mean, sd = np.log(self.curve[0]), max(np.log(np.divide(*self.spans(0.16)[0][::-1])) / 2, 0.02)

        def before(linf: np.ndarray, k: np.ndarray) -> np.ndarray:
            return without_bounds.log_density(linf, k) - ((np.log(linf) - mean) / sd) ** 2 / 2

        cells = self.weigh(before)
        share = np.log(width) / np.log(np.clip(self.width(cells), 1.01, _VAGUEST))
        # On one date no mode is seen to move, and strong year classes can pass for successive ones.
        seen_to_grow = len(self._terms) > 1 or (self.data.dated and np.ptp(self.data.times) > 0)
        if width <= _FIRM and share <= _OWN_SHARE and seen_to_grow:
            return "data"
        low, high = cells.quantiles(self.gain(cells.linf, cells.k), [0.1, 0.9])
        return (
            "prior"
            if (share >= _LITTLE or width >= _WIDE) and low < self.gain(*self.curve) < high
            else "mixed"
        )
