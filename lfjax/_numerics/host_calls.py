"""Calling small kernels from the host, in float64."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np

from lfjax._jax.kernels import kernel
from lfjax._jax.padding import bucket, pad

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
