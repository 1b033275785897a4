"""Splitting samples into age groups, and following the groups from sample to sample."""
