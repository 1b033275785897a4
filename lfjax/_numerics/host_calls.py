"""What the host side of mortality, selection and yield shares: results, pooling and calling kernels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.regroup import ordinary_classes
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._jax.kernels import kernel
from lfjax._jax.padding import bucket, pad

NOMINAL_FISH = 1000  # stands in for an unknown sample size, in choosing ranges only
CORRECTED = "Counts were divided by the probability of capture."
ASK_FOR_SIZE = "give the number of fish measured (sample_size=, or --sample-size)"


# These kernels are many small operations, which take far longer to compile than to run. They are
# too small to split between threads, and their optimization barriers must outlast XLA's fusion.
_QUICK_TO_COMPILE = {
    "xla_backend_optimization_level": 1,
    "xla_llvm_disable_expensive_passes": True,
    "xla_disable_hlo_passes": "tree_reduction_rewriter,cpu-parallel-task-assigner,cse_barrier_expander",
}


def on_host(function: Callable[..., Any], *static: int) -> Callable[..., Any]:
    """Compile a kernel to run in float64, and to return NumPy arrays and Python numbers."""
    compiled = kernel(function, static, _QUICK_TO_COMPILE)

    def call(*arguments: Any) -> Any:
        with jax.enable_x64(True):
            result = compiled(*arguments)
        return jax.tree.map(lambda leaf: np.array(leaf) if leaf.ndim else leaf.item(), result)

    return call


def evaluate(function: Callable[..., Any], values: np.ndarray, *arguments: Any) -> Any:
    """Call a host kernel whose first argument is a vector, on values of any shape."""
    result = function(pad(values.ravel(), bucket(values.size, 128)), *arguments)

    def shaped(leaf: np.ndarray) -> Any:
        return leaf[: values.size].reshape(values.shape) if values.ndim else float(leaf[0])

    return jax.tree.map(shaped, result)


def nonnegative(name: str, values: Any) -> np.ndarray:
    """Finite numbers of 0 or more, of any shape."""
    array = checks.numbers(name, values)
    checks.require(name, array, array >= 0, "a number of 0 or more")
    return array


def natural_rate(m: Any) -> float:
    """One value of M."""
    if m is None:
        raise InputError("M is missing. Give m=, such as from mortality.natural(...).")
    return checks.positive("m", m)


def by_class(name: str, values: Any, classes: int, zero: bool = False) -> np.ndarray:
    """A rate for each class, from one number or a list."""
    array = nonnegative(name, values)
    checks.require(name, array, (array > 0) | zero, "a number above 0")
    if array.shape not in ((), (classes,)):
        raise InputError(f"{name} has shape {array.shape}; expected one number, or {classes}: one a class.")
    return np.broadcast_to(array, classes).copy()


def within(values: np.ndarray, span: tuple[float, float], width: Any) -> np.ndarray:
    """Which values lie in a range of lengths, both ends included."""
    return (values >= span[0] - 1e-6 * width) & (values <= span[1] + 1e-6 * width)


@dataclass(frozen=True)
class Pooled:
    """A table's samples added up, with empty classes of no width after them to fill a common shape.

    Attributes:
        classes: how many classes are real.
        measured: the fish measured in each class; a share of `NOMINAL_FISH` if that is unknown.
        size: the simple random sample that the pooled counts are worth, or NaN if that is unknown.
    """

    edges: np.ndarray
    counts: np.ndarray
    measured: np.ndarray
    classes: int
    size: float

    @property
    def midlengths(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def size_warnings(self) -> list[str]:
        """What to say of a range that was chosen without knowing the number of fish."""
        message = (
            f"The counts are not whole numbers, so the range was chosen as if {NOMINAL_FISH} fish had been "
            f"measured; {ASK_FOR_SIZE}."
        )
        return [message] if np.isnan(self.size) else []

    def between(self, length_range: Any, lengths: np.ndarray) -> np.ndarray:
        """The real classes for which `lengths` (middles or lower limits) lie in the range."""
        widths = np.diff(self.edges)
        return within(lengths, checks.interval("length_range", length_range), widths) & (widths > 0)


def pool(data: LengthFrequency) -> Pooled:
    """Add up a table's samples."""
    data = checked_table(data)
    counts, sizes = data.counts.sum(axis=0), data.measured()
    if sizes is None:
        measured, size = counts * NOMINAL_FISH / counts.sum(), np.nan
    else:
        filled = data.totals > 0
        raising = data.totals[filled] / sizes[filled]
        measured = (data.counts[filled] / raising[:, None]).sum(axis=0)
        size = counts.sum() ** 2 / np.sum(raising * data.totals[filled])  # Kish's effective size
    room = bucket(counts.size, 64)
    edges = pad(data.edges, room + 1, repeat=True)
    return Pooled(edges, pad(counts, room), pad(measured, room), counts.size, float(size))


def by_sample(data: LengthFrequency, purpose: str) -> tuple[np.ndarray, np.ndarray]:
    """Padded counts[sample, class] and fractions of the year, for a method that needs dates."""
    if not data.dated:
        raise InputError(f"The samples have no dates, which {purpose} needs. Give a date for each sample.")
    rows = bucket(len(data.times), 12)
    return pad(data.counts, rows, bucket(data.counts.shape[1], 64)), pad(data.times % 1, rows)


def corrected_warnings(data: Any, method: str) -> list[str]:
    """A warning if a method that needs the catch as taken was given counts corrected for selection."""
    message = f"These counts were corrected for selection, which biases {method}. Use the original table."
    return [message] if CORRECTED in getattr(data, "notes", ()) else []


def stray_warnings(data: LengthFrequency, method: str) -> list[str]:
    """A warning if a few fish lie far beyond the rest, for a method that leans on the largest fish."""
    counts = data.counts.sum(axis=0)
    end = ordinary_classes(data.edges, data.counts)
    message = (
        f"{counts[end:].sum():g} fish lie far beyond the rest, which end at {data.edges[end]:g}. They "
        f"distort {method}. If they are errors, drop them with data.select(lengths=...)."
    )
    return [message] if counts[end:].any() else []
