"""Simulated stocks of many kinds, with K from 0.05 to 10, for trying the default search ranges."""

from typing import Any

import numpy as np

import lfjax

# Samples, and the years between them.
_SURVEYS = [(12, 1 / 12)] * 4 + [(6, 1 / 6), (4, 1 / 4), (24, 1 / 12), (8, 1 / 12), (8, 1 / 4)]


def settings(seed: int) -> dict[str, Any]:
    """The simulator's options for one stock."""
    draw = np.random.default_rng([seed, 1990])
    k, linf = np.exp(draw.uniform(np.log([0.05, 8]), np.log([10, 200])))
    samples, interval = _SURVEYS[draw.integers(len(_SURVEYS))] if k < 2 else (draw.integers(10, 25), 1 / 12)
    z, l50 = k * draw.uniform(1.2, 4), linf * draw.uniform(0.08, 0.4)
    yearly_growth = (linf - l50) * -np.expm1(-k)
    return {
        "linf": linf,
        "k": k,
        "t_anchor": draw.uniform(),
        "c": draw.uniform(0.1, 0.9) * (draw.uniform() < 0.5),
        "wp": draw.uniform(),
        "cv_linf": draw.uniform(0.02, 0.1),
        "cv_k": draw.uniform(0.02, 0.1),
        "m": z / 2,
        "l50": l50,
        "l95": l50 + linf * draw.uniform(0.03, 0.15),
        "spawning_sd": draw.uniform(0, 0.08) / max(1, k / 2),
        "cohort_log_sd": draw.uniform(0, 0.4),
        "samples": int(samples),
        "interval": interval,
        "span": 0,
        "sample_size": round(np.exp(draw.uniform(np.log(120), np.log(1000)))),
        "width": max(min(linf / draw.uniform(20, 70), yearly_growth / 4), linf / 120),
    }


def stock(seed: int) -> Any:
    """One stock, with `.data` and its true `.growth`."""
    return lfjax.simulate.stock(seed=seed, **settings(seed))
