"""The table, the growth curve, the grid, errors, and small helpers that every layer shares."""
