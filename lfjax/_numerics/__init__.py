"""The optimiser, its multistart, least squares, covariances and sampling."""
