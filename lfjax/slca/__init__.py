"""SLCA, for other tools: `prepare` on the host, then `score` under your own `jit`, `vmap` and `grad`."""

from lfjax.slca._score import Prepared, Slices, prepare, score, slice_ages, stack

__all__ = ["Prepared", "Slices", "prepare", "score", "slice_ages", "stack"]
