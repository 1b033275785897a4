"""The types of public parameters that several packages share."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Protocol, TypeAlias

import numpy as np
from jax import Array
from numpy.typing import ArrayLike

from lfjax._core.growth import Growth


class HasGrowth(Protocol):
    """A result that carries a growth curve: a fit, an estimate, a bootstrap or linked modes."""

    @property
    def growth(self) -> Growth | None: ...


class HasZ(Protocol):
    """A result that carries total mortality, such as a catch curve."""

    @property
    def z(self) -> float: ...


class HasSelection(Protocol):
    """A result that carries the lengths at which 50% and 75% of the fish are caught."""

    @property
    def l50(self) -> float | None: ...

    @property
    def l75(self) -> float | None: ...


class Columns(Protocol):
    """A data frame or a dict, whose columns are taken by name."""

    def __getitem__(self, name: str, /) -> Any: ...


GrowthLike: TypeAlias = Growth | HasGrowth
"""A curve, or a result that has one."""

Span: TypeAlias = tuple[float, float]
"""(low, high), with both ends included."""

Limit: TypeAlias = float | Span | None
"""A number fixes a parameter, a pair bounds it, and None leaves it free."""

SelectionLike: TypeAlias = HasSelection | tuple[float, float] | float
"""A fitted selection, a pair (L50, L75), or one length for a knife edge."""

Times: TypeAlias = ArrayLike | date | Sequence[date]
"""Dates or decimal years. One stands for all."""

Scalar: TypeAlias = float | Array | np.ndarray
"""A number that a kernel takes. It may be traced, or a batch."""
