"""Writing a file so that a failure leaves the old one whole."""

import csv
import errno
import io
import math
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from numbers import Real
from pathlib import Path
from typing import Any, TextIO

from lfjax._core.errors import InputError, MachineError
from lfjax._core.text import printable, spreadsheet_safe

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)  # the disk's fault, and not the path's


def check_writable(path: str | os.PathLike[str]) -> Path:
    """Refuse, before long work starts, a path that the result could not be written to."""
    try:
        target = _checked(path)
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        if target.is_file() or not target.exists():
            scratch = _scratch(target.resolve())
            try:
                scratch.write_bytes(b"\n")
            finally:
                with suppress(OSError):
                    scratch.unlink()
    except OSError as error:
        if error.errno in _FULL:
            raise _unwritten(path, error) from error
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another path.") from None
    return target


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path to write to, which replaces `path` only if the block succeeds."""
    target = _checked(path)
    replaceable = target.is_file() or not target.exists()  # a pipe or a device is not
    scratch = _scratch(target := target.resolve()) if replaceable else target
    try:
        yield scratch
        if replaceable:
            with open(scratch, "rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritten(path, error) from error
    finally:
        if replaceable:
            with suppress(OSError):
                scratch.unlink()


def _checked(path: str | os.PathLike[str]) -> Path:
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder; expected the name of a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"The folder {target.parent} does not exist. Create it, or choose another path.")
    return target


def _scratch(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex[:8]}.tmp")


def _unwritten(path: str | os.PathLike[str], error: OSError) -> MachineError:
    kept = " The file that was there is unchanged." * os.path.isfile(path)
    fault = MachineError(f"Could not write {path}: {error.strerror or error}.{kept}")
    fault.errno = error.errno
    return fault


def write_csv(
    target: str | os.PathLike[str] | TextIO, rows: Iterable[Iterable[Any]], *, escape: bool = True
) -> None:
    """Write unrounded UTF-8 CSV to an open file, or to a path, which is replaced only when all is written.

    None and NaN are empty cells. Text that a spreadsheet would run gains a `'`, unless `escape` is false.
    """
    if isinstance(target, str | os.PathLike):
        with (
            atomic_path(target) as scratch,
            open(scratch, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
        ):
            write_csv(file, rows, escape=escape)
    else:
        csv.writer(target, lineterminator="\n").writerows(
            (map(_cell, row) for row in rows) if escape else rows
        )


def csv_text(rows: Iterable[Iterable[Any]], *, escape: bool = True) -> str:
    """What `write_csv` would write."""
    text = io.StringIO()
    write_csv(text, rows, escape=escape)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet that splits on semicolons can start a new cell at one, or at a line's end.
        value = printable(value)
        for separator in ";\n":
            first, *rest = value.split(separator)
            value = separator.join([first, *map(spreadsheet_safe, rest)])
        return spreadsheet_safe(value)
    return None if isinstance(value, Real) and math.isnan(value) else value
