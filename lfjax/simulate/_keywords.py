"""The fields of `Settings` as keywords, for editors and type checkers."""

import datetime
from collections.abc import Sequence
from typing import TypedDict

import numpy as np


class Keywords(TypedDict, total=False):
    """What `stock` takes."""

    linf: float
    k: float
    t_anchor: float
    c: float
    wp: float
    cv_linf: float
    cv_k: float
    correlation: float
    m: float | None
    f: float | None
    max_age: float | None
    recruits: float
    cohort_cv: float
    cohort_log_sd: float
    recruit_age: float
    recruit_age_sd: float
    spawning_sd: float
    spawning_shift_sd: float
    year_round_share: float
    cohort_growth_sd: float
    second_share: float
    second_lag: float
    second_age: float | None
    second_age_sd: float | None
    l50: float | None
    l95: float | None
    dome_l50: float | None
    dome_l05: float | None
    age_share_sd: float
    size_bias_sd: float
    times: Sequence[float | str | datetime.date] | np.ndarray | None
    samples: int
    interval: float
    span: float | None
    sample_size: int | Sequence[int] | np.ndarray | None
    width: float | None
    length_sd: float
    outliers: float
    raising: float
    unit: str | None
