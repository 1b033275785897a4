"""From whatever the user passed to grids of cells."""

import errno
import gzip
import io
import os
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

from lfjax._core.errors import InputError, MachineError
from lfjax._core.text import printable
from lfjax._io.assembly.account import Log, quoted
from lfjax._io.assembly.hints import Hints, option
from lfjax._io.exchange import stock_synthesis
from lfjax._io.sources import archives, decoding, delimited, frames, limits, workbooks
from lfjax._io.sources.grid import Grid

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_MACHINE_FAULTS = (errno.EIO, errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.ESTALE)
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}


def grids(source: Any, hints: Hints, log: Log) -> Iterator[Grid]:
    """The one grid of a text or frame, or the sheets of a workbook. Content decides, not the file's name."""
    if frames.is_frame(source):
        yield frames.frame_grid(source)
        return
    name, data = _load(source)
    if isinstance(data, bytes):
        data = _unpacked(data, name, log)
        if data.startswith((_ZIP, _XLS)):
            log.facts["Format"] = "workbook"
            yield from workbooks.sheets(data, name, hints.sheet)
            return
        text = decoding.decode(data, name, hints.encoding, log)
    else:
        text = decoding.decode(data.encode(errors="replace"), name, "utf-8", log)
    del data
    if hints.sheet is not None:
        raise InputError(f"{name} is plain text, which has no sheets. Leave out {option('sheet')}.")
    yield stock_synthesis.data_file(text, name) or delimited.split(text, name, hints.separator, log)


def _load(source: Any) -> tuple[str, bytes | str]:
    if isinstance(source, str) and source == "-":
        return "standard input", _drain(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    if isinstance(source, bytes | bytearray):
        source = io.BytesIO(source)
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = printable(name) if isinstance(name, str) else "the file"
        return name, _drain(source, name)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"The source is a {type(source).__name__}; expected a path, an open file or a data frame. "
            "For arrays, use lfjax.LengthFrequency(edges, times, counts)."
        )
    path = os.fsdecode(source)
    name = quoted(path) if "\n" in path or not path else printable(path)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check(name, "bytes", size)
            return name, _drain(file, name, size)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and error.errno in _MACHINE_FAULTS:
            raise MachineError(f"Could not read {name}: {error.strerror}. Try again.") from None
        advice = "Download it first." if "://" in path else "Check the path, which must name a file."
        raise InputError(f"Cannot open {name}: {getattr(error, 'strerror', error)}. {advice}") from None


def _drain(file: Any, name: str, expected: int = 0) -> Any:
    """All of a stream, stopping as soon as it passes the limit."""
    parts, size = [], 0
    try:
        while part := file.read(max(expected - size, 1 << 20)):
            size += len(part)
            limits.check(name, "bytes", size)
            parts.append(part)
    except UnicodeError:
        raise InputError(f"{name} was opened with the wrong encoding. Pass its path instead.") from None
    return parts[0][:0].join(parts) if parts else b""


def _unpacked(data: bytes, name: str, log: Log) -> bytes:
    """The one table inside a gzip or zip file. Anything else, a workbook included, is returned as it is."""
    unpacked = f"{name}, unpacked"
    with workbooks.damage_reported(name):
        if data.startswith(_GZIP):
            limits.check(unpacked, "bytes", int.from_bytes(data[-4:], "little") * (len(data) > 400_000))
            data = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), unpacked)
        for _ in range(2):  # a zipped workbook is a zip file in a zip file
            if not data.startswith(_ZIP):
                return data
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                limits.check(unpacked, "bytes", sum(member.file_size for member in archive.infolist()))
                if _WORKBOOK_PARTS & set(archive.namelist()):
                    return data
                parts = [_drain(archive.open(each), unpacked) for each in archives.tables(archive, name, log)]
                data = b"\n".join([parts[0], *(part.removeprefix(b"\xef\xbb\xbf") for part in parts[1:])])
    raise InputError(f"{name} holds another archive. Unpack it and read the table inside.")
