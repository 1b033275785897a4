"""One thin module for each command."""

# Each names a module of this package with a function `command`.
COMMANDS = [
    "show",
    "fit",
    "surface",
    "bootstrap",
    "sensitivity",
    "batch",
    "assess",
    "status",
    "modes",
    "increments",
    "simulate",
    "report",
]
