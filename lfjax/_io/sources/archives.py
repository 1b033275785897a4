"""Which file in a zip archive is the table."""

import re
import zipfile

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, quoted, some

_NO_TABLE = re.compile(
    r"(?i)\.(pdf|docx?|odt|rtf|html?|md|xml|json|png|jpe?g|gif|svg|r|py|bib|url)$|(^|/)(\.|thumbs\.db)|__MACOSX"
)
_ABOUT = re.compile(r"(?i)read.?me|disclaimer|licen[cs]e|citation|reference|metadata|leeme|lisez.?moi")
_RECORDS = re.compile(rb'(?i)(?:\xef\xbb\xbf)?"?Record(?:Type|Header)\b[^\n]*\n"?(HH|HL|CA)\b')


def tables(archive: zipfile.ZipFile, name: str, log: Log) -> list[str]:
    """The one table among documents, or else the files of DATRAS hauls and lengths, in that order."""
    files = [each for each in archive.namelist() if each[-1:] != "/" and "__MACOSX" not in each]
    found = [each for each in files if not _NO_TABLE.search(each)] or files
    heads = {}
    for each in found[:100]:
        with archive.open(each) as file:
            heads[each] = file.read(8000)
    if len(found) == len(heads):
        found = [each for each in found if _is_table(heads[each])] or found
        found = [each for each in found if not _ABOUT.search(each.rpartition("/")[2])] or found
    kinds = {each: _record_type(heads.get(each, b"")) for each in found}
    if len(found) > 1 and len(set(kinds.values()) - {b""}) == len(found) and b"HL" in kinds.values():
        found = sorted((each for each in found if kinds[each] != b"CA"), key=kinds.__getitem__)
    elif len(found) != 1:
        raise InputError(
            f"{name} holds {some(map(quoted, found)) or 'nothing'}. Unpack it and read one file."
        )
    if len(files) > len(found):
        others = some(quoted(each) for each in files if each not in found)
        log.notes.append(f"From the archive, {some(map(quoted, found))} was read, and not {others}.")
    return found


def _record_type(head: bytes) -> bytes:
    found = _RECORDS.match(head)
    return found[1].upper() if found else b""


def _is_table(head: bytes) -> bool:
    """Whether a file starts as a workbook does, or has lines that are numbers more than prose."""
    if head.startswith((b"PK", b"\xd0\xcf")) or _record_type(head):
        return True
    lines = [re.findall(rb"[^\s,;|]+", line) for line in head.replace(b"\0", b"").splitlines()]
    return (
        sum(4 * sum(cell.strip(b'"-')[:1].isdigit() for cell in line) >= len(line) > 0 for line in lines) > 1
    )
