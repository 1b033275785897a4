"""The errors that users are meant to see."""

import importlib
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message says what came, what was expected and what to do."""


class MachineError(RuntimeError):
    """A fault of the disk, the memory, a device or a cluster. The same input may succeed elsewhere."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message gives the command that installs it."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In the lfjax folder, run: pip install ".[{extra}]"'
        ) from error
