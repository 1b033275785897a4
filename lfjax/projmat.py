"""PROJMAT, for other tools: `prepare` on the host, then `score` under your own `jit`, `vmap` and `grad`."""

from lfjax.methods.projmat.pointwise import Prepared, matrix, prepare, score

__all__ = ["Prepared", "matrix", "prepare", "score"]
