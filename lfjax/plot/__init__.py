"""Figures, and the HTML report. They need the `plot` extra.

Each figure takes an optional matplotlib `ax`, and returns the axes that it drew on. None changes a
matplotlib setting, so your own style applies.
"""

from lfjax._report.page import report
from lfjax.plot._draws import band, cloud, sensitivity
from lfjax.plot._fish import increments, length_at_age
from lfjax.plot._frequencies import fitted, histograms, residuals
from lfjax.plot._groups import bhattacharya, mixture, progression
from lfjax.plot._mortality import catch_curve, f_by_length, powell_wetherall, recruitment, selection
from lfjax.plot._scores import k_scan, profile, surface
from lfjax.plot._yields import isopleths, yield_curve

__all__ = [
    "band",
    "bhattacharya",
    "catch_curve",
    "cloud",
    "f_by_length",
    "fitted",
    "histograms",
    "increments",
    "isopleths",
    "k_scan",
    "length_at_age",
    "mixture",
    "powell_wetherall",
    "profile",
    "progression",
    "recruitment",
    "report",
    "residuals",
    "selection",
    "sensitivity",
    "surface",
    "yield_curve",
]
