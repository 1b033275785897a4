"""Moved to `covariances`."""

from lfjax._numerics.covariances import covariance  # noqa: F401
