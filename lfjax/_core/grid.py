"""The dense Linf × K × C × WP grid."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core.errors import InputError
from lfjax._core.growth import checked_parameter

AXES = ("linf", "k", "c", "wp")


@dataclass(frozen=True, eq=False, init=False)
class Grid:
    """The values to try for each parameter, each a number or a list. Every combination is a cell.

    Attributes:
        linf: in the table's unit.
        k: per year.
        c: the amplitude of the seasons, from 0 to 1.
        wp: the winter point, as a fraction of the year.

    Example:
        >>> lfjax.Grid(linf=range(40, 61), k=[0.3, 0.5], c=0.6, wp=[0, 0.5]).shape
        (21, 2, 1, 2)
    """

    linf: np.ndarray
    k: np.ndarray
    c: np.ndarray
    wp: np.ndarray

    def __init__(self, linf: ArrayLike, k: ArrayLike, c: ArrayLike = (0.0,), wp: ArrayLike = (0.0,)) -> None:
        for name, values in zip(AXES, (linf, k, c, wp), strict=True):
            axis = np.atleast_1d(checked_parameter(name, values))
            if axis.ndim != 1 or axis.size == 0:
                raise InputError(
                    f"{name} has shape {axis.shape}; expected a flat list of one or more values."
                )
            axis.flags.writeable = False
            object.__setattr__(self, name, axis)

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """The number of values of Linf, K, C and WP."""
        return self.linf.size, self.k.size, self.c.size, self.wp.size

    @property
    def size(self) -> int:
        """The number of cells."""
        return math.prod(self.shape)

    def __repr__(self) -> str:
        axes = {name: getattr(self, name) for name in AXES}
        spans = (
            f"{name}={a[0]:g}" if a.size == 1 else f"{name}={a.min():g}..{a.max():g} ({a.size})"
            for name, a in axes.items()
        )
        return f"Grid({', '.join(spans)})"
