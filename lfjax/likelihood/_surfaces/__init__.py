"""The likelihood over growth curves: one at a time, on a dense grid, and profiled."""
