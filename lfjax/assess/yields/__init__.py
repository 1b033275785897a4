"""Yield and biomass per recruit, and the reference points that come from them."""
