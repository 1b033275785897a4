"""`report`: one table's analysis as one HTML file, which needs no other file and runs no script."""

import datetime
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lfjax._core import checks
from lfjax._core.display import escape
from lfjax._core.errors import InputError
from lfjax._core.files import atomic_path, check_writable
from lfjax._core.progress import Progress
from lfjax._core.table import checked_table
from lfjax._core.version import __version__
from lfjax._io.assembly.account import Reading
from lfjax._report.findings import Findings, find
from lfjax._report.sections import sections
from lfjax._workflows import registry
from lfjax.plot import _canvas as canvas

_DATA_FILES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="lfjax {version}">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{title}</h1><p>Written by lfjax {version} on {date}</p><nav>{links}</nav></header>
<main>
{sections}
</main>
</body>
</html>
"""


def report(
    data: Any,
    path: str | os.PathLike[str],
    methods: Any = None,
    *,
    growth: Any = None,
    bootstrap: int | None = None,
    title: str | None = None,
    progress: Progress | None = None,
    **steps: Any,
) -> Path:
    """Fit and assess a table, and write what `lfjax report` writes.

    Args:
        methods: a method's name, a list of names, or a dict that gives each its keywords for `lfjax.fit`.
            By default all that can use the table.
        growth: a known curve, in place of the fits.
        bootstrap: how many resampled tables to refit. By default 200, or none if the fit has its own errors.
        steps: the keywords of `lfjax.assessment`, such as `m` and `lm50`.
    """
    reading = data if isinstance(data, Reading) else Reading.of(checked_table(data), "a table")
    if growth is not None and (methods or bootstrap):
        raise InputError("growth gives the curve, so nothing is fitted. Leave out methods and bootstrap.")
    chosen = [methods] if isinstance(methods, str) else methods or registry.NAMES
    keywords = chosen if isinstance(chosen, Mapping) else {name: {} for name in chosen}
    keywords = {checks.choice("method", name, registry.NAMES): options for name, options in keywords.items()}
    replicates = None if bootstrap is None else checks.whole("bootstrap", bootstrap)
    target = check_target(path)
    found = find(
        reading,
        keywords,
        skip=not methods,
        growth=growth,
        replicates=replicates,
        steps=steps,
        progress=progress or (lambda done, total: None),
    )
    write(found, target, title)
    return target


def check_target(path: str | os.PathLike[str]) -> Path:
    """Refuse, before the work starts, a report that could not be drawn or might replace someone's data."""
    canvas.library("figure")
    target = check_writable(path)
    if target.resolve().suffix.lower() in _DATA_FILES:
        raise InputError(f"{target} is named as a data file, but the report is HTML. End its name in .html.")
    return target


def write(found: Findings, target: Path, title: str | None = None, command: str | None = None) -> None:
    """Write the page. `command` is the command line that would make it again."""
    made = {
        heading.lower().replace(" ", "-"): (heading, body)
        for heading, body in sections(found, command).items()
    }
    page = _PAGE.format(
        title=escape(title or f"Length-frequency report on {Path(found.reading.source).name}"),
        version=__version__,
        date=datetime.date.today().isoformat(),
        style=Path(__file__).with_name("style.css").read_text(encoding="utf-8"),
        links="".join(f'<a href="#{name}">{heading}</a>' for name, (heading, _) in made.items()),
        sections="\n".join(
            f'<section id="{name}"><h2>{heading}</h2>{body}</section>'
            for name, (heading, body) in made.items()
        ),
    )
    with atomic_path(target) as scratch:
        scratch.write_text(page, encoding="utf-8")
