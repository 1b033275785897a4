"""Surfaces, fits and what is built on them. Methods are known only through one protocol."""
