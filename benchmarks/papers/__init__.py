"""Published studies, repeated beside their figures."""
