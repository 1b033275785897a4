"""The scores: pure JAX, with no files and no printing."""
