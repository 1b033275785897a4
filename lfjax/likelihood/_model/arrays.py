"""The two steps in which NumPy and JAX differ."""

from typing import Any

import numpy as np


def constant(values: np.ndarray, like: Any) -> np.ndarray:
    """A copy in the precision of `like`. JAX would otherwise remember the first precision that it met."""
    return values.astype(like.dtype)


def product(left: Any, right: Any, xp: Any) -> Any:
    """The matrix product, at full precision on every device."""
    return left @ right if xp is np else xp.matmul(left, right, precision="highest")
