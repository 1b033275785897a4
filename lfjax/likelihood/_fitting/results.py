"""The likelihood's fit, and the way back from it to the model's arrays."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._search.results import Fit
from lfjax.likelihood._model import parameters
from lfjax.likelihood._model.options import Options, checked
from lfjax.likelihood._model.parameters import NAMES
from lfjax.likelihood._model.prepared import Prepared, fish_measured, prepare, with_constant, with_spreads


@dataclass(frozen=True)
class LikelihoodFit(Fit):
    """A `Fit` whose `score` is a log-likelihood.

    `params` adds "z", "cv_linf", "cv_k", "recruit_sd", "l50", "l95" and "outliers". `statistics` holds
    "aic", "parameters" (their effective number), "dispersion", "cohort_sd", "phi_prime_se" and
    "linf_k_correlation"; and "timing_sd" and "age_share_sd" where the model has them.

    Attributes:
        cohorts: the strength of each cohort that is seen, by the year of its birth; 1 is typical.
        covariance: of the estimated parameters, as `covariance[name][name]`.
        optima: the searched vector of each of `peaks`, from which later work on this table resumes.
        checksum: of that table.
        delays: with `cohort_timing`, the years by which each cohort was born after the usual date.
    """

    cohorts: Mapping[int, float] = field(default_factory=dict)
    covariance: Mapping[str, Mapping[str, float]] = field(default_factory=dict, repr=False)
    optima: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    checksum: int = field(default=0, repr=False)
    delays: Mapping[int, float] = field(default_factory=dict, repr=False)

    @property
    def aic(self) -> float:
        """Akaike's criterion, for comparing models of one table; lower is better."""
        return self.statistics["aic"]

    def to_dict(self) -> dict[str, Any]:
        """The fit as plain values, as `lfjax fit --json` prints it."""
        return {**super().to_dict(), "cohorts": plain(self.cohorts), "delays": plain(self.delays)}


def values(x: np.ndarray, prepared: Prepared, options: Options) -> dict[str, float]:
    """The model's parameters in the table's unit, with C at least 0 and times of year in [0, 1)."""
    scaled = parameters.scaled_values(x, prepared.design.fixed_l95)
    found = dict(zip(NAMES, (scaled * parameters.units(float(prepared.scale))).tolist(), strict=True))
    found["wp"] += 0.5 * (found["c"] < 0)
    found["c"] = abs(found["c"])
    found |= options.held
    found |= {name: found[name] % 1 % 1 for name in ("t_anchor", "wp")}
    return {name: found[name] for name in options.names}


def checksum(data: LengthFrequency) -> int:
    """A number that tells one table from another."""
    numbers = np.concatenate([data.edges, data.times, fish_measured(data).ravel()])
    return zlib.crc32(numbers.tobytes(), data.open_top)


def restore(data: LengthFrequency, fit: Any) -> tuple[Prepared, Options]:
    """The arrays of a fit at its best optimum, and its options."""
    if not isinstance(fit, LikelihoodFit):
        what = f"from {fit.method}" if isinstance(fit, Fit) else f"a {type(fit).__name__}"
        raise InputError(f'fit is {what}; expected the result of lfjax.fit(data, method="likelihood").')
    options = checked(**fit.options)
    prepared = prepare(data, options)
    if checksum(data) != fit.checksum:
        raise InputError(
            f"The fit was not made from {data!r}. Give the table that was fitted, with the same sample_size."
        )
    prepared = with_spreads(prepared, fit.statistics, options)
    return with_constant(prepared)._replace(x=np.array(fit.optima[0])), options
