"""The optimiser and its multistart, regressions, covariances, pooling and sampling."""
