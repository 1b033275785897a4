"""From fish by length and sample to a table, with an account of how it was read."""
