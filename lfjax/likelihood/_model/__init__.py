"""The model, written once for NumPy and for JAX: a function's `xp` is either module.

Fits use NumPy, which needs no compiling. The pure score and the dense surface use JAX.
"""
