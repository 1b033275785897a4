"""The regression behind the estimate's advice: how much each change of sampling narrows the interval."""

import itertools

import numpy as np

from lfjax import LengthFrequency
from lfjax._workflows.estimate.advice import CHANGES, predictors
from lfjax._workflows.estimate.rough import Rough
from lfjax.life_history._priors import Prior
from training import stocks

_FIRST_SEED = 10**12  # far from those of the network's examples


def regression(count: int) -> np.ndarray:
    """`[predictor, change]`, for the log of the share of the interval's logarithm that is left.

    Each stock is sampled as it was and in each better way. It is given a size, in cm, that suits its K.
    """
    rng = np.random.default_rng(0)
    known, left = [], []
    for seed in itertools.count(_FIRST_SEED):
        tables = [table for change in (None, *CHANGES) if (table := stocks.table(seed, change)) is not None]
        size = np.exp((1.78 + 0.42 * rng.standard_t(4) - np.log(tables[0].k if tables else 1)) / 0.8)
        if len(tables) <= len(CHANGES) or not 3 < size < 400:
            continue
        answers = [Rough(LengthFrequency(t.edges * size, t.times, t.counts), Prior("cm")) for t in tables]
        for other in answers[1:]:
            other.small, other.years = answers[0].small, answers[0].years  # so that all speak of one gain
        widths = np.array([answer.width(answer.cells) for answer in answers])
        known.append(predictors(answers[0], widths[0]))
        left.append(np.log(np.log(widths[1:]) / np.log(widths[0])))
        if len(known) == count:
            break
    x, y = np.array(known), np.array(left)
    slopes = np.linalg.solve(x.T @ x + np.eye(x.shape[1]), x.T @ y)
    print("advice: mean", y.mean(axis=0).round(2), "sd", y.std(axis=0).round(2), end=" ")
    print("sd left over", (y - x @ slopes).std(axis=0).round(2), "for", *CHANGES)
    return slopes
