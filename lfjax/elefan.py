"""ELEFAN, for other tools: `prepare` on the host, then `score` or `esp` under your own `jit` and `vmap`."""

from lfjax.methods.elefan.pointwise import Prepared, esp, prepare, rn, score

__all__ = ["Prepared", "esp", "prepare", "rn", "score"]
