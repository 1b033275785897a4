"""The second stage: the likelihood's own model, which is far sharper than the network where it holds.

On simulated tables that model helps only where the network already sees clear modes. Elsewhere it can fit
well and still be far out, as when it reads a pile of adults as one cohort. So it is believed as far as the
modes are clear, its misfit is small, and its optimum lies where the first stage allows. A dome in selection
hides the large fish and leaves no misfit behind, so part of the weight is put at larger values of Linf.
"""

from typing import Any

import numpy as np
from scipy import special

from lfjax import likelihood
from lfjax._core.warnings import has_code
from lfjax._search.bounds import year_covered
from lfjax._workflows.estimate.lengths import tables
from lfjax._workflows.estimate.rough import Rough
from lfjax.likelihood import LikelihoodFit

_MOST_TRUST = 0.99
_DOME, _DOME_SHIFT, _DOME_SD = 0.12, 0.14, 0.1  # its chance, and how far it lowers the fitted ln Linf
_CLEAR = 2.4  # the width of the lengths' own interval at which trust is halved
_NOT_TRIED = 3.2
_LEAST_SD = 0.015  # of ln Linf and of ln K
_RULED_OUT = 5.0  # the fall in the first stage's log likelihood from which it cuts the tails
_FREEDOM = 8
_OTHERS = ("z", "t_anchor", "c", "wp")


class Strict:
    """A fit as a posterior.

    Attributes:
        cells: its likelihood times the prior.
        share: its share of the whole posterior.
        leads: whether that is the larger share.
    """

    def __init__(self, fit: LikelihoodFit, rough: Rough) -> None:
        self.fit, self._lengths = fit, rough.lengths
        self.cells = rough.weigh(lambda linf, k: self.log_density(linf, k) + rough.prior.log_density(linf, k))
        # With many fish in a class, even the model's own approximations show as a misfit.
        fish = rough.data.counts.sum() / np.count_nonzero(rough.data.counts)
        misfit = np.log(fit.statistics["dispersion"] / min(1.4 + 0.045 * fish, 3.5))
        own, usual = (
            cells.weight @ rough.log_density(cells.linf, cells.k) for cells in (self.cells, rough.cells)
        )
        allowed = 4.0 if has_code(fit.warnings, "growth_undetermined") else 7.0
        doubts = [10 * np.log(rough.width_by_lengths / _CLEAR), 14 * misfit, 1.5 * (usual - own - allowed)]
        self.share = _MOST_TRUST * float(special.expit(np.negative(doubts)).prod())
        self.leads = self.share > 0.5

    def log_density(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """Student's t about the optimum, in ln Linf and ln K, and a wider one along the ridge for a dome."""
        gap, own = self._gap(linf, k), self._covariance()[:2, :2]
        ridge = np.array([1, np.clip(own[0, 1] / own[0, 0], -2, -1.3)])
        wide = own + _DOME_SD**2 * np.outer(ridge, ridge) + np.diag([0, (_DOME_SD / 3) ** 2])
        plain = np.log(1 - _DOME) + _log_t(gap, own)
        either = np.logaddexp(plain, np.log(_DOME) + _log_t(gap - _DOME_SHIFT * ridge, wide))
        return either + np.minimum(self._lengths.log_likelihood(linf, k) + _RULED_OUT, 0)

    def others(
        self, linf: np.ndarray, k: np.ndarray, rng: np.random.Generator | None
    ) -> dict[str, np.ndarray]:
        """Z, the anchor, C and WP for each curve: drawn, or without `rng` the most likely."""
        full = self._covariance()
        slopes = np.linalg.solve(full[:2, :2], full[:2, 2:])
        shift = self._gap(linf, k) @ slopes
        if rng is not None:
            rest = full[2:, 2:] - full[2:, :2] @ slopes
            shift += rng.multivariate_normal(np.zeros(len(_OTHERS)), rest, linf.size, check_valid="ignore")
        z, anchor, c, wp = (self.fit.params[name] for name in _OTHERS)
        return {
            "z": z * np.exp(np.clip(shift[:, 0], -3, 3)),
            "t_anchor": (anchor + shift[:, 1]) % 1 % 1,
            "c": np.clip(c + shift[:, 2], 0, 1),
            "wp": (wp + shift[:, 3]) % 1 % 1,
        }

    def _gap(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        return np.stack([np.log(linf / self.fit.growth.linf), np.log(k / self.fit.growth.k)], axis=-1)

    def _covariance(self) -> np.ndarray:
        """Of ln Linf, ln K, ln Z, the anchor, C and WP."""
        names = ("linf", "k", *_OTHERS)
        sizes = np.array([self.fit.params[name] if name in names[:3] else 1.0 for name in names])
        full = np.array([[self.fit.covariance.get(a, {}).get(b, 0.0) for b in names] for a in names])
        return full / np.outer(sizes, sizes) + np.diag([_LEAST_SD**2] * 2 + [0] * len(_OTHERS))


def _log_t(gap: np.ndarray, spread: np.ndarray) -> np.ndarray:
    distance = np.einsum("...i,ij,...j->...", gap, np.linalg.inv(spread), gap)
    return -(_FREEDOM + 2) / 2 * np.log1p(distance / _FREEDOM) - np.log(np.linalg.det(spread)) / 2


def sharpen(rough: Rough, seasonal: bool | None) -> Strict | None:
    """Fit the table, or the latest part of a long one, as the first stage allows. None if that is no use."""
    if rough.width_by_lengths > _NOT_TRIED:
        return None
    data = tables.periods(rough.data)[-1]
    (least, most), (slowest, fastest) = rough.spans(0.001)
    options: dict[str, Any] = {"linf": (least / 1.1, most * 1.1), "k": (slowest / 1.3, fastest * 1.3)}
    options |= {**rough.prior.bounds, "tags": rough.tags, "ages": rough.ages, "cohort_timing": True}
    fit = likelihood.fit(data, seasonal=bool(seasonal), **options)
    if seasonal is None and year_covered(data) > 0.3 and has_code(fit.warnings, "seasons_left_out"):
        fit = likelihood.fit(data, seasonal=True, **options)
    return Strict(fit, rough) if fit.converged and np.isfinite(list(fit.se.values())).all() else None
