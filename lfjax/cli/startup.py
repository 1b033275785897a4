"""Settings that the command line, unlike the library, is free to make."""

import os
from pathlib import Path


def cache_folder() -> Path | None:
    """The user's own folder for compiled code, or None if LFJAX_CACHE is empty or it is not private."""
    try:
        base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        named = os.environ.get("LFJAX_CACHE", str(base / "lfjax"))
        if not named:
            return None
        folder = Path(named)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    # Compiled code is run as found, so nobody else may be able to put any there.
    if hasattr(os, "geteuid") and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        return None
    return folder if os.access(folder, os.W_OK) else None


def start_jax() -> None:
    """Import JAX with its caches on. Call this first in a command that computes."""
    import jax

    from lfjax.core import traces

    folder = cache_folder()
    traces.store_in(folder)
    if folder is not None and jax.config.values["jax_compilation_cache_dir"] is None:
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
