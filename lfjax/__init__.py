"""Growth, mortality and yield from length frequencies.

The public names are listed in `__init__.pyi`, where editors and type checkers see them. They load on
first use, so that importing lfjax does not import JAX.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
