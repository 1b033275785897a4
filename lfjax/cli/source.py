"""The options that say which table a command works on."""

from typing import Annotated

import typer

from lfjax.cli.options import option_group
from lfjax.core.errors import InputError
from lfjax.core.table import LengthFrequency


def _table(
    file: Annotated[str | None, typer.Argument(help="A file of length frequencies.")] = None,
    example: Annotated[str | None, typer.Option(help="A shipped table, in place of FILE.")] = None,
) -> LengthFrequency:
    from lfjax.io import examples, reader

    if (file is None) == (example is None):
        raise InputError("Give either a FILE or --example NAME, such as --example simulated.")
    return reader.read(file) if example is None else examples.example(example)


reads_table = option_group("data", _table)
