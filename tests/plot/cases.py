"""Results built by hand, which need no compiling, and ways to read a figure."""

from html.parser import HTMLParser

import numpy as np

import lfjax

TRUTH = lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)
HOSTILE = '<script>alert(1)</script><img src=x onerror="alert(1)"> & $\\frac$'


def fit(method="slca", growth=TRUTH, **fields):
    return lfjax.Fit(method, growth, 1.0, True, params=vars(growth), **fields)


def bootstrap(data=None, anchor=0.3, n=200):
    noise = np.random.default_rng(0).normal(size=(3, n))
    draws = {
        "linf": 50 + noise[0],
        "k": 0.5 - 0.015 * noise[0] + 0.004 * noise[1],
        "t_anchor": (anchor + 0.02 * noise[2]) % 1,
        "c": np.zeros(n),
        "wp": np.zeros(n),
    }
    return lfjax.Bootstrap(fit(growth=lfjax.Growth(50, 0.5, anchor)), draws, np.ones(n, bool), 0, data)


def hill(grid, method="elefan"):
    """A surface whose top is at the truth."""
    linf, k, c, wp = np.meshgrid(grid.linf, grid.k, grid.c, grid.wp, indexing="ij")
    score = -((linf - 50) ** 2) - 400 * (k - 0.5) ** 2 - (c - 0.6) ** 2 - (wp - 0.1) ** 2
    return lfjax.Surface(method, grid, unit="cm", _all=(score, np.zeros(score.shape)))


def line(ax, label):
    """The x and y of the one line whose legend entry starts so."""
    (found,) = [line for line in ax.lines if line.get_label().startswith(label)]
    return np.asarray(found.get_xydata()).T


class Page(HTMLParser):
    """The tags, attributes and text of some HTML."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(html)
        self.text = "|".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.pieces.append(data)
