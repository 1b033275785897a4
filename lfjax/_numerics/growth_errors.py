"""Moved to `covariances`."""

from lfjax._numerics.covariances import fitted_covariance  # noqa: F401
