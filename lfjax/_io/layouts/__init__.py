"""From a grid of cells to fish by length and sample."""
