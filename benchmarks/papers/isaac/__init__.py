"""The simulation study of Isaac (1990), run again."""
