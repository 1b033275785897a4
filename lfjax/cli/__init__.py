"""The command line: one thin module for each command. JAX is imported only once a command runs."""
