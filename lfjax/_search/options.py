"""The built-in methods' options, as editors and type checkers see them."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

Bound = float | Sequence[float]
"""One number that holds a parameter, or (low, high) to search."""


class FishOptions(TypedDict, total=False):
    """Tagged and aged fish: a `Tags` or an `Ages`, or a frame, mapping or tuple of their columns."""

    tags: object
    ages: object


class ElefanOptions(FishOptions, total=False):
    """Those of `lfjax.elefan.prepare`."""

    window: int | None
    convention: Literal["gayanilo1997", "brey1988"]
    sqrt_weight: bool
    flag_peaks: bool
    max_age: float | None
    starting_point: tuple[int, float] | None
    weights: Mapping[str, float] | None
    spread: Literal["mean_square", "variance"]
    pairs: Literal["means", "random"]
    pair_seed: int
    age_width: float | None


class ProjmatOptions(TypedDict, total=False):
    """Those of `lfjax.projmat.prepare`."""

    min_length: float | None
    survival: ArrayLike | None


class LikelihoodOptions(FishOptions, total=False):
    """Those of `lfjax.likelihood.fit`, apart from the ranges of the growth curve."""

    pulses: int
    selection: bool
    dome: bool
    year_round: bool
    cohort_timing: bool
    age_shares: bool
    max_sample_size: float | None
    fixed: Mapping[str, float] | None
    ranges: Mapping[str, Sequence[float]] | None
    priors: Mapping[str, Any] | None
    t_anchor: Bound | None
    z: Bound | None
    cv_linf: Bound | None
    cv_k: Bound | None
    recruit_sd: Bound | None
    pooled: Bound | None
    l50: Bound | None
    l95: Bound | None
    outliers: Bound | None
    second_share: Bound | None
    second_lag: Bound | None
    t0: Bound | None
    length_sd: Bound | None
    year_round_share: Bound | None
    dome_start: Bound | None
    dome_sd: Bound | None
    cohort_sd: float | None
    timing_sd: float | None
    age_share_sd: float | None
    dispersion: float | None


class MethodOptions(ElefanOptions, ProjmatOptions, LikelihoodOptions, total=False):
    """What `fit`, `surface` and `bootstrap` all pass on to a method."""

    c: Bound | None
    wp: Bound | None


class SearchOptions(MethodOptions, total=False):
    """Those, and the ranges of the search."""

    seasonal: bool
    linf: Bound | None
    k: Bound | None


class SurfaceOptions(SearchOptions, total=False):
    """Those, and how the likelihood settles its other parameters: see `lfjax.likelihood.prepare`."""

    fit: object
    profile: bool
    estimate: bool
