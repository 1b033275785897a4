"""The reference cases, and exact increments and lengths from a known curve."""

import numpy as np

from lfjax import Growth
from lfjax._core.fish import Tags
from tests.support import reference

CASES = {case["name"]: case for case in reference("modes-and-increments")}
PLAIN = Growth(50, 0.5)
SEASONAL = Growth(50, 0.5, 0.0, 0.6, 0.1)


def check(name, found):
    """Every expected value of a case, within its own tolerance."""
    case = CASES[name]
    for key, expected in case["expected"].items():
        tolerance = case["tolerance"][key]
        rtol, atol = tolerance.get("rel", 0), tolerance.get("abs", 0)
        np.testing.assert_allclose(found[key], expected, rtol=rtol, atol=atol, err_msg=key, strict=False)


def tagged(growth=PLAIN, n=40, error=0.0, liberty=(0.1, 1.2), seed=0):
    rng = np.random.default_rng(seed)
    length1, time1 = rng.uniform(0.2, 0.9, n) * growth.linf, rng.uniform(2019, 2021, n)
    time2 = time1 + rng.uniform(*liberty, n)
    elapsed = growth.growth_time(time2) - growth.growth_time(time1)
    length2 = growth.linf - (growth.linf - length1) * np.exp(-growth.k * elapsed)
    return Tags(length1, length2 + rng.normal(0, error, n), time1, time2)
