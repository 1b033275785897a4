"""The `lfjax` command: gathers the subcommands, and turns errors into one message."""

import importlib
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from lfjax._cli.commands import COMMANDS
from lfjax._cli.saving import spares_inputs
from lfjax._core.errors import InputError, MissingExtraError
from lfjax._core.version import __version__


def _version(wanted: bool) -> None:
    if wanted:
        print(f"lfjax {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Growth, mortality and yield from length frequencies."""


def build(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The application, with the given commands."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in names:
        app.command(name)(spares_inputs(importlib.import_module(f"lfjax._cli.commands.{name}").command))
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Bad input exits with status 2, and a failure of the system with 1."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    names = arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS
    try:
        build(names)(arguments, prog_name="lfjax")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (InputError, MissingExtraError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
