"""The second stage: the likelihood's own model, which is far sharper than the network where it fits.

That model assumes tidy sampling. It is believed only as far as the table could have shown a misfit and
did not, and as far as its optimum lies where the network allows. It is never believed wholly, because
some faults, such as a dome, leave no misfit behind.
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

_MOST_TRUST = 0.8
_CLEAR_SEASONS = 4.0  # the fall in AIC from which seasons are kept
_LEAST_SD = 0.015  # of ln Linf and of ln K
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
        self.fit = fit
        self.cells = rough.weigh(lambda linf, k: self.log_density(linf, k) + rough.prior.log_density(linf, k))
        self.share = _MOST_TRUST * float(special.expit(8 * (1.5 - fit.statistics["dispersion"])))
        self.leads = self.share > _MOST_TRUST / 2

    def log_density(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """Student's t about the optimum, in ln Linf and ln K."""
        gap = self._gap(linf, k)
        distance = np.einsum("...i,ij,...j->...", gap, np.linalg.inv(self._covariance()[:2, :2]), gap)
        return -(_FREEDOM + 2) / 2 * np.log1p(distance / _FREEDOM)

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


def sharpen(rough: Rough, seasonal: bool | None) -> Strict | None:
    """Fit the table, or the latest part of a long one, where the first stage allows. None if it misfits."""
    data = tables.periods(rough.data)[-1]
    (least, most), (slowest, fastest) = rough.spans(0.001)
    options: dict[str, Any] = {"linf": (least / 1.1, most * 1.1), "k": (slowest / 1.3, fastest * 1.3)}
    options |= {**rough.prior.bounds, "tags": rough.tags, "ages": rough.ages}
    fit = likelihood.fit(data, seasonal=bool(seasonal), **options)
    if seasonal is None and year_covered(data) > 0.3 and has_code(fit.warnings, "seasons_left_out"):
        fit = likelihood.fit(data, seasonal=True, **options)
    return Strict(fit, rough) if fit.converged and np.isfinite(list(fit.se.values())).all() else None
