"""Fitting the likelihood of `lfjax.methods.likelihood`, and its `Method`."""

from lfjax.engine.likelihood.fitting import fit, refit
from lfjax.engine.likelihood.surfaces import prepare, score, sweep
from lfjax.engine.method import Method

METHOD = Method("likelihood", prepare, score, sweep, smooth=True, fit=fit, refit=refit, block=1)
