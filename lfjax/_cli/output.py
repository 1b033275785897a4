"""What commands print: results on standard output, progress and warnings on standard error."""

import codecs
import io
import json
import sys
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lfjax._core.errors import RunWarning
from lfjax._core.progress import Progress
from lfjax._core.text import plain, printable
from lfjax._core.warnings import ranked

_SPELLINGS = {
    "×": "x",
    "φ": "phi",
    "′": "'",
    "²": "^2",
    "³": "^3",
    "±": "+/-",
    "…": "...",
    "∞": "inf",
    "−": "-",
}


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(char) or ascii(char)[1:-1] for char in lacking), error.end


codecs.register_error("lfjax", _spelled)


def tolerate_any_text() -> None:
    """Spell out what a console's encoding lacks, as cp1252 lacks the Ł of Łosoś, and do not crash on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lfjax")


@contextmanager
def printed_notices() -> Iterator[None]:
    """Print each `RunWarning` as the command's own warning, without Python's file and line."""
    others = warnings.showwarning

    def show(message: Warning | str, *rest: Any, **keywords: Any) -> None:
        if isinstance(message, RunWarning):
            warn(message.args)
        else:
            others(message, *rest, **keywords)

    with warnings.catch_warnings(action="always", category=RunWarning):
        warnings.showwarning = show
        yield


def print_json(result: Any) -> None:
    """Print strict JSON, in which numbers that are not finite are null."""
    print(json.dumps(plain(result), indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print aligned columns, the first to the left. No cell is ever cut short to fit the screen."""
    encoding = sys.stdout.encoding or "utf-8"
    lines = [
        [printable(cell).encode(encoding, "lfjax").decode(encoding) for cell in row]
        for row in (header, *rows)
    ]
    widths = [max(len(cell) for cell in column) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("  ".join(cells).rstrip())


def warn(messages: Iterable[str | None], limit: int | None = None) -> None:
    """Print each warning once to standard error, the most serious first.

    A command that gives a `limit` has the flag `--all-warnings` (`options.common.AllWarnings`) to lift it.
    """
    sys.stdout.flush()
    found = ranked(messages)
    for message in found[:limit]:
        print(f"warning: {printable(message)}", file=sys.stderr)
    count_unshown(len(found) - len(found[:limit]))


def count_unshown(count: int) -> None:
    """Say how many warnings were held back, if any were."""
    if count:
        print(f"Warnings not shown: {count:,}. Add --all-warnings to see them.", file=sys.stderr)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line every ten seconds."""
    if sys.stderr.isatty():
        from rich import console, markup, progress

        with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
            task = bar.add_task(markup.escape(title), total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= 10:
            last = time.monotonic()
            print(f"{title}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    yield report
