"""The bootstrap of a fit to tagged or aged fish."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, checked_fish
from lfjax._core.growth import FIELDS
from lfjax._core.progress import Progress
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax.increments._by_name import AGE_METHODS, TAG_METHODS, fit_named
from lfjax.increments._refitting import REFITS
from lfjax.increments._results import AgeFit, IncrementFit
from lfjax.simulate import AgedFish, TaggedFish

FishData = Tags | Ages | TaggedFish | AgedFish | IncrementFit | AgeFit

_TOGETHER = 250  # replicates in one batch


def bootstrap_fish(
    data: FishData,
    method: str | None = None,
    n: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> Bootstrap:
    """Redraw the fish with replacement, and repeat their fit within the same bounds.

    A fish that was measured several times is drawn whole, since its lengths are not independent.

    Args:
        data: `Tags` or `Ages`, or a fit of them that is already at hand.
        method: a fit of `lfjax.increments` by name. By default "fabens" or "length_at_age".
        options: that fit's own, such as `linf` or `seasonal`.
    """
    n, seed = checks.whole("n", n, 2, 1_000_000), checks.whole("seed", seed)
    fit = _fitted(data, method, options)
    fish = fit.tags if isinstance(fit, IncrementFit) else fit.ages
    found, samples = [], _redrawn(fish, seed)
    for done in range(0, n, _TOGETHER):
        found += REFITS[fit.method](fit, [next(samples) for _ in range(min(_TOGETHER, n - done))])
        if progress is not None:
            progress(len(found), n)
    draws = {name: np.array([params.get(name, np.nan) for params, _ in found]) for name in fit.params}
    if isinstance(fit, AgeFit):
        draws["t_anchor"] = (fit.options["birth"] + draws["t0"]) % 1
    draws = {name: np.full(n, getattr(fit.growth, name)) for name in FIELDS} | draws
    return Bootstrap(fit, draws, np.array([converged for _, converged in found]), seed)


def _fitted(data: FishData, method: str | None, options: dict[str, Any]) -> IncrementFit | AgeFit:
    if isinstance(data, TaggedFish | AgedFish):
        data = checked_fish(Tags, data) if isinstance(data, TaggedFish) else checked_fish(Ages, data)
    if isinstance(data, Tags | Ages):
        known, usual = (TAG_METHODS, "fabens") if isinstance(data, Tags) else (AGE_METHODS, "length_at_age")
        return fit_named(checks.choice("method", method or usual, filter(REFITS.get, known)), data, **options)
    if method is not None or options:
        raise InputError("A fit already has its method and options. Leave them out, or pass the fish.")
    if data.method not in REFITS:
        raise InputError(
            "The links of one cohort share their means, so they cannot be redrawn like tagged fish. "
            "Bootstrap the table instead, with lfjax.bootstrap(data)."
        )
    return data


def _redrawn(fish: Tags | Ages, seed: int) -> Iterator[Tags | Ages]:
    """Samples of as many fish, without end. Rows that name no individual are each a fish."""
    names = getattr(fish, "individual", None)
    rows: dict[Any, list[int]] = {}
    for row, name in enumerate([""] * len(fish) if names is None else names):
        rows.setdefault(name or row, []).append(row)
    whole, rng = list(rows.values()), np.random.default_rng(seed)
    if len(whole) < 3:
        raise InputError(f"There are only {len(whole)} different fish; a bootstrap needs three or more.")
    while True:
        yield fish.take([row for i in rng.integers(len(whole), size=len(whole)) for row in whole[i]])
