"""The report's pieces of HTML. These functions take plain text, except in arguments named `html`."""

from collections.abc import Iterable, Sequence
from typing import Any

from lfjax._core.display import bullets, escape, table


def paragraph(*sentences: str) -> str:
    """A paragraph of the sentences that are not empty, or nothing."""
    text = " ".join(filter(None, sentences))
    return text and f"<p>{escape(text)}</p>"


def headed(title: str, html: str) -> str:
    """Something under a heading, or nothing if it is empty."""
    return html and f"<h3>{escape(title)}</h3>{html}"


def listed(title: str, sentences: Iterable[str]) -> str:
    """A list under a heading, or nothing if it is empty."""
    return headed(title, bullets(sentences))


def folded(title: str, html: str) -> str:
    """Something that opens on request, or nothing if it is empty."""
    return html and f"<details><summary>{escape(title)}</summary>{html}</details>"


def boxed(kind: str, html: str) -> str:
    """Something in the style `kind`, or nothing if it is empty."""
    return html and f'<div class="{kind}">{html}</div>'


def numbers(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """A table of numbers, whose first column names the rows."""
    header = [name[:1].upper() + name[1:] if name[:1].isascii() else name for name in header]
    return boxed("numbers" + " dense" * (len(header) > 8), table(header, rows))
