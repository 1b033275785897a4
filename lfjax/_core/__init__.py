"""The table, the growth curve, the grid, errors, coded warnings, and the base of all results."""
