"""Splitting a large text into cells with array operations, and no Python object for each cell.

It gives the same grid as `delimited.split_plainly`, and declines text with irregular quotes.
"""

import itertools

import numpy as np

from lfjax.io.reading.grid import Column, Grid

_NEWLINE, _QUOTE = ord("\n"), ord('"')
_LONGEST = 64  # bytes; longer cells are compared as Python strings
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def split(text: str, name: str, separator: str) -> Grid | None:
    """The grid, or None if some quote is not at the start or end of a cell."""
    ending = b"" if text.endswith("\n") else b"\n"
    data = b"".join([b"\n", text.encode(errors="replace"), ending, bytes(_LONGEST + 8)])
    octets = np.frombuffer(data, np.uint8)
    mark = ord(separator or "\n")
    parts = (octets == mark) | (octets == _NEWLINE)
    if '"' in text:
        is_quote = octets == _QUOTE
        quotes, borders = np.flatnonzero(is_quote), parts | is_quote
        if quotes.size % 2 or not (borders[quotes[::2] - 1].all() and borders[quotes[1::2] + 1].all()):
            return None
        parts &= ~np.logical_xor.accumulate(is_quote)
    bounds = np.flatnonzero(parts)  # cell k lies between bounds k and k + 1
    rows = np.flatnonzero(octets[bounds] == _NEWLINE)
    first, sizes = rows[:-1], np.diff(rows)

    def row(i: int) -> list[str]:
        edges = bounds[rows[i] : rows[i + 1] + 1].tolist()
        return [_unquoted(data[a + 1 : b].decode()) for a, b in itertools.pairwise(edges)]

    def column(j: int) -> Column:
        cells = first + np.minimum(j, sizes - 1)
        starts = bounds[cells] + 1
        return _column(data, starts, (bounds[cells + 1] - starts) * (sizes > j))

    return Grid(name, sizes, np.diff(bounds[rows]) == sizes, row, column, separator)


def _column(data: bytes, starts: np.ndarray, lengths: np.ndarray) -> Column:
    """Find equal cells by sorting a hash of their bytes, read eight at a time, and then verify them."""
    eights = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    long = np.flatnonzero(lengths > _LONGEST)
    short = np.where(lengths > _LONGEST, 0, lengths)
    offsets = range(0, max(int(short.max()), 1), 8)
    words = [eights[starts + at] & _MASKS[np.clip(short - at, 0, 8)] for at in offsets]
    key = words[0]
    for word in words[1:]:
        key = (key ^ (key >> np.uint64(29))) * _MIXER + word
    codes, size = _numbered(key)
    examples = np.empty(size, np.intp)
    examples[codes] = np.arange(codes.size)
    kept = [word[examples] for word in words]
    packed = np.stack(kept, axis=1).astype("<u8", copy=False).view(f"S{8 * len(words)}")
    joined = b"\0".join(packed.ravel().tolist()).decode()
    texts = list(map(_unquoted if '"' in joined else str.strip, joined.split("\0")))
    clashes = [np.flatnonzero(one[codes] != word) for one, word in zip(kept[1:], words[1:], strict=True)]
    apart = np.unique(np.concatenate([long, *clashes]))
    if apart.size:
        spans = zip(starts[apart].tolist(), lengths[apart].tolist(), strict=True)
        rest = Column.of([_unquoted(data[start : start + length].decode()) for start, length in spans])
        codes[apart] = rest.codes + len(texts)
        texts += rest.texts
    return Column(texts, codes)


def _numbered(key: np.ndarray) -> tuple[np.ndarray, int]:
    """A number for each distinct key, and how many there are."""
    ordered = np.sort(key)
    unique = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
    if unique.size > 50_000 or key.size < 20_000:
        return np.unique(key, return_inverse=True)[1], unique.size
    # Few keys: look them up in a hash table, and search only for those that lost their slot.
    table = np.zeros(1 << 20, np.int32)
    table[(unique * _MIXER) >> np.uint64(44)] = np.arange(unique.size)
    codes = table[((key * _MIXER) >> np.uint64(44)).view(np.int64)].astype(np.intp)
    lost = np.flatnonzero(unique[codes] != key)
    codes[lost] = np.searchsorted(unique, key[lost])
    return codes, unique.size


def _unquoted(text: str) -> str:
    return (text[1:-1].replace('""', '"') if text[:1] == '"' else text).strip()
