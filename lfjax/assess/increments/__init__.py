"""Growth from increments and from lengths at age. The public names are in `lfjax.increments`."""
