"""The errors that users are meant to see, and how bad input is told from a bad machine."""

import importlib
import sys
import warnings
from types import ModuleType

from lfjax._core.warnings import Caution


class InputError(ValueError):
    """Bad input. The message says what came, what was expected and what to do."""


class MachineError(OSError, RuntimeError):
    """A fault of the disk, the memory, a device or a cluster. The same input may succeed elsewhere."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message gives the command that installs it."""


class RunWarning(UserWarning):
    """News of a run, such as a failed worker, that changes no result. `args[0]` is a `Caution`."""


def notify(text: str, code: str) -> None:
    """Issue a `RunWarning`, which the command line prints as one line."""
    warnings.warn(RunWarning(Caution(text, code, "minor")), stacklevel=2)


def machine_fault(error: BaseException) -> MachineError | None:
    """The error as a `MachineError`, or None if nothing suggests that the machine is at fault.

    JAX reports a failure of a device or of its memory as a `RuntimeError`.
    """
    if isinstance(error, MachineError):
        return error
    if isinstance(error, InputError | MissingExtraError | NotImplementedError | RecursionError):
        return None
    if isinstance(error, MemoryError):
        text = "The machine ran out of memory ({})."
    elif not _jax_starts():
        text = "JAX could not start its device ({}). Set JAX_PLATFORMS=cpu to do without it."
    elif isinstance(error, ImportError):
        text = "The installation is broken ({}). Install lfjax again."
    elif isinstance(error, OSError | RuntimeError):
        text = "The machine failed ({})."
    else:
        return None
    return MachineError(text.format(": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])))


def _jax_starts() -> bool:
    try:
        return "jax" not in sys.modules or bool(sys.modules["jax"].devices())
    except Exception:  # which kind depends on the plugin
        return False


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In the lfjax folder, run: pip install ".[{extra}]"'
        ) from error
