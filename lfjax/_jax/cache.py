"""The folder in which compiled code is kept between runs."""

import os
from pathlib import Path

from lfjax._core.errors import InputError


def use_cache(folder: str | os.PathLike[str] | None = None) -> Path | None:
    """Keep compiled code on disk, as the command line does, so that later runs start at once.

    This is the one call that changes a setting of JAX. A cache that JAX already has is left as it is.

    Args:
        folder: a folder that only you can write to. By default it is the command line's.

    Returns:
        The folder, or None if the default one is turned off or cannot be used.
    """
    import jax

    from lfjax._jax import traces

    path = default_folder() if folder is None else _private(Path(folder))
    if folder is not None and path is None:
        raise InputError(
            f"The cache folder {os.fspath(folder)!r} cannot be used; expected a folder that you, and nobody "
            "else, can write to. Name another, or leave it out."
        )
    traces.store_in(path)
    if path is not None and jax.config.values["jax_compilation_cache_dir"] is None:
        jax.config.update("jax_compilation_cache_dir", str(path))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
    return path


def default_folder() -> Path | None:
    """The user's own folder for compiled code, or None if LFJAX_CACHE is empty or it is not private."""
    try:
        base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    except RuntimeError:
        return None
    named = os.environ.get("LFJAX_CACHE", str(base / "lfjax"))
    return _private(Path(named)) if named else None


def _private(folder: Path) -> Path | None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except OSError:
        return None
    # Compiled code is run as found, so nobody else may be able to put any there.
    if hasattr(os, "geteuid") and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        return None
    return folder if os.access(folder, os.W_OK) else None
