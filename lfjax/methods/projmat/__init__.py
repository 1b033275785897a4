"""PROJMAT: how well each sample, grown forward, matches the next."""
