"""Filtering and splitting rows by species, sex, site or any other column."""

import re
import shlex
from collections.abc import Sequence

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.text import printable
from lfjax._io.assembly.account import Log, quoted, some
from lfjax._io.assembly.hints import listed, option
from lfjax._io.assembly.tally import Layout
from lfjax._io.layouts.block import Block
from lfjax._io.sources.grid import cell_text, distinct
from lfjax._io.values import words

EVERY = "*"
_BLANK = "(blank)"
_FISH = {
    "fish",
    "fishname",
    "nombre",
    "pez",
    "recurso",
    "peixe",
    "poisson",
    "jenis",
    "ikan",
}  # if it holds words
_ABOUT_SPECIES = re.compile("(type|val|validity|catch|captura|capture|total)$")


def select(block: Block) -> np.ndarray:
    """The rows that `where` keeps."""
    rows, kept = block.rows, []
    for name, wanted in (block.hints.where or {}).items():
        j = block.named(name, "where")
        texts = [cell_text(value) for value in listed(wanted)]
        if texts == [EVERY]:
            continue
        names, codes = _values(block, j, block.rows)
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
            names, codes = _values(block, j, members)
            chunks = np.split(members[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
            for name, chunk in zip(names, chunks, strict=True):
                full = f"{prefix} / {name}" if prefix else name
                while full in parts:  # "a / b" with "c", and "a" with "b / c"
                    full += "'"
                parts[full] = chunk
        groups = parts
    return dict(sorted(groups.items())) if by else {"all": rows}


def species_columns(layout: Layout) -> list[int]:
    """The columns that name a species, and not the kind of its code or the size of its catch."""
    block = layout.block
    named = [j for j, role in enumerate(block.roles) if role == "species" and j not in layout.used]
    named = [j for j in named if not _ABOUT_SPECIES.search(words.key(block.names[j]))]
    loose = [j for j, name in enumerate(block.names) if words.key(name) in _FISH and j not in layout.used]
    return named or [
        j for j in loose if block.mostly(j, lambda text: len(text) > 2 and not re.search(r"\d", text))
    ]


def check_pooling(layout: Layout, rows: np.ndarray, log: Log) -> None:
    """Refuse to pool several species unasked, and say which other groups are pooled."""
    block, species = layout.block, species_columns(layout)
    asked = {block.named(name, "where") for name in block.hints.where or {}}
    for j in species if not asked.intersection(species) else []:
        names = _values(block, j, rows)[0]
        if len(names) > 1:
            column, example = block.names[j], next(name for name in names if name != _BLANK)
            flag = printable(shlex.quote(f"{column}={example}"))
            raise InputError(
                f"{block.name} has {len(names):,} species in {block.title(j)}: {some(map(quoted, names))}. "
                f"Choose one with where={{{column!r}: {example!r}}} (--where {flag}), "
                f"split them with read_groups (lfjax batch), or pool them with the value {EVERY!r}."
            )
    for j, role in enumerate(block.roles):
        if role == "group" and j not in asked and j not in layout.used:
            names = _values(block, j, rows)[0]
            if len(names) > 1:
                log.notes.append(f"Pooled over {block.title(j)}: {some(map(quoted, names), 4)}.")


def _key(text: str) -> str:
    key = words.fold(text)
    return _BLANK if key in words.MISSING else key


def _values(block: Block, j: int, rows: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The groups in a column, and which of them each row is in. Case, accents and spacing do not count."""
    texts, codes = block.grid.column(j)
    used, codes = distinct(codes[rows], len(texts))
    sizes, keys = np.bincount(codes), [_key(texts[k]) for k in used]
    names: dict[str, str] = {}
    for k in np.argsort(-sizes, kind="stable"):  # a group goes by its commonest spelling
        names.setdefault(keys[k], _BLANK if keys[k] == _BLANK else texts[used[k]])
    index = {key: number for number, key in enumerate(sorted(names))}
    return [names[key] for key in index], np.array([index[key] for key in keys], dtype=np.intp)[codes]
