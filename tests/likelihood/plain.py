"""The model by brute force: fine quadrature over birth dates and K, with exact normal CDFs."""

import numpy as np
from scipy import stats
from scipy.special import ndtr


def shares(edges, times, *, linf, k, z, cv_linf, cv_k, recruit_sd, t_anchor=0.0, c=0.0, wp=0.0):
    """`[sample, class]`."""

    def tau(t):
        return t - c / (2 * np.pi) * np.sin(2 * np.pi * (t - wp))

    u = (np.arange(120) + 0.5) / 120
    offsets = recruit_sd * 11 * (u - 0.5)
    births = stats.norm.pdf(offsets / recruit_sd)
    node = np.linspace(-4.5, 4.5, 13 + int(10 * cv_k / cv_linf))
    weight = stats.norm.pdf(node)
    ks = stats.gamma.isf(ndtr(-node), cv_k**-2, scale=k * cv_k**2)
    rows = []
    for time in times:
        age = (time - t_anchor) % 1 + np.arange(-1, 12 / z + 2)[:, None] + offsets
        number = (births * np.exp(-z * age))[age > 0]
        mean = -linf * np.expm1(-ks * (tau(time) - tau(time - age[age > 0]))[:, None])[..., None]
        below = np.einsum("a,k,ake->e", number, weight, ndtr((edges - mean) / (cv_linf * mean)))
        rows.append(np.diff(below) / (below[-1] - below[0]))
    return np.array(rows)
