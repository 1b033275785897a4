"""The options that say which table a command works on, and how to read it."""

import inspect
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_numbers, parse_pair
from lfjax._cli.output import warn
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.text import printable

if TYPE_CHECKING:
    from lfjax._io.assembly.account import Reading

# For each keyword of `lfjax.read`: its type, what its value is called, and its help.
_PANELS: dict[str, dict[str, tuple[Any, str, str]]] = {
    "Reading: columns": {
        "layout": (str, "NAME", "wide, transposed, long, per_fish, ragged, datras or stock_synthesis."),
        "length": (str, "COLUMN", "The lengths. A COLUMN is a header, or a number from 1."),
        "count": (list[str], "COLUMN", "The counts. Repeat it to add columns, or to pick a wide table's."),
        "where": (list[str], "COLUMN=VALUE", "Keep these rows. Repeat it for more; '*' keeps every value."),
    },
    "Reading: dates": {
        "date": (str, "COLUMN", "The dates, or the date of a file with one sample."),
        "year": (str, "COLUMN", "The years, or the year of a file that has only months."),
        "month": (str, "COLUMN", "The months."),
        "day": (str, "COLUMN", "The days of the month."),
        "quarter": (str, "COLUMN", "The quarters."),
        "day_first": (bool, "--day-first/--month-first", "Whether 1/6/2021 is in June or in January."),
        "date_format": (str, "FORMAT", "Such as %d/%m/%Y; or dmy, mdy, ymd, ydm, excel, excel1904, decimal."),
        "pool": (str, "PERIOD", "Add samples up by month, quarter, year or all."),
    },
    "Reading: classes and counts": {
        "width": (float, "WIDTH", "The class width."),
        "start": (float, "LENGTH", "The first class limit."),
        "labels": (str, "POINT", "The point of a class that its label gives: mid, lower or upper."),
        "uneven": (bool, "--uneven/--even", "Whether wider steps are wider classes, or missing ones."),
        "unit": (str, "UNIT", "The unit of the lengths: mm, cm, m or in."),
        "sample_size": (
            str,
            "N,N,...",
            "Fish measured, where counts are raised: one number, or one a sample.",
        ),
        "raising": (str, "COLUMN", "Factors that multiply each row's fish."),
        "catch_weight": (str, "W,W,...", "Raise samples to these weights, in order of date, or to a COLUMN."),
        "sample_weight": (str, "W,W,...", "The samples' own weights, or a COLUMN."),
        "sample_ab": (str, "A:B", "Work out the samples' weights as A length^B."),
        "weight_ab": (str, "A:B", "The file holds weights: turn them into lengths by weight = A length^B."),
    },
    "Reading: the file": {
        "sheet": (str, "NAME", "A workbook's sheet, or its number from 1."),
        "header_row": (int, "ROW", "The row of the header, from 1; 0 if there is none."),
        "last_row": (int, "ROW", "The last row of the table."),
        "encoding": (str, "NAME", "Such as utf-8 or cp1252."),
        "separator": (str, "MARK", "One character, or comma, semicolon, tab, space, bar or none."),
        "decimal": (str, "MARK", "The decimal mark: '.' or ','."),
    },
}


def _parameter(name: str, panel: str, kind: Any, shown: str, text: str) -> inspect.Parameter:
    flag, metavar = (shown, None) if kind is bool else ("--" + name.replace("_", "-"), shown)
    option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(
        f"hint_{name}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _hints(**flags: Any) -> dict[str, Any]:
    """The keywords for `lfjax.read` that the user set."""
    hints = {name.removeprefix("hint_"): value for name, value in flags.items() if value not in (None, [])}
    if "where" in hints:
        hints["where"] = _conditions(hints["where"])
    for name in {"sample_ab", "weight_ab"} & set(hints):
        hints[name] = parse_numbers("--" + name.replace("_", "-"), hints[name], {2: "A:B"})
    for name in {"sample_size", "catch_weight", "sample_weight"} & set(hints):
        try:
            values = [float(part) for part in hints[name].split(",")]
        except ValueError:
            continue  # a column's name
        hints[name] = values if len(values) > 1 else values[0]
    return hints


_hints.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [_parameter(name, panel, *form) for panel, options in _PANELS.items() for name, form in options.items()]
)
reads_hints = option_group("hints", _hints)


def _conditions(texts: list[str]) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for text in texts:
        column, value = parse_pair("--where", text, "COLUMN=VALUE, such as species=cod")
        where.setdefault(column, []).append(value)
    return where


@reads_hints
def _account(
    file: Annotated[
        str | None, typer.Argument(help="A CSV, text or Excel file of lengths; - for standard input.")
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="In place of FILE: simulated, octopus or octopus_males."),
    ] = None,
    *,
    hints: dict[str, Any],
) -> "Reading":
    from lfjax._io import examples, reader

    if (file is None) == (example is None):
        raise InputError("Give either a FILE or --example NAME, such as --example simulated.")
    return examples.explain(str(example), **hints) if file is None else reader.explain(file, **hints)


reads_account = option_group("reading", _account)


@reads_account
def _table(reading: "Reading") -> LengthFrequency:
    for note in reading.notes:
        print(f"note: {printable(note)}", file=sys.stderr)
    warn(reading.warnings)
    return reading.data


reads_table = option_group("data", _table)
