"""What would narrow an estimate, and by about how much.

For aged or tagged animals, their Fisher information is added to the posterior's. For changes in the
sampling of lengths, a regression predicts the new width. It was fitted to simulated stocks that were each
sampled both ways: see `training/advice.py`.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from lfjax._search.bounds import year_covered
from lfjax._workflows.estimate import fish
from lfjax._workflows.estimate.lengths.network import stored_weights
from lfjax._workflows.estimate.rough import Rough

CHANGES = {
    "smaller": "Sampling much smaller animals",
    "months": "A further year of monthly samples",
    "years": "Three more years of the same sampling",
    "fish": "Four times as many animals in each sample",
}
_ANIMALS = 30
_WORTHWHILE = 0.9  # the most that is left of the interval, in logarithms


def narrowing(rough: Rough, draws: Mapping[str, np.ndarray], width: float) -> tuple[str, ...]:
    """A sentence for each step that would help, the best first. `width` is that of the gain's interval."""
    left = dict(
        zip(CHANGES.values(), np.exp(predictors(rough, width) @ stored_weights()["advice"]), strict=True)
    )
    left |= dict(_by_fish(rough, draws))
    return tuple(
        f"{step} would narrow the interval of growth from a factor of {width:.1f} to about "
        f"{width**share:.1f}."
        for step, share in sorted(left.items(), key=lambda item: item[1])
        if share < _WORTHWHILE and width - width**share > 0.1
    )


def predictors(rough: Rough, width: float) -> np.ndarray:
    """What the regression knows of a table: its interval, its smallest fish, its dates and its size."""
    data, (linf, k) = rough.data, rough.curve
    vague = np.log(np.log(np.clip(width, 1.3, 30)))
    figures = np.array(
        [
            1,
            vague,
            min(rough.lengths.small / linf, 0.9),
            year_covered(data),
            np.log(min(np.ptp(data.times), 12) + 0.5),
            np.log(np.clip(data.counts.sum(), 100, 30_000) / 2000),
            np.log(k),
        ]
    )
    return np.concatenate([figures, vague * figures[1:]])


def _by_fish(rough: Rough, draws: Mapping[str, np.ndarray]) -> Iterator[tuple[str, float]]:
    """The share of the interval that would be left, with the animals spread over the lengths caught."""
    (linf, k), table = rough.curve, rough.lengths.table
    shortest, longest = np.clip(table.scale * table.quantiles[[1, -4]], 0.05 * linf, 0.97 * linf)
    lengths = np.linspace(shortest, longest, _ANIMALS)
    left = 1 - lengths / linf
    # Slopes with respect to ln Linf, ln K and the length at age 0, over the scatter.
    aged = np.array([lengths, -linf * left * np.log(left), left]) / (fish.CV_AT_AGE * lengths + 0.01 * linf)
    aged = aged @ aged.T + np.diag([0, 0, (fish.AT_AGE_ZERO[1] * linf) ** -2])
    free = min(1.0, 0.7 / k)
    grown = -np.expm1(-k * free)
    tagged = np.array([np.full(_ANIMALS, linf * grown), linf * left * k * free * (1 - grown)])
    tagged /= fish.gain_sd(lengths, np.array(free), linf)
    spread = np.cov(np.log([draws["linf"], draws["k"]])) + 1e-8 * np.eye(2)
    slope = np.array([linf / (linf - rough.small), k * rough.years / np.expm1(k * rough.years)])
    for step, information in (
        (
            f"Ageing {_ANIMALS} animals of all sizes",
            aged[:2, :2] - np.outer(aged[2, :2], aged[2, :2]) / aged[2, 2],
        ),
        (f"Recapturing {_ANIMALS} tagged animals after {max(round(12 * free), 2)} months", tagged @ tagged.T),
    ):
        after = np.linalg.inv(np.linalg.inv(spread) + information)
        yield step, float(np.sqrt(slope @ after @ slope / (slope @ spread @ slope)))
