"""Users' files in, results out, and the shipped examples."""
