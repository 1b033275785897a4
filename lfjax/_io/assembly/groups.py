"""Filtering and splitting rows by species, sex, site or any other column."""

from collections.abc import Sequence

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import quoted, some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.layouts.block import Block
from lfjax._io.sources.grid import cell_text, distinct
from lfjax._io.values import words

EVERY = "*"
BLANK = "(blank)"
_CODES = ("-9", "-99", "-999", "-9999")


def select(block: Block) -> np.ndarray:
    """The rows that `where` keeps."""
    rows, kept = block.rows, []
    for name, wanted in (block.hints.where or {}).items():
        j = block.named(name, "where")
        texts = [cell_text(value) for value in listed(wanted)]
        if texts == [EVERY]:
            continue
        names, codes = groups_in(block, j, block.rows)
        index = {_key(name): k for k, name in enumerate(names)}
        for text in texts:
            if _key(text) not in index:
                raise InputError(
                    f"{block.name} has no {quoted(text)} in {block.title(j)}. Give {option('where')} one of: "
                    f"{some(map(quoted, names), 20)}."
                )
        rows = np.intersect1d(rows, block.rows[np.isin(codes, [index[_key(text)] for text in texts])], True)
        kept.append(f"{block.title(j)} is {' or '.join(map(quoted, texts))}")
    if not rows.size:
        raise InputError(f"{block.name} has no row in which {' and '.join(kept)}. Loosen {option('where')}.")
    if kept:
        block.log.facts["Kept"] = f"{rows.size:,} of {block.rows.size:,} rows, where {' and '.join(kept)}"
    return rows


def split(block: Block, rows: np.ndarray, by: Sequence[int]) -> dict[str, np.ndarray]:
    """The rows of each group, by name."""
    groups = {"": rows}
    for j in by:
        parts = {}
        for prefix, members in groups.items():
            names, codes = groups_in(block, j, members)
            chunks = np.split(members[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
            for name, chunk in zip(names, chunks, strict=True):
                full = f"{prefix} / {name}" if prefix else name
                while full in parts:  # "a / b" with "c", and "a" with "b / c"
                    full += "'"
                parts[full] = chunk
        groups = parts
    return dict(sorted(groups.items())) if by else {"all": rows}


def _key(text: str) -> str:
    key = words.fold(text)
    return BLANK if key in words.MISSING or key in _CODES else key


def groups_in(block: Block, j: int, rows: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The groups in a column, and which of them each row is in. Case, accents and spacing do not count."""
    texts, codes = block.grid.column(j)
    used, codes = distinct(codes[rows], len(texts))
    sizes, keys = np.bincount(codes), [_key(texts[k]) for k in used]
    names: dict[str, str] = {}
    for k in np.argsort(-sizes, kind="stable"):  # a group goes by its commonest spelling
        names.setdefault(keys[k], BLANK if keys[k] == BLANK else texts[used[k]])
    index = {key: number for number, key in enumerate(sorted(names))}
    return [names[key] for key in index], np.array([index[key] for key in keys], dtype=np.intp)[codes]
