"""Formats that an institution defines: ICES DATRAS, and Stock Synthesis."""
