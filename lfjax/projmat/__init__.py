"""PROJMAT, for other tools: `prepare` on the host, then `score` under your own `jit`, `vmap` and `grad`."""

from lfjax.projmat._score import Prepared, matrix, prepare, score, stack

__all__ = ["Prepared", "matrix", "prepare", "score", "stack"]
