"""ELEFAN, for other tools: `prepare` on the host, then `score` or `esp` under your own `jit` and `vmap`."""

from lfjax.elefan._score import Prepared, esp, prepare, rn, score, stack

__all__ = ["Prepared", "esp", "prepare", "rn", "score", "stack"]
