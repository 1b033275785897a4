"""The likelihood of a stock whose fish each have their own growth, in pure JAX."""
