"""Figures, the explorer and the HTML report. All but the explorer need the `plot` extra.

Each figure takes an optional matplotlib `ax`, and returns the axes that it drew on. None changes a
matplotlib setting, so your own style applies.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
