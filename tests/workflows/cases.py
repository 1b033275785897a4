"""One shape of table and one small search, so that these tests share their compilations."""

import numpy as np
import pandas as pd

import lfjax

NARROW = {"linf": (44, 58), "k": (0.38, 0.66)}
NARROW_FLAGS = ["--linf", "44:58", "--k", "0.38:0.66"]


def stock(seed=0, **changes):
    settings = {"cv_linf": 0.03, "cv_k": 0.03, "t_anchor": 0.3, "sample_size": 200, "width": 2, "samples": 6}
    return lfjax.simulate.stock(seed=seed, **{**settings, "interval": 1 / 6, "span": 0.05, **changes}).data


def assert_same_draws(found, expected, first=None):
    assert found.draws.keys() == expected.draws.keys()
    for name, values in found.draws.items():
        np.testing.assert_array_equal(values, expected.draws[name][:first], err_msg=name)


def long_frame(tables):
    return pd.DataFrame(
        {"site": name, "date": date, "length": length, "count": count}
        for name, table in tables.items()
        for date, counts in zip(table.labels, table.counts, strict=True)
        for length, count in zip(table.midlengths, counts, strict=True)
    )
