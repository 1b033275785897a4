"""The spreads that a climb holds fixed: the counts' dispersion, and those of the random effects."""

import numpy as np

from lfjax.likelihood._fitting.slopes import Slope
from lfjax.likelihood._model.options import EFFECT_SPREADS
from lfjax.likelihood._model.parameters import COUNT
from lfjax.likelihood._model.prepared import Box, Prepared, excess, first_unborn
from lfjax.likelihood._model.shares import blocks

# For each spread: the median and log sd of its log-normal prior, and the range over which it is averaged.
_PRIORS = {
    "cohort_sd": (0.3, 2.0, 0.01, 2.5),
    "timing_sd": (0.05, 1.0, 0.002, 0.25),
    "age_share_sd": (0.3, 1.2, 0.01, 3.0),
}
_VAGUE = 0.01  # the information assumed over a large change, where the data give none


def dispersion(prepared: Prepared, shares: np.ndarray, estimated: float, least: float) -> float:
    """How many times more the counts scatter than multinomial ones would; at least `least`.

    This is Pearson's statistic over its degrees of freedom, in the cells that expect enough fish for it to
    be steady. Where neighbouring classes err together, as when fish of one size school, it is raised by
    (1 + r)/(1 - r), with r their residuals' correlation less two standard errors.
    """
    totals = prepared.counts.sum(axis=1)
    counts = prepared.counts / excess(totals, float(prepared.dispersion))[:, None]
    expected = shares * counts.sum(axis=1, keepdims=True)
    residuals = (counts - expected) / np.sqrt(np.maximum(expected, 1e-300))
    pearson, wanted = 0.0, min(5 * estimated + 10, int(np.count_nonzero(expected > 0)))
    most = np.sort(expected, axis=None)[-int(wanted)]
    for _ in range(3):
        used = expected >= min(max(pearson, least, 1e-3 * expected.max()), most)
        freedom = used.sum() - used.any(axis=1).sum()
        pearson = np.sum(residuals[used] ** 2) / max(freedom - estimated, freedom / 4, 1)
    pairs = used[:, 1:] & used[:, :-1]
    together = np.sum((residuals[:, 1:] * residuals[:, :-1])[pairs]) / max(
        np.sum(residuals[used] ** 2), 1e-300
    )
    r = np.clip(together - 2 / np.sqrt(max(pairs.sum(), 1)), 0, 0.8)
    return float(max(pearson * (1 + r) / (1 - r), least))


def effect_sd(name: str, x: np.ndarray, slope: Slope, prepared: Prepared, box: Box) -> float:
    """The spread of one kind of random effect: its posterior root mean square, by Laplace's method.

    A year of samples shows only a few cohorts. The most likely spread is then often zero, which would
    make Z look far more certain than it is.
    """
    born = blocks(prepared.design, x.size)[EFFECT_SPREADS.index(name)]
    if name == "cohort_sd":
        born = slice(born.start, first_unborn(prepared.design))
    others = box.free.copy()
    others[born] = False
    pull, matrix = prepared.pull[born] ** 2, slope.information + np.diag(_VAGUE / box.step**2)
    cross = matrix[born, others]
    explained = cross @ np.linalg.solve(matrix[np.ix_(others, others)], cross.T)
    told = slope.information[born, born] - np.diag(pull) - explained  # by the data alone
    strengths, axes = np.linalg.eigh(told)
    strengths = np.maximum(strengths, 0)
    drawn = axes.T @ (slope.gradient[born] + pull * x[born] + told @ x[born])
    median, log_sd, low, high = _PRIORS[name]
    sd = np.geomspace(low, high, 48)
    variance = sd[:, None] ** 2
    evidence = (
        np.sum(drawn**2 * variance / (1 + strengths * variance) - np.log1p(strengths * variance), axis=1) / 2
    )
    log_weight = evidence - (np.log(sd / median) / log_sd) ** 2 / 2
    return float(np.sqrt(np.average(sd**2, weights=np.exp(log_weight - log_weight.max()))))


def covariance(slope: Slope, box: Box) -> np.ndarray:
    """The inverse of the information over the free parameters, with zeros for the rest."""
    free = np.ix_(box.free, box.free)
    matrix = (slope.information + np.diag(_VAGUE / box.step**2))[free]
    size = np.sqrt(np.diag(matrix))
    full = np.zeros_like(slope.information)
    full[free] = (
        np.linalg.inv(matrix / size / size[:, None] + 1e-12 * np.eye(size.size)) / size / size[:, None]
    )
    return full


def estimated(slope: Slope, prepared: Prepared, box: Box) -> float:
    """The effective number of parameters: each free one, less the part that its penalty decides."""
    shrunk = np.diag(covariance(slope, box))[COUNT:] * prepared.pull[COUNT:] ** 2
    return float(box.free.sum() - shrunk.sum())
