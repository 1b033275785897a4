"""What commands print: results on standard output, progress and warnings on standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lfjax._core.progress import Progress
from lfjax._core.text import plain, printable
from lfjax._core.warnings import ranked


def print_json(result: Any) -> None:
    """Print strict JSON, in which numbers that are not finite are null."""
    print(json.dumps(plain(result), indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print aligned columns, the first to the left. No cell is ever cut short to fit the screen."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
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
    if limit is not None and len(found) > limit:
        print(f"warning: {len(found) - limit:,} more: add --all-warnings", file=sys.stderr)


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
