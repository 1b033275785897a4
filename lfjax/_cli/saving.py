"""Checking, before long work starts, the files that a command is to write."""

import functools
import os
import sys
from collections.abc import Iterable
from typing import Any

from lfjax._cli.options.common import Command
from lfjax._core.errors import InputError
from lfjax._core.files import check_writable


def check_csv_targets(targets: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse a path that cannot be written, is named as a workbook, or would replace another of these."""
    taken = {os.path.realpath(path): "read" for path in inputs if path}
    for target in targets:
        if target is None:
            continue
        path = os.path.realpath(check_writable(target))
        if target.lower().endswith((".xlsx", ".xls", ".ods")):
            raise InputError(f"{target} is named as a workbook, but it would be CSV. End it in .csv.")
        if path in taken:
            raise InputError(f"{target} is also {taken[path]} by this command. Choose another file to write.")
        taken[path] = "written"


def spares_inputs(command: Command) -> Command:
    """Make a command refuse at once an `--out` that is unwritable, or is its FILE, `--tags` or `--ages`."""

    @functools.wraps(command)
    def guarded(**values: Any) -> None:
        if (out := values.get("out")) is not None:
            check_writable(out)
        for path in map(values.get, ("file", "tags", "ages")):
            exist = all(isinstance(name, str | os.PathLike) and os.path.isfile(name) for name in (out, path))
            if exist and os.path.samefile(str(out), str(path)):
                raise InputError(f"{out} is also read by this command. Choose another file to write.")
        command(**values)
        sys.stdout.flush()  # while a full disk can still be reported

    return guarded
