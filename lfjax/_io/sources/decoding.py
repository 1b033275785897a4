"""From bytes to text."""

import codecs
import re

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log
from lfjax._io.assembly.hints import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_LETTERS = "áàâãäåçéèêëíîïñóôõöøúùûüßæœ"
_SYMBOLS = "°ºªµ±²³×–—‘’“”«»€£©¿¡…\xa0"
# What no Western text has: a run of accents, a capital inside a word, or a symbol between letters.
_GARBLED = re.compile(
    f"[^\\x00-\\x7f{_LETTERS}{_LETTERS.upper()}{_SYMBOLS}]|[^\\x00-\\x7f]{{4}}"
    f"|[a-z][{_LETTERS.upper().replace('SS', '')}]|[A-Za-z][±²³×‘“”«»€£©¿¡…][a-z]"
)


def decode(data: bytes, name: str, encoding: str | None, log: Log) -> str:
    """Text with plain line ends and no byte-order mark."""
    chosen = encoding or _declared(data)
    try:
        text = data.decode(chosen or "utf-8")
    except UnicodeError as error:
        if chosen:
            place = f" at byte {error.start:,}" if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(
                f"{name} is not valid {chosen}{place}. Save it again as UTF-8, or give {option('encoding')}."
            ) from None
        chosen = _code_page(data)
        text = data.decode(chosen, errors="replace")
        log.notes.append(
            f"The text is not UTF-8; it was read as {chosen}. {option('encoding')} sets another."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name}, row {row}: a NUL byte, so this is not plain text; expected CSV, xlsx, xls or ods. "
            f"Export the table as one of those, or give {option('encoding')}."
        )
    log.facts["Format"] = f"{chosen or 'utf-8'} text"
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _declared(data: bytes) -> str | None:
    """The encoding that a mark gives, or UTF-16 where every other byte is zero."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """A Western page if the words look right in it, since a few accents are too few for statistics."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start()) + 1 if first else 0
    lines = dict.fromkeys(line for line in data[start : start + 200_000].splitlines() if not line.isascii())
    sample = b"\n".join(list(lines)[:200])
    for page in _WESTERN_PAGES:
        if not _GARBLED.search(sample.decode(page, errors="replace")):
            return page
    from charset_normalizer import from_bytes

    matches = [match.encoding for match in from_bytes(sample) if not match.encoding.startswith("utf")]
    return next((page for page in matches if b"a,1;\n".decode(page, "replace") == "a,1;\n"), "cp1252")
