"""Whole jobs: a fit by name, the estimate, the bootstrap, sensitivity and the assessment."""
