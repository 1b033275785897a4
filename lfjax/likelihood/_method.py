"""The likelihood as a `Method`."""

from lfjax._search.method import Method
from lfjax.likelihood._fitting.fit import fit, refit
from lfjax.likelihood._surfaces import prepare, score, sweep

METHOD = Method("likelihood", prepare, score, sweep, smooth=True, fit=fit, refit=refit, block=1)
