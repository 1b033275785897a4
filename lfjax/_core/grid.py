"""The dense Linf × K × C × WP grid."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.growth import checked_parameter

AXES = ("linf", "k", "c", "wp")


@dataclass(frozen=True, eq=False)
class Grid:
    """The values to try for each parameter, each a number or a list. Every combination is a cell."""

    linf: Any
    k: Any
    c: Any = (0.0,)
    wp: Any = (0.0,)

    def __post_init__(self) -> None:
        for name in AXES:
            axis = np.atleast_1d(checked_parameter(name, getattr(self, name)))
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
