"""The `lfjax` command: gathers the subcommands, and turns errors into one message."""

import importlib
import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from lfjax._cli.commands import COMMANDS
from lfjax._cli.output import printed_notices, tolerate_any_text
from lfjax._cli.saving import spares_inputs
from lfjax._core.errors import InputError, MissingExtraError, machine_fault
from lfjax._core.text import printable
from lfjax._core.version import __version__

_ENVIRONMENT = {
    "XLA_PYTHON_CLIENT_PREALLOCATE": "false",  # leave a GPU's memory to the workers
    "TF_CPP_MIN_LOG_LEVEL": "3",  # XLA logs pages on loading code that was tuned for another processor
}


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
    """Run the command line. Bad input exits with status 2, and a fault of the machine with 1."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    names = arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    tolerate_any_text()
    try:
        with printed_notices():
            build(names)(arguments, prog_name="lfjax")
    except BrokenPipeError:
        _discard_output()
        sys.exit(1)
    except (InputError, MissingExtraError) as error:
        _stop(error, 2)
    except Exception as error:
        if fault := machine_fault(error):
            _stop(fault, 1)
        raise


def _stop(error: Exception, status: int) -> NoReturn:
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    print(f"error: {printable(str(error))}", file=sys.stderr)
    sys.exit(status)


def _discard_output() -> None:
    """Or Python would try the write again as it exits, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
