"""`report`: one table's analysis as one HTML file, which needs no other file and no network."""

import datetime
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack

from lfjax._core import checks
from lfjax._core.display import escape
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.version import __version__
from lfjax._io.assembly.account import Reading
from lfjax._numerics.types import GrowthLike, SelectionLike, Span
from lfjax._report.findings import Findings, find
from lfjax._report.sections import sections
from lfjax._search.method import Method
from lfjax._workflows import registry
from lfjax._workflows.estimate.method import METHOD as ESTIMATE
from lfjax.life_history._natural_mortality import FormulaName
from lfjax.plot import _canvas as canvas
from lfjax.plot._explorer import page as html_page

_BODY = """<header><h1>{title}</h1><p>Written by lfjax {version} on {date}</p><nav>{links}</nav></header>
<main>
{sections}
</main>"""


class Steps(TypedDict, total=False):
    """The keywords of `lfjax.assessment`."""

    m: float | None
    m_method: FormulaName | None
    m_cv: float | None
    temperature: float | None
    tmax: float | None
    schooling: bool
    length_range: Span | None
    catch_curve: Literal["auto", "plain", "cumulative", "seasonal"]
    z_from: Literal["auto", "catch_curve", "fit"]
    selection: Literal["straight", "ramped"] | SelectionLike
    lm50: float | None
    lm75: float | None
    b: float
    target_spr: float
    draws: int
    level: float
    seed: int


def report(
    data: LengthFrequency | Reading,
    path: str | os.PathLike[str],
    methods: str | Method | Sequence[str | Method] | Mapping[Any, Mapping[str, Any]] | None = None,
    *,
    growth: GrowthLike | None = None,
    bootstrap: int | None = None,
    title: str | None = None,
    progress: Progress | None = None,
    **steps: Unpack[Steps],
) -> Path:
    """Estimate growth, status and mortality, and write what `lfjax report` writes.

    The page opens with the answer in plain words. It holds the figures, an explorer of each method's
    surface, and a paragraph for a paper's methods section.

    Args:
        data: the table.
        path: the HTML file to write.
        methods: a method's name or your own `Method`; a list of them; or a dict that gives each its keywords
            for `lfjax.fit`. By default "estimate", and beside it every method that can use the table. The
            answer rests on the estimate if it is among them.
        growth: a known curve, in place of the fits.
        bootstrap: how many resampled tables to refit. By default none if the answer has errors of its own,
            as the estimate and the likelihood do, and otherwise 200.
        title: the page's title. By default it names the file.
        progress: called with the steps done and their total.
        **steps: the keywords of `lfjax.assessment`, such as `m` and `lm50`. Status by year uses them too,
            and the estimate uses `temperature` and `seed`.

    Returns:
        The path of the page.

    Example:
        >>> import pathlib, tempfile
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "report.html")
        ...     lfjax.plot.report(data, path, growth=growth, m=0.6, lm50=25, draws=0).name
        'report.html'
    """
    reading = data if isinstance(data, Reading) else Reading.of(checked_table(data), "a table")
    if growth is not None and (methods or bootstrap):
        raise InputError("growth gives the curve, so nothing is fitted. Leave out methods and bootstrap.")
    if unknown := sorted(set(steps) - set(Steps.__annotations__)):
        raise InputError(
            f"{unknown[0]} is not an option; expected one of: {', '.join(Steps.__annotations__)}."
        )
    chosen = methods or (ESTIMATE, *registry.NAMES)
    if not isinstance(chosen, Mapping):
        chosen = {method: {} for method in (chosen if isinstance(chosen, list | tuple) else [chosen])}
    keywords = {registry.name_of(registry.resolve(method)): options for method, options in chosen.items()}
    if len(keywords) < len(chosen):
        raise InputError("Two of the methods have the same name. Give each a name of its own.")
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
    return write(found, target, title)


def check_target(path: str | os.PathLike[str]) -> Path:
    """Refuse, before the work starts, a report that could not be drawn or might replace someone's data."""
    canvas.library("figure")
    return html_page.checked_target(path)


def write(found: Findings, target: Path, title: str | None = None, command: str | None = None) -> Path:
    """Write the page. `command` is the command line that would make it again."""
    made = {
        heading.lower().replace(" ", "-"): (heading, body)
        for heading, body in sections(found, command).items()
    }
    heading = escape(title or f"Length-frequency report on {Path(found.reading.source).name}")
    body = _BODY.format(
        title=heading,
        version=__version__,
        date=datetime.date.today().isoformat(),
        links="".join(f'<a href="#{name}">{heading}</a>' for name, (heading, _) in made.items()),
        sections="\n".join(
            f'<section id="{name}"><h2>{heading}</h2>{body}</section>'
            for name, (heading, body) in made.items()
        ),
    )
    style = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
    return html_page.write(html_page.page(heading, style, body), target)
