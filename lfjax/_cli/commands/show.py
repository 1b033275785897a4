"""`lfjax show`: how a file was read, and its histograms."""

import shutil
import sys
import textwrap
from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from lfjax._cli.options.common import AsJson
from lfjax._cli.options.source import reads_account
from lfjax._cli.output import print_json, print_table, warn
from lfjax._core import regroup
from lfjax._core.table import LengthFrequency
from lfjax._core.text import printable

if TYPE_CHECKING:
    from lfjax._io.assembly.account import Reading

_BLOCKS, _PLAIN = " ▁▂▃▄▅▆▇█", " .:-=+*#@"
_MOST_ROWS = 120


@reads_account
def command(
    reading: "Reading",
    as_json: AsJson = False,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Save the table as a clean CSV.")] = None,
) -> None:
    """Say how a file was read and what was assumed, and draw its histograms."""
    if out is not None:
        from lfjax._io.stored.table_writer import write

        write(reading.data, out)
    if as_json:
        print_json(reading.to_dict())
    else:
        columns = shutil.get_terminal_size((100, 24)).columns
        notes = [("" if k else "Assumed", note) for k, note in enumerate(reading.notes)]
        _print_topics([*reading.facts.items(), *notes], columns)
        print()
        _print_histograms(reading.data, columns)
    warn(reading.warnings)


def _print_topics(topics: list[tuple[str, str]], columns: int) -> None:
    margin = max(len(topic) for topic, _ in topics) + 2
    for topic, text in topics:
        lines = textwrap.wrap(
            _encodable(text), max(columns - margin, 40), break_long_words=False, break_on_hyphens=False
        )
        print(topic.ljust(margin) + ("\n" + " " * margin).join(lines))


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def _print_histograms(data: LengthFrequency, columns: int) -> None:
    """A line for each sample, scaled to its own peak, and one for them all. Strays are left off the end."""
    shown = np.arange(len(data.times))[:_MOST_ROWS]
    labels = [_encodable(label) for label in data.labels[:_MOST_ROWS]]
    counts = data.counts[shown]
    if len(data.times) > 1:
        labels, counts = [*labels, "all"], np.vstack([counts, data.counts.sum(axis=0)])
    totals = counts.sum(axis=1)
    means = [
        f"{row @ data.midlengths / total:.4g}" if total else "-"
        for row, total in zip(counts, totals, strict=True)
    ]
    cells = [
        (label, f"{total:,.0f}" if total >= 1000 else f"{total:.4g}", mean)
        for label, total, mean in zip(labels, totals, means, strict=True)
    ]
    room = max(columns - 7 - sum(max(6, *map(len, column)) for column in zip(*cells, strict=True)), 20)
    classes = regroup.ordinary_classes(data.edges, data.counts)
    starts = np.arange(0, classes, -(-classes // room))
    heights = np.repeat(
        np.add.reduceat(counts[:, :classes], starts, axis=1), min(room // starts.size, 3), axis=1
    )
    levels = np.ceil(8 * heights / np.maximum(heights.max(axis=1, keepdims=True), 1e-300)).astype(int)
    marks = _BLOCKS if _encodable(_BLOCKS) == _BLOCKS else _PLAIN
    is_open = data.open_top and classes == data.counts.shape[1]
    top = f"{data.edges[-2]:g}+" if is_open else f"{data.edges[classes]:g}"
    low, high = f"{data.edges[0]:g}", f"{top} {data.unit or ''}".strip()
    axis = f"{low} {high.rjust(heights.shape[1] - len(low) - 1)}"
    bars = ["".join(marks[level] for level in row).ljust(len(axis)) for row in np.minimum(levels, 8)]
    print_table(("sample", "fish", "mean", axis), [(*row, bar) for row, bar in zip(cells, bars, strict=True)])
    if hidden := len(data.times) - shown.size:
        print(f"{hidden:,} later samples are not drawn. --json lists them, and --pool adds them up.")
