"""Stocks with known truth, simulated fish by fish (Isaac 1990, after Hampton and Majkowski 1987).

>>> stock = lfjax.simulate.stock(linf=50, k=0.5, cv_linf=0.1, cv_k=0.1, seed=1)
>>> stock.data.counts.shape[0], stock.growth.k, stock.truth["z"]
(12, 0.5, 1.6)

This is plain NumPy, and shares no distribution code with the likelihood that it is used to test.
"""

from lfjax.simulate._settings import Settings
from lfjax.simulate._stocks import AgedFish, Stock, TaggedFish, stock

__all__ = ["AgedFish", "Settings", "Stock", "TaggedFish", "stock"]
