"""Splitting a large text into cells with array operations, and no Python object for each cell.

It gives the same grid as `delimited.split_plainly`, and declines text with irregular quotes.
"""

import itertools

import numpy as np

from lfjax._io.sources.grid import Column, Grid, Packed, unquoted

_NEWLINE, _QUOTE = ord("\n"), ord('"')
_LONGEST = 64  # bytes; longer cells are compared as Python strings
_PROBED = 8_000  # cells that show whether a column repeats itself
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
        return [unquoted(data[a + 1 : b].decode()) for a, b in itertools.pairwise(edges)]

    def column(j: int) -> Column:
        cells = first + np.minimum(j, sizes - 1)
        starts = bounds[cells] + 1
        return _column(data, starts, (bounds[cells + 1] - starts) * (sizes > j))

    return Grid(name, sizes, np.diff(bounds[rows]) == sizes, row, column, separator)


def _column(data: bytes, starts: np.ndarray, lengths: np.ndarray) -> Column:
    """The cells at these places. A column in which few cells repeat is left as it is."""
    long = np.flatnonzero(lengths > _LONGEST)
    short = np.where(lengths > _LONGEST, 0, lengths) if long.size else lengths
    size = max(-(-int(short.max()) // 8), 1)
    cells = np.ndarray(len(data) - 8 * size + 1, f"V{8 * size}", data, strides=(1,))[starts]
    words = cells.view("<u8").reshape(-1, size)  # each cell as eight bytes at a time, cut off at its end
    words &= _MASKS[np.clip(np.arange(8 * size + 1)[:, None] - 8 * np.arange(size), 0, 8)].take(short, axis=0)
    cells = cells.view(f"S{8 * size}")
    probe = cells[np.unique(np.random.default_rng(0).integers(cells.size, size=min(cells.size, _PROBED)))]
    if cells.size > _PROBED and not long.size and np.unique(probe).size > 0.97 * probe.size:
        return Column(Packed(cells), np.arange(cells.size))
    codes, examples, clashes = _equal_cells(words)
    texts = list(Packed(cells[examples]))
    if (apart := np.union1d(long, clashes)).size:
        spans = zip(starts[apart].tolist(), lengths[apart].tolist(), strict=True)
        rest = Column.of([unquoted(data[start : start + length].decode()) for start, length in spans])
        codes[apart] = rest.codes + len(texts)
        texts += rest.texts
    return Column(texts, codes)


def _equal_cells(words: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A code for each cell by its hash, a cell for each code, and the cells that the hash misled."""
    key = words[:, 0]
    for word in words.T[1:]:
        key = (key ^ (key >> np.uint64(29))) * _MIXER + word
    codes, size = _numbered(key)
    examples = np.empty(size, np.intp)
    examples[codes] = np.arange(codes.size)
    clashes = np.flatnonzero(words[examples].take(codes, axis=0) != words) // words.shape[1]
    return codes, examples, clashes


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
