"""The folder in which compiled code is kept between runs.

*.trace                    traced kernels, which any processor can use (see `traces`)
compiled-<processor>/      JAX's own cache, for one kind of processor
    checked.json           the size and time of each entry that was found whole
"""

import hashlib
import json
import os
import platform
import warnings
from contextlib import suppress
from pathlib import Path

from lfjax._core.errors import InputError
from lfjax._core.files import atomic_path

_CPU_FACTS = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU implementer", "CPU part")
_ours: str | None = None  # the folder that JAX was last given here


def use_cache(folder: str | os.PathLike[str] | None = None) -> Path | None:
    """Keep compiled code on disk, as the command line does, so that later runs start sooner.

    Call it before the first fit. It is the one call that changes a setting of JAX, and it applies to all
    that this process compiles. A cache that you have already given JAX is left as it is. Damaged entries
    are removed, and each kind of processor has its own, so the folder may be shared between machines.

    Args:
        folder: a folder that only you can write to, which is made if need be. By default it is the command
            line's: `LFJAX_CACHE`, or else `lfjax` under `XDG_CACHE_HOME` or `~/.cache`.

    Returns:
        The folder, or None if the default one is turned off or cannot be used.

    Raises:
        InputError: if the given folder cannot be made, or others can write to it.

    Example:
        >>> folder = lfjax.use_cache()
    """
    from lfjax._jax import traces

    if not isinstance(folder, str | os.PathLike | None) or folder == "":
        raise InputError(f"folder is {folder!r}; expected the path of a folder, or nothing for the default.")
    path = default_folder() if folder is None else _private(folder)
    if folder is not None and path is None:
        raise InputError(
            f"The cache folder {os.fspath(folder)!r} cannot be used; expected a folder that you, and nobody "
            "else, can write to. Name another, or leave it out."
        )
    traces.store_in(path)
    _compile_into(path and _private(path / f"compiled-{_processor()}"))
    return path


def default_folder() -> Path | None:
    """The user's own folder for compiled code, or None if LFJAX_CACHE is empty or it is not private."""
    named = os.environ.get(
        "LFJAX_CACHE", os.path.join(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "lfjax")
    )
    return _private(named) if named else None


def _private(path: str | os.PathLike[str]) -> Path | None:
    try:
        folder = Path(path).expanduser().absolute()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):  # the second, if there is no home folder
        return None
    # Compiled code is run as found, so nobody else may be able to put any there.
    if hasattr(os, "geteuid") and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        return None
    return folder if os.access(folder, os.W_OK) else None


def _compile_into(folder: Path | None) -> None:
    import jax
    from jax.experimental.compilation_cache.compilation_cache import reset_cache

    global _ours
    current, wanted = jax.config.values["jax_compilation_cache_dir"], None if folder is None else str(folder)
    if current not in (None, _ours):
        return
    if folder is not None:
        _heal(folder)
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
        # A full disk, or another process's unfinished entry, costs one compilation and nothing more.
        warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache entry")
    if current != wanted:
        jax.config.update("jax_compilation_cache_dir", _ours := wanted)
        reset_cache()


def _heal(folder: Path) -> None:
    """Remove entries that were cut short. JAX would fail on them at every run, and never replace them."""
    try:
        from jax._src.compilation_cache import decompress_executable
    except ImportError:
        return
    ledger, checked, whole = folder / "checked.json", {}, {}
    with suppress(OSError, ValueError, TypeError):
        checked = dict(json.loads(ledger.read_bytes()))
    for entry in folder.glob("*-cache"):
        with suppress(OSError):
            status = entry.stat()
            mark = [status.st_size, status.st_mtime_ns]
            try:
                if checked.get(entry.name) == mark or decompress_executable(entry.read_bytes()):
                    whole[entry.name] = mark
            except Exception:  # each of JAX's compressors has an error of its own
                pass
            if entry.name not in whole:
                entry.unlink()
    if whole != checked:
        with suppress(OSError, InputError), atomic_path(ledger) as scratch:
            scratch.write_text(json.dumps(whole))


def _processor() -> str:
    """A short name for this kind of processor."""
    try:
        with open("/proc/cpuinfo", encoding="utf-8") as file:
            first = file.read(1 << 14).partition("\n\n")[0].splitlines()
        facts = [line for line in first if line.partition(":")[0].strip() in _CPU_FACTS]
    except OSError:
        facts = [platform.processor()]
    return hashlib.sha256(repr([platform.machine(), facts]).encode()).hexdigest()[:8]
