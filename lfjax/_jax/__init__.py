"""What JAX kernels share: padding, look-ups, compiling and the cache."""
