"""What a fitted model expects of its table: frequencies, residuals and ages."""

from typing import Any, Literal, NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._search.results import Fit
from lfjax.likelihood._fitting.results import restore
from lfjax.likelihood._model import shares
from lfjax.likelihood._model.ages import TRACKED, slots
from lfjax.likelihood._model.prepared import Prepared, classes, excess, fish_measured


class _AgeFields(NamedTuple):
    ages: np.ndarray
    counts: np.ndarray
    key: np.ndarray
    expected: np.ndarray


class AgeComposition(Result, _AgeFields):
    """The table's fish, shared among ages by the fitted model.

    Attributes:
        ages: whole years since the cohort's mean date of birth, from 0. The last holds all older fish.
        counts: `[sample, age]`. Each row adds up to the sample's total.
        key: the chance `[sample, class, age]` that a fish of a class has an age.
        expected: the fitted frequencies `[sample, class, age]`, which add up to `expected(data, fit)`.
    """

    def _frame(self) -> dict[str, Any]:
        sample, age = np.indices(self.counts.shape).reshape(2, -1)
        return {"sample": sample, "age": age, "count": self.counts.ravel(), "share": self.shares.ravel()}

    @property
    def shares(self) -> np.ndarray:
        """`counts` as shares of each sample; zeros for a sample without fish."""
        totals = self.counts.sum(axis=1, keepdims=True)
        return self.counts / np.where(totals > 0, totals, 1)


def expected(data: LengthFrequency, fit: Fit) -> np.ndarray:
    """The fitted frequencies: each sample's total times the share that the model expects in each class.

    Args:
        data: the table that was fitted.
        fit: its likelihood fit.

    Returns:
        Numbers of fish `[sample, class]`, shaped like `data.counts`.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.likelihood.fit(data, seasonal=True)
        >>> np.allclose(expected(data, fit).sum(axis=1), data.totals)
        True
    """
    return _shares(_every_class(data, fit)) * data.totals[:, None]


def residuals(
    data: LengthFrequency, fit: Fit, kind: Literal["pearson", "deviance"] = "pearson"
) -> np.ndarray:
    """Residuals `[sample, class]`, over the root of the dispersion, so that their spread is near 1.

    With n fish measured and e expected, "pearson" is (n - e)/sqrt(e), and "deviance" is the signed
    root of 2 (n ln(n/e) - n + e), which is steadier in sparse classes.

    Args:
        data: the table that was fitted.
        fit: its likelihood fit.
        kind: "pearson" or "deviance".

    Returns:
        The residuals, shaped like `data.counts`. They are 0 in a sample without fish.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.likelihood.fit(data, seasonal=True)
        >>> residuals(data, fit).shape == data.counts.shape
        True
    """
    checks.choice("kind", kind, ["pearson", "deviance"])
    prepared, n = _every_class(data, fit), fish_measured(data)
    e = np.maximum(_shares(prepared) * n.sum(axis=1, keepdims=True), 1e-300)
    squares = (n - e) ** 2 / e if kind == "pearson" else 2 * (n * np.log(np.where(n > 0, n, e) / e) - n + e)
    dispersion = float(prepared.dispersion)
    signs = np.sign(n - e) * n.any(axis=1, keepdims=True)
    return signs * np.sqrt(np.maximum(squares, 0) / (dispersion * excess(n.sum(axis=1), dispersion))[:, None])


def age_composition(data: LengthFrequency, fit: Fit) -> AgeComposition:
    """Share each class's fish among ages. Fish born ahead of their cohort's mean date count as age 0.

    The chance of an age in a class is that cohort's expected number there, over that of all cohorts.

    Args:
        data: the table that was fitted.
        fit: its likelihood fit.

    Returns:
        The numbers at age in each sample, and the age-length key that gives them.

    Example:
        >>> data = lfjax.example("simulated")
        >>> fit = lfjax.likelihood.fit(data, seasonal=True)
        >>> np.allclose(age_composition(data, fit).counts.sum(axis=1), data.totals)
        True
    """
    prepared = _every_class(data, fit)
    count, groups = data.counts.shape[1], shares.catch_at_age(prepared.x, prepared.design)
    slot = np.append(slots(len(prepared.design.pulses)), TRACKED)
    ages = np.arange(TRACKED - 1)
    member = np.clip(slot - 1, 0, ages[-1])[:, None] == ages
    caught = np.einsum("sgj,ga->sja", groups, member)
    # A class beyond every cohort's reach holds only outliers. They take the age of the nearest that is not.
    reached = caught.sum(axis=2) > 1e-12 * caught.sum(axis=(1, 2))[:, None]
    distance = np.abs(np.arange(count)[:, None] - np.arange(count)) + count * ~reached[:, None]
    caught = np.take_along_axis(caught, distance.argmin(axis=2)[..., None], axis=1) + 1e-300
    key = caught / caught.sum(axis=2, keepdims=True)
    return AgeComposition(
        ages, np.einsum("sj,sja->sa", data.counts, key), key, expected(data, fit)[..., None] * key
    )


def _shares(prepared: Prepared) -> np.ndarray:
    return shares.shares(prepared.x, prepared.design, np)


def _every_class(data: LengthFrequency, fit: Fit) -> Prepared:
    """The fitted model on the table's own classes, of which the fit merged the smallest."""
    prepared, _ = restore(data, fit)
    every = classes(data.edges, float(prepared.scale), data.open_top)
    return prepared._replace(design=prepared.design._replace(**every))
