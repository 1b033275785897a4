"""The steps of length on which the model is solved. They are fixed on the host, for all draws of Linf."""

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import checked_edges
from lfjax.status.kernels import LengthGrid

GROUPS = 61
STEPS_IN_LINF = 50


def length_grid(
    edges: ArrayLike,
    linf: float,
    *,
    reach: float | None = None,
    open_top: bool = False,
    dome: tuple[float, float] | None = None,
    length_range: tuple[float, float] | None = None,
    max_sd: float = 3.0,
) -> LengthGrid:
    """The grid that the functions of `lfjax.status.kernels` take.

    Each class is split into equal steps of at most Linf/50, so that SPR does not depend on the class width.
    The grid has two more classes than the table: the first holds the lengths below the table, and the last
    those above it. Pad counts to match, with `np.pad(counts, 1)`.

    Args:
        edges: the table's class limits.
        linf: the asymptotic length, in the same unit.
        reach: the largest asymptote of any fish. By default 1.3 Linf, which suits a CV of 0.1.
        open_top: whether the table's last class holds every fish above its lower limit.
        dome: the lengths at which selection has fallen again to 50% and to 5%.
        length_range: the mid-lengths between which fish were recorded. By default all were.
        max_sd: the groups' asymptotes reach this many standard deviations on each side of Linf.

    Returns:
        The steps, and 61 growth-type groups.

    Example:
        >>> lfjax.status.length_grid([10, 20, 30], linf=25).counted.size
        4
    """
    edges, linf = checked_edges(edges), checks.positive("linf", linf)
    reach = 1.3 * linf if reach is None else checks.number("reach", reach, linf, 100 * linf)
    limits = np.clip([0, *edges, reach], 0, reach)
    widths = np.maximum(np.diff(limits), 0)
    parts = np.ceil(widths * STEPS_IN_LINF / linf - 1e-9).astype(int)
    member = np.repeat(np.arange(parts.size), parts)
    upper = np.cumsum(widths[member] / parts[member])
    lower = np.append(0, upper[:-1])
    middle = (lower + upper) / 2
    deviates = np.linspace(-1, 1, GROUPS) * checks.number("max_sd", max_sd, 1, 5)
    shares = np.exp(-(deviates**2) / 2)
    return LengthGrid(
        lower=lower,
        upper=upper,
        member=np.minimum(member, edges.size - 1) if open_top else member,
        fished_at=middle,
        natural=np.ones(member.size),
        dome=np.ones(member.size) if dome is None else _falling(middle, dome),
        counted=np.ones(parts.size, bool) if length_range is None else _counted(edges, length_range),
        deviates=deviates,
        shares=shares / shares.sum(),
    )


def _falling(lengths: np.ndarray, dome: tuple[float, float]) -> np.ndarray:
    pair = checks.numbers("dome", dome)
    if pair.shape != (2,) or not 0 < pair[0] < pair[1]:
        raise InputError(
            f"dome is {dome!r}; expected the two lengths at which selection has fallen to 50% and to 5%, "
            "the second above the first."
        )
    return (1 - np.tanh(np.log(19) / 2 * (lengths - pair[0]) / (pair[1] - pair[0]))) / 2


def _counted(edges: np.ndarray, length_range: tuple[float, float]) -> np.ndarray:
    low, high = checks.interval("length_range", length_range)
    middles, slack = (edges[:-1] + edges[1:]) / 2, 1e-6 * np.diff(edges)
    inside = (middles >= low - slack) & (middles <= high + slack)
    return np.array([low < edges[0], *inside, high > edges[-1]])
