"""Numbered tasks, executors, clusters and checkpoints."""
