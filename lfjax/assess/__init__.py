"""From growth to advice: mortality, selection, yield, modes and increments."""
