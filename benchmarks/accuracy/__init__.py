"""How near the estimates come to a known truth."""
